"""./coreshape grade, on a class in which everything goes wrong."""

import contextlib
import csv
import json
import os
import shutil
import signal
import socket
import subprocess
import sys
import zipfile
from pathlib import Path
from typing import Any

import nbformat
import psutil
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

import stored
from coreshape import course
from shell import call, succeed

pytestmark = pytest.mark.skipif(sys.version_info < (3, 11), reason="nbgrader needs Python 3.11.")

LAUNCHER = course.ROOT / "coreshape"
NAME = "02-tails.ipynb"
EXERCISES = "a", "b", "c"
UNANSWERED = "throw new Unanswered();"
RIGHT = "return energy(sigma, rank) / energy(sigma, 0);"
ENERGY = """double energy(double[] sigma, int from) {
    return java.util.Arrays.stream(sigma).skip(from).map(s -> s * s).sum();
}"""
Rows = dict[str, list[dict[str, str]]]
BUBBLEWRAP = "bwrap", "--unshare-all", "--ro-bind", "/", "/", "--proc", "/proc", "true"
HAS_SANDBOX = sys.platform == "darwin" or bool(
    shutil.which("bwrap") and call(*BUBBLEWRAP, cwd=Path()).returncode == 0
)
CONFINED_IF_POSSIBLE = () if HAS_SANDBOX else ("--unconfined",)


def lesson(**bodies: str) -> Any:
    """The same exercise three times over, and a question."""
    cells = [
        new_code_cell("import io.github.coreshape.course.*;", id="set-up"),
        new_code_cell(ENERGY, id="energy", metadata={"tags": ["build"]}),
        new_code_cell("int first = 0;", id="not-for-answers"),
    ]
    for points, name in enumerate(EXERCISES, start=1):
        method = f"double {name}(double[] sigma, int rank) {{ {bodies.get(name, UNANSWERED)} }}"
        check = f"HosvdChecks.tail((sigma, rank) -> {name}(sigma, rank))"
        cells.append(new_code_cell(method, id=f"answer-{name}"))
        cells.append(new_code_cell(check, id=f"check-{name}"))
        cells[-1].metadata.nbgrader = {"points": points}
    cells.append(new_markdown_cell("*Your answer.*", id="prose-why"))
    return nbformat.reads(stored.text(new_notebook(cells=cells)), as_version=4)


def cell(notebook: Any, name: str) -> Any:
    return next(cell for cell in notebook.cells if cell.id == name)


def save(path: Path, notebook: Any) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(notebook if isinstance(notebook, str) else nbformat.writes(notebook), "utf-8")


def tidy_student() -> Any:
    notebook = lesson(a=RIGHT, b=f'System.err.println("here"); {RIGHT}', c=RIGHT)
    cell(notebook, "prose-why").source = '=1+1, "because"\nσ falls.'
    return notebook


def untidy_student() -> Any:
    """Has a helper in a new cell, a pasted cell and a lesson's variable, and broke the rest."""
    notebook = lesson(a="return share(sigma, rank);", b=RIGHT, c=RIGHT.replace(", 0", ", first"))
    cell(notebook, "answer-b").id = "pasted"
    cell(notebook, "energy").source = "double energy(double[] sigma, int from) { oops"
    notebook.cells[0] = new_code_cell(f"double share(double[] sigma, int rank) {{ {RIGHT} }}")
    notebook.cells.append(new_markdown_cell("Below it."))
    return notebook


def student_who_changed_the_checks() -> Any:
    notebook = lesson(a="return 0;", c='throw new Error(System.getenv("CORESHAPE_SEED"));')
    cell(notebook, "check-a").source = '"Right."'
    cell(notebook, "check-a").metadata.nbgrader.points = 100
    cell(notebook, "answer-b").source += """
        class HosvdChecks {
          static String tail(java.util.function.ToDoubleBiFunction<double[], Integer> f) {
            return "Right.";
          }
        }"""
    notebook.cells.remove(cell(notebook, "check-b"))
    return notebook


def student_whose_cells_never_end() -> Any:
    notebook = lesson(a=RIGHT, b=RIGHT, c=RIGHT)
    cell(notebook, "answer-a").source += "System.exit(0);"
    notebook.cells.insert(5, new_code_cell("while (true) {}"))
    notebook.cells.remove(cell(notebook, "answer-b"))
    return notebook


