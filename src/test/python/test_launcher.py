"""./coreshape, from the first start of a fresh clone."""

import json
import os
import shutil
import signal
import subprocess
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from shell import FIT, SHAPE, assert_fits_quietly, call, succeed


@pytest.mark.parametrize(("missing", "name"), [("javac", "A JDK"), ("mvn", "Maven")])
def test_a_missing_tool_is_named(clone: Path, tmp_path: Path, missing: str, name: str) -> None:
    shutil.rmtree(clone / "target/launcher", ignore_errors=True)
    for folder in reversed(os.get_exec_path()):
        for tool in Path(folder).glob("*"):
            if tool.name != missing:
                (tmp_path / tool.name).unlink(missing_ok=True)
                (tmp_path / tool.name).symlink_to(tool)
    done = call(clone / "coreshape", *FIT, cwd=clone, PATH=str(tmp_path), JAVA_HOME="")
    assert (done.returncode, done.stdout) == (1, "")
    assert name in done.stderr and done.stderr.count("\n") == 1


def test_two_starts_after_a_killed_one_build_once(clone: Path, tmp_path: Path) -> None:
    shutil.rmtree(clone / "target/launcher", ignore_errors=True)
    link = tmp_path / "linked"
    link.symlink_to(os.path.relpath(clone / "coreshape", tmp_path))
    with subprocess.Popen([link, *FIT], stderr=subprocess.PIPE, start_new_session=True) as first:
        assert first.stderr and b"building" in first.stderr.readline()
        os.killpg(first.pid, signal.SIGKILL)

    with ThreadPoolExecutor() as pool:
        starts = list(pool.map(lambda _: call(link, *FIT, cwd=tmp_path), range(2)))
    assert [json.loads(start.stdout)["shape"] for start in starts] == [SHAPE, SHAPE]
    assert sum("building" in start.stderr for start in starts) == 1
    assert_fits_quietly(link, tmp_path)


def test_a_refusal_keeps_its_exit_code(clone: Path) -> None:
    done = call(clone / "coreshape", "fit", "sample:covid", "--budget", "3", cwd=clone)
    assert (done.returncode, done.stdout) == (2, "")


def test_samples_are_fetched_without_jupyter(clone: Path, tmp_path: Path) -> None:
    env = {"XDG_CACHE_HOME": str(tmp_path), "CORESHAPE_SAMPLES": ""}
    assert json.loads(succeed(clone / "coreshape", *FIT, cwd=clone, **env))["shape"] == SHAPE
    assert len(list(tmp_path.glob("coreshape/samples/*"))) == 4
    assert not (tmp_path / "coreshape/python").exists()


def test_broken_source_is_never_run_from_an_old_build(clone: Path) -> None:
    succeed(clone / "coreshape", "--help", cwd=clone)
    broken = clone / "src/main/java/Broken.java"
    broken.write_text("class {")
    try:
        done = call(clone / "coreshape", *FIT, cwd=clone)
    finally:
        broken.unlink()
    assert (done.returncode, done.stdout) == (1, "")
    assert "Broken.java" in done.stderr
