"""Writes seeded files with the libraries that people use, for Differential.java to read.

A module of writers has a list WRITERS. Each takes a random generator and an empty folder, writes a
file there with options drawn at random, and returns a Case with what its library reads back.
"""

import importlib
import json
import re
import shutil
import zlib
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

import numpy as np

T = TypeVar("T")


@dataclass
class Case:
    """A file and the right answer to it."""

    file: Path
    expected: Any  # An array, masked or NaN where values are missing. None: it must be refused.
    about: str = ""  # The drawn options, for the message of a failure.
    options: Sequence[str] = ()  # Words of the command line.
    refusal: str | None = None  # Allows a refusal, if this pattern is found in it.
    names: Sequence[str] | None = None
    labels: Sequence[Sequence[str]] | None = None
    note: str | None = None  # A pattern that must be found in the notes.
    tolerance: float = 0  # Absolute.


Writer = Callable[[np.random.Generator, Path], Case]


def pick(random: np.random.Generator, *choices: T) -> T:
    return choices[random.integers(len(choices))]


def lengths(random: np.random.Generator, most: int) -> tuple[int, ...]:
    """Draws the lengths of 1 to 3 modes, or of 4 if they are short."""
    return tuple(map(int, random.integers(1, most + 1, random.integers(1, 5 if most < 10 else 4))))


def entries(random: np.random.Generator, dims: Sequence[int], dtype: np.dtype[Any]) -> Any:
    """Draws noise over the whole range of a type, or values that compress well."""
    size = int(np.prod(dims))
    kind = pick(random, "noise", "small", "smooth", "sparse")
    if kind == "noise" and dtype.kind in "iu":
        return np.frombuffer(random.bytes(size * dtype.itemsize), dtype).reshape(dims).copy()
    values = {
        "noise": random.normal(0, 100, size),
        "small": random.integers(0, 100, size),
        "smooth": np.cumsum(random.random(size) < 0.2) % 120,
        "sparse": 3 * (random.random(size) < 0.02),
    }
    return np.asarray(values[kind]).astype(dtype).reshape(dims)


def draw(module: str, folder: str, first: int, count: int, only: str = "") -> None:
    """Writes count files for each writer, and lists them in cases.json."""
    writers: list[Writer] = importlib.import_module(module).WRITERS
    cases = []
    for writer in (each for each in writers if re.search(only, each.__name__)):
        for seed in range(first, first + count):
            place = Path(folder, f"{writer.__name__}-{seed}").absolute()
            shutil.rmtree(place, ignore_errors=True)
            place.mkdir(parents=True)
            random = np.random.default_rng([zlib.crc32(writer.__name__.encode()), seed])
            case = writer(random, place)
            entries = Path(f"{place}.expected")
            if case.expected is not None:
                doubles = np.ma.asarray(case.expected).astype("<f8")
                entries.write_bytes(np.ma.filled(doubles, np.nan).tobytes())
            cases.append(
                vars(case)
                | {
                    "writer": writer.__name__,
                    "name": place.name,
                    "file": str(case.file),
                    "expected": str(entries),
                    "dims": None if case.expected is None else np.shape(case.expected),
                    "tolerance": float(case.tolerance),
                }
            )
    Path(folder, "cases.json").write_text(json.dumps(cases))
