"""Writers of array files for the differential test."""

from pathlib import Path

import numpy as np
from differential import Case, Writer, pick
from numpy.random import Generator


def npy(random: Generator, folder: Path) -> Case:
    dtype = pick(random, "<f8", ">f4", "<f2", "u1", ">i2", "<u8")
    x = random.integers(0, 100, random.integers(2, 6, 3)).astype(dtype, pick(random, "C", "F"))
    np.save(folder / "x.npy", x)
    return Case(folder / "x.npy", np.load(folder / "x.npy"), dtype)


WRITERS: list[Writer] = [npy]
