"""Measures the ranks that the noise chooses against known signals, and prints Markdown tables.

Usage: noise_bench.py TASK WORKER..., where WORKER starts NoiseWorker. The tasks are `planted`,
`real` and `speed`. If CORESHAPE_NOISE_PEER names a Python file whose `fit(x)` returns ranks first,
`planted` runs that too.
"""

import json
import math
import os
import runpy
import subprocess
import sys
from collections import defaultdict
from collections.abc import Callable, Iterator
from pathlib import Path
from statistics import median
from typing import Any

import numpy as np
from numpy.typing import NDArray

from measuring import FOLDER, row, table

Array = NDArray[np.float64]
Ranks = tuple[int, ...]
# The lengths and the ranks. No constant of the search was chosen on these.
PLANTED: tuple[tuple[Ranks, Ranks], ...] = (
    ((150, 110), (5, 5)),
    ((400, 36), (3, 3)),
    ((48, 44, 36), (6, 4, 3)),
    ((160, 16, 11), (5, 3, 4)),
    ((22, 18, 16, 12), (4, 3, 3, 2)),
    ((12, 11, 10, 9, 8), (3, 2, 3, 2, 2)),
)
NOISES = ("white", "white, 3 times as strong", "uneven", "Poisson")
DRAWS = 5


class Worker:
    """coreshape in a JVM that stays warm."""

    def __init__(self, command: list[str]) -> None:
        pipe = subprocess.PIPE
        self.process = subprocess.Popen(command, stdin=pipe, stdout=pipe, text=True)

    def fit(self, x: Array, goal: str = "noise", form: str = "tucker") -> Any:
        assert self.process.stdin and self.process.stdout
        np.save(FOLDER / "noisy.npy", x)
        print(FOLDER / "noisy.npy", form, goal, sep="\t", file=self.process.stdin, flush=True)
        answer = json.loads(self.process.stdout.readline())
        return answer | {"rebuilt": np.load(FOLDER / "noisy.npy.fit.npy")}


def unfold(x: Array, mode: int) -> Array:
    return np.moveaxis(x, mode, 0).reshape(x.shape[mode], -1)


def times(x: Array, matrices: dict[int, Array]) -> Array:
    for mode, matrix in matrices.items():
        x = np.moveaxis(np.tensordot(matrix, x, (1, mode)), 0, mode)
    return x


def rre(rebuilt: Array, x: Array) -> float:
    return float(np.sum((rebuilt - x) ** 2) / np.sum(x**2))


def planted(dims: Ranks, ranks: Ranks, noise: str, rng: np.random.Generator) -> tuple[Array, Array]:
    """A signal of these ranks, and the same with noise whose norm is 1 or 3 times the signal's."""
    if noise == "Poisson":  # Skewed factors give the components after the mean some weight.
        factors = [rng.gamma(0.7, size=size) for size in zip(dims, ranks, strict=True)]
        clean = times(rng.gamma(0.3, size=ranks), dict(enumerate(factors)))
        clean *= 3 / clean.mean()
        return clean, rng.poisson(clean).astype(float)
    bases = [np.linalg.qr(rng.normal(size=size))[0] for size in zip(dims, ranks, strict=True)]
    # The last singular value of a square Gaussian core is near 0, where no rule could find it.
    core = rng.normal(size=ranks) if len(dims) > 2 else np.diag(rng.uniform(1, 2, ranks[0]))
    clean = times(core, dict(enumerate(bases)))
    return clean, noisy(clean, noise, 3 if "3" in noise else 1, rng)


def noisy(clean: Array, noise: str, strength: float, rng: np.random.Generator) -> Array:
    """Uneven noise has a log-normal size in each slice of each mode."""
    added = rng.normal(size=clean.shape)
    if noise == "uneven":
        sizes = [np.diag(rng.lognormal(0, 0.5, length)) for length in clean.shape]
        added = times(added, dict(enumerate(sizes)))
    return clean + added * float(strength * np.linalg.norm(clean) / np.linalg.norm(added))


def gavish_donoho(values: Array, short: int, long: int) -> int:
    """The threshold for an unknown noise level: Gavish and Donoho (2014), equation (5)."""
    beta = short / long
    omega = 0.56 * beta**3 - 0.95 * beta**2 + 1.82 * beta + 1.43
    return int(np.sum(values > omega * np.median(values)))


def empirical_vbmf(values: Array, short: int, long: int) -> int:
    """Nakajima and others (2015), with the variance of least free energy on a fine grid."""
    alpha = short / long
    least_tau = 2.5129 * math.sqrt(alpha)
    threshold = (1 + least_tau) * (1 + alpha / least_tau)

    def free_energy(variance: float) -> float:
        x = np.maximum(values**2 / (long * variance), 1e-300)
        kept = x[x > threshold] - 1 - alpha
        tau = (kept + np.sqrt(kept**2 - 4 * alpha)) / 2
        gain = np.log(tau + 1) + alpha * np.log(tau / alpha + 1) - tau
        return float(np.sum(x - np.log(x)) + np.sum(gain))

    most = np.sum(values**2) / (short * long)
    variance = min(most * np.geomspace(1e-3, 1, 700), key=free_energy)
    return int(np.sum(values**2 > long * variance * threshold))


