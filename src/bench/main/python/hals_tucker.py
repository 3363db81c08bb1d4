"""Runs TensorLy's non-negative Tucker for 100 iterations, and prints its seconds and its RRE.

Usage: hals_tucker.py FILE.npy SHAPE, or with no argument to print where a photograph lies.
"""

import sys
import time

import numpy as np
import tensorly
from matplotlib.cbook import get_sample_data

if len(sys.argv) == 1:
    print(get_sample_data("grace_hopper.jpg", asfileobj=False))
else:
    x = np.ascontiguousarray(np.load(sys.argv[1]), np.float64)
    ranks = [int(rank) for rank in sys.argv[2].split("x")]
    start = time.perf_counter()
    fit = tensorly.decomposition.non_negative_tucker_hals(
        x, ranks, n_iter_max=100, tol=0, random_state=0
    )
    seconds = time.perf_counter() - start
    print(seconds, ((tensorly.tucker_to_tensor(fit) - x) ** 2).sum() / (x**2).sum())
