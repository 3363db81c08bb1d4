"""Runs cells through nbgrader's executor, and goes on past one that never ends or kills the kernel.

nbgrader's own `autograde` gives a notebook up when its kernel dies, and an interrupt does not stop
a Java loop. So the kernel is started again without the cell that did it.
"""

import json
import re
import subprocess
import tempfile
import threading
from contextlib import ExitStack
from dataclasses import dataclass, field
from enum import Enum, auto
from pathlib import Path
from typing import Any

import nbformat
from jupyter_core.utils import run_sync
from nbclient.exceptions import CellTimeoutError
from nbgrader.preprocessors import Execute

from coreshape.sandbox import Sandbox

LESSON_SECONDS = 600  # For a cell of the teacher's that is no check.
# A flood of prints could make the kernel's socket drop messages, the verdict among them.
SILENCE = """{ var nowhere = new java.io.PrintStream(java.io.OutputStream.nullOutputStream());
  java.lang.System.setOut(nowhere); java.lang.System.setErr(nowhere); }
"""
# A heap that an endless list fills soon, the quicker compiler, since each kernel lives briefly, and
# one core, so that no notebook takes another's time.
JAVA_OPTIONS = "-Xmx1g", "-XX:TieredStopAtLevel=1", "-XX:ActiveProcessorCount=1"
# Loads the native libraries, and names the folder that they are unpacked in.
NATIVES = """org.nd4j.linalg.factory.Nd4j.ones(2).sumNumber();
io.github.coreshape.tensor.Tensor.of(new double[] {1}, 1, 1);
org.bytedeco.javacpp.Loader.getCacheDir().getCanonicalPath()"""
STOP = threading.Event()


class GradingError(Exception):
    """A fault that is not the student's, and must not become a mark."""


@dataclass(frozen=True)
class Limits:
    seconds: int
    """For a check, or a cell of a student's."""
    sandbox: Sandbox | None


class Role(Enum):
    LESSON = auto()
    STUDENT = auto()
    CHECK = auto()


@dataclass(eq=False)
class Step:
    """A cell to run, and what came of it."""

    name: str
    source: str
    role: Role
    outputs: list[Any] = field(default_factory=list)
    fault: str = ""
    fatal: bool = False

    @property
    def value(self) -> str:
        return "".join(output.get("data", {}).get("text/plain", "") for output in self.outputs)


class Executor(Execute):  # type: ignore[misc]
    """Keeps values and errors alone. To nbgrader, a line on standard error would be a failure."""

    error_on_timeout = None  # Or the run would go on behind the endless cell.
    sandbox: Sandbox | None = None

    def output(self, outs: Any, message: Any, display_id: Any, index: int) -> Any:
        if message["msg_type"] in ("execute_result", "error"):
            return super().output(outs, message, display_id, index)
        return None

    async def async_start_new_kernel(self, **options: Any) -> None:
        quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        self.km.kernel_spec.argv[1:1] = JAVA_OPTIONS
        with ExitStack() as opened:
            if self.sandbox:
                folder = Path(self.resources["metadata"]["path"]).resolve()
                options |= self.sandbox.enclose(self.km, folder, opened)
            await super().async_start_new_kernel(**options, **quiet)

    def start_new_kernel(self, **options: Any) -> None:
        run_sync(self.async_start_new_kernel)(**options)


def complaint(outputs: list[Any]) -> str:
    """The first error in plain words: what the compiler or the exception said, without frames."""
    for output in outputs:
        if output.output_type == "error":
            lines = re.sub(r"\x1b\[[\d;]*m", "", "\n".join(output.traceback)).splitlines()
            told = (line for line in lines if not re.match(r"[|\s]+at:? |[-\s]*$", line))
            text = "\n".join(line.removeprefix("|   ") for line in told)
            text = text or f"{output.ename}: {output.evalue}"
            return re.sub(r"^(java\.lang\.)?AssertionError: ", "", text)
    return ""


def run_until_fatal(steps: list[Step], limits: Limits) -> Step | None:
    """Runs the steps in a fresh kernel and an empty folder. Returns the one that ended the run."""
    started: list[Step] = []
    seconds = limits.seconds

    def begin(cell_index: int, **_: object) -> None:
        started.append(steps[cell_index])

    def end(cell: Any, **_: object) -> None:
        step = started[-1]
        step.outputs, step.fault = cell.outputs, complaint(cell.outputs)
        if "OutOfMemoryError" in step.fault:  # What filled the heap may still be there.
            raise MemoryError

    silenced = (
        step.source
        if step.role is Role.LESSON or step.source.startswith("%%")
        else SILENCE + step.source
        for step in steps
    )
    notebook = nbformat.v4.new_notebook(cells=list(map(nbformat.v4.new_code_cell, silenced)))
    executor = Executor(
        kernel_name="java",
        timeout_func=lambda _: LESSON_SECONDS if started[-1].role is Role.LESSON else seconds,
        interrupt_on_timeout=False,
        shutdown_kernel="immediate",
        on_cell_execute=begin,
    )
    executor.on_cell_executed, executor.sandbox = end, limits.sandbox
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        try:
            executor.preprocess(notebook, {"metadata": {"path": folder}})
            return None
        except CellTimeoutError:
            fault = f"It did not end within {seconds} seconds."
        except MemoryError:
            fault = "It ran out of memory."
        except RuntimeError as error:  # DeadKernelError is one.
            if not started:
                raise GradingError(f"the kernel did not start: {error}") from error
            fault = "It killed the kernel."
    started[-1].fault, started[-1].fatal = fault, True
    return started[-1]


def run(steps: list[Step], limits: Limits) -> None:
    """After a fatal step it starts over, without that step and the checks that are done."""
    while steps and not STOP.is_set():
        last = run_until_fatal(steps, limits)
        if last is None:
            return
        at = steps.index(last)
        steps = [step for step in steps[:at] if step.role is not Role.CHECK] + steps[at + 1 :]


def tried_sandbox() -> Sandbox:
    """A sandbox in which the library was seen to work, and a file outside was seen to be hidden."""
    unpack = Step("", NATIVES, Role.LESSON)
    run([unpack], Limits(LESSON_SECONDS, None))
    if unpack.fault:
        raise GradingError(unpack.fault)
    sandbox = Sandbox(Path(unpack.value))
    with tempfile.NamedTemporaryFile() as outside:
        look = f"new java.io.File({json.dumps(outside.name)}).canRead()"
        trial = Step("", f"{NATIVES};\n{look}", Role.LESSON)
        run([trial], Limits(LESSON_SECONDS, sandbox))
    if trial.value != "false":
        raise GradingError(trial.fault or "the kernel can read files outside it")
    return sandbox