def on_each_mode(x: Array, rule: Callable[[Array, int, int], int]) -> Ranks:
    matrices = [unfold(x, mode) for mode in range(x.ndim)]
    return tuple(rule(np.linalg.svdvals(a).astype(float), *sorted(a.shape)) for a in matrices)


def least_error(x: Array, clean: Array, ranks: Ranks) -> float:
    """The error of plain HOOI at the best shape that steps of one rank reach from the true one."""
    start = [np.linalg.eigh((a := unfold(clean, n)) @ a.T)[1][:, ::-1] for n in range(x.ndim)]

    def error(shape: Ranks) -> float:
        rows = {n: start[n][:, :rank].T for n, rank in enumerate(shape)}
        for n in [*range(x.ndim)] * 4:
            seen = unfold(times(x, {m: u for m, u in rows.items() if m != n}), n)
            rows[n] = np.linalg.svd(seen, full_matrices=False)[0][:, : shape[n]].T
        return rre(times(times(x, rows), {n: u.T for n, u in rows.items()}), clean)

    def near(shape: Ranks) -> Iterator[Ranks]:
        for n in range(len(shape)):
            for step in (-1, 1):
                if shape[n] + step > 0:
                    yield (*shape[:n], shape[n] + step, *shape[n + 1 :])

    best = (error(ranks), ranks)
    while (step := min((error(shape), shape) for shape in near(best[1])))[0] < 0.999 * best[0]:
        best = step
    return best[0]


def planted_suite(worker: Worker) -> None:
    rules: dict[str, Callable[[Array], Any]] = {
        "Gavish-Donoho": lambda x: on_each_mode(x, gavish_donoho),
        "VBMF": lambda x: on_each_mode(x, empirical_vbmf),
    }
    if path := os.environ.get("CORESHAPE_NOISE_PEER"):
        sys.path.append(str(Path(path).parent))
        peer = runpy.run_path(path)["fit"]
        rules[Path(path).stem] = lambda x: peer(x)[0]
    table(
        f"True shapes found in {DRAWS * len(PLANTED)} planted tensors",
        *("noise", "coreshape", *rules),
        "error over the best shape's: median, worst",
        "`noise_share` off by: median, worst",
        "`signal_rre` over the truth: median",
    )
    for kind, noise in enumerate(NOISES):
        seen: dict[str, list[float]] = defaultdict(list)
        for dims, ranks in PLANTED * DRAWS:
            rng = np.random.default_rng([kind, len(seen["error"]), *dims])
            clean, x = planted(dims, ranks, noise, rng)
            fit = worker.fit(x)
            seen["coreshape"].append(tuple(fit["shape"]) == ranks)
            for name, rule in rules.items():
                seen[name].append(tuple(rule(x)) == ranks)
            seen["error"].append(rre(fit["rebuilt"], clean) / least_error(x, clean, ranks))
            seen["share"].append(abs(fit["noise_share"] / rre(clean, x) - 1))
            seen["estimate"].append((fit["signal_rre"] or 1) / rre(fit["rebuilt"], clean))
        row(
            noise,
            *(sum(seen[name]) for name in ("coreshape", *rules)),
            f"{median(seen['error']):.2f}, {max(seen['error']):.2f}",
            f"{median(seen['share']):.1%}, {max(seen['share']):.1%}",
            f"{median(seen['estimate']):.2f}",
        )


def real_suite(worker: Worker) -> None:
    table(
        "Noise of 0.3 times the norm, added to real tensors: RRE against the original",
        *("tensor", "noise", "ranks", "RRE", "estimated", "best budget", "its RRE"),
    )
    for name in ("indian-pines", "ch2"):
        original = np.load(FOLDER / f"{name}.npy").astype(float)
        for noise in ("white", "uneven"):
            x = noisy(original, noise, 0.3, np.random.default_rng(0))
            fit = worker.fit(x)
            budgets = [f"{percent}%" for percent in (0.25, 0.5, 1, 2, 4, 8)]
            error, budget = min((rre(worker.fit(x, b)["rebuilt"], original), b) for b in budgets)
            errors = (f"{rre(fit['rebuilt'], original):.5f}", f"{fit['signal_rre']:.5f}")
            row(name, noise, "x".join(map(str, fit["shape"])), *errors, budget, f"{error:.5f}")


def speed_suite(worker: Worker) -> None:
    table("Seconds, least of 3", "tensor", "noise", "no goal", "a budget of its size", "ratio")
    for dims, ranks in (
        ((2000, 1500), (12, 12)),
        ((200, 180, 160), (10, 8, 6)),
        ((60, 50, 40, 30), (5, 4, 4, 3)),
    ):
        for noise in ("white", "uneven"):
            x = planted(dims, ranks, noise, np.random.default_rng(0))[1]
            fits = [worker.fit(x) for _ in range(3)]
            ours = min(fit["seconds"] for fit in fits)
            budgeted = min(worker.fit(x, str(fit["parameters"]))["seconds"] for fit in fits)
            seconds = (f"{ours:.2f}", f"{budgeted:.2f}", f"{ours / budgeted:.1f}×")
            row("x".join(map(str, dims)), noise, *seconds)


if __name__ == "__main__":
    suites = {"planted": planted_suite, "real": real_suite, "speed": speed_suite}
    suites[sys.argv[1]](Worker(sys.argv[2:]))