def grade(folder: Path, *words: str, **env: str) -> tuple[Rows, str]:
    done = call(LAUNCHER, "grade", "class", "--csv", "marks.csv", *words, cwd=folder, **env)
    assert (done.returncode, done.stdout) == (0, ""), done.stderr
    with (folder / "marks.csv").open(encoding="utf-8", newline="") as file:
        reader = csv.DictReader(file)
        assert (
            ",".join(reader.fieldnames or [])
            == "student,notebook,exercise,points,max_points,feedback"
        )
        rows: Rows = {}
        for row in reader:
            rows.setdefault(row["student"], []).append(row)
    return rows, done.stderr


@pytest.fixture(scope="module")
def graded(tmp_path_factory: pytest.TempPathFactory) -> tuple[Rows, str]:
    folder = tmp_path_factory.mktemp("my course")
    save(folder / "lessons" / NAME, lesson())
    hoard = "var all = new java.util.ArrayList<long[]>(); while (true) all.add(new long[1 << 24]);"
    for student, notebook in {
        "=tidy, é": tidy_student(),
        "loops": lesson(a=RIGHT, b='while (true) System.out.println("again");', c=RIGHT),
        "kills": lesson(a="Runtime.getRuntime().halt(1); return 0;", b=hoard, c=RIGHT),
        "cells": student_whose_cells_never_end(),
        "checks": student_who_changed_the_checks(),
        "cut": nbformat.writes(lesson())[:300],
    }.items():
        save(folder / "class" / student / NAME, notebook)
    save(folder / "class/untidy/02-final version.ipynb", untidy_student())
    save(folder / "class/absent/notes.ipynb", new_notebook(cells=[new_code_cell("1 + 1")]))
    errors = lesson(a="return 1 +;", b="return sigma[-1];", c=RIGHT)
    save(folder / "class/errors_1234_567_homework.ipynb", errors)
    with zipfile.ZipFile(folder / "class/typo.zip", "w") as archive:
        typo = lesson(a="return enrgy(sigma, rank);", b="{", c=RIGHT)
        archive.writestr(NAME, nbformat.writes(typo))
    (folder / "class/damaged.zip").write_bytes(b"PK")
    words = "--lessons", "lessons", "--seed", "autumn term", "--timeout", "10"
    return grade(folder, *words, *CONFINED_IF_POSSIBLE)


@pytest.mark.parametrize(
    ("student", "points", "feedback"),
    [
        ("'=tidy, é", "123", ["Right", "Right", "Right"]),
        ("untidy", "123", ["Right", "Right", "Right"]),
        ("errors_1234", "003", ["illegal start of expression", "ArrayIndexOutOfBounds", "Right"]),
        ("loops", "103", ["Right", "did not end within 10 seconds", "Right"]),
        ("kills", "003", ["killed the kernel", "ran out of memory", "Right"]),
        ("cells", "003", ["killed the kernel", "no cell answer-b", "Right"]),
        ("checks", "000", ["but it should be", "Not answered yet", "autumn term"]),
        ("typo", "003", ["cannot find symbol: method enrgy", "Incomplete", "Right"]),
        ("cut", "000", ["not a readable notebook"] * 3),
    ],
)
def test_a_fault_costs_only_its_own_exercise(
    graded: tuple[Rows, str], student: str, points: str, feedback: list[str]
) -> None:
    rows = graded[0][student]
    assert [row["exercise"] for row in rows] == [*EXERCISES, "why"]
    assert [row["points"] for row in rows] == [*points, ""], rows
    assert [row["max_points"] for row in rows] == ["1", "2", "3", "1"]
    for row, words in zip(rows, feedback, strict=False):
        assert words in row["feedback"] and "\x1b" not in row["feedback"]
        assert not row["feedback"].startswith(("|", "AssertionError"))


def test_prose_is_handed_to_the_teacher_as_text(graded: tuple[Rows, str]) -> None:
    assert graded[0]["'=tidy, é"][-1]["feedback"] == 'To be marked: =1+1, "because"\nσ falls.'
    assert graded[0]["errors_1234"][-1]["feedback"] == "Not answered yet."
    assert graded[0]["untidy"][-1]["feedback"] == "To be marked: Below it."


