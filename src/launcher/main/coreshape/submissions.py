"""Finds the notebooks that a class handed in, in folders and zips, and whose each one is."""

import contextlib
import io
import os
import re
import sys
import zipfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path, PurePosixPath
from typing import IO, Any

import nbformat

from coreshape import lessons

MOST_BYTES = 200_000_000  # Of one file: far above any notebook, and a small zip can hold far more.
# What Canvas and Moodle put before a file's name. The first number is the student's own, and so
# tells namesakes apart.
PLATFORM = re.compile(r"(.+?)(?:_LATE|_late)?(_\d+)_(?:\d+|assignsubmission_file)_")


@dataclass
class File:
    path: PurePosixPath
    """From the top of what was handed in, with a zip as one more folder."""
    open: Callable[[], IO[bytes]]

    def content(self) -> bytes:
        with self.open() as stream:
            content = stream.read(MOST_BYTES + 1)
        if len(content) > MOST_BYTES:
            raise ValueError(f"it has over {MOST_BYTES // 1_000_000} MB")
        return content


@dataclass
class Submission:
    student: str
    file: File
    lesson: Path

    @property
    def name(self) -> str:
        return "/".join(self.file.path.parts[1:]) or self.file.path.name


def tell(note: str) -> None:
    print(note, file=sys.stderr)


def is_zip(name: str) -> bool:
    return name.lower().endswith(".zip")


def is_litter(path: PurePosixPath) -> bool:
    """Checkpoints and the like, which tools leave beside a student's work."""
    return any(part.startswith(".") or part == "__MACOSX" for part in path.parts)


def in_zip(source: Path | IO[bytes]) -> Iterator[File]:
    """Nothing is unpacked, so that no name in the zip decides where a file is written."""
    archive = zipfile.ZipFile(source)
    for member in archive.infolist():
        name = member.filename.replace("\\", "/")
        with contextlib.suppress(UnicodeError):  # macOS writes UTF-8 and does not say so.
            name = name.encode("cp437").decode("utf-8")
        path = PurePosixPath(name.lstrip("/"))
        if not name.endswith("/") and not is_litter(path):
            yield File(path, partial(archive.open, member))


def in_folder(folder: Path) -> Iterator[File]:
    for top in folder.iterdir():  # By itself, rglob would not follow a link to a student's folder.
        for path in top.rglob("*") if top.is_dir() else [top]:
            inside = PurePosixPath(path.relative_to(folder).as_posix())
            if path.is_file() and not is_litter(inside):
                yield File(inside, partial(io.FileIO, path))


def unwrapped(files: list[File]) -> list[File]:
    """A zip of a folder has that folder at its top. One that holds lessons is a student's."""
    tops = {file.path.parts[0] for file in files}
    below = [File(PurePosixPath(*file.path.parts[1:]), file.open) for file in files]
    wraps = len(tops) == 1 and all(
        file.path.parts and not PurePosixPath(file.path.parts[0]).match(lessons.FILES)
        for file in below
    )
    return below if wraps else files


def handed_in(source: Path) -> Iterator[File]:
    """All files, also those in the students' own zips."""
    files = in_folder(source) if source.is_dir() else unwrapped(list(in_zip(source)))
    for file in sorted(files, key=lambda file: file.path):
        if not is_zip(file.path.name):
            yield file
            continue
        try:
            for member in in_zip(io.BytesIO(file.content())):
                yield File(file.path / member.path, member.open)
        except (zipfile.BadZipFile, ValueError, OSError) as error:
            tell(f"{file.path} is skipped: it is no readable zip ({error}).")


def read(file: File) -> Any:
    """Raises ValueError unless the file has cells with all that marking looks at."""
    try:
        notebook = nbformat.convert(nbformat.reader.reads(file.content().decode("utf-8-sig")), 4)
        for cell in notebook.cells:
            names = cell.get("id", ""), cell.metadata.get("nbgrader", {}).get("grade_id", "")
            "".join([cell.cell_type, cell.source, *names]).encode()
    except Exception as error:  # nbformat raises whatever a wrong structure runs into.
        raise ValueError(f"The file is not a readable notebook: {error}"[:200]) from error
    return notebook


def numbered(name: str, lesson: Path) -> re.Match[str] | None:
    """The place where a file's name has the lesson's number, as in smith_04-hardness.ipynb."""
    number = re.escape(lesson.name[:3])
    return re.search(rf"^{number}|[-_ ]+{number}(?=[a-zA-Z])", name)


def lesson_of(file: File, known: dict[Path, Any]) -> Path | None:
    """The lesson with which it shares most exercises.

    A tie goes to the lesson whose name starts most like the file's, and then to the first. So a
    file that is cut short still finds its lesson, also by a name from an earlier release.
    """
    try:
        notebook = read(file)
    except ValueError:
        notebook = nbformat.v4.new_notebook()

    def likeness(lesson: Path) -> tuple[int, int]:
        shared = lessons.counterparts(known[lesson], notebook)
        number = numbered(file.path.name, lesson)
        name = file.path.name[number.end() - 3 :] if number else ""
        return (
            sum(cell.startswith(lessons.OF_EXERCISES) for cell in shared),
            len(os.path.commonprefix([name, lesson.name])),
        )

    best = max(known, key=likeness)
    return best if any(likeness(best)) else None


def student_of(path: PurePosixPath, lesson: Path | None) -> str:
    """The name of the folder, or what a file's name has before that of the lesson."""
    top = path.parts[0]
    if len(path.parts) > 1 and not is_zip(top):
        return top
    if prefix := PLATFORM.match(top):
        return prefix[1] + prefix[2]
    number = lesson and numbered(top, lesson)
    return top[: number.start()] if number and number.start() else PurePosixPath(top).stem


def find(source: Path, known: dict[Path, Any]) -> list[Submission]:
    """Finds them, and tells of what it passes over and of what is missing or there twice."""
    found = []
    students = set()
    if source.is_dir():  # An empty folder is a student too.
        students = {p.name for p in source.iterdir() if p.is_dir()}
        students = {name for name in students if not is_litter(PurePosixPath(name))}
    for file in handed_in(source):
        is_notebook = ".ipynb" in file.path.name.lower()  # A browser may have added .txt or .json.
        lesson = lesson_of(file, known) if is_notebook else None
        student = student_of(file.path, lesson)
        if lesson:
            found.append(Submission(student, file, lesson))
        elif is_notebook:
            tell(f"{file.path} is skipped: it has no lesson's exercises or number.")
        elif len(file.path.parts) == 1:
            tell(f"{file.path} is skipped: it is no notebook.")
            continue
        students.add(student)
    for student in sorted(students):
        for lesson in sorted({each.lesson for each in found}):
            count = sum((each.student, each.lesson) == (student, lesson) for each in found)
            if count == 0:
                tell(f"{student} has no {lesson.name}, and gets no rows for it.")
            elif count > 1:
                tell(f"{student} has {count} notebooks of {lesson.name}, and gets rows for each.")
    return found
