"""The launcher's commands and options of release 0.1.0. Add to these lists; take nothing out."""

import os
import re
from pathlib import Path

import pytest

from coreshape import course, places
from shell import call, succeed

LAUNCHER = course.ROOT / "coreshape"
LESSON = str(course.NOTEBOOKS / "01-quickstart.ipynb")
SUITES = "speed kernels scaling start streaming greedy size trees packing"
TENSORS = "indian-pines 256x256x14x20 1024x1344x33 1084x2033x96 7200x128x128x3"


def test_help_lists_the_commands(tmp_path: Path) -> None:
    for words in [], ["-h"], ["--help"]:
        listed = re.findall(r"^  (\w+) ", succeed(LAUNCHER, *words, cwd=tmp_path), re.MULTILINE)
        assert {"lab", "export", "check", "test", "bench"} <= set(listed)


@pytest.mark.parametrize(
    "words",
    [
        ["export", "--out", "pages", LESSON],
        ["check", "--kernel", "java", "--show", LESSON],
        ["check", "--screenshots", "shots", LESSON],
        ["check", "--clean", LESSON],
    ],
    ids=lambda words: " ".join(words[:-1]),
)
def test_the_options_are_accepted(tmp_path: Path, words: list[str]) -> None:
    """An unknown option stops the call before its work, and must be all that is complained of."""
    done = call(LAUNCHER, *words, "--unknown", cwd=tmp_path)
    assert done.returncode == 2 and done.stderr.endswith("unrecognized arguments: --unknown\n")


def test_clean_strips_the_outputs(tmp_path: Path) -> None:
    copy = tmp_path / "a.ipynb"
    copy.write_bytes(Path(LESSON).read_bytes())
    succeed(LAUNCHER, "check", "--clean", copy, cwd=tmp_path)
    assert course.outputs(course.read(copy)) == []


def test_lab_hands_its_words_to_jupyter(tmp_path: Path) -> None:
    words = ("lab", "--no-browser", "--port", "9000", "--show-config")
    shown = succeed(LAUNCHER, *words, cwd=tmp_path)
    assert ".port = 9000" in shown and repr(str(course.NOTEBOOKS)) in shown


def test_test_hands_its_words_to_pytest(tmp_path: Path) -> None:
    listed = succeed(LAUNCHER, "test", "--collect-only", "-k", "quickstart", cwd=tmp_path)
    assert "01-quickstart" in listed and "deselected" in listed


def test_the_benchmarks_know_their_suites_and_tensors() -> None:
    """test_launcher.py shows that `bench` hands its words to this class."""
    classes = places.BUILT / "maven/test-classes"
    if not (classes / "io/github/coreshape/bench").is_dir():
        pytest.skip("Maven has not compiled the benchmarks.")
    java = Path(os.environ["JAVA_HOME"], "bin/java")
    path = f"{classes}{os.pathsep}{places.APP / 'lib/*'}"
    done = call(java, "-cp", path, "io.github.coreshape.bench.Benchmarks", "?", cwd=course.ROOT)
    assert done.returncode == 2
    assert set(f"{SUITES} {TENSORS}".split()) <= set(re.findall(r"[\w-]+", done.stderr))