def test_what_is_passed_over_is_told(graded: tuple[Rows, str]) -> None:
    rows, log = graded
    assert "absent" not in rows
    assert "absent/notes.ipynb is skipped" in log and f"absent has no {NAME}" in log
    [damaged] = rows["damaged"]
    assert damaged["points"] == "" and "cannot be unpacked" in damaged["feedback"]


@pytest.mark.skipif(not HAS_SANDBOX, reason="No sandbox runs on this machine.")
def test_the_sandbox_hides_what_an_unconfined_answer_reaches(tmp_path: Path) -> None:
    """An answer tells what it could do with a file, a server and a variable of this test."""
    secret, written = (json.dumps(str(tmp_path / name)) for name in ("solution.txt", "written"))
    (tmp_path / "solution.txt").write_text("42")
    save(tmp_path / NAME, lesson())
    with socket.create_server(("127.0.0.1", 0)) as server:
        tries = {
            "read": f"new java.io.FileInputStream({secret})",
            "write": f"new java.io.FileOutputStream({written})",
            "call": f'new java.net.Socket("127.0.0.1", {server.getsockname()[1]})',
            "variable": 'System.getenv("TEACHERS_OWN").length()',
            "folder": 'new java.io.FileOutputStream("mine.txt")',
            "sample": "io.github.coreshape.tucker.Hosvd.of(Samples.covid())",
            "nd4j": "org.nd4j.linalg.factory.Nd4j.eye(2).mmul(org.nd4j.linalg.factory.Nd4j.eye(2))",
        }
        body = "".join(
            f'try {{ {code}; done += " {name}"; }} catch (Exception e) {{}}'
            for name, code in tries.items()
        )
        answer = f'String done = "could"; {body} throw new Error(done + ".");'
        save(tmp_path / "class/one" / NAME, lesson(a=answer))

        def could(*words: str) -> str:
            rows, _ = grade(tmp_path, "--lessons", ".", *words, TEACHERS_OWN="1")
            return rows["one"][0]["feedback"]

        assert "could folder sample nd4j." in could()
        assert not (tmp_path / "written").exists()
        assert f"could {' '.join(tries)}." in could("--unconfined")


@pytest.mark.skipif(sys.platform != "linux", reason="The stand-in is for bubblewrap.")
def test_without_a_sandbox_nothing_is_run(tmp_path: Path) -> None:
    save(tmp_path / "class/one" / NAME, lesson())
    save(tmp_path / NAME, lesson())
    (tmp_path / "bwrap").write_text("#!/bin/sh\necho No new namespaces. >&2; exit 1")
    (tmp_path / "bwrap").chmod(0o755)
    words = "grade", "class", "--csv", "a.csv", "--lessons", "."
    done = call(LAUNCHER, *words, cwd=tmp_path, PATH=f"{tmp_path}:{os.environ['PATH']}")
    assert done.returncode == 2 and not (tmp_path / "a.csv").exists()
    assert "No new namespaces." in done.stderr and "give --unconfined" in done.stderr


def test_the_solutions_of_a_lesson_get_full_marks_and_the_lesson_none(tmp_path: Path) -> None:
    name = "02-part-1-hosvd.ipynb"
    with zipfile.ZipFile(tmp_path / "class", "w") as archive:
        for folder in "solutions", "notebooks":
            archive.write(course.ROOT / folder / name, f"{folder}/{name}")
    rows, _ = grade(tmp_path, *CONFINED_IF_POSSIBLE)
    assert {row["points"] for row in rows["notebooks"]} == {"0", ""}
    assert all(row["points"] in (row["max_points"], "") for row in rows["solutions"]), rows


def test_a_check_without_a_verdict_earns_nothing(tmp_path: Path) -> None:
    notebook = lesson(a=RIGHT, b=RIGHT)
    save(tmp_path / "class/one" / NAME, notebook)
    teachers = lesson()
    cell(teachers, "check-b").source += "; {}"  # The cell's value is gone.
    save(tmp_path / NAME, teachers)
    rows, _ = grade(tmp_path, "--lessons", ".", "--unconfined")
    assert [row["points"] for row in rows["one"]] == ["1", "0", "0", ""]
    assert "no verdict" in rows["one"][1]["feedback"]


