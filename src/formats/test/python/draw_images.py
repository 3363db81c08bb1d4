"""Writers of images for the differential test: tifffile, rasterio and Pillow."""

import warnings
from pathlib import Path
from typing import Any

import numpy as np
import rasterio
import tifffile
from numpy.random import Generator
from numpy.typing import NDArray
from PIL import Image

from differential import Case, Writer, pick

Array = NDArray[Any]
UNSUPPORTED = "uses .*, which is not supported"


def chance(random: Generator, share: float = 0.3) -> bool:
    return bool(random.random() < share)


def samples(random: Generator, dims: list[int], dtype: str) -> Array:
    """Draws the whole range of a type, or else a few values, which codecs pack in long runs."""
    if chance(random):
        return random.integers(0, 3, dims).astype(dtype)
    if np.dtype(dtype).kind == "f":
        return (300 * random.normal(size=dims)).astype(dtype)
    return random.integers(np.iinfo(dtype).min, np.iinfo(dtype).max, dims, dtype, endpoint=True)


def size(random: Generator) -> list[int]:
    return [int(length) for length in random.integers(5, pick(random, 20, 40, 120), 2)]


def as_modes(series: Any) -> Array:
    """Puts a pixel's samples last and drops modes of length 1, as coreshape does."""
    x: Array = series.asarray()
    if "S" in series.axes:
        x = np.moveaxis(x, series.axes.index("S"), -1)
    return x.squeeze()


def layout(random: Generator) -> dict[str, Any]:
    options: dict[str, Any] = {"byteorder": pick(random, "<", ">"), "bigtiff": chance(random)}
    return options | pick(random, {}, {"rowsperstrip": 3}, {"tile": (16, 16)}, {"tile": (32, 16)})


def tiff(random: Generator, folder: Path) -> Case:
    dtype = pick(random, "u1", "i1", "u2", "i2", "u4", "i4", "u8", "i8", "f2", "f4", "f8")
    pages, bands = pick(random, [], [3], [2, 3], [2, 1, 2]), pick(random, 1, 1, 2, 3, 4, 7)
    options = layout(random)
    options["photometric"] = pick(random, "minisblack", "miniswhite")
    dims = size(random)
    if bands > 1:
        options["planarconfig"] = pick(random, "contig", "separate")
        dims.insert(0 if options["planarconfig"] == "separate" else 2, bands)
    if bands in (3, 4) and chance(random, 0.6):
        options["photometric"] = pick(random, "rgb", "separated" if bands == 4 else "rgb")
    codec = pick(random, None, None, "zlib", "lzw", "zstd", "packbits", "adobe_deflate", "lzma")
    if codec:
        options |= {"compression": codec, "predictor": dtype[1] != "8" and chance(random, 0.6)}
        options["predictor"] |= dtype == "f8"
    elif "tile" not in options:
        options["truncate"] = chance(random)
    tifffile.imwrite(folder / "x.tif", samples(random, pages + dims, dtype), **options)
    with tifffile.TiffFile(folder / "x.tif") as file:
        x = file.asarray()
    if options.get("planarconfig") == "separate":
        x = np.moveaxis(x, -3, -1)
    refusal = "LZMA, which is not supported" if codec == "lzma" else None
    return Case(folder / "x.tif", np.squeeze(x), f"{dtype} {options}", refusal=refusal)


def tiff_oddity(random: Generator, folder: Path) -> Case:
    file, options = folder / "x.tif", layout(random)
    x = samples(random, [2, *size(random)], "u1")
    kind = pick(random, "appended", "pyramid", "palette", "bits", "jpeg", "unsupported")
    kept = {name: options.pop(name) for name in ("bigtiff", "byteorder")}
    with tifffile.TiffWriter(file, **kept) as out:
        if kind == "appended":
            for page in x:
                out.write(page, **options)
                out.write(page[::2, ::2], subfiletype=1)
        elif kind == "pyramid":
            out.write(x, subifds=1, **options)
            out.write(x[:, ::2, ::2], subfiletype=1, **options)
        elif kind == "palette":
            out.write(x, colormap=samples(random, [3, 256], "u2"), **options)
        elif kind == "bits":
            out.write(x > 1, **options)
            x = 255 * (x > 1).astype(int)
        elif kind == "jpeg":
            x = pick(random, x[0], np.dstack([*x, x[0]]))
            out.write(x, compression="jpeg", tile=options.get("tile"))
        else:
            odd: Any = pick(random, {"volumetric": True}, {"compression": "png"}, {})
            out.write(x if odd else x * 1j, **odd)
    if kind == "unsupported":
        return Case(file, None, str(odd), refusal=UNSUPPORTED)
    expected = tifffile.imread(file) if kind == "jpeg" else x
    return Case(file, expected, f"{kind} {options}", tolerance=3 * (kind == "jpeg"))


