"""Whose notebook a file is, of which lesson, and what it answers in prose. Nothing is run."""

import io
import os
import tracemalloc
import zipfile
from pathlib import Path
from typing import Any

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell

import stored
from coreshape import course, lessons, submissions

KNOWN = {path: stored.without_outputs(course.read(path)) for path in course.notebooks()}
HARDNESS = course.NOTEBOOKS / "04-hardness.ipynb"
WORK = nbformat.writes(KNOWN[HARDNESS]).encode()


def zipped(files: dict[str, bytes]) -> bytes:
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return content.getvalue()


def found(source: Path, files: dict[str, bytes]) -> list[tuple[str, str]]:
    if source.suffix == ".zip":
        source.write_bytes(zipped(files))
    else:
        for name, data in files.items():
            (source / name).parent.mkdir(parents=True, exist_ok=True)
            (source / name).write_bytes(data)
    graded = submissions.find(source, KNOWN)
    return [(each.student, each.lesson.stem if each.lesson else each.fault) for each in graded]


@pytest.mark.parametrize("source", ["class", "class.zip"])
@pytest.mark.parametrize(
    ("name", "student"),
    [
        ("student_1234_567_04-hardness.ipynb", "student_1234"),
        ("student_LATE_1234_890_04-hardness-1.ipynb", "student_1234"),
        ("student_1234_567_Untitled.ipynb", "student_1234"),
        ("Élève Un_77_assignsubmission_file_04-hardness.ipynb", "Élève Un_77"),
        (
            "Élève Un_77_assignsubmission_file/04-hardness.ipynb",
            "Élève Un_77_assignsubmission_file",
        ),
        ("anon_aB3x9_567_04-hardness.ipynb", "anon_aB3x9"),
        ("LATE_anon_12345_568_Untitled.ipynb", "anon_12345"),
        ("Week_4_1_s_12_attempt_2026-10-05-23-59-01_04-hardness.ipynb", "Week_4_1_s_12"),
        (
            "Homework 04-hardness_s12_attempt_2026-10-05-23-59-01_a.ipynb",
            "Homework 04-hardness_s12",
        ),
        ("Homework_04-hardness_student-5.ipynb", "Homework_04-hardness_student-5"),
        ("student 2 - 04-hardness (1).ipynb", "student 2"),
        ("student-12-homework.ipynb", "student-12-homework"),
        ("04-hardness-student-3.ipynb", "04-hardness-student-3"),
        ("student-4_04-hardness.ipynb.json", "student-4"),
    ],
)
def test_a_student_is_known_by_the_name(
    tmp_path: Path, source: str, name: str, student: str
) -> None:
    assert found(tmp_path / source, {name: WORK}) == [(student, "04-hardness")]


def test_zips_and_folders_may_be_nested_and_littered(
    tmp_path: Path, capsys: pytest.CaptureFixture[str]
) -> None:
    files = {
        "week 4/a/course/notebooks/04-hardness.ipynb": WORK,
        "week 4/a/course/notebooks/.ipynb_checkpoints/04-hardness-checkpoint.ipynb": WORK,
        "week 4/b_1_2_work.zip": zipped({"work\\mine.ipynb": WORK, "../../out.ipynb": WORK}),
        "week 4/d_5_6_04-hardness.pdf": b"%PDF",
        "__MACOSX/week 4/._a": b"",
    }
    assert found(tmp_path / "class.zip", files) == [("a", "04-hardness"), ("b_1", "04-hardness")]
    assert "d_5_6_04-hardness.pdf is skipped" in capsys.readouterr().err
    assert [path.name for path in tmp_path.iterdir()] == ["class.zip"]


def test_namesakes_stay_apart_and_a_second_copy_is_told(
    tmp_path: Path, capsys: pytest.CaptureFixture[str]
) -> None:
    files = dict.fromkeys(["a_1_7_04.ipynb", "a_2_8_04.ipynb", "a_2_9_04.ipynb"], WORK)
    assert [student for student, _ in found(tmp_path, files)] == ["a_1", "a_2", "a_2"]
    assert capsys.readouterr().err.startswith("a_2 has 2 notebooks of 04-hardness.ipynb")


