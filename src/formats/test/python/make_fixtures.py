"""Writes src/formats/test/resources/fixtures.zip with the tools that users' files come from.

It needs numpy, scipy, h5py, hdf5storage, nibabel, pillow, tifffile, pandas and pyttb. In the zip,
same/ holds one tensor in every format, other/ holds files with what each should give in
expected.npz, and special/ holds files that need an option or a refusal.
"""

import gzip
import io
import pickle
import shutil
import tempfile
from pathlib import Path
from typing import Any

import h5py
import hdf5storage
import nibabel
import numpy as np
import pandas
import pyttb
import scipy.io
import scipy.sparse
import tifffile
from numpy.typing import NDArray
from PIL import Image

Array = NDArray[Any]
nifti: Any = nibabel  # Only part of it has types.

_i, _j, _k = np.indices((6, 5, 3))
X: Array = ((37 * _i + 11 * _j**2 + 59 * _k + 7 * _i * _j * _k) % 120).astype(float)
BYTES: Array = X.astype("u1")
INTEGERS = ["i1", "i2", "i4", "i8", "u1", "u2", "u4", "u8"]


def save_mat73(path: Path, variables: dict[str, Any], packed: bool = False) -> None:
    options = {"compress": packed, "compress_size_threshold": 0, "store_python_metadata": False}
    hdf5storage.writes(
        variables,
        filename=str(path),
        options=hdf5storage.Options(matlab_compatible=True, **options),
    )


def save_h5(path: Path, data: Array, libver: str = "earliest", **options: Any) -> None:
    with h5py.File(path, "w", libver=libver) as file:
        file.create_dataset("scan/x", data=data, **options)


def save_pages(path: Path, pages: Array, **options: Any) -> None:
    first, *rest = map(Image.fromarray, pages)
    first.save(path, save_all=True, append_images=rest, **options)


def same_arrays(out: Path) -> None:
    np.save(out / "c.npy", X)
    np.save(out / "fortran-big.npy", np.asfortranarray(X.astype(">f4")))
    np.save(out / "long-double.npy", X.astype(np.longdouble))
    for version in (2, 3):
        with (out / f"version{version}.npy").open("wb") as file:
            np.lib.format.write_array(file, X, version=(version, 0))
    np.savez(out / "plain.npz", X)
    np.savez_compressed(out / "packed.npz", x=np.asfortranarray(X), unit="mm", rate=2.5)
    nifti.save(nifti.Nifti1Image(X.astype("i2"), np.eye(4)), out / "plain.nii")
    big = nifti.Nifti1Header(endianness=">")
    nifti.save(nifti.Nifti1Image(X.astype(">f4"), np.eye(4), big), out / "big.nii.gz")
    scipy.io.savemat(out / "v5.mat", {"x": X})
    scipy.io.savemat(out / "v7.mat", {"about": "text", "x": BYTES}, do_compression=True)
    scipy.io.savemat(out / "struct.mat", {"scene": {"cube": X.astype("f4"), "rate": 2.5}})
    save_mat73(out / "v73.mat", {"x": X, "about": "text"})
    save_mat73(out / "v73-packed.mat", {"scene": {"cube": X.astype("f4")}}, packed=True)
    save_h5(out / "plain.h5", X.astype(">i4"))
    save_h5(out / "gzip.h5", X, chunks=(4, 2, 2), compression="gzip", shuffle=True, fletcher32=True)
    save_h5(out / "lzf.h5", BYTES, "v110", chunks=(4, 2, 2), compression="lzf")
    save_h5(out / "growing.h5", X.astype("f2"), "latest", chunks=(1, 4, 2), maxshape=(None, 5, 3))
    compact = h5py.h5p.create(h5py.h5p.DATASET_CREATE)
    compact.set_layout(h5py.h5d.COMPACT)
    save_h5(out / "compact.h5", X, dcpl=compact)


