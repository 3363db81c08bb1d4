"""Marks one submission: the student's answers under the teacher's checks."""

import re
from collections import defaultdict
from dataclasses import dataclass
from typing import Any

import nbformat
from nbgrader.utils import determine_grade, is_grade, is_solution

from coreshape import course
from coreshape.lessons import ANSWER, CHECK, exercise, placed, prose
from coreshape.steps import GradingError, Limits, Role, Step, run

MOST_FEEDBACK = 1000  # Characters.
COURSE = "io.github.coreshape.course"
CHECKS = course.ROOT / "src/course/main/java" / COURSE.replace(".", "/")
UNKNOWN_NAME = re.compile(r"\b(?:variable|method|class|package) (\w+)")


@dataclass
class Mark:
    exercise: str
    points: float | None
    max_points: float | None
    feedback: str


def with_full_names(check: str) -> str:
    """So that a class of the student's cannot stand in for the check."""

    def full(name: re.Match[str]) -> str:
        ours = (CHECKS / f"{name[0]}.java").exists()
        return f"{COURSE}.{name[0]}" if ours else name[0]

    return re.sub(r"(?<![\w.])\w+Checks\b", full, check)


def plan(lesson: Any, submission: Any, whole: bool) -> list[Step]:
    """The lesson in its order, with each cell that the student wrote or changed in its place."""
    given = {cell.id: cell.source for cell in lesson.cells}
    written: dict[str, list[Step]] = defaultdict(list)
    for place, name, cell in placed(lesson, submission):
        own = name.startswith(ANSWER) or cell.source != given.get(name)
        if cell.cell_type == "code" and own and not name.startswith(CHECK):
            written[place].append(Step(name, cell.source, Role.STUDENT))
    steps = written[""]
    for cell in lesson.cells:
        needed = whole or cell.id == "set-up" or "build" in cell.metadata.get("tags", [])
        if cell.cell_type == "code" and is_grade(cell):
            steps.append(Step(cell.id, with_full_names(cell.source), Role.CHECK))
        elif cell.cell_type == "code" and needed and not is_solution(cell):
            steps.append(Step(cell.id, cell.source, Role.LESSON))
        steps += written[cell.id]
    return steps


def mark_code(lesson: Any, steps: list[Step], limits: Limits) -> dict[str, Mark]:
    """Runs the steps, and marks the checks among them."""
    run(steps, limits)
    named = {step.name: step for step in steps}
    found = {}
    for cell in filter(is_grade, lesson.cells):
        if (check := named.get(cell.id)) is None:
            continue
        name, points = exercise(cell.id), 0
        answer = named.get(ANSWER + name)
        if not check.fault and not check.value and COURSE in check.source:
            feedback = "The check gave no verdict."  # nbgrader would take silence for a pass.
        elif not check.fault:
            points, _ = determine_grade(nbformat.from_dict({**cell, "outputs": check.outputs}))
            feedback = check.value
        elif answer is None:
            feedback = f"The notebook has no cell {ANSWER}{name}.\n{check.fault}"
        elif answer.fault:
            feedback = answer.fault
        else:
            feedback = check.fault
        found[cell.id] = Mark(name, points, cell.metadata.nbgrader.points, feedback[:MOST_FEEDBACK])
    return found


def marks(lesson: Any, submission: Any, limits: Limits) -> list[Mark]:
    """A mark for each exercise, in the lesson's order.

    The lesson's heavy cells are skipped. An answer that lacks a name which occurs in another cell
    is tried again after the whole notebook.
    """
    quick = plan(lesson, submission, whole=False)
    found = mark_code(lesson, quick, limits)
    fatal = {step.source for step in quick if step.fatal and step.role is not Role.CHECK}
    whole = plan(lesson, submission, whole=True)
    rest = [step for step in whole if step.role is not Role.CHECK and step.source not in fatal]

    def lacks_a_name(check: Step) -> bool:
        mark = found[check.name]
        others = " ".join(step.source for step in rest if step.name != ANSWER + mark.exercise)
        lacking = set(UNKNOWN_NAME.findall(mark.feedback))
        return not mark.points and bool(lacking.intersection(re.findall(r"\w+", others)))

    if again := [step for step in whole if step.role is Role.CHECK and lacks_a_name(step)]:
        found |= mark_code(lesson, rest + again, limits)
    for cell in filter(is_grade, lesson.cells):
        if cell.id not in found:
            text = prose(lesson, submission, cell.id)
            feedback = f"To be marked: {text}" if text else "Not answered yet."
            found[cell.id] = Mark(exercise(cell.id), None, cell.metadata.nbgrader.points, feedback)
    return [found[cell.id] for cell in filter(is_grade, lesson.cells)]


def no_marks(lesson: Any, reason: str) -> list[Mark]:
    return [
        Mark(
            exercise(cell.id),
            0 if cell.cell_type == "code" else None,
            cell.metadata.nbgrader.points,
            reason,
        )
        for cell in filter(is_grade, lesson.cells)
    ]


def try_out(lesson: Any, limits: Limits) -> None:
    """The lesson as handed out must run, and earn nothing."""
    steps = plan(lesson, lesson, whole=False)
    for name, mark in mark_code(lesson, steps, limits).items():
        if mark.points:
            raise GradingError(f"its cell {name} passes with no answer; make it throw.")
    for step in steps:
        # These name all that is thrown, with and without the set-up, but no fault of compilation.
        names = "CellFailure", "RuntimeException"
        thrown = step.outputs and step.outputs[-1].get("ename") in names
        if step.fault and not (step.role is Role.CHECK and thrown):
            raise GradingError(f"its cell {step.name} fails with no answer in it:\n{step.fault}")