@pytest.mark.parametrize(
    "names",
    [
        ["hw_4_1001_one.ipynb", "hw_4_1002_two.ipynb"],
        ["hw_4_2_one.ipynb", "hw_4_2_two.ipynb", "hw_5_2_three.ipynb"],
        ["2026_10_05_one.ipynb", "2026_10_06_two.ipynb", "2026_11_07_three.ipynb"],
        ["my_04-hardness.ipynb", "my_04-hardness (1).ipynb"],
        ["one/04-hardness.ipynb", "one.ipynb"],
        ["week 4/one/04-hardness.ipynb", "week 4/two/04-hardness.ipynb"],
        ["week 4/04-hardness-one.ipynb", "week 4/04-hardness-two.ipynb"],
        [f"Lab_1_2_{user}_poging_2026-10-05-23-59-01_04-hardness.ipynb" for user in "ab"],
    ],
)
def test_no_guess_joins_two_students(tmp_path: Path, names: list[str]) -> None:
    students = found(tmp_path, dict.fromkeys(names, WORK) | {"index.html": b""})
    assert len(set(students)) == len(names)


def test_the_files_of_one_student_stay_together(tmp_path: Path) -> None:
    other = nbformat.writes(KNOWN[course.notebooks()[1]]).encode()
    attempt = "Lab_b_attempt_2026-10-0{}-23-59-01"
    files = {
        "anon_aB3x9_7_mine.ipynb": WORK,
        "anon_aB3x9_8_more.ipynb": other,
        f"{attempt.format(5)}.txt": b"The receipt.",
        f"{attempt.format(5)}_mine.ipynb": WORK,
        f"{attempt.format(6)}_again.zip": zipped({"mine.ipynb": WORK}),
    }
    inside = {"download.zip": zipped(files)}
    assert [student for student, _ in found(tmp_path, inside)] == ["Lab_b"] * 2 + ["anon_aB3x9"] * 2


def with_header(offset: int, value: int) -> bytes:
    """A student's zip, with another byte in the directory's entry for the notebook."""
    content = bytearray(zipped({"a.ipynb": WORK}))
    content[content.rindex(b"PK\x01\x02") + offset] = value
    return bytes(content)