def same_images(out: Path) -> None:
    for name in ("rgb.png", "rgb.bmp", "rgb.tif"):
        Image.fromarray(BYTES).save(out / name)
    save_pages(out / "pages.tif", BYTES, compression="tiff_lzw")
    save_pages(out / "pages-float.tif", X.astype("f4"))
    tifffile.imwrite(out / "big.tif", X.astype("u2"), bigtiff=True, photometric="minisblack")
    (out / "folder").mkdir()
    for name, page in zip(["1__0", "1__5", "1__10", "2__0", "10__0", "10__5"], BYTES, strict=True):
        Image.fromarray(page).save(out / "folder" / f"obj{name}.png")
    (out / "folder" / "readme.txt").write_text("Not an image.")


def same_text(out: Path) -> None:
    days = pandas.date_range("2024-01-30", periods=5)
    index = pandas.MultiIndex.from_product(
        [["Oslo", "Köln", "a, b", "NA", "=1+1", "</script>"], days, [0.5, 2, 10]],
        names=["shop", "day", "dose"],
    )
    series = pandas.Series(X.ravel(), index, name="sales")
    series.to_csv(out / "long.csv")
    series.to_csv(out / "long.tsv", sep="\t", encoding="utf-16")
    series.to_csv(out / "german.csv", sep=";", decimal=",", encoding="utf-8-sig")
    series.reset_index().to_csv(out / "numbered.csv.gz")
    pyttb.export_data(pyttb.tensor(X), str(out / "dense.tns"))
    pyttb.export_data(pyttb.tensor(X).to_sptensor(), str(out / "sparse.tns"))
    entries = (out / "sparse.tns").read_text().split("\n", 4)[4]
    (out / "frostt.tns.gz").write_bytes(gzip.compress(entries.encode(), mtime=0))


def other_arrays(out: Path, expected: dict[str, Array]) -> None:
    for code in [*INTEGERS, "f2", "f4", "b1"]:
        extremes = [np.iinfo(code).min, np.iinfo(code).max] if code in INTEGERS else [-0.1, 6e4]
        values = np.array([[*extremes, 0], [1, 2, 3]], code)
        np.save(out / f"{code}.npy", values.astype(">" + code))
        save_h5(out / f"{code}.h5", values)
        expected |= {f"{code}.npy": values, f"{code}.h5": values}
        if code != "f2":
            scipy.io.savemat(out / f"{code}.mat", {"x": values})
            expected[f"{code}.mat"] = values
    expected["long-double.npy"] = np.array([np.pi, -1e-200, 1e200, 0, np.inf, np.nan])
    np.save(out / "long-double.npy", expected["long-double.npy"].astype(">g"))
    image = nifti.Nifti1Image(X / 7 - 3, np.eye(4), dtype="i2")
    nifti.save(image, out / "scaled.nii")
    expected["scaled.nii"] = nifti.load(out / "scaled.nii").get_fdata()
    scipy.io.savemat(out / "sparse.mat", {"x": scipy.sparse.csc_matrix(X[:, :, 0])})
    expected["sparse.mat"] = X[:, :, 0]
    pyttb.export_data(X[:, :, 0], str(out / "matrix.tns"))
    expected["matrix.tns"] = X[:, :, 0]
    with h5py.File(out / "holes.h5", "w") as file:
        data = file.create_dataset("x", X.shape, "f4", chunks=(2, 2, 2), fillvalue=7.5)
        data[2:4] = X[2:4]
        expected["holes.h5"] = data[:]
    with h5py.File(out / "netcdf.h5", "w") as file:
        data = file.create_dataset("x", data=X.astype("i2"))
        data.attrs.update(scale_factor=[0.5], add_offset=10.0, _FillValue=np.int16(59))
        expected["netcdf.h5"] = np.where(X == 59, np.nan, X / 2 + 10)
    noise = np.random.default_rng(1).integers(0, 256, (8, 40), "u1")
    save_h5(out / "lzf-noise.h5", noise, chunks=(2, 40), compression="lzf")
    expected["lzf-noise.h5"] = noise


