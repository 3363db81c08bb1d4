# A JDK, Maven and Python, for Binder and for Linux, macOS and Windows:
#   conda env create --file binder/environment.yml
name: coreshape
channels:
  - conda-forge
  - nodefaults
dependencies:
  - openjdk=17
  - maven=3
  - python=3.11
  - pip
