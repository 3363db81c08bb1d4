"""Writers of HDF5 and netCDF files for the differential test."""

import warnings
from pathlib import Path
from typing import Any

import cftime
import h5py
import hdf5plugin
import netCDF4
import numpy as np
import pandas
import xarray
from numpy.random import Generator

from differential import Case, Writer, entries, lengths, pick

netcdf: Any = netCDF4  # Its types allow no options that are drawn.
plugins: Any = hdf5plugin
NUMBERS = ("f8", "f4", "f2", "i1", "i2", "i4", "i8", "u1", "u2", "u4", "u8")
LAYOUTS = ("earliest", "v108", "v110", "v112", "v114", "latest")


def compression(random: Generator, dtype: np.dtype[Any], chunk: int) -> dict[str, Any]:
    codec = pick(random, "blosclz", "lz4", "lz4hc", "snappy", "zlib", "zstd")
    choices: list[Any] = [
        {},
        {"compression": "gzip", "compression_opts": int(random.integers(10))},
        {"compression": "lzf"},
        plugins.Blosc(codec, int(random.integers(10)), int(random.integers(3))),
        plugins.Zstd(int(random.integers(1, 20))),
        plugins.LZ4(pick(random, 0, 100)),
        plugins.Bitshuffle(pick(random, 0, 8, 64), pick(random, "none", "lz4", "zstd")),
        plugins.BZip2(),
    ]
    block = pick(random, 4, 8, 10, 32)
    if chunk >= block:
        choices += [{"compression": "szip", "compression_opts": (pick(random, "ec", "nn"), block)}]
    options = dict(pick(random, *choices), shuffle=random.random() < 0.3)
    if dtype.kind != "b" and dtype.str[1:] != "f2" and random.random() < 0.15:
        return {"scaleoffset": pick(random, 0, 3), "compression": pick(random, None, "gzip")}
    return options | {"fletcher32": random.random() < 0.3}


def add_neighbours(random: Generator, file: h5py.File, folder: Path) -> None:
    """Adds objects of kinds that are not read, and enough of them to need heaps and B-trees."""
    file["words"] = np.array(["a", "ä"], h5py.string_dtype())
    file["complex"] = np.ones((2, 2), complex)
    file["records"] = np.zeros(3, [("a", "f8", 2), ("b", "S3")])
    file["long"] = np.ones(3, np.longdouble)
    file["nothing"] = h5py.Empty("f4")
    file["dangling"] = h5py.SoftLink("/absent")
    file["elsewhere"] = h5py.ExternalLink("absent.h5", "/x")
    file["loop"] = file["/"]
    file.create_dataset("outside", (2,), "u1", external=[(str(folder / "outside"), 0, 2)])
    file.create_virtual_dataset("virtual", h5py.VirtualLayout((2, 2), "f4"))
    for number in range(pick(random, 0, 20, 20, 300, 3000)):
        file[f"link {number}" + "." * pick(random, 0, 400)] = h5py.SoftLink("/words")


def hdf5(random: Generator, folder: Path) -> Case:
    dtype = np.dtype(pick(random, "<", ">") + pick(random, *NUMBERS, "b1"))
    x = entries(random, lengths(random, pick(random, 6, 6, 40)), dtype)
    libver = pick(random, *LAYOUTS)
    options: dict[str, Any] = {"track_order": random.random() < 0.3}
    plist = h5py.h5p.create(h5py.h5p.DATASET_CREATE)
    layout = pick(random, "plain", "compact", "early", "nbit", *["chunked"] * 10)
    if layout == "compact" and x.nbytes < 60_000:
        plist.set_layout(h5py.h5d.COMPACT)
    elif layout not in ("plain", "compact"):
        chunks = [int(pick(random, 1, n, random.integers(1, n + 1))) for n in x.shape]
        while x.size > 3000 * np.prod(chunks):
            chunks = [min(n, 2 * c) for n, c in zip(x.shape, chunks, strict=True)]
        options["chunks"] = tuple(chunks)
        if random.random() < 0.6:
            options["maxshape"] = [pick(random, n, n, 2 * n + 1, None) for n in x.shape]
        if layout == "early":
            plist.set_alloc_time(h5py.h5d.ALLOC_TIME_EARLY)
        elif layout == "nbit":
            plist.set_filter(h5py.h5z.FILTER_NBIT)
        else:
            options |= compression(random, dtype, int(np.prod(chunks)))
    if random.random() < 0.4:
        options["fillvalue"] = dtype.type(7)
    name, words = pick(random, "x", "scan/raw/x", "größe"), []
    block = pick(random, 0, 0, 512, 8192)
    order = random.random() < 0.3
    with h5py.File(
        folder / "x.h5", "w", libver=libver, userblock_size=block, track_order=order
    ) as file:
        if random.random() < 0.1:
            file["type"] = dtype
        data = file.create_dataset(name, x.shape, file.get("type", dtype), dcpl=plist, **options)
        part = (
            tuple(slice(random.integers(n), None) for n in x.shape) if random.random() < 0.3 else ()
        )
        data[part] = x[part]
        if "maxshape" in options:
            data.resize(
                [
                    pick(random, n, n, most or n + 3)
                    for n, most in zip(x.shape, options["maxshape"], strict=True)
                ]
            )
        for number in range(pick(random, 0, 0, 3, 40)):
            data.attrs[f"about {number}"] = pick(random, "text", np.arange(3), np.zeros(2000), 1j)
        if random.random() < 0.3:
            add_neighbours(random, file, folder)
            file["alias"] = h5py.SoftLink("/" + name)
            words = ["--variable", pick(random, name, "/" + name, "alias", "loop/" + name)]
    with h5py.File(folder / "x.h5") as file:
        return Case(
            folder / "x.h5",
            file[name][...],
            f"{libver} {layout} {dtype.str} {x.shape} {options}",
            words,
        )


