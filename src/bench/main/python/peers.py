"""Runs the peers of coreshape on one .npy file, and prints what it measures as JSON.

Usage: peers.py FILE, then a line TASK ARGUMENT for each run. Loading, and conversion to a peer's
own layout, are not timed. An argument SHAPE:RRE first finds the peer's fastest setting that comes
within 0.1% of that RRE; later runs keep it.
"""

import json
import os
import runpy
import signal
import sys
import time
import timeit
from collections.abc import Callable, Iterator
from functools import partial
from importlib.metadata import version
from pathlib import Path
from typing import Any

import numpy as np
import pyttb
import tensorly
from threadpoolctl import threadpool_info

import numpy_tucker
from numpy_tucker import Array, Parts

# A family of settings, each with more work than the one before.
Family = list[tuple[str, Callable[[], Parts]]]
ITERATIONS = (1, 2, 3, 4, 6, 10, 20)


def of_pyttb(result: Any) -> Parts:
    return result.core.data, result.factor_matrices


def pyttb_als(x: Any, ranks: list[int], start: str, **options: int) -> Parts:
    np.random.seed(0)
    init: Any = start
    if start == "hosvd":
        first = pyttb.hosvd(x, tol=0, ranks=ranks, verbosity=0)
        if options.get("maxiters") == 0:
            return of_pyttb(first)
        init = first.factor_matrices
    return of_pyttb(pyttb.tucker_als(x, ranks, init=init, printitn=0, **options)[0])


def tensorly_tucker(x: Array, rank: object, **options: object) -> Parts:
    core, factors = tensorly.decomposition.tucker(x, rank=rank, random_state=0, **options)
    return core, factors


def families(peer: str, x: Any, ranks: list[int]) -> Iterator[Family]:
    if peer == "pyttb":
        for start, counts in (("random", ITERATIONS), ("hosvd", (0, *ITERATIONS))):
            fit = partial(pyttb_als, x, ranks, start)
            yield [(f"{start} start, maxiters={n}", partial(fit, maxiters=n)) for n in counts]
    elif peer == "pyttb-defaults":
        yield [("hosvd start", partial(pyttb_als, x, ranks, "hosvd"))]
    elif peer == "tensorly":
        # Its other SVDs are slower, and symeig_svd can take more memory than there is.
        for init in ("random", "svd"):
            fit = partial(tensorly_tucker, x, ranks, init=init, svd="randomized_svd")
            yield [
                (f"{init} start, n_iter_max={n}", partial(fit, n_iter_max=n)) for n in ITERATIONS
            ]
    else:
        fit = partial(numpy_tucker.tucker, x, ranks)
        yield [
            (f"{sweeps} small sweeps, {passes + 1} passes", partial(fit, sweeps, passes))
            for sweeps, passes in ((0, 1), (1, 1), (2, 1), (2, 2), (4, 2), (8, 3), (16, 6))
        ]


def rre(x: Array, parts: Parts) -> float:
    """Every peer's core is X projected on orthonormal factors."""
    return float(1 - (np.linalg.norm(parts[0].ravel("K")) / np.linalg.norm(x.ravel("K"))) ** 2)


def give_up(*_: object) -> None:
    raise TimeoutError


def fastest(options: Iterator[Family], x: Array, goal: float) -> tuple[str, Callable[[], Parts]]:
    """Returns the fastest setting that reaches the goal, or else the one that comes nearest."""
    signal.signal(signal.SIGALRM, give_up)
    tried = []
    best = 0.0
    for family in options:
        for name, fit in family:
            start = time.perf_counter()
            try:
                signal.setitimer(signal.ITIMER_REAL, 1.5 * best)
                parts = fit()
                signal.setitimer(signal.ITIMER_REAL, 0)
            except TimeoutError:
                break
            seconds = time.perf_counter() - start
            excess = max(rre(x, parts) - 1.001 * goal, 0)
            if excess == 0 and seconds < 10:  # One slow run must not cost a peer its best setting.
                seconds = min(seconds, *timeit.repeat(fit, number=1, repeat=2))
            tried.append((excess, seconds, name, fit))
            if excess == 0:
                best = seconds
                break
    return min(tried, key=lambda one: one[:2])[2:]


def versions() -> str:
    packages = [f"{name} {version(name)}" for name in ("numpy", "scipy", "tensorly", "pyttb")]
    blas = sorted(f"OpenBLAS {lib['version']} ({lib['architecture']})" for lib in threadpool_info())
    return ", ".join(packages + blas)


def serve(file: str) -> None:
    x: Any = None
    chosen: dict[str, tuple[str, Callable[[], Any]]] = {}
    for line in sys.stdin:
        task, argument = line.split()
        if x is None:
            order: Any = "F" if task.startswith("pyttb") else "C"
            array = np.array(np.load(file, mmap_mode="r"), np.float64, order=order)
            x = pyttb.tensor(array, copy=False) if order == "F" else array
        if task == "pyttb-tol":
            hosvd = partial(pyttb.hosvd, x, tol=float(argument) ** 0.5, verbosity=0)
            chosen[task] = "", lambda hosvd=hosvd: of_pyttb(hosvd())  # type: ignore[misc]
        elif task == "tensorly-share":
            chosen[task] = "", partial(tensorly_tucker, x, float(argument))
        elif task == "sketch":
            sketch = runpy.run_path(f"{os.environ['CORESHAPE_REFERENCE']}/shrink_sketch.py")
            chosen[task] = "", partial(sketch["fit"], x, int(argument))
        elif task not in chosen:
            shape, goal = argument.split(":")
            ranks = [int(rank) for rank in shape.split("x")]
            chosen[task] = fastest(families(task, x, ranks), array, float(goal))
        Path("/proc/self/clear_refs").write_text("5")  # Starts a new peak.
        start = time.perf_counter()
        core, factors, *rre_and_bound = chosen[task][1]()
        seconds = time.perf_counter() - start
        status = Path("/proc/self/status").read_text()
        measure = {
            "seconds": seconds,
            "peakBytes": 1024 * int(status.split("VmHWM:")[1].split()[0]),
            "rre": rre(array, (core, factors)),
            "bound": float([0, *rre_and_bound][-1]),
            "shape": "x".join(map(str, core.shape)),
            "parameters": core.size + sum(factor.size for factor in factors),
            "setting": chosen[task][0],
        }
        print(json.dumps(measure), flush=True)


if __name__ == "__main__":
    if sys.argv[1] == "versions":
        print(versions())
    else:
        serve(sys.argv[1])
