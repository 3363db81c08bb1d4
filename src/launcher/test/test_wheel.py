"""What `pip install` gives a student who has a JDK and Python, but no Maven and no checkout."""

import json
import os
import re
import shutil
import sys
import zipfile
from pathlib import Path

import nbformat
import pytest

from coreshape import course, places
from shell import SHAPE, assert_fits_quietly, call, succeed

pytestmark = pytest.mark.packaging

SCRIPTS = "Scripts" if os.name == "nt" else "bin"


def program(home: Path, name: str) -> str:
    found = shutil.which(name, path=home / "venv" / SCRIPTS)
    assert found
    return found


def student(home: Path) -> dict[str, str]:
    """Variables that leave nothing of this test run's set-up, and nothing on the PATH."""
    cleared = dict.fromkeys(["PATH", "PYTHONPATH", "JUPYTER_PATH", "XDG_CACHE_HOME"], "")
    folders = {"HOME": home, "USERPROFILE": home, "CORESHAPE_SAMPLES": places.SAMPLES}
    return cleared | {"LC_ALL": "C.UTF-8"} | {name: str(path) for name, path in folders.items()}


@pytest.fixture(scope="module")
def home(clone: Path, tmp_path_factory: pytest.TempPathFactory) -> Path:
    """A student's home, in which pip has installed the clone's last commit from its git URL."""
    folder = tmp_path_factory.mktemp("homes") / "Zoë Müller"
    succeed(sys.executable, "-m", "venv", folder / "venv", cwd=clone)
    who = "-c", "user.name=test", "-c", "user.email=test@example.org"
    succeed("git", "add", "--all", cwd=clone)
    succeed("git", *who, "commit", "--allow-empty", "--message=Test", cwd=clone)
    pip = program(folder, "python"), "-m", "pip", "install"
    succeed(*pip, f"git+{clone.as_uri()}", cwd=folder, PYTHONPATH="")
    return folder


def test_the_command_fits_and_offers_only_what_it_has(home: Path) -> None:
    coreshape = Path(program(home, "coreshape"))
    assert_fits_quietly(coreshape, home, **student(home))
    offered = succeed(coreshape, "--help", cwd=home, **student(home))
    assert "\n  handout " in offered and "\n  bench " not in offered


def test_python_imports_it(home: Path) -> None:
    fit = (
        "import coreshape; print(coreshape.fit('sample:covid', budget=3000, solver='exact').shape)"
    )
    printed = succeed(program(home, "python"), "-c", fit, cwd=home, **student(home))
    assert printed.strip() == str(tuple(SHAPE))


def test_the_students_jupyter_has_the_kernel(home: Path) -> None:
    (home / "t.csv").write_text("name,age\nZoë,20\n李,21\n", encoding="utf-8")
    cells = [
        "CoreShape.fit(Samples.covid(), Budget.of(3000))",
        'Table.read().csv("t.csv")',  # It guesses the encoding with what is left of ICU.
    ]
    notebook = nbformat.v4.new_notebook(cells=list(map(nbformat.v4.new_code_cell, cells)))
    (home / "mine.ipynb").write_text(nbformat.writes(notebook))
    run = program(home, "python"), "-m", "nbconvert", "--execute", "--inplace", "mine.ipynb"
    succeed(*run, "--ExecutePreprocessor.kernel_name=coreshape", cwd=home, **student(home))
    fit, table = (cell.outputs[-1].data for cell in course.read(home / "mine.ipynb").cells)
    assert "2,993" in fit["text/html"] and "李" in table["text/html"]


def test_lab_copies_the_lessons_and_keeps_the_students_work(home: Path) -> None:
    lab = program(home, "coreshape"), "lab", "--show-config-json"
    shown = json.loads(succeed(*lab, cwd=home, **student(home)))
    lessons = home / "coreshape-lessons"
    assert shown["ServerApp"]["root_dir"] == str(lessons)
    assert sorted(os.listdir(lessons)) == sorted(path.name for path in course.notebooks())
    first, second, *_ = sorted(lessons.iterdir())
    first.write_text("my work")
    second.unlink()
    succeed(*lab, cwd=home, **student(home))
    assert first.read_text() == "my work"
    assert second.read_bytes() == (course.NOTEBOOKS / second.name).read_bytes()


def test_a_lesson_runs_and_a_hand_out_is_whole(home: Path) -> None:
    coreshape = program(home, "coreshape")
    succeed(coreshape, "handout", "class", cwd=home, **student(home))
    assert (home / "class/pom.xml").is_file() and not list(home.glob("venv/**/solutions"))
    lesson = next(home.glob("class/notebooks/04-*"))
    succeed(coreshape, "export", "--out", "pages", lesson, cwd=home, **student(home))
    assert {"mathjax.js", f"{lesson.stem}.html"} <= set(os.listdir(home / "pages"))


def test_without_a_jdk_it_says_so(home: Path) -> None:
    done = call(program(home, "coreshape"), "lab", cwd=home, **student(home), JAVA_HOME="")
    assert done.returncode == 1 and done.stderr.startswith("coreshape: A JDK, 17 or newer")


def test_dist_builds_for_another_platform(clone: Path) -> None:
    wheel, archive = succeed(clone / "coreshape", "dist", "windows-x86_64", cwd=clone).splitlines()
    assert wheel.endswith("-py3-none-win_amd64.whl")
    for file in wheel, archive:
        with zipfile.ZipFile(file) as content:
            natives = [n for n in content.namelist() if re.search(r"(x86_|arm)64\.jar$", n)]
        assert len(natives) == 3 and all("-windows-" in name for name in natives)