def hdf5_many_chunks(random: Generator, folder: Path) -> Case:
    """Has so many chunks, or so much room for them, that indices get pages and several levels."""
    dims = pick(random, (70, 90), (3, 60_000), (160_000, 2))
    limits = [pick(random, n, n + 5, None) for n in dims]
    libver, codec = pick(random, "earliest", "v110", "latest"), pick(random, None, "lzf")
    with h5py.File(folder / "x.h5", "w", libver=libver) as file:
        data = file.create_dataset(
            "x", dims, "i4", chunks=(1, 1), maxshape=limits, compression=codec
        )
        parts = [tuple(slice(at := random.integers(n), at + 150) for n in dims) for _ in range(3)]
        parts = [()] if dims[0] == 70 else parts
        for part in parts:
            data[part] = random.integers(1, 999, data[part].shape)
    x = np.zeros(dims)
    with h5py.File(folder / "x.h5") as file:
        for part in parts:  # To read every absent chunk would take h5py long.
            x[part] = file["x"][part]
    return Case(folder / "x.h5", x, f"{libver} {dims} {limits} {codec}")


def hdf5_unsupported(random: Generator, folder: Path) -> Case:
    x = random.random((8, 8))
    kind = pick(random, "zfp", "blosc2", "virtual", "external storage", "number type", "complex")
    with h5py.File(folder / "x.h5", "w", libver=pick(random, *LAYOUTS)) as file:
        if kind == "virtual":
            file.create_virtual_dataset("x", h5py.VirtualLayout((2, 2), "f4"))
        elif kind == "external storage":
            file.create_dataset("x", data=x, external=[(str(folder / "outside"), 0, x.nbytes)])
        elif kind == "number type":
            twelve = h5py.h5t.STD_I16LE.copy()
            twelve.set_precision(12)
            h5py.h5d.create(file.id, b"x", twelve, h5py.h5s.create_simple((2, 2)))
        elif kind == "complex":
            file["x"] = 1j * x
        else:
            file.create_dataset(
                "x",
                data=np.ones((64, 64)),
                **(plugins.Zfp(rate=8) if kind == "zfp" else plugins.Blosc2()),
            )
    return Case(folder / "x.h5", None, kind, refusal=f"(?i){kind}.*(is not supported|real part)")


def hdf5_damaged(random: Generator, folder: Path) -> Case:
    """With a checksum on every structure and chunk, no changed byte may change the tensor."""
    x, limits = random.random((6, 5)), [pick(random, 6, None), pick(random, 5, None)]
    with h5py.File(folder / "x.h5", "w", libver="latest") as file:
        file.create_dataset("x", data=x, chunks=(2, 3), maxshape=limits, fletcher32=True)
    data = bytearray((folder / "x.h5").read_bytes())
    at = random.choice(np.flatnonzero(data)[10:])
    data[at] ^= 1 << int(random.integers(8))
    (folder / "x.h5").write_bytes(data)
    return Case(folder / "x.h5", x, f"byte {at}", refusal="is damaged")