def other_images(out: Path, expected: dict[str, Array]) -> None:
    grey, rgba = BYTES[:, :, 0] * 2, np.dstack([BYTES, 255 - BYTES[:, :, 1]])
    deep = grey.astype("u2") * 270
    for name, pixels in {"grey": grey, "la": rgba[:, :, 2:], "rgba": rgba, "16": deep}.items():
        for suffix in ("png", "tif"):
            Image.fromarray(pixels).save(out / f"{name}.{suffix}")
            expected[f"{name}.{suffix}"] = pixels
    palette = Image.fromarray(BYTES).quantize(12)
    for suffix in ("png", "gif", "tif", "bmp"):
        palette.save(out / f"palette.{suffix}")
        expected[f"palette.{suffix}"] = np.asarray(palette.convert("RGB"))
    palette.save(out / "clear.png", transparency=3)
    expected["clear.png"] = np.asarray(Image.open(out / "clear.png").convert("RGBA"))
    for suffix in ("png", "tif"):
        Image.fromarray(grey > 100).save(out / f"bits.{suffix}")
        expected[f"bits.{suffix}"] = (grey > 100) * 255
    for name, pixels in {"grey.jpg": grey, "rgb.jpg": BYTES}.items():
        Image.fromarray(pixels).save(out / name, subsampling=0)
        expected[name] = np.asarray(Image.open(out / name))
    for code in ("i1", "i2", "i4", "u2", "u4", "f4", "f8"):
        top = np.iinfo(code).max / 120 if code in INTEGERS else 0.37
        pages = ((X if code[0] == "u" else X - 60) * top).astype(code)
        tifffile.imwrite(out / f"{code}.tif", pages, photometric="minisblack", byteorder=">")
        expected[f"{code}.tif"] = pages
    bands = X.transpose(1, 2, 0).astype("u2") * 500
    tiffs: dict[str, tuple[Array, dict[str, Any]]] = {
        "bands.tif": (bands, {"photometric": "minisblack", "planarconfig": "contig"}),
        "rgb16.tif": (X.astype("u2") * 500, {"compression": "zlib", "predictor": True}),
        "rgb-float.tif": (X.astype("f4") - 60.5, {"photometric": "rgb"}),
        "tiled.tif": (np.tile(deep, (4, 4)), {"tile": (16, 16)}),
        "bands-float.tif": (
            bands / np.float32(7) - 9,
            {"photometric": "minisblack", "planarconfig": 1},
        ),
        "packed-float.tif": (deep / np.float32(7) - 9, {"compression": "zlib"}),
        "tiled-double.tif": (np.tile(deep, (4, 4)) / 7 - 9, {"tile": (16, 16)}),
        "rgba-float.tif": (rgba / np.float32(7) - 9, {"photometric": "rgb"}),
    }
    for name, (pixels, options) in tiffs.items():
        tifffile.imwrite(out / name, pixels, **options)
        expected[name] = pixels
    tifffile.imwrite(
        out / "planes.tif", BYTES.transpose(2, 0, 1), photometric="rgb", planarconfig=2
    )
    expected["planes.tif"] = BYTES
    for code in ("u2", "f4"):
        planes = (X * 500).astype(code)
        tifffile.imwrite(
            out / f"planes-{code}.tif", planes, photometric="minisblack", planarconfig=2
        )
        expected[f"planes-{code}.tif"] = planes.transpose(1, 2, 0)
    tifffile.imwrite(out / "white.tif", 255 - grey, photometric="miniswhite")
    expected["white.tif"] = np.asarray(Image.open(out / "white.tif"))
    (out / "mixed").mkdir()
    Image.fromarray(grey).save(out / "mixed" / "a.png")
    Image.fromarray(rgba).save(out / "mixed" / "B.PNG")
    expected["mixed"] = np.stack([np.asarray(Image.fromarray(grey).convert("RGBA")), rgba])


