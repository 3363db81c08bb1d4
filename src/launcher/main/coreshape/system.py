"""Programs and locks: what the launcher does differently on Windows."""

from __future__ import annotations

import os
import re
import shutil
import signal
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import NoReturn


def say(news: str) -> None:
    print(f"coreshape: {news}", file=sys.stderr, flush=True)


def fail(reason: str) -> NoReturn:
    sys.exit(f"coreshape: {reason}")


def prepend(variable: str, folder: Path) -> None:
    """Puts a folder first in a search path."""
    os.environ[variable] = os.pathsep.join(filter(None, [str(folder), os.environ.get(variable)]))


def run(*command: str | Path, otherwise: str, cwd: Path | None = None) -> None:
    """Runs a step of the set-up, which has to leave standard input and output to the command."""
    # The step inherits the locks, and so holds them if it outlives a launcher that was killed.
    if subprocess.call(command, cwd=cwd, stdin=subprocess.DEVNULL, stdout=2, close_fds=False):
        fail(otherwise)


def is_done(folder: Path, key: str) -> bool:
    stamp = folder.with_name(folder.name + ".done")
    return folder.is_dir() and stamp.is_file() and stamp.read_text("utf-8") == key


def once(folder: Path, key: str, make: Callable[[], object], again: bool = False) -> None:
    """Makes a folder, unless it was finished under the same key. A second caller waits."""
    if again or not is_done(folder, key):
        folder.parent.mkdir(parents=True, exist_ok=True)
        with open(f"{folder}.lock", "ab") as lock:
            _lock(lock.fileno())
            if again or not is_done(folder, key):
                stamp = folder.with_name(folder.name + ".done")
                stamp.unlink(missing_ok=True)
                make()
                stamp.write_text(key, "utf-8")


def replace_folder(folder: Path, new: Path) -> None:
    """Windows refuses to move a folder whose files are open, which leaves the old one whole."""
    old = folder.with_name(folder.name + ".old")
    shutil.rmtree(old, ignore_errors=True)
    try:
        if folder.exists():
            folder.rename(old)
    except OSError:
        fail(f"{folder} is in use; let the other coreshape commands end, and try again.")
    new.rename(folder)
    shutil.rmtree(old, ignore_errors=True)


def quoted(word: str | Path) -> str:
    """For a Windows command line. Python would leave *conv* bare, and java.exe then expands it."""
    escaped = re.sub(r'(\\*)"', r'\1\1\\"', str(word))
    return '"' + re.sub(r"(\\+)\Z", r"\1\1", escaped) + '"'


if sys.platform == "win32":
    import ctypes
    import msvcrt

    def _lock(file: int) -> None:
        """Waits for a lock that ends with its holder, and so needs no cleaning."""
        while True:
            try:
                return msvcrt.locking(file, msvcrt.LK_NBLCK, 1)
            except PermissionError:
                time.sleep(0.2)

    def become(*command: str | Path) -> NoReturn:
        """Windows has no exec. The program gets Ctrl-C itself, and a job ends it with us."""
        signal.signal(signal.SIGINT, lambda *_: None)
        program = subprocess.Popen(" ".join(map(quoted, command)))
        api = ctypes.windll.kernel32
        job = api.CreateJobObjectW(None, None)
        limits = (ctypes.c_uint32 * 36)()  # A JOBOBJECT_EXTENDED_LIMIT_INFORMATION, of class 9.
        limits[4] = 0x2000 | 0x1000  # Kill on close, but not what it starts, such as a browser.
        api.SetInformationJobObject(job, 9, limits, ctypes.sizeof(limits))
        api.AssignProcessToJobObject(job, int(program._handle))  # type: ignore[attr-defined]
        sys.exit(program.wait())

else:
    import fcntl

    def _lock(file: int) -> None:
        """Waits for a lock that ends with its holder, and so needs no cleaning."""
        os.set_inheritable(file, True)
        fcntl.flock(file, fcntl.LOCK_EX)

    def become(*command: str | Path) -> NoReturn:
        """Lets a program take the launcher's place, with its signals and its exit code."""
        os.execv(command[0], command)