def hdf5_scales(random: Generator, folder: Path) -> Case:
    x = random.random((2, 3, 2))
    with h5py.File(folder / "x.h5", "w", libver=pick(random, *LAYOUTS)) as file:
        data = file.create_dataset("x", data=x)
        file["site"] = np.array([b"Oslo", "Köln".encode()], pick(random, "S8", h5py.string_dtype()))
        file["axes/nm"] = np.array([400.1, 1e-3, 5], pick(random, "f4", "f8"))
        for mode, name in enumerate(["site", "axes/nm"]):
            file[name].make_scale()
            data.dims[mode].attach_scale(file[name])
        data.dims[1].label = "wavelength"
    labels = [["Oslo", "Köln"], ["400.1", "0.001", "5"], []]
    return Case(folder / "x.h5", x, names=["site", "wavelength", "mode 2"], labels=labels)


def cf_attributes(random: Generator, x: Any) -> dict[str, Any]:
    low, high = np.sort(random.choice(x.ravel(), 2))
    choices = {
        "missing_value": pick(random, low, np.array([low, high]), 0.1, float(high), "none"),
        "valid_range": pick(random, np.array([low, high]), np.array([0.1, 50.1])),
        "valid_min": low,
        "valid_max": high,
        "_Unsigned": pick(random, "true", "true", "false"),
        "scale_factor": pick(random, 0.01, np.float32(2.5), 1.0),
        "add_offset": pick(random, -273.15, np.float32(10), 0.0),
    }
    return {key: value for key, value in choices.items() if random.random() < 0.25}


def netcdf4(random: Generator, folder: Path) -> Case:
    old = ("NETCDF3_CLASSIC", "NETCDF3_64BIT_OFFSET", "NETCDF4_CLASSIC")
    form = pick(random, *old, "NETCDF3_64BIT_DATA", "NETCDF4", "NETCDF4")
    codes = ("f8", "f4", "i1", "i2", "i4") + (() if form in old else ("i8", "u1", "u2", "u4", "u8"))
    x = entries(random, lengths(random, 7), np.dtype(pick(random, *codes)))
    names = ["time", "höhe", "y", "x"][: x.ndim]
    attributes, words = cf_attributes(random, x), []
    options: dict[str, Any] = {"fill_value": pick(random, None, None, x.flat[0])}
    if form.startswith("NETCDF4"):
        options["compression"] = pick(random, None, "zlib", "zstd", "bzip2")
        options["fletcher32"] = random.random() < 0.2
    path = folder / pick(random, "x.nc", "x")
    with netcdf.Dataset(path, "w", format=form) as file:
        free = [
            random.random() < 0.4 and (mode == 0 or form == "NETCDF4") for mode in range(x.ndim)
        ]
        for name, length, unlimited in zip(names, x.shape, free, strict=True):
            file.createDimension(name, None if unlimited else length)
        for number in range(pick(random, 0, 2, 30)):
            file.setncattr(f"about{number}", "text " * int(random.integers(1500)))
        group = file.createGroup("run") if form == "NETCDF4" and random.random() < 0.3 else file
        data = group.createVariable("v", x.dtype, names, **options)
        data.setncatts(attributes)
        data.set_auto_maskandscale(False)
        # What is not written holds the fill value. Bytes have none that marks them as missing.
        # netCDF4 returns stray memory for what is not written along several unlimited dimensions.
        rows = (
            len(x) if x.itemsize == 1 or any(free[1:]) else pick(random, len(x), max(1, len(x) - 1))
        )
        data[(slice(rows), *map(slice, x.shape[1:]))] = x[:rows]
        labels: list[list[str]] = [[] for _ in names]
        for mode, name in enumerate(names):
            count = x.shape[mode]
            kind = pick(random, "none", "f4", "i2", "S1", "str" if form == "NETCDF4" else "f8")
            if kind == "S1":
                file.createDimension(f"letters{mode}", 3)
                labels[mode] = [f"s{i}" for i in range(count)]
                letters = np.array(labels[mode], "S3").view("S1").reshape(count, 3)
                file.createVariable(name, kind, (name, f"letters{mode}"))[:count] = letters
            elif kind == "str":
                labels[mode] = [f"ü{i}" for i in range(count)]
                file.createVariable(name, str, name)[:count] = np.array(labels[mode], object)
            elif kind != "none":
                values = np.arange(count) * 10 - (3 if kind == "i2" else 0.1)
                labels[mode] = [f"{value:g}" for value in values]
                file.createVariable(name, kind, name)[:count] = values
        if x.ndim == 2 and not labels[1] and random.random() < 0.5:  # Named as a mode it lacks.
            file.createVariable(names[1], "i1", names[:1])[: len(x)] = np.ones(len(x))
            words = ["--variable", "v" if group is file else "run/v"]
        if random.random() < 0.3:
            file.createVariable("other", "i1", names[:1])[: len(x)] = np.ones(len(x))
            words = ["--variable", "v" if group is file else "run/v"]
        elif x.size == 1 or rows == 1:
            words = ["--variable", "v" if group is file else "run/v"]
    with netcdf.Dataset(path) as file, warnings.catch_warnings():
        warnings.simplefilter("ignore")
        expected = file["run/v" if file.groups else "v"][...]
    # netCDF4 unpacks in float32 if the factors are, and coreshape always in float64.
    scales = "scale_factor" in attributes or "add_offset" in attributes
    error = 3e-7 * (300 + np.abs(np.ma.filled(expected.astype(float), 0)).max()) * scales
    about = f"{form} {x.dtype} {x.shape} {rows} {free} {options} {attributes}"
    return Case(path, expected, about, words, names=names, labels=labels, tolerance=error)


