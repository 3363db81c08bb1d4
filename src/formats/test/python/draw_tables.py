"""Writers of text tables for the differential test: tensors as pandas and NumPy lay them out."""

import itertools
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from numpy.random import Generator
from numpy.typing import NDArray

from differential import Case, Writer, pick

Array = NDArray[Any]

WORDS = [
    ["Bern", "Graz", "Köln", "Lyon", "Oslo", "Riga", "Wien"],
    ["cocoa", "coffee", "juice", "milk", "soda", "tea, black", "water"],
    ["ash", "beech", "elm", "fir", "larch", "oak", "pine"],
    ["blue", "green", "grey", "pink", "red", "teal", "white"],
]
NAMES = ["shop", "product", "kind", "run"]


def labels(random: Generator, mode: int, length: int, *kinds: str) -> list[Any]:
    """Draws sorted labels, so that pandas and coreshape agree on their order."""
    choices: dict[str, list[Any]] = {
        "words": WORDS[mode],
        "count": list(range(7)),
        "from 1": list(range(1, 8)),
        "years": list(range(2015, 2022)),
        "dates": [f"2024-0{month}-15" for month in range(1, 8)],
        "waves": [400.5 + 10 * step for step in range(7)],
    }
    return choices[pick(random, *(kinds or choices))][:length]


def entries(random: Generator, dims: list[int]) -> Array:
    kind = pick(random, "cents", "cents", "normal", "counts")
    if kind == "counts":
        return random.integers(10, 300, dims)
    return random.uniform(0, 99, dims).round(2) if kind == "cents" else random.normal(size=dims)


def series(random: Generator, order: int, least: int = 2, named: bool = False) -> tuple[Any, Array]:
    dims = [int(length) for length in random.integers(least, 7, order)]
    x = entries(random, dims)
    index = pd.MultiIndex.from_product(
        [labels(random, mode, length) for mode, length in enumerate(dims)],
        names=NAMES[:order] if named or random.random() < 0.7 else None,
    )
    return pd.Series(x.ravel(), index), x


def save(random: Generator, folder: Path, table: Any, x: Array, **options: Any) -> Case:
    options |= pick(
        random,
        {},
        {},
        {"sep": "\t"},
        {"sep": ";", "decimal": ","},
        {"quoting": 1, "lineterminator": "\r\n"},
        {"encoding": "utf-16"},
        {"encoding": "utf-8-sig", "na_rep": "NA"},
    )
    file = folder / pick(random, "x.csv", "x.csv", "x.csv", "x.csv.gz")
    table.to_csv(file, **options)
    return Case(file, x, repr(options) + repr(table.to_csv()[:160]), tolerance=1e-9)


def matrix(random: Generator, folder: Path) -> Case:
    x = entries(random, [int(length) for length in random.integers(3, 8, 2)])
    frame = pd.DataFrame(x, labels(random, 0, len(x)), labels(random, 1, x.shape[1]))
    frame = frame.rename_axis(pick(random, None, "id"))
    index, header = pick(random, True, False), pick(random, True, True, False)
    return save(random, folder, frame, x, index=index, header=header)


def bare(random: Generator, folder: Path) -> Case:
    """Nothing here is a label, so it must be read as it stands, or at worst asked about."""
    rows, columns = random.integers(2, 9, 2)
    x = pick(
        random,
        random.normal(size=(rows, columns)),
        random.integers(0, pick(random, 2, 10, 1000), (rows, columns)),
        np.arange(rows * columns).reshape(rows, columns),
        np.outer(np.arange(1, rows + 1), np.arange(1, columns + 1)),
        1 / (1 + np.add.outer(np.arange(rows), np.arange(columns))),
    )
    fmt = pick(random, "%.18e", "%.12g")
    np.savetxt(folder / "x.txt", x, fmt, pick(random, " ", ",", "\t"))
    return Case(folder / "x.txt", x, repr(x[:3, :5].tolist()), tolerance=1e-9)


def long(random: Generator, folder: Path) -> Case:
    values, x = series(random, pick(random, 2, 3, 3, 4))
    values.name = pick(random, None, "sales", "value")
    if values.index.names[0] and random.random() < 0.5:
        return save(random, folder, values.reset_index(), x, index=pick(random, True, False))
    return save(random, folder, values, x, header=pick(random, True, True, False))


def wide(random: Generator, folder: Path) -> Case:
    order = pick(random, 3, 3, 4)
    values, x = series(random, order)
    above = int(random.integers(1, order))
    if x.dtype.kind == "f" and random.random() < 0.3:
        x[tuple(random.integers(x.shape))] = np.nan
        values[:] = x.ravel()
    frame = values.unstack(list(range(order - above, order)))
    if above == 1 and values.index.names[0] and random.random() < 0.3:
        return save(random, folder, frame.reset_index(), x, index=pick(random, True, False))
    return save(random, folder, frame, x, header=above > 1 or pick(random, True, True, False))


def pivot(random: Generator, folder: Path) -> Case:
    order = pick(random, 2, 2, 3, 4)
    values, x = series(random, order, least=3, named=True)
    before = int(random.integers(1, order))
    how = pick(random, "sum", "sum", "mean", "median", "max")
    frame = values.reset_index(name="sales").pivot_table(
        "sales",
        NAMES[:before],
        NAMES[before:order],
        how,
        margins=True,
        margins_name=pick(random, "All", "All", "Total", "Grand Total"),
    )
    return save(random, folder, frame, x)


def merged(random: Generator, folder: Path) -> Case:
    """A spreadsheet saves a merged cell as its text and then empty cells."""
    values, x = series(random, 4, named=True)
    levels = [labels(random, mode, length, "words") for mode, length in enumerate(x.shape)]
    levels[3] = list(values.index.levels[3])

    def pairs(outer: list[Any], inner: list[Any]) -> list[list[Any]]:
        return [[a if b == inner[0] else "", b] for a, b in itertools.product(outer, inner)]

    top, second = zip(*pairs(levels[2], levels[3]), strict=True)
    block = x.reshape(x.shape[0] * x.shape[1], -1).tolist()
    rows = [[*pair, *row] for pair, row in zip(pairs(levels[0], levels[1]), block, strict=True)]
    header = [["", "", *top], [*pick(random, ["", ""], NAMES[:2]), *second]]
    sheet = pd.DataFrame(header + rows, dtype=object)
    return save(random, folder, sheet, x, index=False, header=False)


WRITERS: list[Writer] = [matrix, bare, long, wide, pivot, merged]
