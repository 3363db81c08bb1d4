"""The commands of those who work on coreshape. They need a whole checkout."""

from __future__ import annotations

import os
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from coreshape import environment, library
from coreshape.places import APP, BUILT, ROOT
from coreshape.system import become, fail, once, run, say

TESTS = "src/launcher/test"
SHELL_SCRIPTS = ".ci/run", "binder/postBuild", "src/cli/archive/bin/coreshape"


def python_for_tests() -> Path:
    return environment.jupyter("test", f"{TESTS}/requirements.txt")


def maven_on_the_build() -> list[str]:
    """Maven, told to go on from the classes that the launcher has compiled."""
    return [*library.maven(), f"-Doutput={BUILT / 'maven'}"]


def check(words: list[str]) -> None:
    """Run notebooks without JupyterLab, or take their screenshots."""
    become(python_for_tests(), ROOT / TESTS / "check.py", *words)


def refresh(words: list[str]) -> None:
    """Run the lessons and save them with their outputs, for a commit."""
    become(python_for_tests(), ROOT / TESTS / "refresh.py", *words)


def test(words: list[str]) -> None:
    """Run the checks. Further words go to pytest alone: -m packaging runs the rest."""
    if reference := os.environ.get("CORESHAPE_REFERENCE"):
        if not os.path.isdir(reference):
            fail(f"CORESHAPE_REFERENCE names {reference}, which is no folder.")
        reference = os.environ["CORESHAPE_REFERENCE"] = os.path.abspath(reference)
    pytest = "-m", "pytest", "-c", f"{TESTS}/pytest.ini"
    os.chdir(ROOT)
    if words:
        become(python_for_tests(), *pytest, TESTS, *words)

    # The only compile of the run: the linters watch it, and JUnit and the kernels use its classes.
    lint = lambda: library.build(BUILT, "-Plint,bench", phase="process-test-classes")  # noqa: E731
    once(APP, library.sources(), lint, again=True)
    python = python_for_tests()
    for linter in ("shellcheck", *SHELL_SCRIPTS), ("ruff", "format", "--check"), ("ruff", "check"):
        run(python.with_name(linter[0]), *linter[1:], otherwise=f"{linter[0]} failed; see above.")

    junit = [*maven_on_the_build(), "--fail-at-end", "test", f"-Dcoreshape.python={python}"]
    junit += [f"-Dcoreshape.reference={reference}"] if reference else []
    junit.remove("--quiet")
    own_run = [f"{TESTS}/test_{name}.py" for name in ("course", "grading", "kernel")]
    rest = [TESTS, *(f"--ignore={file}" for file in own_run), "-m", "not packaging"]
    jobs: dict[str, Sequence[str | Path]] = {  # The longest go first.
        Path(own_run[0]).stem: [python, *pytest, own_run[0]],
        "JUnit": junit,
        **{Path(file).stem: [python, *pytest, file] for file in own_run[1:]},
        "pytest": [python, *pytest, *rest],
        "mypy": [python, "-m", "mypy"],
    }
    say(f"running {', '.join(jobs)}, two at a time; each reports when it ends")
    # Both cores are busy, so native threads must not spin while they wait for work.
    os.environ.update(OMP_WAIT_POLICY="passive", OPENBLAS_THREAD_TIMEOUT="4")
    with ThreadPoolExecutor(2) as pool:
        try:
            runs = {name: pool.submit(report, command) for name, command in jobs.items()}
            failed = [name for name, job in runs.items() if job.result()]
        finally:
            pool.shutdown(cancel_futures=True)  # After an interrupt, nothing more may start.
    if failed:
        fail(f"{' and '.join(failed)} failed; see above.")
    say("all checks passed")


def report(command: Sequence[str | Path]) -> int:
    """Runs a command, and then prints all of its output in one piece."""
    # Without a shell, Windows misreads the quotes of a batch file's path and of its words.
    shell = os.name == "nt" and Path(command[0]).stem == "mvn"
    with tempfile.TemporaryFile() as output:  # A process that is left behind would hold a pipe.
        code = subprocess.call(command, stdout=output, stderr=output, shell=shell)
        output.seek(0)
        sys.stdout.buffer.write(output.read())
    sys.stdout.flush()
    return code


def bench(words: list[str]) -> None:
    """Run the benchmarks."""
    library.update()
    python = environment.private_python(
        "bench", "src/bench/main/python/bench-requirements.txt", oldest=11
    )
    environment.samples()
    jars = BUILT / "bench.classpath"
    goals = "-Pbench", "test-compile", "dependency:build-classpath", f"-Dmdep.outputFile={jars}"
    run(*maven_on_the_build(), *goals, cwd=ROOT, otherwise="the build failed; see above.")
    path = str(BUILT / "maven/coreshape-bench/test-classes"), jars.read_text("utf-8")
    java = library.java(f"-Dcoreshape.python={python}", f"-Dcoreshape.root={ROOT}")
    become(*java, "-cp", os.pathsep.join(path), "io.github.coreshape.bench.Benchmarks", *words)


def dist(words: list[str]) -> None:
    """Build the wheels and archives of all platforms, or of those named."""
    os.environ["PYTHONPATH"] = str(ROOT / "src/launcher/main")
    become(sys.executable, "-m", "coreshape.dist", *words)


COMMANDS = [check, refresh, test, bench, dist]