def from_xarray(random: Generator, folder: Path) -> Case:
    x = random.normal(280, 10, (4, 3, 2))
    x[random.random(x.shape) < pick(random, 0, 0.2)] = np.nan
    step, start = pick(random, "D", "6h", "90s", "MS"), pick(random, "1999-12-30", "1850-02-27")
    times = pandas.date_range(start, periods=4, freq=step)
    array = xarray.DataArray(
        x, {"time": times, "site": ["Oslo", "Köln", ""]}, ("time", "site", "n")
    )
    array = array.assign_coords(area=(("site", "n"), np.ones((3, 2))))
    array = pick(random, array, array.assign_coords(height=2.0))
    data = array.to_dataset(name="t")
    if random.random() < 0.5:
        data["n_bounds"] = (("n", "side"), np.ones((2, 2)))
        data = data.assign_coords(n=("n", [1, 2], {"bounds": "n_bounds"}))
    packed = {"dtype": "i2", "scale_factor": 0.01, "add_offset": 280, "_FillValue": -9999}
    encoding: Any = pick(
        random, {}, {"dtype": "f4"}, {"missing_value": -1.0, "_FillValue": None}, packed
    )
    choice: Any = pick(
        random, ("netcdf4", "NETCDF4"), ("netcdf4", "NETCDF4_CLASSIC"), ("scipy", "NETCDF3_64BIT")
    )
    engine, form = choice
    unlimited = pick(random, [], ["time"])
    data.to_netcdf(
        folder / "x.nc",
        format=form,
        engine=engine,
        encoding={"t": encoding},
        unlimited_dims=unlimited,
    )
    if engine == "scipy" and unlimited and "height" in data.coords:
        return Case(folder / "x.nc", None, refusal="written over its records")
    spelling = "%Y-%m-%d" + {"6h": "T%H:%M", "90s": "T%H:%M:%S"}.get(step, "")
    labels = [
        list(times.strftime(spelling)),
        ["Oslo", "Köln", ""],
        ["1", "2"] * ("n" in data.coords),
    ]
    with xarray.open_dataset(folder / "x.nc", engine=engine, decode_times=False) as back:
        return Case(
            folder / "x.nc",
            back["t"].values,
            f"{choice} {encoding} {unlimited}",
            names=["time", "site", "n"],
            labels=labels,
            tolerance=1e-12,
        )


def calendars(random: Generator, folder: Path) -> Case:
    calendar: Any = pick(
        random, "standard", "proleptic_gregorian", "julian", "noleap", "366_day", "360_day"
    )
    unit, per_day = pick(random, ("days", 1), ("hours", 24), ("seconds", 86400))
    since = pick(
        random, "1-1-1 00:00:0.0", "1900-01-01", "1582-10-01T12:00:00Z", "2000-2-28 6:30 -06:00"
    )
    times = (np.sort(random.choice(700_000, 3, replace=False)) + 0.25) * per_day
    with netcdf.Dataset(folder / "x.nc", "w", format="NETCDF3_CLASSIC") as file:
        file.createDimension("time", 3)
        file.createVariable("v", "f8", "time")[:] = [1, 2, 3]
        file.createVariable("time", "f8", "time")[:] = times
        file["time"].setncatts({"units": f"{unit} since {since}", "calendar": calendar})
    dates: Any = cftime.num2date(times, f"{unit} since {since}", calendar)
    labels = [[date.isoformat()[:16] for date in dates]]
    return Case(folder / "x.nc", [1, 2, 3], f"{unit} since {since}, {calendar}", labels=labels)


WRITERS: list[Writer] = [
    hdf5,
    hdf5_many_chunks,
    hdf5_unsupported,
    hdf5_damaged,
    hdf5_scales,
    netcdf4,
    from_xarray,
    calendars,
]
