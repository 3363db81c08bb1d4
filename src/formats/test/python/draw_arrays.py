"""Writers of NumPy, raw, ENVI, NIfTI, MINC and MATLAB files for the differential test."""

import gzip
import struct
import warnings
from pathlib import Path
from typing import Any

import h5py
import nibabel
import numpy as np
import rasterio
import scipy.io
import scipy.sparse
from numpy.random import Generator
from spectral.io import envi

from differential import Case, Writer, entries, lengths, pick

nifti: Any = nibabel  # Only part of it has types.
NUMBERS = ("f8", "f4", "i2", "i4", "i8", "u1", "u2", "u4", "u8")


def npy(random: Generator, folder: Path) -> Case:
    dtype = np.dtype(pick(random, "<", ">") + pick(random, *NUMBERS, "f2", "i1", "b1"))
    x = entries(random, lengths(random, 6), dtype)
    np.save(folder / "x.npy", pick(random, x, np.asfortranarray(x)))
    return Case(folder / "x.npy", np.load(folder / "x.npy"), dtype.str)


def raw(random: Generator, folder: Path) -> Case:
    end = pick(random, "little", "big")
    dtype = np.dtype(pick(random, *NUMBERS, "f2", "i1")).newbyteorder(
        "<" if end == "little" else ">"
    )
    x = entries(random, lengths(random, 6), dtype)
    order: Any = pick(random, "C", "F")
    start = pick(random, b"", b"", b"\x1f\x8b\x08", b"\x89HDF\r\n\x1a\n")
    spare = pick(random, 0, 0, 0, 0, 1, -1)
    data = (start + x.tobytes(order) + b"\0")[: len(start) + x.nbytes + spare]
    path = folder / pick(random, "x.bin", "x.csv", "x.raw.gz")
    path.write_bytes(gzip.compress(data) if path.suffix == ".gz" else data)
    words = ["--dims", "x".join(map(str, x.shape)), "--dtype", dtype.name]
    words += ["--order", order] * (order == "F") + ["--byte-order", end] * (end == "big")
    words += ["--offset", str(len(start))] * bool(start)
    refusal = "takes|holds more|truncated|empty" if spare else None
    return Case(path, None if spare else x, " ".join(words), words, refusal)


def envi_spectral(random: Generator, folder: Path) -> Case:
    x = entries(random, tuple(random.integers(1, 9, 3)), np.dtype(pick(random, *NUMBERS)))
    bands = [f"{400 + 10.25 * band:g}" for band in range(x.shape[2])]
    about: dict[str, Any] = {"description": "Two lines,\nwith bands = 99"}
    about |= pick(random, {}, {"wavelength": [f"{float(band):f}" for band in bands]})
    if random.random() < 0.5:
        about["data ignore value"] = x.flat[0]
    options = {
        "interleave": pick(random, "bsq", "bil", "bip"),
        "byteorder": pick(random, 0, 1),
        "ext": pick(random, ".img", "", ".dat", ".raw"),
    }
    header, data = folder / "x.hdr", folder / f"x{options['ext']}"
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        envi.save_image(str(header), x, metadata=about, **options)
    offset = pick(random, 0, 0, 13)
    data.write_bytes(bytes(offset) + data.read_bytes())
    header.write_text(header.read_text().replace("offset = 0", f"offset = {offset}"))
    expected = np.array(envi.open(str(header), str(data)).open_memmap(interleave="bip"))
    if "data ignore value" in about:
        expected = np.where(expected.astype(float) == float(x.flat[0]), np.nan, expected)
    if random.random() < 0.2:
        data.write_bytes(gzip.compress(data.read_bytes()))
        header.write_text(header.read_text() + "file compression = 1\n")
    labels = [[], [], bands * ("wavelength" in about)]
    path = pick(random, header, data)
    return Case(
        path, expected, f"{x.dtype} {options}", names=["row", "column", "band"], labels=labels
    )


