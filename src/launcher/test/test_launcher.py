"""./coreshape, from the first start of a fresh clone."""

import json
import os
import shutil
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from coreshape import places
from shell import FIT, SHAPE, assert_fits_quietly, call, succeed

pytestmark = [
    pytest.mark.packaging,
    pytest.mark.skipif(os.name == "nt", reason="The tools' stand-ins are shell scripts."),
]


def script(path: Path, body: str) -> None:
    path.parent.mkdir(exist_ok=True)
    path.write_text(f"#!/bin/sh\n{body}\n")
    path.chmod(0o755)


@pytest.mark.parametrize(("missing", "name"), [("java", "A JDK"), ("mvn", "Maven")])
def test_a_missing_tool_is_named(clone: Path, tmp_path: Path, missing: str, name: str) -> None:
    shutil.rmtree(clone / "target/launcher", ignore_errors=True)
    for folder in reversed(os.get_exec_path()):
        for tool in Path(folder).glob("*"):
            if not tool.name.startswith(missing):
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


def test_bench_hands_its_words_to_the_benchmarks(clone: Path, tmp_path: Path) -> None:
    """With no peers to install, and a Maven and a Java that only tell how they were called."""
    succeed(clone / "coreshape", "--help", cwd=clone)
    for tool in "java", "javac", "mvn":
        script(tmp_path / "bin" / tool, 'echo "$@"')
    (clone / "target/launcher/bench.classpath").touch()
    (clone / "src/bench/main/python/bench-requirements.txt").write_text("")
    env = {
        "PATH": f"{tmp_path}/bin:{os.environ['PATH']}",
        "JAVA_HOME": str(tmp_path),
        "XDG_CACHE_HOME": str(tmp_path),
        "CORESHAPE_SAMPLES": str(places.SAMPLES),
    }
    called = succeed(clone / "coreshape", "bench", "speed", "1024x1344x33", cwd=clone, **env)
    assert called.endswith(".bench.Benchmarks speed 1024x1344x33\n")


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
    broken = clone / "src/core/main/java/Broken.java"
    broken.write_text("class {")
    try:
        done = call(clone / "coreshape", *FIT, cwd=clone)
    finally:
        broken.unlink()
    assert (done.returncode, done.stdout) == (1, "")
    assert "Broken.java" in done.stderr


def test_all_runs_on_the_jdk_of_javac_and_not_on_another_java(clone: Path, tmp_path: Path) -> None:
    """Binder's set-up, on a PATH whose java is not the JDK's, and then behind a version manager."""
    jdk = Path(os.environ["JAVA_HOME"]).resolve()
    tools, kernel = tmp_path / "bin", tmp_path / "share/jupyter/kernels/java"
    script(tools / "java", "echo 'This is the other Java.' >&2; exit 1")
    # postBuild has it install packages (-m), tell its prefix (-c) and run the launcher.
    python = f"case $1 in -m) ;; -c) echo '{tmp_path}' ;; *) exec '{sys.executable}' \"$@\" ;; esac"
    script(tools / "python3", python)
    (tools / "javac").symlink_to(jdk / "bin/javac")
    shutil.copytree(Path(sys.prefix, "share/jupyter/kernels/java"), kernel)
    shutil.rmtree(clone / "target/launcher", ignore_errors=True)
    env = {"PATH": f"{tools}:{os.environ['PATH']}", "JAVA_HOME": ""}

    succeed("binder/postBuild", cwd=clone, **env)
    program = json.loads((kernel / "kernel.json").read_text())["argv"][0]
    assert Path(program).resolve() == (jdk / "bin/java").resolve()

    (tools / "javac").unlink()
    script(tools / "javac", f'exec "{jdk}/bin/javac" "$@"')
    assert_fits_quietly(clone / "coreshape", tmp_path, **env)
