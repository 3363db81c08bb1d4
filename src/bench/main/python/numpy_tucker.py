"""A Tucker fit at a given shape in tuned NumPy: the hardest peer of the benchmarks.

It shortens the longest mode by a sampled range, sweeps in that small tensor, and ends on X. No
product copies X. It proves no bound, and does not check what its sample missed.
"""

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Parts = tuple[Array, list[Array]]


def stacked(x: Array, mode: int) -> Array:
    return x.reshape(int(np.prod(x.shape[:mode])), x.shape[mode], -1)


def project(x: Array, factors: dict[int, Array]) -> Array:
    for mode in sorted(factors, key=lambda n: factors[n].shape[1] / len(factors[n])):
        u, view = factors[mode], stacked(x, mode)
        product = view[:, :, 0] @ u if view.shape[2] == 1 else u.T @ view
        x = product.reshape(*x.shape[:mode], -1, *x.shape[mode + 1 :])
    return x


def leading(x: Array, mode: int, count: int, start: Array | None = None) -> Array:
    a = stacked(x, mode).transpose(1, 0, 2).reshape(x.shape[mode], -1)
    if len(a) <= 6 * count:
        return np.ascontiguousarray(np.linalg.eigh(a @ a.T)[1][:, : -count - 1 : -1])
    q = np.random.default_rng(mode).standard_normal((len(a), count + count // 2 + 4))
    if start is not None:
        q[:, :count] = start
    for _ in range(2):
        q = np.linalg.qr(a @ (a.T @ q))[0]
    return np.asarray(q @ leading(q.T @ a, 0, count))


def update(y: Array, factors: dict[int, Array], modes: list[int]) -> None:
    """Makes one sweep over some modes of y, which is already projected on the other factors."""
    if len(modes) == 1:
        old = factors[modes[0]]
        factors[modes[0]] = leading(y, modes[0], old.shape[1], old)
        return
    update(project(y, {n: factors[n] for n in modes[1:]}), factors, modes[:1])
    update(project(y, {modes[0]: factors[modes[0]]}), factors, modes[1:])


def tucker(x: Array, ranks: list[int], sweeps: int, passes: int) -> Parts:
    first, *others = sorted(range(x.ndim), key=lambda n: ranks[n] / x.shape[n])
    view, random = stacked(x, first), np.random.default_rng(0)
    sample = view[
        random.integers(len(view), size=3072), :, random.integers(view.shape[2], size=3072)
    ]
    basis = leading(sample, 1, min(x.shape[first], ranks[first] * 3 // 2 + 6))
    small = project(x, {first: basis})
    factors = {first: np.eye(basis.shape[1], ranks[first])}
    y = project(small, factors)
    for mode in others:
        factors[mode] = leading(y, mode, ranks[mode])
        y = project(y, {mode: factors[mode]})
    for _ in range(sweeps):
        update(small, factors, [first, *others])
    factors[first] = basis @ factors[first]
    for done in range(passes):
        held, free = ([first], others) if done % 2 else (others, [first])
        y = project(x, {n: factors[n] for n in held})
        update(y, factors, free)
        y = project(y, {n: factors[n] for n in free})
    return y, [factors[n] for n in range(x.ndim)]
