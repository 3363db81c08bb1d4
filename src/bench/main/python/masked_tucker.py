"""Runs TensorLy's masked Tucker decomposition, and prints what it measured as JSON.

Usage: masked_tucker.py TRUTH.npy GAPPY.npy SHAPE. The RRE is that of the entries that are NaN in
GAPPY. All settings are TensorLy's defaults. The gaps start at the mean of the other entries.
"""

import json
import sys
import time

import numpy as np
import tensorly
import tensorly.decomposition
from threadpoolctl import threadpool_limits


def measure(truth_file: str, gappy_file: str, shape: str) -> dict[str, object]:
    """Takes the best of up to 6 runs, as for coreshape. Every second run is on one core."""
    truth, gappy = np.load(truth_file).astype(np.float64), np.load(gappy_file)
    gaps = np.isnan(gappy)
    start, mask = np.where(gaps, np.nanmean(gappy), gappy), (~gaps).astype(np.float64)
    ranks = [int(rank) for rank in shape.split("x")]
    times: list[float] = []
    while len(times) < 6 and sum(times) < 3:
        with threadpool_limits(1 if len(times) % 2 else None):
            began = time.perf_counter()
            parts = tensorly.decomposition.tucker(start, rank=ranks, mask=mask)
            times.append(time.perf_counter() - began)
    errors = (tensorly.tucker_to_tensor(parts) - truth)[gaps]
    return {"seconds": min(times), "rre": float(np.sum(errors**2) / np.sum(truth[gaps] ** 2))}


if __name__ == "__main__":
    print(json.dumps(measure(*sys.argv[1:])))
