"""The command `fit` on NumPy arrays. docs/python.md is the manual."""

import ctypes
import json
import os
import tempfile
import warnings
from collections.abc import Iterator, Mapping
from contextlib import ExitStack
from functools import cached_property
from typing import Any

import jpype
import numpy as np
from numpy.typing import ArrayLike, NDArray

from coreshape import environment, jvm

Array = NDArray[np.float64]


class Note(UserWarning):
    """What the command would print as a note."""


class Fit:
    """A decomposition and what it loses. Each key of `fit --json` is an attribute."""

    def __init__(self, reply: Any) -> None:
        self._reply, self._fit = reply, reply.fit()
        labels = self._fit.labels()
        self.mode_names = [str(name) for name in labels.names()]
        self.labels = [[str(label) for label in mode] for mode in labels.labels()]
        vars(self).update(json.loads(str(reply.json())))
        self.shape: tuple[int, ...] = tuple(vars(self)["shape"])
        self.dims: tuple[int, ...] = tuple(vars(self)["dims"])

    def __getattr__(self, name: str) -> Any:
        raise AttributeError(f"A fit has no '{name}'; dir(fit) lists what it has.")

    @cached_property
    def arrays(self) -> dict[str, Array]:
        """All its arrays, by their names in a saved fit."""
        return jvm.run(lambda: {str(n): _taken(a.copy()) for n, a in self._reply.arrays().items()})

    @property
    def factors(self) -> list[Array]:
        """The factors of a Tucker or CP fit. That of a mode kept whole is the identity."""
        if self.format not in ("tucker", "cp"):
            raise ValueError(f"The format {self.format} has no factors: take fit.arrays.")
        found = [self.arrays.get(f"factor_{mode}") for mode in range(len(self.dims))]
        return [np.eye(n) if u is None else u for u, n in zip(found, self.dims, strict=True)]

    @property
    def core(self) -> Array:
        return self._part("core")

    @property
    def weights(self) -> Array:
        return self._part("weights")

    @property
    def cores(self) -> list[Array]:
        return [self._part(f"core_{mode}") for mode in range(len(self.dims))]

    def _part(self, name: str) -> Array:
        if name not in self.arrays or self.center or self.scale:
            raise ValueError(
                f"This fit is not rebuilt from {name} in the usual way: take reconstruct(), "
                f"or its arrays {', '.join(self.arrays)} from fit.arrays."
            )
        return self.arrays[name]

    def reconstruct(self) -> Array:
        """The tensor that the fit stands for, in the units of the input."""
        return jvm.run(lambda: _taken(self._fit.reconstruct()))

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes an .npz file, or a compact fit's .csz file."""
        file = os.path.abspath(path)
        jvm.run(lambda: jvm.named("cli.Door").save(self._fit, file))

    def __repr__(self) -> str:
        return jvm.run(lambda: str(self._fit))

    def _repr_html_(self) -> str:
        return jvm.run(lambda: str(self._reply.html()))


def _memory(tensor: Any, dtype: np.dtype[Any]) -> NDArray[Any]:
    """The entries of a tensor as they lie. The view must not outlive the tensor."""
    address = int(jvm.named("cli.Door").memory(tensor).at(0).address())
    raw = (ctypes.c_char * (int(tensor.size()) * dtype.itemsize)).from_address(address)
    order: Any = "C" if jvm.named("multilinear.Tensors").array(tensor).isRowMajor() else "F"
    return np.frombuffer(memoryview(raw), dtype).reshape(tuple(tensor.dims()), order=order)


def _taken(tensor: Any) -> Array:
    with tensor:
        return _memory(tensor, np.dtype(float)).copy()


def _tensor(x: Any, opened: ExitStack) -> Any:
    """The one copy, in the array's own type where the library has it."""
    values = np.asarray(x)
    if not np.can_cast(values.dtype, float, "same_kind"):
        raise ValueError(f"x must be a dense array of real numbers, but it holds {values.dtype}.")
    masked = np.ma.is_masked(x)
    dtype = values.dtype.newbyteorder("=")
    if masked or dtype.kind not in "iuf" or dtype.itemsize > 8:
        dtype = np.dtype(float)
    element = jvm.named("linalg.ElementType").valueOf(dtype.name.upper())
    tensor = jvm.named("cli.Door").allocate(element, np.isfortran(values), values.shape)
    np.copyto(memory := _memory(opened.enter_context(tensor), dtype), values)
    if masked:
        np.copyto(memory, np.nan, where=x.mask)
    for mode, name in enumerate(names := getattr(x, "dims", ())):  # As xarray has them.
        if name in x.indexes:
            labels = x.indexes[name].to_flat_index().astype(str)
            tensor = tensor.withLabels(mode, jpype.java.util.ArrayList(list(map(str, labels))))
    return tensor.withModeNames(*map(str, names)) if names else tensor


def _words(name: str, value: Any, opened: ExitStack) -> Iterator[str]:
    """An option as the command line spells it."""
    flag = "--" + name.replace("_", "-")
    if isinstance(value, bool | np.bool_ | None):
        yield from [flag] if value else []
    elif name in ("out", "completed", "mask") and isinstance(value, str | os.PathLike):
        yield f"{flag}={os.path.abspath(value)}"  # Java does not follow os.chdir.
    elif name == "mask":
        file = os.path.join(opened.enter_context(tempfile.TemporaryDirectory()), "mask.npy")
        np.save(file, value)
        yield f"{flag}={file}"
    elif isinstance(value, Mapping):
        yield from (f"{flag}={mode}={rank}" for mode, rank in value.items())
    elif name == "shape":
        yield f"{flag}={'x'.join(map(str, np.ravel(value)))}"
    else:
        yield from (f"{flag}={each}" for each in np.ravel(np.array(value, object)))


def fit(x: ArrayLike | str | os.PathLike[str], **options: Any) -> Fit:
    """Decomposes an array, a file or a sample. `max_rre=0.01` stands for `--max-rre 0.01`."""

    def work() -> tuple[Fit, str]:
        with ExitStack() as opened:
            words = [w for name, value in options.items() for w in _words(name, value, opened)]
            if isinstance(x, str) and x.startswith("sample:"):
                environment.samples()
                tensor, name = None, x
            elif isinstance(x, str | os.PathLike):
                tensor, name = None, os.path.abspath(os.path.expanduser(x))
            else:
                tensor, name = _tensor(x, opened), "x"
            reply = jvm.named("cli.Door").fit(tensor, [*words, "--", name])
            return Fit(reply), str(reply.notes())

    result, notes = jvm.run(work)
    for note in notes.splitlines():
        warnings.warn(note.removeprefix("Note: "), Note, stacklevel=2)
    return result


def load(path: str | os.PathLike[str]) -> Fit:
    """Opens a fit that Python, Java or the command line saved."""
    file = os.path.abspath(path)
    return jvm.run(lambda: Fit(jvm.named("cli.Door").load(file)))