def stack(random: Generator, folder: Path) -> Case:
    imagej = chance(random, 0.5)
    order = "TZC" if imagej else "".join(random.permutation(list("TZC")))
    axes = "".join(letter for letter in order if chance(random, 0.7))
    rgb = chance(random, 0.2)
    dims = [int(random.integers(2, 5)) for _ in axes] + size(random) + [3] * rgb
    dtype = "u1" if rgb else pick(random, "u1", "u2", "f4")
    options: dict[str, Any] = {"photometric": "rgb" if rgb else "minisblack"}
    options |= pick(random, {}, {"compression": "zlib"}, {"truncate": imagej})
    options["metadata"] = {"axes": axes + "YX" + "S" * rgb}
    count = 1 if imagej else pick(random, 1, 1, 2)
    file = folder / "x.tif"
    with tifffile.TiffWriter(
        file, byteorder=pick(random, "<", ">"), imagej=imagej, ome=not imagej
    ) as out:
        for _ in range(count):
            out.write(samples(random, dims, dtype), **options)
    with tifffile.TiffFile(file) as read:
        x = np.squeeze([as_modes(series) for series in read.series])
    names = ["series"] * (count - 1) + [
        {"T": "time", "Z": "slice", "C": "channel"}[a] for a in axes
    ]
    names += ["row", "column"] + ["channel 2" if "C" in axes else "channel"] * rgb
    return Case(file, x, f"ImageJ: {imagej} {dims} {options}", names=names)


def geotiff(random: Generator, folder: Path) -> Case:
    dtype = pick(random, "uint8", "int16", "uint16", "int32", "uint32", "float32", "float64")
    bands, (height, width) = pick(random, 1, 2, 3, 5), size(random)
    x = samples(random, [bands, height, width], dtype)
    floats = x.dtype.kind == "f"
    marks = (
        [-9999, np.nan, -3.4e38, -9999.9, np.finfo("f4").min] if floats else [np.iinfo(dtype).max]
    )
    nodata = pick(random, None, None, 0, *marks)
    options: dict[str, Any] = {
        "compress": pick(random, "none", "deflate", "lzw", "zstd", "packbits", "lerc"),
        "interleave": pick(random, "pixel", "band"),
        "bigtiff": pick(random, "yes", "no"),
        "sparse_ok": chance(random),
    }
    if options["compress"] in ("deflate", "lzw", "zstd"):
        options["predictor"] = pick(random, 1, 2, 3 if floats else 2)
    if options.get("predictor") != 3:
        options["endianness"] = pick(random, "little", "big")
    if chance(random, 0.5):
        options |= {"tiled": True, "blockxsize": 16, "blockysize": 32}
    plain = options.get("predictor", 1) == 1 and options["compress"] != "lerc"
    if dtype in ("uint8", "uint16") and nodata is None and plain:
        options["nbits"] = int(random.integers(1, 9)) + 8 * (dtype == "uint16")
        x = x & (2 ** options["nbits"] - 1)
    if nodata is not None:
        x[random.random(x.shape) < 0.1] = nodata
    x[:, :32, :16] = nodata or 0
    file, extra = (
        folder / "x.tif",
        pick(random, "", "overviews", "mask", "names", "colours", "scales"),
    )
    place = {"crs": "EPSG:32633", "transform": rasterio.Affine(30, 0, 5e5, 0, -30, 4e6)}
    with (
        rasterio.Env(GDAL_TIFF_INTERNAL_MASK=True),
        rasterio.open(
            file, "w", "GTiff", width, height, bands, dtype=dtype, nodata=nodata, **place, **options
        ) as out,
    ):
        if extra == "colours" and bands == 1 and dtype == "uint8":
            out.write_colormap(1, {0: (255, 0, 0, 255), 1: (0, 90, 9, 255)})
        out.write(x)
        if extra == "mask" and nodata is None:
            out.write_mask(random.random((height, width)) < 0.8)
        if extra == "scales":
            out.scales = (2.0 ** random.integers(-3, 3, bands)).tolist()
            out.offsets = random.integers(-9, 9, bands).tolist()
        if extra == "names":
            out.descriptions = [f"band {band}" for band in range(bands)]
    if extra in ("overviews", "mask") and not options["sparse_ok"]:
        with rasterio.open(file, "r+") as out:
            out.build_overviews([2, 4])
    with rasterio.open(file) as read:
        expected = read.read(masked=True).transpose(1, 2, 0)
        if extra == "scales":
            expected = expected.astype(float) * np.array(read.scales) + np.array(read.offsets)
        expected = np.ma.squeeze(expected)
        labels = [[], [], list(read.descriptions)] if extra == "names" and bands > 1 else None
    refusal = "LERC, which is not supported" if options["compress"] == "lerc" else None
    about = f"{dtype} {bands} {nodata} {extra} {options}"
    return Case(file, expected, about, refusal=refusal, labels=labels)


