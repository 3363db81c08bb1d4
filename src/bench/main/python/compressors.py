"""Compresses an .npy file by SPERR and by SZ3 to an RRE, and prints their sizes as JSON.

Usage: compressors.py FILE RRE. Each filter's setting is searched until the measured RRE is just
under the given one. A size is that of the one chunk, without HDF5's own bytes.
"""

import io
import json
import math
import sys
import time
from collections.abc import Callable
from typing import Any, NamedTuple

import h5py
import hdf5plugin
import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]


class Outcome(NamedTuple):
    bytes: int
    rre: float
    seconds: float


def through(x: Array, options: Any) -> Outcome:
    """Compresses and restores. The seconds are the processor's, for compressing once."""
    buffer = io.BytesIO()
    start = time.process_time()
    with h5py.File(buffer, "w") as file:
        file.create_dataset("x", data=x, chunks=x.shape, **options)
    seconds = time.process_time() - start
    with h5py.File(buffer, "r") as file:
        error = float(np.sum((x - file["x"][...]) ** 2) / np.sum(x**2))
        return Outcome(file["x"].id.get_storage_size(), error, seconds)


def smallest(x: Array, rre: float, options: Callable[[float], Any]) -> Outcome:
    """Searches a tolerance by the secant method, until the RRE is within 0.5% of the given one."""
    at, slope = math.log(rre * np.mean(x**2)) / 2, 1.5
    tried: list[tuple[float, float, Outcome]] = []
    while len(tried) < 12:
        outcome = through(x, options(math.exp(at)))
        excess = math.log(outcome.rre / (0.9975 * rre))
        if tried:
            slope = max(0.5, (excess - tried[-1][1]) / (at - tried[-1][0]))
        tried.append((at, excess, outcome))
        if abs(excess) < 0.0025:
            break
        at -= excess / slope
    return min(outcome for _, _, outcome in tried if outcome.rre <= rre)


def sperr(x: Array, rre: float) -> Outcome:
    """SPERR takes up to three modes, so a fourth is merged with whichever neighbour does best."""
    dims = x.shape
    merged = [(*dims[:n], dims[n] * dims[n + 1], *dims[n + 2 :]) for n in range(x.ndim - 1)]
    views = [x] if x.ndim <= 3 else [x.reshape(shape) for shape in merged]
    if x.ndim > 3:
        views += [x.T.reshape(shape[::-1]) for shape in merged]

    def options(error: float) -> Any:
        ratio = 20 * math.log10(np.ptp(x) / error)
        return hdf5plugin.Sperr(peak_signal_to_noise_ratio=ratio, swap=True)

    return min(smallest(view, rre, options) for view in views)


if __name__ == "__main__":
    tensor, target = np.ascontiguousarray(np.load(sys.argv[1]), np.float64), float(sys.argv[2])
    sz3 = smallest(tensor, target, lambda bound: hdf5plugin.SZ3(absolute=bound))
    print(json.dumps({"sperr": sperr(tensor, target)._asdict(), "sz3": sz3._asdict()}))
