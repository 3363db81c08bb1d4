"""coreshape handout: what a class gets, and what it must not."""

import os
import sys
from pathlib import Path

import pytest

from coreshape import course
from shell import call, succeed

HANDOUT = (sys.executable, "-m", "coreshape.handout")


def test_it_has_all_that_binder_needs_and_no_solution(tmp_path: Path) -> None:
    done = call(course.ROOT / "coreshape", "handout", "my class", cwd=tmp_path)
    assert done.returncode == 0 and "left out" not in done.stderr
    folder = tmp_path / "my class"
    for page in "docs/manual.md", "docs/glossary.md":
        assert (folder / page).read_bytes() == (course.ROOT / page).read_bytes()
        assert f"({page})" in (folder / "README.md").read_text(encoding="utf-8")
    for path in course.notebooks():
        assert (folder / "notebooks" / path.name).read_bytes() == path.read_bytes()
        assert f"(notebooks/{path.name})" in (folder / "README.md").read_text(encoding="utf-8")
    assert (folder / "pom.xml").is_file() and (folder / "LICENSE").is_file()
    assert os.access(folder / "coreshape", os.X_OK)
    assert os.access(folder / "binder/postBuild", os.X_OK)
    # The lists of likely mistakes quote the solutions, and git's history holds them.
    assert not any((folder / name).exists() for name in ("solutions", ".git"))
    assert not list(folder.glob("src/*/test"))
    given = {cell.source for path in folder.rglob("*.ipynb") for cell in course.read(path).cells}
    for path in (course.ROOT / "solutions").glob("*.ipynb"):
        for cell in course.read(path).cells:
            assert not (
                cell.id.startswith(("answer-", "prose-", "guide-")) and cell.source in given
            )


def test_some_lessons_link_only_to_each_other(tmp_path: Path) -> None:
    (tmp_path / ".git").mkdir()
    done = call(*HANDOUT, ".", "2", "08-part-1", cwd=tmp_path)
    assert done.returncode == 0
    assert done.stderr.count("\n") == 1
    assert "02-part-1-hosvd.ipynb needs 01-quickstart.ipynb, which is left out" in done.stderr
    assert "01-quickstart" not in (tmp_path / "docs/course.md").read_text(encoding="utf-8")
    paths = sorted((tmp_path / "notebooks").iterdir())
    assert [p.stem for p in paths] == [
        "02-part-1-hosvd",
        "02-part-2-hooi",
        "08-part-1-your-own-data",
    ]
    text = "\n".join(cell.source for path in paths for cell in course.read(path).cells)
    assert {target for _, target in course.LINK.findall(text)} == {p.name for p in paths[:2]}
    assert "and lesson 3 finds the shape" in text
    readme = (tmp_path / "README.md").read_text(encoding="utf-8")
    assert "urlpath=lab/tree/notebooks/02-part-1-hosvd.ipynb" in readme


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["."], "is not empty"),
        (["mine.txt"], "cannot be written"),
        (["new", "77"], "no lesson '77'; choose from 01-quickstart"),
    ],
)
def test_a_bad_call_changes_nothing(tmp_path: Path, words: list[str], cause: str) -> None:
    (tmp_path / "mine.txt").write_text("mine")
    done = call(*HANDOUT, *words, cwd=tmp_path)
    assert done.returncode == 2 and cause in done.stderr
    assert [path.read_text() for path in tmp_path.iterdir()] == ["mine"]


@pytest.mark.packaging
def test_it_builds_and_runs_its_lesson(tmp_path: Path) -> None:
    succeed(course.ROOT / "coreshape", "handout", "my class", "4", cwd=tmp_path)
    folder = tmp_path / "my class"
    succeed(folder / "coreshape", "export", "--out", "pages", cwd=folder)
    assert "Checked: " in (folder / "pages/04-hardness.html").read_text(encoding="utf-8")
