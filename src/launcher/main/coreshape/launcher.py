"""The command `coreshape`: sets up what is missing or out of date, then runs what was asked for.

It uses the standard library alone, and runs on the Python 3.9 that comes with macOS.
"""

from __future__ import annotations

import json
import os
import shutil
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path

from coreshape import developer, environment, library
from coreshape.places import APP, INSTALLED, ROOT
from coreshape.system import become, fail, prepend, say


def copy_lessons(folder: Path) -> None:
    """Adds the lessons that the folder lacks, each whole or not at all."""
    for lesson in (ROOT / "notebooks").rglob("*"):
        copy = folder / lesson.relative_to(ROOT / "notebooks")
        if lesson.is_file() and not os.path.lexists(copy):
            copy.parent.mkdir(parents=True, exist_ok=True)
            Path(shutil.copyfile(lesson, copy.with_name(f".{copy.name}.part"))).rename(copy)


def lab(words: list[str]) -> None:
    """Open JupyterLab on the lessons. Further words go to Jupyter."""
    python = environment.jupyter()
    options = ["--allow-root"] if hasattr(os, "geteuid") and os.geteuid() == 0 else []
    if not any(os.path.exists(w) or "--notebook-dir" in w or ".root_dir" in w for w in words):
        folder = Path.home() / "coreshape-lessons" if INSTALLED else ROOT / "notebooks"
        if INSTALLED:
            copy_lessons(folder)
            say(f"your lessons are in {folder}")
        options += ["--notebook-dir", str(folder)]
    become(python, "-m", "jupyterlab", *options, *words)


def export(words: list[str]) -> None:
    """Run the course and save it as HTML pages that work offline."""
    become(environment.jupyter(), "-m", "coreshape.export", "--mathjax", APP / "mathjax", *words)


def handout(words: list[str]) -> None:
    """Write a folder for a class, ready for Binder and without the solutions."""
    become(environment.jupyter(), "-m", "coreshape.handout", *words)


def grade(words: list[str]) -> None:
    """Grade students' notebooks into a CSV file."""
    pins = "src/launcher/main/coreshape/grade-requirements.txt"
    become(environment.jupyter("grade", pins, oldest=11), "-m", "coreshape.grade", *words)


def kernel(words: list[str]) -> None:
    """The kernel that pip installs starts here, as its file cannot know the JDK or the folders."""
    folder = environment.kernel(APP / "jjava/jjava.jar")
    spec = json.loads((folder / "kernel.json").read_text("utf-8"))
    os.environ.update(spec["env"])
    become(*spec["argv"][:-1], *words)  # The last word is the place of the connection file.


def commands() -> dict[str, Callable[[list[str]], None]]:
    """Those that are not the library's. Each one's help is its docstring."""
    more = developer.COMMANDS if (ROOT / "src/launcher/test").is_dir() else []
    return {command.__name__: command for command in [lab, export, handout, grade, *more]}


def dispatch(name: str, words: list[str]) -> None:
    if name in commands():
        return commands()[name](words)
    if name == "kernel" and INSTALLED:
        return kernel(words)
    library.update()
    if any(word.startswith("sample:") for word in words):
        environment.samples()
    command = library.command(name, *words, options=library.quick_start(prepare=name == "fit"))
    os.environ["OPENBLAS_NUM_THREADS"] = "1"  # BlasThreads says why.
    if name not in ("-h", "--help"):
        become(*command)
    code = subprocess.call(command)
    print("\nAlso:")
    for name, function in commands().items():
        print(f"  {name:<15} {function.__doc__}")
    sys.exit(code)


def main() -> None:
    name, *words = sys.argv[1:] or ["--help"]
    try:
        library.choose_jdk()
        if INSTALLED:  # The library downloads through the PATH's pip, and this Python has one.
            prepend("PATH", Path(sys.executable).parent)
        dispatch(name, words)
    except KeyboardInterrupt:
        sys.exit(130)
    except OSError as error:
        fail(str(error))
