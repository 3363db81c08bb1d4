"""coreshape.fit and coreshape.load, against NumPy, TensorLy and the command line."""

import json
import os
import re
import signal
import subprocess
import sys
import time
import tracemalloc
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import pytest
import tensorly
import xarray

import coreshape
from coreshape import places
from shell import call, succeed

pytestmark = pytest.mark.filterwarnings("ignore::coreshape.Note")

RNG = np.random.default_rng(1)
PARTS = np.einsum("ir,jr,kr->ijk", *(RNG.uniform(size=(n, 2)) for n in (14, 9, 6)))
X = np.round(60 * PARTS + RNG.uniform(0, 2, PARTS.shape))  # Whole numbers that every type holds.


def rre(x: Any, rebuilt: Any) -> Any:
    return pytest.approx(np.sum((x - rebuilt) ** 2) / np.sum(x**2), rel=1e-6)


def test_the_manual_runs(tmp_path: Path) -> None:
    page = (places.ROOT / "docs/python.md").read_text("utf-8")
    [program] = re.findall(r"(?s)```python\n(.*?)```", page)
    assert succeed(sys.executable, "-c", program, cwd=tmp_path) == ""
    assert (tmp_path / "fit.npz").is_file()


@pytest.mark.parametrize(
    "layout",
    [
        np.asfortranarray,
        np.ndarray.tolist,
        lambda x: x[::-1, :, ::2],
        lambda x: x.transpose(1, 0, 2),
        lambda x: np.broadcast_to(x[:1], x.shape),
        lambda x: x > 30,
        *(lambda x, t=t: x.astype(t) for t in ("f2", "f4", ">f8", "g", "i1", ">u2", "i8", "u8")),
    ],
)
def test_any_real_array_is_taken_as_numpy_sees_it(layout: Callable[[Any], Any]) -> None:
    x = layout(X)
    fit = coreshape.fit(x, shape=(2, 2, 2))
    assert fit.rre == rre(np.asarray(x, float), tensorly.tucker_to_tensor((fit.core, fit.factors)))


def test_python_makes_no_copy_of_its_own() -> None:
    x = RNG.normal(size=(200, 100, 100)).astype(">f4")[:, ::2]
    coreshape.fit(X, shape=(1, 1, 1))
    tracemalloc.start()
    coreshape.fit(x, shape=(1, 1, 1), no_bound=True, sweeps=0)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < x.nbytes / 4


