"""Grades FOLDER/STUDENT/NN-*.ipynb. This runs the students' code with your rights."""

import argparse
import contextlib
import csv
import os
import re
import secrets
import signal
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NoReturn

import nbformat
import psutil

from coreshape import course, lessons, marking, steps

COLUMNS = ("student", "notebook", "exercise", "points", "max_points", "feedback")
NOTEBOOK = "[0-9][0-9]-*.ipynb"
FORMULA = re.compile(r"\s*[=+\-@]|[\t\r]")  # As in CsvFiles: what a spreadsheet would run.
# A heap that an endless list fills soon, and the quicker compiler, since each kernel lives briefly.
JAVA_OPTIONS = "-Xmx1g -XX:TieredStopAtLevel=1"


@dataclass
class Submission:
    path: Path
    lesson: Path

    def __str__(self) -> str:
        return f"{self.path.parent.name}/{self.path.name}"


def refuse(reason: str) -> NoReturn:
    print(f"coreshape: {reason}", file=sys.stderr)
    sys.exit(2)


def lesson_of(path: Path, known: list[Path]) -> Path | None:
    """The lesson of this name, or else the one of this number that shares most of its cells."""
    numbered = [lesson for lesson in known if lesson.name[:3] == path.name[:3]]
    named = [lesson for lesson in numbered if lesson.name == path.name]

    def likeness(lesson: Path) -> int:
        try:
            return len(marking.counterparts(read(lesson), read(path)))
        except ValueError:
            return 0

    return named[0] if named else max(numbered, key=likeness, default=None)


def submissions(folder: Path, known: list[Path]) -> list[Submission]:
    """Finds them, and tells of all that it passes over."""
    students = sorted(p for p in folder.iterdir() if p.is_dir() and not p.name.startswith("."))
    found = []
    for student in students:
        for path in sorted(student.glob("*.ipynb")):
            if lesson := lesson_of(path, known):
                found.append(Submission(path, lesson))
            else:
                print(
                    f"{student.name}/{path.name} is skipped: no lesson has its number.",
                    file=sys.stderr,
                )
    if not found:
        refuse(f"There is no submission in {folder}; lay them out as {folder}/STUDENT/NN-*.ipynb.")
    handed_in = {(each.path.parent, each.lesson) for each in found}
    for student in students:
        for lesson in sorted({each.lesson for each in found}):
            if (student, lesson) not in handed_in:
                print(
                    f"{student.name} has no {lesson.name}, and gets no rows for it.",
                    file=sys.stderr,
                )
    return found


def read(path: Path) -> Any:
    """Raises ValueError unless the file has cells with all that marking looks at."""
    try:
        notebook = nbformat.convert(nbformat.reader.reads(path.read_text(encoding="utf-8-sig")), 4)
        for cell in notebook.cells:
            names = cell.get("id", ""), cell.metadata.get("nbgrader", {}).get("grade_id", "")
            "".join([cell.cell_type, cell.source, *names]).encode()
    except Exception as error:  # nbformat raises whatever a wrong structure runs into.
        raise ValueError(f"The file is not a readable notebook: {error}"[:200]) from error
    return notebook


def read_lesson(path: Path, seconds: int) -> Any:
    try:
        lesson = course.read(path)
        for cell in lesson.cells:
            cell.metadata.nbgrader = lessons.nbgrader_metadata(cell)
        marking.try_out(lesson, seconds)
    except (ValueError, OSError, steps.GradingError) as error:
        refuse(f"The lesson {path} cannot be graded: {error}")
    return lesson


def grade(submission: Submission, lesson: Any, seconds: int) -> list[marking.Mark]:
    try:
        notebook = read(submission.path)
    except ValueError as error:
        marks = marking.no_marks(lesson, str(error))
    else:
        marks = marking.marks(lesson, notebook, seconds)
    if not steps.STOP.is_set():
        points = sum(mark.points or 0 for mark in marks)
        most = sum(mark.max_points for mark in marks if mark.points is not None)
        print(f"{submission}: {points:g} of {most:g} for code\n", end="", file=sys.stderr)
    return marks


