"""Where coreshape's files lie, in a checkout or as pip installed them."""

import os
import shutil
import zlib
from pathlib import Path


def digest(*parts: object) -> str:
    """A short name that changes with the parts."""
    return f"{zlib.crc32(repr(parts).encode()):08x}"


_PACKAGE = Path(__file__).resolve().parent
ROOT = _PACKAGE / "home" if (_PACKAGE / "home").is_dir() else _PACKAGE.parents[3]
"""The checkout. A wheel brings a copy of it that has no tests or solutions."""
INSTALLED = (ROOT / "app").is_dir()

# Samples.folder() of the library finds the same two folders.
_HOME = Path(os.environ.get("HOME") or Path.home())
CACHE = Path(os.environ.get("XDG_CACHE_HOME") or _HOME / ".cache").absolute() / "coreshape"
SAMPLES = Path(os.environ.get("CORESHAPE_SAMPLES") or CACHE / "samples")

BUILT = CACHE / f"installed-{digest(str(ROOT))}" if INSTALLED else ROOT / "target/launcher"
"""What the launcher makes for this copy of coreshape."""
APP = ROOT / "app" if INSTALLED else BUILT / "app"
"""The built library, laid out as the archive is."""

MODULES = "core", "formats", "library", "course", "cli"
_PROJECT = [
    *["coreshape", "pom.xml", "pyproject.toml", "LICENSE", ".gitattributes", ".mvn", "binder"],
    "docs",
    *(f"src/{module}" for module in (*MODULES, "launcher")),
]
LITTER = shutil.ignore_patterns("__pycache__", ".ipynb_checkpoints", "test")


def copy_project(folder: Path) -> None:
    """Copies all that `./coreshape lab` and Binder need, and the docs, but not the notebooks."""
    folder.mkdir(parents=True, exist_ok=True)
    for name in _PROJECT:
        if (ROOT / name).is_dir():
            shutil.copytree(ROOT / name, folder / name, ignore=LITTER, dirs_exist_ok=True)
        else:
            shutil.copyfile(ROOT / name, folder / name)
    for script in "coreshape", "binder/postBuild":
        (folder / script).chmod(0o755)