@pytest.mark.parametrize("source", ["class", "class.zip"])
@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (zipped({"a.ipynb": WORK})[:-30], "not a zip"),
        (zipped({"a.ipynb": WORK}).replace(b"cells", b"bells"), "CRC"),
        (with_header(6, 99), "version"),
        (with_header(8, 1), "encrypted"),
        (with_header(10, 12), "Invalid data"),
        (with_header(10, 9), "method is not supported"),  # Deflate64
        (zipped({"b.zip": zipped({"c.zip": zipped({"d.zip": b""})})}), "within 3 other zips"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_zip_that_cannot_be_unpacked_is_left_to_the_teacher(
    tmp_path: Path, source: str, content: bytes, cause: str
) -> None:
    bad, good = found(tmp_path / source, {"a.zip": content, "b.ipynb": WORK})
    assert bad[0] == "a" and "cannot be unpacked" in bad[1] and cause in bad[1]
    assert good == ("b", "04-hardness")


def test_no_students_zip_is_held_in_memory(tmp_path: Path) -> None:
    size = 20_000_000
    with zipfile.ZipFile(
        tmp_path / "class.zip", "w", zipfile.ZIP_DEFLATED, compresslevel=1
    ) as zip_:
        for student in "abc":
            zip_.writestr(f"{student}.zip", zipped({"data": bytes(size), "a.ipynb": WORK}))
    tracemalloc.start()
    try:
        assert len(submissions.find(tmp_path / "class.zip", KNOWN)) == 3
        assert tracemalloc.get_traced_memory()[1] < size / 2
    finally:
        tracemalloc.stop()


@pytest.mark.skipif(os.name == "nt", reason="A link needs special rights there.")
def test_a_students_link_is_not_followed(
    tmp_path: Path, capsys: pytest.CaptureFixture[str]
) -> None:
    (tmp_path / "a").mkdir()
    (tmp_path / "a/mine.ipynb").symlink_to("../b/04-hardness.ipynb")
    assert found(tmp_path, {"b/04-hardness.ipynb": WORK}) == [("b", "04-hardness")]
    assert "a/mine.ipynb is skipped: it is a link" in capsys.readouterr().err


def bare(notebook: Any) -> Any:
    """As a tool leaves it that knows neither ids nor metadata."""
    new: dict[str, Any] = {"code": new_code_cell, "markdown": new_markdown_cell}
    return nbformat.v4.new_notebook(cells=[new[c.cell_type](c.source) for c in notebook.cells])


@pytest.mark.parametrize("lesson", KNOWN, ids=lambda path: path.stem)
def test_a_lesson_is_known_by_its_content_under_anothers_name(tmp_path: Path, lesson: Path) -> None:
    files = {
        "a/04-hardness.ipynb": nbformat.writes(KNOWN[lesson]).encode(),
        "b/04-hardness.ipynb": nbformat.writes(bare(KNOWN[lesson])).encode(),
    }
    assert found(tmp_path, files) == [("a", lesson.stem), ("b", lesson.stem)]


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("02-hosvd-and-the-surrogate-loss", "02-part-1-hosvd"),
        ("03-packing-and-budget-splits", "03-part-1-packing"),
        ("03-part-2-budget-splits", "03-part-2-budget-splits"),
        ("06-beyond-the-surrogate", "06-part-1-beyond-the-surrogate"),
        ("08-your-own-data", "08-part-1-your-own-data"),
    ],
)
def test_a_broken_file_is_known_by_a_released_name(tmp_path: Path, old: str, new: str) -> None:
    files = {f"a/{old}.ipynb": b"{", f"b_1_2_{old}.ipynb": b""}
    assert found(tmp_path, files) == [("a", new), ("b_1", new)]


TREES = KNOWN[course.NOTEBOOKS / "07-tree-networks.ipynb"]


def answers(*edits: tuple[str, Any], strip: bool = False) -> list[str]:
    """To lesson 7's two questions, after a new cell below a cell, a new text or a deletion."""
    work = stored.without_outputs(TREES)
    for name, edit in edits:
        at = [cell.id for cell in work.cells].index(name)
        if isinstance(edit, str):
            work.cells[at].source = edit.replace("…", work.cells[at].source)
        else:
            work.cells[at : at + 1] = [work.cells[at], edit] if edit else []
    work = bare(work) if strip else work
    return [lessons.prose(TREES, work, name) for name in ("prose-parabola", "prose-project")]


@pytest.mark.parametrize("strip", [False, True])
@pytest.mark.parametrize(
    ("edits", "answer"),
    [
        ([], ""),
        ([("prose-parabola", new_markdown_cell(" "))], ""),
        ([("prose-parabola", "Mine.")], "Mine."),
        ([("prose-parabola", "…\nMine.")], "Mine."),
        ([("prose-parabola", new_markdown_cell("Mine."))], "Mine."),
        ([("prose-parabola", new_code_cell("// Mine."))], "// Mine."),
        (
            [("prose-parabola", "One."), ("prose-parabola", new_markdown_cell("Two."))],
            "One.\n\nTwo.",
        ),
        ([("exercise-parabola", new_markdown_cell("Mine.")), ("prose-parabola", None)], "Mine."),
        ([("check-train-ranks", new_markdown_cell("A note on my code."))], ""),
    ],
)
def test_prose_is_taken_from_new_cells_too(edits: list[Any], answer: str, strip: bool) -> None:
    assert answers(*edits, strip=strip) == [answer, ""]


def test_the_question_is_no_answer_but_what_is_added_to_it_is() -> None:
    assert answers(("exercise-parabola", "In other words.")) == ["", ""]
    assert answers(("exercise-project", "… Mine.")) == ["", "Mine."]
