"""The library inside this Python process, through JPype."""

import functools
import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from typing import Any, TypeVar

import jpype

from coreshape import library
from coreshape.places import APP

T = TypeVar("T")
# Python hears Ctrl-C only while its main thread is not in Java.
_WORKER = ThreadPoolExecutor(1, "coreshape")


@functools.cache
def _start() -> tuple[int, Any]:
    """Gives the process that has the JVM, and Java's side of the worker."""
    try:
        library.choose_jdk()
        library.jdk_tool("java")
        library.update()
    except SystemExit as refusal:
        raise RuntimeError(str(refusal)) from None
    jpype.addClassPath(APP / "lib/*")
    if not jpype.isJVMStarted():
        lines = (APP / "bin/java.options").read_text("utf-8").splitlines()
        options = [line for line in lines if line.startswith("-")]
        # Together, -Xrs and interrupt leave all signals to Python.
        jpype.startJVM(*options, "-Xrs", *os.environ.get("JAVA_OPTS", "").split(), interrupt=True)
        # At its end, the JVM would wait for the thread that started it.
        jpype.java.lang.Thread.detach()
    return os.getpid(), _WORKER.submit(jpype.java.lang.Thread.currentThread).result()


def named(name: str) -> Any:
    """A class of the library. Call it only within `run`."""
    return jpype.JClass(f"io.github.coreshape.{name}")


def run(work: Callable[[], T]) -> T:
    """Does work that calls Java, and turns the library's refusals into Python's errors."""
    process, thread = _start()
    if process != os.getpid():
        raise RuntimeError("A JVM does not survive a fork; start the processes with 'spawn'.")

    def translated() -> T:
        thread.interrupted()  # Forgets a Ctrl-C that came too late for the work before.
        try:
            return work()
        except named("base.BadInputException") as refusal:
            raise ValueError(str(refusal.getMessage())) from None
        except jpype.java.io.UncheckedIOException as failure:
            raise OSError(str(failure.getMessage())) from None

    job = _WORKER.submit(translated)
    try:
        while not wait([job], 0.1).done:  # On Windows, a wait without an end is deaf to Ctrl-C.
            pass
    except KeyboardInterrupt:
        if not job.cancel():
            thread.interrupt()
            wait([job])
        raise
    return job.result()