def picture(random: Generator, mode: str, dims: list[int]) -> Image.Image:
    if mode in ("I;16", "I", "F"):
        return Image.fromarray(samples(random, dims, {"I;16": "u2", "I": "i4", "F": "f4"}[mode]))
    rgba = Image.fromarray(random.integers(0, 256, [*dims, 4], "u1"))
    return (
        rgba.convert("RGB").quantize(pick(random, 4, 16, 200))
        if mode == "P"
        else rgba.convert(mode)
    )


def frames_of(file: Path) -> Array:
    frames = []
    with Image.open(file) as image:
        for frame in range(getattr(image, "n_frames", 1)):
            image.seek(frame)
            colours = "RGBA" if "transparency" in image.info else "RGB"
            frames.append(
                np.array(image.convert({"P": colours, "1": "L"}.get(image.mode, image.mode)))
            )
    return np.squeeze(frames)


def still(random: Generator, folder: Path) -> Case:
    modes = {
        "png": ["1", "L", "LA", "P", "RGB", "RGBA", "I;16"],
        "tif": ["1", "1", "L", "LA", "P", "RGB", "RGBA", "CMYK", "I;16", "I", "F"],
        "jpg": ["L", "RGB", "CMYK"],
        "bmp": ["1", "L", "P", "RGB"],
        "gif": ["P"],
    }
    suffix = pick(random, "png", "png", "tif", "tif", "tif", "jpg", "bmp", "gif")
    mode, dims = pick(random, *modes[suffix]), size(random)
    options: dict[str, Any] = {}
    if suffix == "tif":
        faxes = ["group3", "group4", "tiff_ccitt"] * 2 if mode == "1" else []
        lossy = ["jpeg"] if mode in ("L", "RGB") else []
        codec = pick(random, None, "tiff_lzw", "packbits", "tiff_adobe_deflate", *faxes, *lossy)
        more = [picture(random, mode, dims) for _ in range(pick(random, 0, 2))]
        options = {"compression": codec, "save_all": True, "append_images": more}
    elif suffix == "jpg":
        options = {"progressive": chance(random), "subsampling": pick(random, 0, 2)}
        options |= {"keep_rgb": options["subsampling"] == 0 and chance(random)}
    elif suffix == "png" and mode in ("P", "L", "RGB") and chance(random):
        options = {"transparency": (1, 2, 3) if mode == "RGB" else 1}
    file = folder / f"x.{suffix}"
    picture(random, mode, dims).save(file, **options)
    lossy_file = suffix == "jpg" or options.get("compression") == "jpeg"
    return Case(file, frames_of(file), f"{suffix} {mode} {options}"[:150], tolerance=3 * lossy_file)


def animation(random: Generator, folder: Path) -> Case:
    """Pillow saves only the part of each frame that differs from the one before."""
    mode, dims = pick(random, "L", "RGB", "RGBA", "LA"), size(random)
    frames = [np.array(picture(random, mode, dims))]
    for _ in range(3):
        top, left = random.integers(0, 4, 2)
        frames.append(frames[-1].copy())
        frames[-1][top : top + 3, left : left + 4] = np.array(picture(random, mode, dims))[:3, :4][
            : dims[0] - top, : dims[1] - left
        ]
    # Pillow departs from the standard if it restores a default image, or disposes and blends.
    options: dict[str, Any] = {"default_image": chance(random)}
    if mode == "RGBA" and chance(random, 0.6):
        options["disposal"] = [
            pick(random, 0, 1, 1 if options["default_image"] else 2) for _ in frames
        ]
    elif mode == "RGBA" and not options["default_image"]:
        options["blend"] = 1
        for frame in frames:  # Pillow blends by a rule of its own where alpha is partial.
            frame[..., 3] = np.where(frame[..., 3] > 99, 255, 0)
    first, *rest = map(Image.fromarray, frames)
    first.save(folder / "x.png", save_all=True, append_images=rest, **options)
    return Case(folder / "x.png", frames_of(folder / "x.png"), f"{mode} {options}")


warnings.simplefilter("ignore", DeprecationWarning)
WRITERS: list[Writer] = [tiff, tiff_oddity, stack, geotiff, still, animation]
