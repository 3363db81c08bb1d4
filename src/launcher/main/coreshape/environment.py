"""What notebooks need beside the library: a Python with Jupyter, the samples, and the kernel."""

from __future__ import annotations

import os
import sys
from pathlib import Path

from coreshape import library
from coreshape.places import APP, BUILT, CACHE, INSTALLED, ROOT, SAMPLES, digest
from coreshape.system import fail, once, prepend, run, say

JUPYTER_PINS = "binder/requirements.txt"
SAMPLE_FILES = "Indian_pines_corrected.npy", "Kinetic.npy", "COVID19_data.npy", "example4d.nii.gz"
KERNELS = "share/jupyter/kernels"


def private_python(name: str, *pins: str, oldest: int = 10) -> Path:
    """A Python with the packages of these files, shared by all checkouts with the same pins."""
    venv = CACHE / "python" / f"{name}-{digest(*((ROOT / p).read_text('utf-8') for p in pins))}"
    python = venv / ("Scripts/python.exe" if os.name == "nt" else "bin/python")

    def install() -> None:
        if sys.version_info < (3, oldest):
            fail(f"Python 3.{oldest} or newer is needed, but {sys.executable} is older.")
        say(f"installing Python packages into {venv}")
        lacking = "Python's venv module is needed; on Debian and Ubuntu install python3-venv."
        run(sys.executable, "-m", "venv", "--clear", venv, otherwise=lacking)
        pip = python, "-m", "pip", "install", "--quiet", "--disable-pip-version-check"
        wanted = (f"--requirement={ROOT / p}" for p in pins)
        # Python compiles the few modules that are used, which is far less work than all of them.
        run(*pip, "--no-compile", *wanted, otherwise="pip failed; see above.")

    # The link dangles if the Python behind it has gone.
    once(venv, "installed", install, again=python.is_symlink() and not python.exists())
    prepend("PATH", python.parent)
    return python


def samples() -> None:
    if not all((SAMPLES / name).is_file() for name in SAMPLE_FILES):
        run(*library.command("samples"), otherwise="the samples could not be fetched; see above.")


def kernel(jjava: Path) -> Path:
    """Installs this build as the kernel "java", where only our Jupyter looks. Gives its folder."""
    words = "install-kernel", "--quiet", "--name", "java", "--prefix", BUILT, "--kernel-jar", jjava
    failed = "the kernel could not be installed; see above."
    once(
        BUILT / "share", library.version(), lambda: run(*library.command(*words), otherwise=failed)
    )
    return BUILT / KERNELS / "java"


def jupyter(name: str = "lab", *pins: str, oldest: int = 10) -> Path:
    """Sets all up, and gives the Python that has Jupyter and the packages of these files."""
    library.update()
    if INSTALLED and not pins:  # pip has brought Jupyter along.
        python, jjava = Path(sys.executable), APP / "jjava/jjava.jar"
    else:
        python = private_python(name, JUPYTER_PINS, *pins, oldest=oldest)
        jjava = python.parents[1] / KERNELS / "java/jjava.jar"
    samples()
    prepend("JUPYTER_PATH", kernel(jjava).parents[1])
    os.environ["PYTHONPATH"] = str(ROOT / "src/launcher/main")
    os.environ["PYTHONUTF8"] = "1"  # Windows would read and print in its code page.
    return python
