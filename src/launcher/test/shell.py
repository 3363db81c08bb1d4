"""Runs commands as a user's shell does."""

import json
import os
import subprocess
import sys
from pathlib import Path

# The main job on a small sample. An independent NumPy implementation finds the same shape.
FIT = ("fit", "sample:covid", "--budget", "3000", "--solver", "exact", "--json")
SHAPE = [5, 6, 11]


def call(*words: str | Path, cwd: Path, **env: str) -> subprocess.CompletedProcess[str]:
    if os.name == "nt" and Path(words[0]).name == "coreshape":  # Windows reads no first line.
        words = (sys.executable, *words)
    return subprocess.run(
        words, cwd=cwd, env=os.environ | env, capture_output=True, encoding="utf-8"
    )


def succeed(*words: str | Path, cwd: Path, **env: str) -> str:
    done = call(*words, cwd=cwd, **env)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def assert_fits_quietly(program: Path, cwd: Path, **env: str) -> None:
    done = call(program, *FIT, "--out", "my fit.npz", cwd=cwd, **env)
    assert (done.returncode, done.stderr) == (0, "")
    assert json.loads(done.stdout)["shape"] == SHAPE
    assert (cwd / "my fit.npz").is_file()
