"""What the ids of a lesson's cells mean, and the same in nbgrader's metadata."""

from typing import Any

ANSWER, CHECK, PROSE = "answer-", "check-", "prose-"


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