def envi_gdal(random: Generator, folder: Path) -> Case:
    dtype = np.dtype(pick(random, "f8", "f4", "i2", "i4", "u1", "u2", "u4"))
    x = entries(random, tuple(random.integers(2, 9, 3)), dtype)
    marks = (
        (np.nan, np.finfo(dtype).min, -9999.9) if dtype.kind == "f" else (0, np.iinfo(dtype).max)
    )
    mark = pick(random, None, *map(float, marks))
    x.flat[:2] = 1 if mark is None else mark
    options = {
        "interleave": pick(random, "bsq", "bil", "bip"),
        "suffix": pick(random, "ADD", "REPLACE"),
    }
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        with rasterio.open(
            folder / "x.img",
            "w",
            "ENVI",
            x.shape[2],
            x.shape[1],
            len(x),
            dtype=dtype,
            nodata=mark,
            **options,
        ) as file:
            file.write(x)
        with rasterio.open(folder / "x.img") as file:
            expected = file.read(masked=True).transpose(1, 2, 0)
    path = pick(random, folder / "x.img", *folder.glob("*.hdr"))
    return Case(path, expected, f"{dtype} {mark} {options}")


def nifti_image(random: Generator, folder: Path) -> Case:
    version, form = pick(random, "1", "2"), pick(random, "Image", "Image", "Pair")
    dtype = np.dtype(pick(random, *NUMBERS, "i1"))
    scaled = random.random() < 0.4 and dtype.itemsize < 8
    dims = lengths(random, 6)
    x = random.normal(size=dims) if scaled else entries(random, dims, dtype)
    header = getattr(nifti, f"Nifti{version}Header")(endianness=pick(random, "<", ">"))
    image = getattr(nifti, f"Nifti{version}{form}")(x, np.eye(4), header, dtype=dtype)
    extended = random.random() < 0.3
    if extended:
        image.header.extensions.append(nifti.nifti1.Nifti1Extension("comment", b"a" * 5000))
    ending = ".nii" if form == "Image" else pick(random, ".img", ".hdr")
    path = folder / ("x" + ending + pick(random, "", ".gz"))
    image.to_filename(path)
    expected = np.array(nifti.load(path).get_fdata())
    if path.suffix == ".nii" and not extended and random.random() < 0.5:
        data = bytearray(path.read_bytes())  # The standard: an offset inside the header is its end.
        code, at = ("f", 108) if version == "1" else ("q", 168)
        struct.pack_into(image.header.endianness + code, data, at, pick(random, 0, 348))
        path.write_bytes(data)
    return Case(path, expected, f"{version} {form} {dtype} {scaled}", tolerance=1e-12 * scaled)


def minc(random: Generator, folder: Path) -> Case:
    """No Python library writes MINC, so this lays it out by hand for nibabel to read."""
    code = pick(random, "u1", "i1", "u2", "i2", "i4", "f4")
    x = entries(random, tuple(random.integers(2, 5, 3)), np.dtype(code))
    names, order = ["zspace", "yspace", "xspace"], int(random.integers(3))
    limits = {
        "image-min": -random.random(x.shape[:order]),
        "image-max": 1 + random.random(x.shape[:order]),
    }
    about = pick(random, {}, {"valid_range": np.array([5.0, 100.0])})
    version = pick(random, 1, 2)
    if version == 1:
        with scipy.io.netcdf_file(folder / "x.mnc", "w") as old:
            for name, length in zip(names, x.shape, strict=True):
                old.createDimension(name, length)
                old.createVariable(name, "i", ()).spacing = b"regular__"
            stored = x.view(code.replace("u", "i"))
            image = old.createVariable("image", stored.dtype, names)
            image[:] = stored
            image.signtype = b"unsigned" if code[0] == "u" else b"signed__"
            for key, value in about.items():
                setattr(image, key, value)
            for key, value in limits.items():
                old.createVariable(key, "d", names[:order]).data[...] = value
    else:
        with h5py.File(folder / "x.mnc", "w") as file:
            for name in names:
                file[f"minc-2.0/dimensions/{name}"] = 0
            for key, value in (limits | {"image": x}).items():
                data = file.create_dataset(f"minc-2.0/image/0/{key}", data=value)
                data.attrs["dimorder"] = np.bytes_(",".join(names[: data.ndim]))
            data.attrs.update(about)
    expected = np.array(nifti.load(folder / "x.mnc").get_fdata())
    return Case(
        folder / "x.mnc",
        expected,
        f"{version} {code} {order} {about}",
        names=names,
        tolerance=1e-12,
    )


