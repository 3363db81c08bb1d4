"""Runs TensorLy's parafac and pyttb's cp_als at their defaults, and prints a JSON line for each.

Usage: cp_peers.py RUNS RANK FILE.npy... A time is the best of RUNS, or of fewer once they have
taken 2 s. Loading, and conversion to a peer's own layout, are not timed. NaN marks a gap, which
parafac gets as its mask with the mean in its place; cp_als takes no gaps.
"""

import json
import sys
import time
from collections.abc import Callable
from typing import Any

import numpy as np
import pyttb
import tensorly


def report(peer: str, x: Any, fit: Callable[[], Any], runs: int) -> None:
    times: list[float] = []
    while len(times) < runs and sum(times) < 2:
        np.random.seed(0)
        start = time.perf_counter()
        weights, factors = fit()
        times.append(time.perf_counter() - start)
    loss = np.nansum((tensorly.cp_to_tensor((weights, factors)) - x) ** 2)
    columns = [(u / np.linalg.norm(u, axis=0)).T.tolist() for u in factors]
    rre = loss / np.nansum(x**2)
    print(json.dumps({"peer": peer, "seconds": min(times), "rre": rre, "columns": columns}))


def compare(x: Any, rank: int, runs: int) -> None:
    mask = 1.0 * ~np.isnan(x) if np.isnan(x).any() else None
    filled = np.nan_to_num(x, nan=np.nanmean(x))
    parafac = tensorly.decomposition.parafac
    report("TensorLy", x, lambda: parafac(filled, rank, mask=mask, random_state=0), runs)
    if mask is None:
        theirs = pyttb.tensor(np.asfortranarray(x))

        def cp_als() -> Any:
            fit = pyttb.cp_als(theirs, rank, printitn=0)[0]
            return fit.weights, fit.factor_matrices

        report("pyttb", x, cp_als, runs)


for file in sys.argv[3:]:
    compare(np.ascontiguousarray(np.load(file), np.float64), int(sys.argv[2]), int(sys.argv[1]))
