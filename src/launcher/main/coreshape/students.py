"""Whose a handed-in file is, by its name. Two students' work is never joined on a guess."""

import re
from collections import defaultdict
from pathlib import Path, PurePosixPath

from coreshape import lessons

# What learning platforms put before a file's name. The student is the first group, or two.
BLACKBOARD = re.compile(r"(.+?)_attempt_\d{4}(?:-\d\d){5}[_.]")  # TITLE_user_attempt_DATE_file
MOODLE = re.compile(r"(.+?_\d+)_assignsubmission_file_")
CANVAS_ANONYMOUS = re.compile(r"(?:LATE_)?(anon_[^\W_]{5})_\d+_")
CANVAS = re.compile(r"(?P<name>[^\W\d].*?)(?:_LATE|_late)?(?P<user>_\d+)_(?P<file>\d+)_")
COPY = re.compile(r" ?\(\d+\)|-\d|-Copy\d+|")  # What a browser, Canvas or Jupyter adds to a name.

Work = tuple[PurePosixPath, Path | None]
"""A file's path from the top of what was handed in, and its lesson."""


def stated(path: PurePosixPath) -> str | None:
    """The student, where a folder or a platform's unmistakable name says it."""
    top = path.parts[0]
    if len(path.parts) > 1 and not top.lower().endswith(".zip"):
        return top
    matches = (platform.match(top) for platform in (BLACKBOARD, MOODLE, CANVAS_ANONYMOUS))
    return next((match[1] for match in matches if match), None)


def numbered(name: str, lesson: Path) -> re.Match[str] | None:
    """The place where a file's name has the lesson's number, as in smith_04-hardness.ipynb."""
    number = re.escape(lesson.name[:3])
    return re.search(rf"^{number}|[-_ ]+{number}(?=[a-zA-Z])", name)


def guessed(top: str, lesson: Path | None) -> str:
    """Canvas's name and number, or what stands before the lesson's name, or else the whole name."""
    if canvas := CANVAS.match(top):
        return canvas["name"] + canvas["user"]
    stem = re.sub(r"(?i)\.(ipynb|zip)\b.*", "", top)
    if lesson and (number := numbered(stem, lesson)) and number.start():
        rest = stem[number.end() - 3 :]
        if rest.startswith(lesson.stem) and COPY.fullmatch(rest.removeprefix(lesson.stem)):
            return stem[: number.start()]
    return stem


def is_from_canvas(tops: set[str]) -> bool:
    """Names like hw_4_1001_mine also fit its pattern, but Canvas numbers each user and file."""
    named = [match for match in map(CANVAS.match, tops) if match]
    users = {(match["name"], match["user"]) for match in named}
    return (
        len({match["file"] for match in named}) == len(named)
        and len({user for _, user in users}) == len(users) > 1
    )


def has_a_lesson_twice(work: list[Work]) -> bool:
    taught = [lesson for _, lesson in work if lesson]
    return len(set(taught)) < len(taught)


def wrapping(work: list[Work], zipped: bool) -> int:
    """How many folders or zips lie around the whole class. One student has each lesson once."""
    if len({path.parts[0] for path, _ in work}) != 1 or any(len(p.parts) < 2 for p, _ in work):
        return 0
    below = [(PurePosixPath(*path.parts[1:]), lesson) for path, lesson in work]
    holds_lessons = any(PurePosixPath(path.parts[0]).match(lessons.FILES) for path, _ in below)
    if has_a_lesson_twice(work) or (zipped and not holds_lessons):
        return 1 + wrapping(below, zipped=False)
    return 0


def owners(work: list[Work]) -> list[str]:
    """The student of each file. Where a guess gives one student a lesson twice, it is dropped."""
    from_canvas = is_from_canvas({path.parts[0] for path, _ in work})
    names = [stated(path) or guessed(path.parts[0], lesson) for path, lesson in work]
    tops = defaultdict(set)
    for name, (path, lesson) in zip(names, work, strict=True):
        if lesson:
            tops[name, lesson].add(path.parts[0])
    doubtful = {name for (name, _), found in tops.items() if len(found) > 1}

    def owner(name: str, path: PurePosixPath) -> str:
        sure = stated(path) or (from_canvas and CANVAS.match(path.parts[0]))
        return name if sure or name not in doubtful else path.parts[0]

    return [owner(name, path) for name, (path, _) in zip(names, work, strict=True)]