def test_it_answers_as_the_command_does(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    coreshape.fit(X, shape=(1, 1, 1))  # The JVM starts in another folder.
    monkeypatch.chdir(tmp_path)
    np.save("x.npy", X)
    words = "--budget", "30%", "--center", "0,1", "--fix-rank", "2=2", "--no-bound", "--json"
    expected = json.loads(succeed(places.ROOT / "coreshape", "fit", "x.npy", *words, cwd=tmp_path))
    del expected["seconds"]
    for x in X, "x.npy":
        fit = coreshape.fit(x, budget="30%", center=[0, 1], fix_rank={2: 2}, no_bound=True)
        for key, value in expected.items():
            assert getattr(fit, key) == pytest.approx(value), key
    with pytest.raises(ValueError, match="mean_0, mean_1 from fit.arrays"):
        _ = fit.core


@pytest.mark.parametrize(
    ("options", "rebuild"),
    [
        ({"whole": 1}, lambda fit: tensorly.tucker_to_tensor((fit.core, fit.factors))),
        ({"format": "tt"}, lambda fit: tensorly.tt_to_tensor(fit.cores)),
        ({"format": "cp"}, lambda fit: tensorly.cp_to_tensor((fit.weights, fit.factors))),
        ({"format": "ht"}, coreshape.Fit.reconstruct),
        ({"compact": True}, lambda fit: tensorly.tucker_to_tensor((fit.core, fit.factors))),
    ],
)
def test_every_format_is_rebuilt_saved_and_loaded(
    tmp_path: Path, options: dict[str, Any], rebuild: Callable[[Any], Any]
) -> None:
    fit = coreshape.fit(X, max_rre=0.01, **options)
    file = tmp_path / ("fit.csz" if "compact" in options else "fit.npz")
    fit.save(file)
    for each in fit, coreshape.load(file):
        assert each.rre == rre(X, rebuild(each)) and each.rre <= 0.01
        assert np.allclose(each.reconstruct(), rebuild(fit))
        assert (each.shape, each.dims) == (fit.shape, X.shape)


def test_each_way_to_mark_a_gap_hides_its_value() -> None:
    gaps = RNG.uniform(size=X.shape) < 0.1
    filled = np.where(gaps, 99, X).astype("i2")
    options: dict[str, Any] = {"shape": (2, 2, 2), "missing": "impute"}
    expected = coreshape.fit(np.where(gaps, np.nan, X), **options).reconstruct()
    for fit in (
        coreshape.fit(np.ma.array(filled, mask=gaps), **options),
        coreshape.fit(filled, mask=~gaps, **options),
        coreshape.fit(np.where(gaps, -1, X), missing_value=-1, **options),
    ):
        assert np.allclose(fit.reconstruct(), expected)


def test_names_and_labels_reach_the_file_and_the_card(tmp_path: Path) -> None:
    days = np.arange("2026-01-01", "2026-01-07", dtype="datetime64[D]")
    x = xarray.DataArray(X, dims=["<b>Zoë", "y", "day"], coords={"day": days}).transpose("day", ...)
    coreshape.fit(x, budget=150, max_rank={"y": 1}, out=tmp_path / "fit.npz")
    fit = coreshape.load(tmp_path / "fit.npz")
    assert fit.mode_names == ["day", "<b>Zoë", "y"] and fit.shape[2] == 1
    assert fit.labels == [list(map(str, days)), [], []]
    assert "&lt;b&gt;Zoë" in fit._repr_html_() and "RRE" in repr(fit)


@pytest.mark.parametrize(
    ("x", "options", "cause"),
    [
        (X, {"budget": 3}, "the least is 30"),
        (X, {"budget": "much"}, "'much'"),
        (X, {"max_error": 0.1}, "Unknown option: '--max-error"),
        (X + 1j, {}, "real numbers"),
        (X[:0], {}, "empty"),
        (X * np.nan, {}, "missing"),
        ("lost.npy", {}, "no file"),
    ],
)
def test_bad_input_is_a_value_error(x: Any, options: dict[str, Any], cause: str) -> None:
    with pytest.raises(ValueError, match=cause):
        coreshape.fit(x, **options)


def test_a_note_is_a_warning_at_the_callers_line() -> None:
    with pytest.warns(coreshape.Note, match="Nothing is saved") as caught:
        fit = coreshape.fit(X, shape=X.shape)
    assert [(str(each.message), each.filename) for each in caught] == [(fit.notes[0], __file__)]


@pytest.mark.skipif(os.name == "nt", reason="Windows cannot send SIGINT to one process.")
def test_ctrl_c_stops_a_fit_and_the_next_one_works() -> None:
    program = """if True:
        import coreshape, numpy
        x = numpy.random.default_rng(0).normal(size=(90, 90, 90))
        print(coreshape.fit(x, shape=(1, 1, 1)).shape, flush=True)
        try:
            coreshape.fit(x, shape=(30, 30, 30), sweeps=1_000_000)
        except KeyboardInterrupt:
            print(coreshape.fit(x, shape=(2, 2, 2)).shape)"""
    with subprocess.Popen([sys.executable, "-c", program], stdout=subprocess.PIPE) as python:
        try:
            assert python.stdout and python.stdout.readline() == b"(1, 1, 1)\n"
            time.sleep(1)
            python.send_signal(signal.SIGINT)
            assert (python.communicate(timeout=60)[0], python.returncode) == (b"(2, 2, 2)\n", 0)
        finally:
            python.kill()


def test_without_a_jdk_it_says_so(tmp_path: Path) -> None:
    program = "import coreshape; coreshape.fit([[1]])"
    done = call(sys.executable, "-c", program, cwd=tmp_path, JAVA_HOME=str(tmp_path))
    assert "RuntimeError: coreshape: A JDK, 17 or newer" in done.stderr
