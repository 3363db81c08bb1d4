"""Runs one peer of coreshape on an .npy file, and prints what it measured as JSON.

Usage: peers.py TASK FILE ARGUMENT. Loading, and conversion to the peer's own layout, are not timed.
"""

import json
import sys
import time
from collections.abc import Callable
from importlib.metadata import version
from pathlib import Path
from typing import Any

import numpy as np
import pyttb
import tensorly
import tensorly.decomposition
from numpy.typing import NDArray
from threadpoolctl import threadpool_info, threadpool_limits

Array = NDArray[np.float64]
Parts = tuple[Array, list[Array]]


def unfold(x: Array, mode: int) -> Array:
    return np.moveaxis(x, mode, 0).reshape(x.shape[mode], -1)


def numpy_svd(x: Array, _: str) -> None:
    for mode in range(x.ndim):
        np.linalg.svd(unfold(x, mode), compute_uv=False)


def numpy_gram(x: Array, _: str) -> None:
    for mode in range(x.ndim):
        matrix = unfold(x, mode)
        np.linalg.eigh(matrix @ matrix.T)


def ranks(shape: str) -> list[int]:
    return [int(rank) for rank in shape.split("x")]


def tensorly_tucker(x: Array, shape: str) -> Parts:
    core, factors = tensorly.decomposition.tucker(x, rank=ranks(shape))
    return core, factors


def tensorly_fraction(x: Array, fraction: str) -> Parts:
    core, factors = tensorly.decomposition.tucker(x, rank=float(fraction))
    return core, factors


def pyttb_hosvd(x: Any, shape: str) -> Parts:
    result = pyttb.hosvd(x, tol=0, ranks=ranks(shape), verbosity=0)
    return result.core.data, result.factor_matrices


def pyttb_max_rre(x: Any, rre: str) -> Parts:
    result = pyttb.hosvd(x, tol=float(rre) ** 0.5, verbosity=0)
    return result.core.data, result.factor_matrices


def pyttb_als(x: Any, shape: str) -> Parts:
    start = pyttb_hosvd(x, shape)[1]
    result = pyttb.tucker_als(x, ranks(shape), init=start, printitn=0)[0]
    return result.core.data, result.factor_matrices


TASKS: dict[str, Callable[[Any, str], Parts | None]] = {
    task.__name__: task
    for task in (
        numpy_svd,
        numpy_gram,
        tensorly_tucker,
        tensorly_fraction,
        pyttb_hosvd,
        pyttb_max_rre,
        pyttb_als,
    )
}


def peak_bytes() -> int:
    status = Path("/proc/self/status").read_text()
    return 1024 * int(status.split("VmHWM:")[1].split()[0])


def measure(task: str, file: str, argument: str) -> dict[str, object]:
    """Takes the best of 4 to 40 runs, as for coreshape. Every fourth run is on one core."""
    x = np.load(file).astype(np.float64, copy=False)
    if task.startswith("pyttb"):
        x = pyttb.tensor(np.asfortranarray(x), copy=False)
    elif task.startswith("tensorly"):
        x = np.ascontiguousarray(x)
    times: list[float] = []
    for threads in (None, None, 1, None) * 10:
        with threadpool_limits(threads):
            start = time.perf_counter()
            parts = TASKS[task](x, argument)
            times.append(time.perf_counter() - start)
        if sum(times) > (40 if len(times) < 4 else 5):
            break
    result: dict[str, object] = {"seconds": min(times), "peakBytes": peak_bytes()}
    if parts is not None:
        core, factors = parts
        original = x.data if task.startswith("pyttb") else x
        residual = original - tensorly.tucker_to_tensor((core, factors))
        result["rre"] = float((np.linalg.norm(residual) / np.linalg.norm(original)) ** 2)
        result["shape"] = "x".join(map(str, core.shape))
        result["parameters"] = core.size + sum(factor.size for factor in factors)
    return result


def versions() -> str:
    packages = [f"{name} {version(name)}" for name in ("numpy", "scipy", "tensorly", "pyttb")]
    blas = sorted(f"OpenBLAS {lib['version']} ({lib['architecture']})" for lib in threadpool_info())
    return ", ".join(packages + blas)


if __name__ == "__main__":
    print(versions() if sys.argv[1] == "versions" else json.dumps(measure(*sys.argv[1:])))
