"""Writes files of many arrays with their own libraries, and checks fit-all and restore on them."""

import json
import struct
import sys
from pathlib import Path
from typing import Any

import h5py
import netCDF4
import numpy as np
import safetensors
import scipy.io
from safetensors.numpy import load_file, save_file


def tensor(seed: int, *dims: int) -> Any:
    rng = np.random.default_rng(seed)
    x = rng.normal(size=dims)
    for mode, length in enumerate(dims):
        x = np.moveaxis(np.moveaxis(x, mode, -1) / np.arange(1, length + 1), -1, mode)
    return x


FITTED: dict[str, Any] = {"conv": tensor(1, 16, 12, 3, 3).astype("f4"), "matrix": tensor(2, 30, 20)}
KEPT: dict[str, Any] = {
    "bias": np.array([1.5, np.nan, -np.inf], "f4"),
    "stamps": np.array([2**62 + 1, -3]),
}
ODD: dict[str, Any] = {
    "count": np.array(7),
    "empty": np.zeros((0, 3, 2), "f4"),
    "mask": np.eye(3, dtype=bool),
    "complex": np.eye(2, dtype="c8") * 1j,
}


def read_any(path: Path) -> Any:
    """The arrays of a safetensors file as (type, shape, bytes), which serves for BF16 too."""
    return {
        k: (v["dtype"], v["shape"], bytes(v["data"]))
        for k, v in safetensors.deserialize(path.read_bytes())
    }


def values(entry: Any) -> Any:
    dtype, shape, data = entry
    if dtype == "BF16":
        return (
            (np.frombuffer(data, "<u2").astype("<u4") << 16)
            .view("<f4")
            .reshape(shape)
            .astype(float)
        )
    return np.frombuffer(data, f"<f{int(dtype[1:]) // 8}").reshape(shape).astype(float)


def write(folder: Path) -> None:
    def bf16(x: Any) -> Any:
        return (x.astype("f4").view("u4") >> 16).astype("u2")

    arrays = (
        FITTED
        | KEPT
        | ODD
        | {"half": tensor(3, 14, 9, 5).astype("f2"), "index": np.eye(5, dtype="i4")}
    )
    arrays |= {"brain": bf16(tensor(4, 20, 18)), "brain bias é": bf16(tensor(5, 7))}
    path = folder / "x.safetensors"
    save_file({k: v.copy() for k, v in arrays.items()}, path, metadata={"format": "pt"})
    # NumPy has no BF16, so its bits were saved as integers.
    data = path.read_bytes()
    (length,) = struct.unpack("<Q", data[:8])
    header = data[8 : 8 + length].replace(b'"U16"', b'"BF16"')
    path.write_bytes(struct.pack("<Q", len(header)) + header + data[8 + length :])
    np.save(folder / "brain.npy", values(read_any(path)["brain"]))

    turned: dict[str, Any] = {
        "matrix": np.asfortranarray(FITTED["matrix"]),
        "swapped": np.arange(3, dtype=">i4"),
    }
    np.savez_compressed(folder / "x.npz", **(FITTED | KEPT | ODD | turned))
    np.savez(folder / "words.npz", **FITTED, words=np.array(["a", "bc"]))
    scipy.io.savemat(
        folder / "x.mat", FITTED | {"bias": KEPT["bias"], "words": "abc", "z": ODD["complex"]}
    )
    with h5py.File(folder / "x.h5", "w") as h5:
        h5.update(FITTED | KEPT | {"count": 7, "words": "abc"})
    with netCDF4.Dataset(folder / "x.nc", "w", format="NETCDF3_CLASSIC") as nc:
        for name, x in (FITTED | {"bias": KEPT["bias"]}).items():
            dims = [nc.createDimension(f"{name}{n}", length) for n, length in enumerate(x.shape)]
            nc.createVariable(name, x.dtype, dims)[:] = x


def rre(x: Any, y: Any) -> Any:
    return np.sum((x.astype(float) - y) ** 2) / np.sum(x.astype(float) ** 2)


def check_figures(folder: Path, answer: Any) -> None:
    saved = np.load(folder / "fits.npz")
    assert answer["parameters"] == sum(saved[k].size for k in saved if k.startswith("fits/"))
    assert answer["parameters"] <= 0.3 * sum(np.prod(t["dims"]) for t in answer["tensors"])
    assert 0 < answer["mean_rre_lower_bound"] <= answer["mean_rre"]
    assert np.isclose(answer["mean_rre"], np.mean([t["rre"] for t in answer["tensors"]]))


def check_safetensors(folder: Path, errors: Any) -> None:
    before, after = read_any(folder / "x.safetensors"), read_any(folder / "back.safetensors")
    assert set(errors) == {"conv", "matrix", "half", "brain"} and set(before) == set(after)
    for name, entry in before.items():
        assert entry[:2] == after[name][:2], name
        if name in errors:
            assert (
                abs(rre(values(entry), values(after[name])) - errors[name])
                < 1e-5 + 0.01 * errors[name]
            ), name
        else:
            assert entry == after[name], name
    with safetensors.safe_open(folder / "back.safetensors", "np") as file:
        assert file.metadata() == {"format": "pt"}


def check_others(folder: Path, errors: Any, kind: str) -> None:
    kept = {
        "npz": KEPT | ODD | {"swapped": np.arange(3, dtype="i4")},
        "h5": KEPT | {"count": ODD["count"]},
        "nc": {"bias": KEPT["bias"]},
        "mat": {"bias": KEPT["bias"][None]},
    }[kind]
    assert set(errors) == set(FITTED)
    for back in load_file(folder / "back.safetensors"), np.load(folder / "back.npz"):
        assert set(back) == set(FITTED) | set(kept), set(back)
        for name, x in FITTED.items():
            assert back[name].dtype == x.dtype and abs(rre(x, back[name]) - errors[name]) < 1e-6, (
                name
            )
        for name, x in kept.items():
            np.testing.assert_array_equal(
                back[name].astype(back[name].dtype.newbyteorder("=")), x, strict=True
            )


def main(folder: Path, kind: str) -> None:
    if kind == "write":
        write(folder)
        return
    answer = json.loads((folder / "answer.json").read_text())
    check_figures(folder, answer)
    errors = {t["name"]: t["rre"] for t in answer["tensors"]}
    if kind == "safetensors":
        check_safetensors(folder, errors)
    else:
        check_others(folder, errors, kind)


if __name__ == "__main__":
    main(Path(sys.argv[1]), sys.argv[2])
