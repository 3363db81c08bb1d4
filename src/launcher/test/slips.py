"""Changes a lesson as a student would: by a likely mistake, or by another number."""

import copy
import json
import re
from pathlib import Path
from typing import Any

from nbformat.v4 import new_code_cell

from coreshape import course

# For each claim, a list of [the cell to spoil, a text in it, a wrong text].
SLIPS = course.ROOT / "src/course/test/resources/course"
NEVER_NEEDED = re.compile("(plot|show|draw|answer|check)-")
# A declaration on a line of its own, whose comment offers another value.
NUMBER = re.compile(r"^([^=\n]+= ).*;\s*// try (.+)$", re.MULTILINE)
FAILED_WITH_FIGURES = re.compile(r"This does not hold here: .*\n  .+ = ")


def is_claim(cell: Any) -> bool:
    return "Claim.check(" in cell.source


def trial(cells: dict[str, Any], before: Any, claim: Any, slip: list[str]) -> list[Any]:
    """Runs the spoiled cell and the claim, which has to fail, and then puts things right.

    The cell before a claim often computes what it speaks of, so that one is run again too.
    """
    name, right, wrong = slip
    spoiled = cells[name]
    assert right in spoiled.source, f"{slip} no longer applies."
    between = [] if spoiled in (claim, before) or is_claim(before) else [before.source]
    made = [spoiled.source.replace(right, wrong), *between]
    failing = [new_code_cell(source) for source in made + [claim.source] * (spoiled != claim)]
    failing[-1].metadata.update(tags=[course.MAY_FAIL], slip=slip)
    return failing + [new_code_cell(source) for source in [spoiled.source, *between]]


def with_slips(path: Path) -> Any:
    """The lesson, with a trial of each of a claim's mistakes right after that claim."""
    slips = json.loads((SLIPS / f"{path.stem}.json").read_text(encoding="utf-8"))
    notebook = course.read(path)
    lesson, notebook.cells = notebook.cells, []
    needed: dict[str, Any] = {}
    before = None
    for cell in lesson:
        notebook.cells.append(cell)
        if cell.cell_type == "code" and not NEVER_NEEDED.match(cell.id):
            needed[cell.id] = cell
            if is_claim(cell):
                assert slips.get(cell.id), f"{cell.id} is tried against no mistake."
                for slip in slips[cell.id]:
                    notebook.cells += trial(needed, before, cell, slip)
            before = cell
    return notebook


def unnoticed(notebook: Any) -> list[str]:
    """The mistakes of a run at which the claim did not fail and show its figures."""
    return [
        f"{cell.metadata.slip} gives {cell.outputs}"
        for cell in notebook.cells
        if "slip" in cell.metadata
        and not any(FAILED_WITH_FIGURES.search(output.get("evalue", "")) for output in cell.outputs)
    ]


def without_slips(notebook: Any, path: Path) -> Any:
    own = {cell.id for cell in course.read(path).cells}
    notebook = copy.deepcopy(notebook)
    notebook.cells = [cell for cell in notebook.cells if cell.id in own]
    return notebook


def with_other_numbers(notebook: Any) -> Any:
    """The lesson with the value of each `// try` comment in the place of the given one."""
    notebook = copy.deepcopy(notebook)
    for cell in notebook.cells:
        if cell.cell_type == "code":
            cell.source = NUMBER.sub(r"\1\2;", cell.source)
    return notebook
