"""Finds the notebooks that a class handed in, in folders and zips, and reads them one at a time."""

import contextlib
import io
import os
import re
import sys
import tempfile
import zipfile
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path, PurePosixPath
from typing import IO, Any

import nbformat

from coreshape import lessons, students

# A small zip can hold files of any size. These limits are far above what a student hands in.
NOTEBOOK_BYTES = 200_000_000
ZIP_BYTES = 2_000_000_000
ZIP_DEPTH = 3

Opener = Callable[[], IO[bytes]]


class UnpackError(Exception):
    """A file's bytes cannot be had, which says nothing about the work in it."""


@dataclass
class Submission:
    """A file that was handed in. One that has a fault and no lesson could not be unpacked."""

    path: PurePosixPath
    """From the top of what was handed in, with a zip as one more folder."""
    lesson: Path | None = None
    notebook: Any = None
    fault: str = ""
    student: str = ""

    @property
    def name(self) -> str:
        return "/".join(self.path.parts[1:]) or self.path.name


def tell(note: str) -> None:
    """In one piece, and without the control characters that a file's name may have."""
    print(re.sub(r"[\x00-\x1f\x7f-\x9f]", "?", note) + "\n", end="", file=sys.stderr)


def is_litter(path: PurePosixPath) -> bool:
    """Checkpoints and the like, which tools leave beside a student's work."""
    return any(part.startswith(".") or part == "__MACOSX" for part in path.parts)


def is_notebook(path: PurePosixPath) -> bool:
    return ".ipynb" in path.name.lower()  # A browser may have added .txt or .json.


@contextlib.contextmanager
def unpacking() -> Iterator[None]:
    try:
        yield
    except Exception as error:  # Each of zipfile's methods fails in ways of its own.
        cause = re.sub(r"<ZipInfo .*>", "in the zip", str(error)) or "it is cut short"
        raise UnpackError(cause[:200]) from error


def copy(source: Opener, target: IO[bytes], most: int) -> None:
    with unpacking(), source() as stream:
        while part := stream.read(1 << 20):
            target.write(part)
            if target.tell() > most:
                raise ValueError(f"it has over {most // 1_000_000} MB")


def in_zip(source: IO[bytes]) -> Iterator[tuple[PurePosixPath, Opener]]:
    """No name in the zip decides where a file is written."""
    with unpacking():
        archive = zipfile.ZipFile(source)
    for member in sorted(archive.infolist(), key=lambda member: member.filename):
        name = member.filename.replace("\\", "/")
        with contextlib.suppress(UnicodeError):  # macOS writes UTF-8 and does not say so.
            name = name.encode("cp437").decode("utf-8")
        path = PurePosixPath(name.lstrip("/"))
        if path.parts and not name.endswith("/") and not is_litter(path):
            yield path, partial(archive.open, member)


def in_folder(folder: Path) -> Iterator[tuple[PurePosixPath, Opener]]:
    """A link at the top is the teacher's. One below is a student's, and may lead to a solution."""
    for top in sorted(folder.iterdir()):
        for path in sorted(top.rglob("*")) if top.is_dir() else [top]:
            inside = PurePosixPath(path.relative_to(folder).as_posix())
            if is_litter(inside):
                continue
            if path != top and path.is_symlink():
                tell(f"{inside} is skipped: it is a link.")
            elif path.is_file():
                yield inside, partial(io.FileIO, path)


def parse(content: bytes) -> Any:
    """Raises ValueError unless it has cells with all that marking looks at. Keeps no more."""
    try:
        notebook = nbformat.convert(nbformat.reader.reads(content.decode("utf-8-sig")), 4)
        for cell in notebook.cells:
            names = cell.get("id", ""), cell.metadata.get("nbgrader", {}).get("grade_id", "")
            "".join([cell.cell_type, cell.source, *names]).encode()
            cell.outputs, cell.attachments = [], {}
    except Exception as error:  # nbformat raises whatever a wrong structure runs into.
        raise ValueError(f"The file is not a readable notebook: {error}"[:200]) from error
    return nbformat.from_dict({"cells": notebook.cells})