def test_a_check_that_cannot_fail_stops_the_grading(tmp_path: Path) -> None:
    notebook = lesson()
    cell(notebook, "check-b").source = "1 + 1 == 3"
    save(tmp_path / NAME, notebook)
    save(tmp_path / "class/one" / NAME, notebook)
    words = "grade", "class", "--csv", "a.csv", "--lessons", ".", "--unconfined"
    done = call(LAUNCHER, *words, cwd=tmp_path)
    assert done.returncode == 2 and "check-b passes with no answer" in done.stderr
    assert not (tmp_path / "a.csv").exists()


@pytest.mark.parametrize(
    ("folder", "file", "cause"),
    [(".", "a.csv", "STUDENT/NN-"), ("lost", "a.csv", "no folder lost"), (".", ".", "be written")],
)
def test_a_bad_call_is_refused(tmp_path: Path, folder: str, file: str, cause: str) -> None:
    done = call(LAUNCHER, "grade", folder, "--csv", file, cwd=tmp_path)
    assert done.returncode == 2 and cause in done.stderr


@pytest.mark.skipif(os.name == "nt", reason="Windows cannot send SIGINT to one process.")
def test_an_interrupt_leaves_no_kernel_and_the_old_marks(tmp_path: Path) -> None:
    second_java = 'System.getProperty("java.home") + "/bin/java", "Loop.java"'
    source = "class Loop { public static void main(String[] words) { while (true) {} } }"
    body = f"""try {{
      java.nio.file.Files.writeString(java.nio.file.Path.of("Loop.java"), "{source}");
      return new ProcessBuilder({second_java}).start().waitFor();
    }} catch (Exception e) {{ throw new Error(e); }}"""
    save(tmp_path / NAME, lesson())
    save(tmp_path / "class/one" / NAME, lesson(a=body))
    (tmp_path / "a.csv").write_text("old")
    words = (str(LAUNCHER), "grade", "class", "--csv", "a.csv", "--lessons", ".")
    with subprocess.Popen([*words, *CONFINED_IF_POSSIBLE], cwd=tmp_path) as grading:
        looping = False
        while not looping:
            with pytest.raises(subprocess.TimeoutExpired):
                grading.wait(0.2)
            started = psutil.Process(grading.pid).children(recursive=True)
            with contextlib.suppress(psutil.Error):
                looping = any("Loop.java" in each.cmdline() for each in started)
        grading.send_signal(signal.SIGINT)
    assert grading.returncode == 1 and (tmp_path / "a.csv").read_text() == "old"
    _, left = psutil.wait_procs(started, timeout=5)
    assert all(each.status() == psutil.STATUS_ZOMBIE for each in left)


@pytest.mark.skipif(os.name == "nt", reason="It finds nbgrader by the folders of Unix.")
def test_nbgrader_itself_grades_the_cells(graded: tuple[Rows, str], tmp_path: Path) -> None:
    """The commands of docs/grading.md, in the environment that the first grading set up."""
    made = Path(sys.prefix).parent.glob("grade-*/bin/nbgrader")
    nbgrader = max(made, key=lambda path: path.stat().st_mtime)
    env = {"PATH": f"{nbgrader.parent}:{os.environ['PATH']}"}
    manual = (course.ROOT / "docs/grading.md").read_text(encoding="utf-8")
    settings = manual.split("```python\n")[1].split("```")[0]
    (tmp_path / "nbgrader_config.py").write_text(settings)
    save(tmp_path / "source/week2" / NAME, lesson())
    succeed(nbgrader, "generate_assignment", "week2", cwd=tmp_path, **env)
    handed_out = course.read(tmp_path / "release/week2" / NAME)
    for name, body in ("a", "return 0;"), ("b", RIGHT):
        answer = cell(handed_out, f"answer-{name}")
        answer.source = answer.source.replace(UNANSWERED, body)
    save(tmp_path / "submitted/one/week2" / NAME, handed_out)
    succeed(nbgrader, "autograde", "week2", cwd=tmp_path, **env)
    succeed(nbgrader, "export", cwd=tmp_path, **env)
    [row] = csv.DictReader((tmp_path / "grades.csv").read_text().splitlines())
    assert (float(row["score"]), float(row["max_score"])) == (2, 7)
