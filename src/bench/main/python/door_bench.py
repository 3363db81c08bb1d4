"""Prints the seconds of the quickest warm call of coreshape.fit on the array of an .npy file."""

import sys
import timeit
from pathlib import Path

import numpy as np

sys.path.insert(0, str(Path(__file__).resolve().parents[3] / "launcher/main"))
import coreshape  # noqa: E402

x = np.load(sys.argv[1])
print(min(timeit.repeat(lambda: coreshape.fit(x, budget="2%"), number=1, repeat=int(sys.argv[2]))))