def grade_all(found: list[Submission], seconds: int, jobs: int) -> list[list[marking.Mark]]:
    with ThreadPoolExecutor(jobs) as pool:
        try:
            paths = sorted({each.lesson for each in found})
            taught = dict(
                zip(paths, pool.map(lambda path: read_lesson(path, seconds), paths), strict=True)
            )
            return list(pool.map(lambda each: grade(each, taught[each.lesson], seconds), found))
        except BaseException:  # Kernels do not hear Ctrl-C, and would loop on.
            steps.STOP.set()
            pool.shutdown(wait=False, cancel_futures=True)
            for kernel in psutil.Process().children(recursive=True):
                with contextlib.suppress(psutil.NoSuchProcess):
                    kernel.kill()
            raise


def text(value: str) -> str:
    value = re.sub(r"[\x00-\x08\x0b\x0c\x0e-\x1f]", "", value)
    return f"'{value}" if FORMULA.match(value) else value


def write(file: Path, found: list[Submission], graded: list[list[marking.Mark]]) -> None:
    """Quotes all text, and replaces the file in one step."""
    draft = file.with_name(f".{file.name}.next")
    with draft.open("w", encoding="utf-8", errors="replace", newline="") as out:
        out.write(",".join(COLUMNS) + "\n")
        rows = csv.writer(out, quoting=csv.QUOTE_NONNUMERIC, lineterminator="\n")
        for each, marks in zip(found, graded, strict=True):
            for mark in marks:
                names = map(text, (each.path.parent.name, each.path.name, mark.exercise))
                numbers = (
                    n if n is None or n % 1 else int(n) for n in (mark.points, mark.max_points)
                )
                rows.writerow([*names, *numbers, text(mark.feedback)])
    draft.replace(file)


def positive(word: str) -> int:
    if not word.isdecimal() or int(word) < 1:
        raise argparse.ArgumentTypeError(f"'{word}' is not a whole number from 1 up.")
    return int(word)


def main() -> None:
    parser = argparse.ArgumentParser("coreshape grade", description=__doc__)
    option = parser.add_argument
    option("folder", type=Path, metavar="FOLDER", help="holds a folder for each student")
    option("--csv", type=Path, metavar="FILE", required=True, help="gets a row for each exercise")
    option("--seed", help="any text; it draws the checks' cases (default: a new one, printed)")
    option("--lessons", type=Path, metavar="DIR", default=course.NOTEBOOKS, help="your own lessons")
    option("--timeout", type=positive, metavar="SECONDS", default=30, help="a cell's (default: 30)")
    option("--jobs", type=positive, metavar="N", default=2, help="kernels at once (default: 2)")
    call = parser.parse_args()
    for folder in call.folder, call.lessons, call.csv.parent:
        if not folder.is_dir():
            refuse(f"There is no folder {folder}; check the path.")
    if call.csv.is_dir() or not os.access(call.csv.parent, os.W_OK):
        refuse(f"{call.csv} cannot be written; name a file in a folder of your own.")
    known = sorted(call.lessons.glob(NOTEBOOK))
    if not known:
        refuse(f"There is no lesson NN-*.ipynb in {call.lessons}; name their folder in --lessons.")
    found = submissions(call.folder, known)

    seed = call.seed or os.environ.get("CORESHAPE_SEED") or secrets.token_hex(4)
    print(f"Grading with --seed {seed}", file=sys.stderr)
    os.environ.update(CORESHAPE_SEED=seed, NBGRADER_EXECUTION="autograde")
    os.environ["JDK_JAVA_OPTIONS"] = f"{JAVA_OPTIONS} {os.environ.get('JDK_JAVA_OPTIONS', '')}"
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        write(call.csv, found, grade_all(found, call.timeout, call.jobs))
    except KeyboardInterrupt:
        sys.exit(f"coreshape: Grading was stopped, and {call.csv} is left as it was.")
    except (steps.GradingError, OSError) as error:
        sys.exit(f"coreshape: Grading failed, and {call.csv} is left as it was: {error}")


if __name__ == "__main__":
    main()