def matlab(random: Generator, folder: Path) -> Case:
    dtype = np.dtype(pick(random, *NUMBERS, "i1", "b1"))
    x: Any = entries(random, (2, *lengths(random, 5)), dtype)
    if x.ndim == 2 and random.random() < 0.7:
        x = scipy.sparse.csc_matrix(
            x.astype(pick(random, float, bool)) * (random.random(x.shape) < 0.5)
        )
    others = {
        "a": pick(random, "text", "größe", "\U0001f600 face", ""),
        "mask": scipy.sparse.csc_matrix(np.eye(3, dtype=bool)),
        "none": np.zeros((0, 3)),
        "z": pick(random, np.ones((2, 2)) * 1j, {}, np.array([[], "a"], object)),
    }
    cells = np.empty((2, 2), object)
    cells[:] = [[others["a"], 1.0], [None, others]]
    cells[1, 0] = x
    records = np.zeros(2, [("a", object), ("x", object)])
    records[1] = (others["a"], x)
    content, name = pick(
        random,
        (others | {"x": x}, "x"),
        ({"a": others["a"], "x": x}, ""),
        ({"s": others | {"t": {"x": x}}}, "s.t.x"),
        ({"c": cells} | others, "c{2}"),
        ({"r": records}, "r(2).x"),
        ({"o": scipy.io.matlab.MatlabObject(records[1:], "tensor")}, "o.x"),
    )
    packed = random.random() < 0.5
    scipy.io.savemat(folder / "x.mat", content, do_compression=packed)
    expected = x.toarray() if scipy.sparse.issparse(x) else x
    return Case(
        folder / "x.mat", expected, f"{dtype} {name} {packed}", ["--variable", name] * bool(name)
    )


def matlab73(random: Generator, folder: Path) -> Case:
    x = entries(random, (2, *lengths(random, 5)), np.dtype("f8"))
    sparse = scipy.sparse.csc_matrix(np.tril(random.random((4, 3))))
    with h5py.File(folder / "x.mat", "w", userblock_size=512) as file:
        data = file.create_dataset("#refs#/a", data=x.T, compression=pick(random, None, "gzip"))
        text = file.create_dataset("#refs#/b", data=np.ones((3, 1), "u2"))
        name = pick(random, "c{2}", "r(2).x", "m")
        where = "r/x" if name == "r(2).x" else "c"
        file.create_dataset(where, data=[[text.ref], [data.ref]], dtype=h5py.ref_dtype)
        file.create_group("m").update(data=sparse.data, ir=sparse.indices, jc=sparse.indptr)
        file["m"].attrs["MATLAB_sparse"] = np.uint64(4)
        for path, kind in {"#refs#/a": "double", "#refs#/b": "char", "c": "cell"}.items():
            if path in file:
                file[path].attrs["MATLAB_class"] = np.bytes_(kind)
    with (folder / "x.mat").open("r+b") as start:
        start.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM")
    return Case(
        folder / "x.mat", sparse.toarray() if name == "m" else x, name, ["--variable", name]
    )


WRITERS: list[Writer] = [npy, raw, envi_spectral, envi_gdal, nifti_image, minc, matlab, matlab73]