def lesson_of(name: str, notebook: Any, known: dict[Path, Any]) -> Path | None:
    """The lesson with which it shares most exercises.

    A tie goes to the lesson whose name starts most like the file's, and then to the first. So a
    file that is cut short still finds its lesson, also by a name from an earlier release.
    """

    def likeness(lesson: Path) -> tuple[int, int]:
        shared = lessons.counterparts(known[lesson], notebook)
        number = students.numbered(name, lesson)
        return (
            sum(cell.startswith(lessons.OF_EXERCISES) for cell in shared),
            len(os.path.commonprefix([name[number.end() - 3 :] if number else "", lesson.name])),
        )

    best = max(known, key=likeness)
    return best if any(likeness(best)) else None


def read(
    path: PurePosixPath, source: Opener, known: dict[Path, Any], depth: int = 1
) -> Iterator[Submission]:
    """The file, or all files in it if it is a zip. Such a zip waits on disk, not in memory."""
    try:
        if path.suffix.lower() == ".zip":
            if depth > ZIP_DEPTH:
                raise UnpackError(f"it lies within {ZIP_DEPTH} other zips")
            with tempfile.TemporaryFile() as archive:
                copy(source, archive, ZIP_BYTES)
                for member, opener in in_zip(archive):
                    yield from read(path / member, opener, known, depth + 1)
        elif is_notebook(path):
            content = io.BytesIO()
            copy(source, content, NOTEBOOK_BYTES)
            try:
                notebook, fault = parse(content.getvalue()), ""
            except ValueError as error:
                notebook, fault = nbformat.v4.new_notebook(), str(error)
            lesson = lesson_of(path.name, notebook, known)
            yield Submission(path, lesson, notebook, fault) if lesson else Submission(path)
        else:
            yield Submission(path)
    except UnpackError as error:
        yield Submission(path, fault=f"Not graded, as it cannot be unpacked: {error}")


def handed_in(source: Path, known: dict[Path, Any]) -> list[Submission]:
    """All files with their students, also those that are not graded."""
    with contextlib.ExitStack() as opened:
        zipped = not source.is_dir()
        entries = in_zip(opened.enter_context(source.open("rb"))) if zipped else in_folder(source)
        files = [file for path, opener in entries for file in read(path, opener, known)]
    inner = [file for file in files if file.lesson or file.fault or len(file.path.parts) > 1]
    around = students.wrapping([(file.path, file.lesson) for file in inner], zipped)
    for file in inner:
        file.path = PurePosixPath(*file.path.parts[around:])
    owners = students.owners([(file.path, file.lesson) for file in files])
    for file, owner in zip(files, owners, strict=True):
        file.student = owner
    return files


def find(source: Path, known: dict[Path, Any]) -> list[Submission]:
    """Those that get rows. Tells of what it passes over, and of what is missing or there twice."""
    found = []
    empty = [p.name for p in source.glob("*") if p.is_dir() and not any(p.iterdir())]
    everyone = {name for name in empty if not is_litter(PurePosixPath(name))}
    for file in handed_in(source, known):
        if file.lesson or file.fault:
            found.append(file)
            if not file.lesson:
                tell(f"{file.path}: {file.fault}")
        elif is_notebook(file.path):
            tell(f"{file.path} is skipped: it has no lesson's exercises or number.")
        elif len(file.path.parts) == 1 and not students.stated(file.path):
            tell(f"{file.path} is skipped: it is no notebook.")
            continue
        everyone.add(file.student)
    counts = Counter((each.student, each.lesson) for each in found)
    for student in sorted(everyone):
        for lesson in sorted({each.lesson for each in found if each.lesson}):
            count = counts[student, lesson]
            if count == 0:
                tell(f"{student} has no {lesson.name}, and gets no rows for it.")
            elif count > 1:
                tell(f"{student} has {count} notebooks of {lesson.name}, and gets rows for each.")
    return found
