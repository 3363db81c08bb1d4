"""Grades the notebooks of a class. Each one runs in a sandbox of its own."""

import argparse
import contextlib
import csv
import os
import re
import secrets
import signal
import sys
import zipfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import psutil
from nbformat import ValidationError

from coreshape import course, lessons, marking, sandbox, steps, submissions
from coreshape.course import refuse
from coreshape.steps import Limits
from coreshape.submissions import Submission, tell

COLUMNS = ("student", "notebook", "exercise", "points", "max_points", "feedback")
FORMULA = re.compile(r"\s*[=+\-@]|[\t\r]")  # As in CsvFiles: what a spreadsheet would run.


def read_lesson(path: Path) -> Any:
    try:
        lesson = course.read(path)
        for cell in lesson.cells:
            cell.metadata.nbgrader = lessons.nbgrader_metadata(cell)
    except (ValueError, OSError, AttributeError, ValidationError) as error:
        refuse(f"The lesson {path} cannot be graded: {error}")
    return lesson


def confinement() -> sandbox.Sandbox:
    try:
        if not (cause := sandbox.why_unavailable()):
            return steps.tried_sandbox()
    except steps.GradingError as error:
        cause = f"a trial in the sandbox failed: {' '.join(str(error).split())}"
    refuse(
        f"The students' code cannot be confined, as {cause}. Mend that, or give --unconfined to "
        "let their code read, change and send all that you can."
    )


def try_out(path: Path, lesson: Any, limits: Limits) -> None:
    try:
        marking.try_out(lesson, limits)
    except steps.GradingError as error:
        refuse(f"The lesson {path} cannot be graded: {error}")


def grade(submission: Submission, taught: dict[Path, Any], limits: Limits) -> list[marking.Mark]:
    if submission.lesson is None:
        return [marking.Mark("", None, None, submission.fault)]
    lesson = taught[submission.lesson]
    if submission.fault:
        marks = marking.no_marks(lesson, submission.fault)
    else:
        marks = marking.marks(lesson, submission.notebook, limits)
    if not steps.STOP.is_set():
        points = sum(mark.points or 0 for mark in marks)
        most = sum(mark.max_points or 0 for mark in marks if mark.points is not None)
        tell(f"{submission.path}: {points:g} of {most:g} for code")
    return marks


def grade_all(
    found: list[Submission], taught: dict[Path, Any], limits: Limits, jobs: int
) -> list[list[marking.Mark]]:
    with ThreadPoolExecutor(jobs) as pool:
        try:
            paths = sorted({each.lesson for each in found if each.lesson})
            list(pool.map(lambda path: try_out(path, taught[path], limits), paths))
            return list(pool.map(lambda each: grade(each, taught, limits), found))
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
                names = map(text, (each.student, each.name, mark.exercise))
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
    option(
        "folder",
        type=Path,
        metavar="FOLDER",
        help="or a zip; has a folder or files for each student",
    )
    option("--csv", type=Path, metavar="FILE", required=True, help="gets a row for each exercise")
    option("--seed", help="any text; it draws the checks' cases (default: a new one, printed)")
    option("--lessons", type=Path, metavar="DIR", default=course.NOTEBOOKS, help="your own lessons")
    option("--timeout", type=positive, metavar="SECONDS", default=30, help="a cell's (default: 30)")
    option("--jobs", type=positive, metavar="N", default=2, help="kernels at once (default: 2)")
    option("--unconfined", action="store_true", help="run the students' code with your rights")
    call = parser.parse_args()
    if not (call.folder.is_dir() or zipfile.is_zipfile(call.folder)):
        refuse(f"There is no folder {call.folder}, and no readable zip; check the path.")
    for folder in call.lessons, call.csv.parent:
        if not folder.is_dir():
            refuse(f"There is no folder {folder}; check the path.")
    if call.csv.is_dir() or not os.access(call.csv.parent, os.W_OK):
        refuse(f"{call.csv} cannot be written; name a file in a folder of your own.")
    known = {path: read_lesson(path) for path in sorted(call.lessons.glob(lessons.FILES))}
    if not known:
        refuse(f"There is no lesson NN-*.ipynb in {call.lessons}; name their folder in --lessons.")
    try:
        found = submissions.find(call.folder, known)
    except (submissions.UnpackError, OSError) as error:
        refuse(f"{call.folder} cannot be read: {error}")
    if not found:
        refuse(
            f"There is no submission in {call.folder}; "
            "lay them out as STUDENT/NN-*.ipynb or STUDENT_NN-*.ipynb."
        )

    seed = call.seed or os.environ.get("CORESHAPE_SEED") or secrets.token_hex(4)
    print(f"Grading with --seed {seed}", file=sys.stderr)
    os.environ.update(CORESHAPE_SEED=seed, NBGRADER_EXECUTION="autograde")
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        limits = Limits(call.timeout, None if call.unconfined else confinement())
        write(call.csv, found, grade_all(found, known, limits, call.jobs))
    except KeyboardInterrupt:
        sys.exit(f"coreshape: Grading was stopped, and {call.csv} is left as it was.")
    except (steps.GradingError, OSError) as error:
        sys.exit(f"coreshape: Grading failed, and {call.csv} is left as it was: {error}")


if __name__ == "__main__":
    main()
