"""Each lesson once more, with the other value of each number that it offers to change."""

from pathlib import Path

import pytest

import check
import slips
from coreshape import course


@pytest.mark.packaging
@pytest.mark.parametrize("path", course.notebooks(), ids=lambda path: path.stem)
def test_a_lesson_holds_with_other_numbers(path: Path) -> None:
    run = course.execute(slips.with_other_numbers(course.read(path)), path.parent)
    assert not check.faults(run), check.faults(run)
