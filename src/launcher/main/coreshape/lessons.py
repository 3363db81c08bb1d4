"""What the ids of a lesson's cells mean, in a student's copy and in nbgrader's metadata."""

from collections import Counter
from collections.abc import Iterator
from typing import Any

FILES = "[0-9][0-9]-*.ipynb"
OF_EXERCISES = EXERCISE, ANSWER, CHECK, PROSE = "exercise-", "answer-", "check-", "prose-"


def exercise(name: str) -> str:
    return name.partition("-")[2]


def counterparts(lesson: Any, submission: Any) -> dict[str, Any]:
    """The student's cell for each id of the lesson.

    A cell that was pasted has a new id, but keeps its metadata. Where a tool has dropped both, a
    cell is known as long as its text is unchanged and is that of no other.
    """
    found = {cell.metadata.get("nbgrader", {}).get("grade_id"): cell for cell in submission.cells}
    found |= {cell.get("id"): cell for cell in submission.cells}
    named = {id(found[cell.id]) for cell in lesson.cells if cell.id in found}
    by_text = {cell.source: cell for cell in submission.cells if id(cell) not in named}
    texts = Counter(cell.source for cell in lesson.cells)
    for cell in lesson.cells:
        if texts[cell.source] == 1 and cell.source in by_text:
            found.setdefault(cell.id, by_text[cell.source])
    return {
        cell.id: found[cell.id]
        for cell in lesson.cells
        if cell.id in found and found[cell.id].cell_type == cell.cell_type
    }


def placed(lesson: Any, submission: Any) -> Iterator[tuple[str, str, Any]]:
    """Each of the student's cells, after the last of the lesson's ids so far and its own, or ""."""
    names = {id(cell): name for name, cell in counterparts(lesson, submission).items()}
    place = ""
    for cell in submission.cells:
        name = names.get(id(cell), "")
        place = name or place
        yield place, name, cell


def prose(lesson: Any, submission: Any, name: str) -> str:
    """All that the student wrote from a question on, in any cell, up to the lesson's next one."""
    question = EXERCISE + exercise(name)
    given = {cell.id: cell.source.strip() for cell in lesson.cells}
    texts = []
    for place, own, cell in placed(lesson, submission):
        text = cell.source.strip()
        # A question in other words is that of another release, and no answer.
        reworded = own == question and not text.startswith(given[question])
        if place in (question, name) and not reworded:
            texts.append(text.removeprefix(given[own or name]).strip())
    return "\n\n".join(filter(None, texts))


def nbgrader_metadata(cell: Any) -> dict[str, Any]:
    """All follows from the id but the points, which the cell keeps, and which start at 1."""
    answer = cell.cell_type == "code" and cell.id.startswith(ANSWER)
    check = cell.cell_type == "code" and cell.id.startswith(CHECK)
    prose = cell.cell_type == "markdown" and cell.id.startswith(PROSE)
    if not (answer or check or prose):
        return {}
    points = {} if answer else {"points": cell.metadata.get("nbgrader", {}).get("points", 1)}
    return {
        "schema_version": 3,
        "grade_id": cell.id,
        "grade": not answer,
        "solution": not check,
        "locked": check,
        "task": False,
        **points,
    }