def other_text(out: Path, expected: dict[str, Array]) -> None:
    matrix = X[:, :, 1] / 8 - 3.03125
    frame = pandas.DataFrame(matrix)
    frame.to_csv(out / "frame.csv")
    frame.to_csv(out / "frame-no-index.csv", index=False)
    frame.set_axis(list("abcde"), axis=1).to_csv(out / "named.csv", index=False)
    frame.set_axis(list("uvwxyz")).rename_axis("site").to_csv(out / "rows.tsv", sep="\t")
    np.savetxt(out / "savetxt.txt", matrix, header="Made by savetxt")
    np.savetxt(out / "savetxt.csv", matrix, delimiter=",", header="a,b,c,d,e")
    texts = [path for path in out.iterdir() if path.suffix in (".csv", ".tsv", ".txt")]
    expected |= {path.name: matrix for path in texts}


def special(out: Path) -> None:
    two = {"x": X, "y": 2 * X[0]}
    np.savez(out / "two.npz", x=two["x"], y=two["y"])
    scipy.io.savemat(out / "two.mat", two, do_compression=True)
    save_mat73(out / "two73.mat", two)
    with h5py.File(out / "two.h5", "w") as file:
        file.update(two)
        file["loop"] = file["/"]
        file["elsewhere"] = h5py.ExternalLink("complex.h5", "/scan/x")
    cells = np.empty(2, object)
    cells[:] = [X[0], X]
    scipy.io.savemat(out / "cell.mat", {"runs": cells})
    np.save(out / "complex.npy", X * 1j)
    scipy.io.savemat(out / "complex.mat", {"x": X * 1j})
    save_mat73(out / "complex73.mat", {"x": X * 1j})
    save_h5(out / "complex.h5", X * 1j)
    nifti.save(nifti.Nifti1Image(X.astype("c8"), np.eye(4)), out / "complex.nii")
    nifti.save(nifti.Nifti2Image(X, np.eye(4)), out / "nifti2.nii")
    np.save(out / "objects.npy", np.array([{}, 1], object))
    (out / "pickle.npy").write_bytes(pickle.dumps([1.0]))
    np.save(out / "records.npy", np.zeros(3, [("a", "f8"), ("shape", "i4")]))
    np.save(out / "words.npy", np.array(["a", "b"]))
    np.save(out / "scalar.npy", 1.5)
    np.save(out / "hollow.npy", np.zeros((3, 0)))
    scipy.io.savemat(out / "v4.mat", {"x": X[0]}, format="4")
    save_pages(out / "animated.gif", BYTES)
    with h5py.File(out / "huge.h5", "w") as file:
        file.create_dataset("x", (10**5,) * 3, "f8", chunks=(2, 2, 2))[0, 0, 0] = 1
    save_h5(out / "newest.h5", X, "latest", compression="gzip")
    tifffile.imwrite(out / "half.tif", X[0].astype("f2"))
    tifffile.imwrite(out / "big-float.tif", X[0], bigtiff=True)
    jpeg = io.BytesIO()
    Image.fromarray(np.tile(BYTES, (9, 9, 1))).save(jpeg, "JPEG")
    (out / "cut.jpg").write_bytes(jpeg.getvalue()[:-200])
    (out / "sizes").mkdir()
    for number, pixels in enumerate([BYTES[:4], BYTES, BYTES]):
        Image.fromarray(pixels).save(out / "sizes" / f"{number}.png")


def main() -> None:
    with tempfile.TemporaryDirectory() as temporary:
        root = Path(temporary)
        for name in ("same", "other", "special"):
            (root / name).mkdir()
        for write_same in (same_arrays, same_images, same_text):
            write_same(root / "same")
        expected: dict[str, Array] = {}
        for write_other in (other_arrays, other_images, other_text):
            write_other(root / "other", expected)
        doubles: dict[str, Any] = {name: array.astype(float) for name, array in expected.items()}
        np.savez(root / "expected.npz", **doubles)
        special(root / "special")
        shutil.make_archive(str(Path(__file__).parents[1] / "resources/fixtures"), "zip", root)


if __name__ == "__main__":
    main()
