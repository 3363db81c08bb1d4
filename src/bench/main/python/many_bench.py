"""Measures fit-all on pretrained networks, and prints a Markdown table.

Usage: many_bench.py TASK COMMAND..., where COMMAND starts coreshape. The task `speed` runs it
beside TensorLy. The task `agreement` runs the restored networks, and needs torch, timm and
scikit-image, which the other benchmarks do without.
"""

import re
import subprocess
import sys
import time
from pathlib import Path
from typing import Any
from urllib.request import urlretrieve

import numpy as np
from safetensors.numpy import load_file

from measuring import FOLDER, ROOT, measured, row, table, warm_up

RESNETS = ("timm/resnet18.a1_in1k", "timm/resnet50.a1_in1k")
BUDGETS = ("60%", "40%", "25%", "10%")
# A network, the order of the arrays to fit, and the budgets.
CASES = (
    (RESNETS[0], 4, BUDGETS),
    (RESNETS[1], 4, ("25%",)),
    ("facebook/detr-resnet-50", 4, ("25%",)),
    ("sentence-transformers/all-MiniLM-L6-v2", 2, ("25%",)),
)
PHOTOS = ("astronaut", "chelsea", "coffee", "rocket")
CROPS = 25  # Of each photo.


def weights(model: str) -> Path:
    file = FOLDER / f"{model.replace('/', '--')}.safetensors"
    if not file.exists():
        part = file.with_suffix(".part")
        urlretrieve(f"https://huggingface.co/{model}/resolve/main/model.safetensors", part)
        part.replace(file)
    return file


def fit_all(command: list[str], model: str, order: int, *options: str) -> Any:
    """The answer for all arrays of one order, with the whole process's time and peak memory."""
    file = weights(model)
    arrays = load_file(file).items()
    names = [f"--match={name}" for name, x in arrays if x.ndim == order and x.dtype.kind == "f"]
    return measured([*command, "fit-all", file, "--json", *names, *options])


def tensorly_at(arrays: dict[str, Any], answer: Any) -> tuple[float, float]:
    """The seconds and the mean RRE of partial_tucker, with its defaults, at the answer's ranks."""
    from tensorly.decomposition import partial_tucker
    from tensorly.tenalg import multi_mode_dot

    seconds = errors = 0.0
    for fit in answer["tensors"]:
        x = arrays[fit["name"]]
        if ranks := {n: rank for n, rank in enumerate(fit["shape"]) if rank < x.shape[n]}:
            start = time.perf_counter()
            (core, factors), _ = partial_tucker(x, list(ranks.values()), list(ranks))
            seconds += time.perf_counter() - start
            residual = x - multi_mode_dot(core, factors, list(ranks))
            errors += np.sum(residual**2, dtype=float) / np.sum(x**2, dtype=float)
    return seconds, errors / len(answer["tensors"])


def speed(command: list[str]) -> None:
    warm_up(command)
    figures = ("budget used", "equal shares", "mean RRE", "lower bound", "s", "peak MB")
    table("Many tensors", "network", "budget", *figures, "TensorLy: mean RRE", "s")
    for model, order, budgets in CASES:
        for budget in budgets:
            ours = fit_all(command, model, order, "--budget", budget)
            seconds, rre = tensorly_at(load_file(weights(model)), ours)
            row(
                f"`{model}`, {len(ours['tensors'])} tensors",
                budget,
                f"{100 * ours['parameters'] / ours['entries'] / float(budget[:-1]):.3%}",
                *(f"{ours[k]:.4f}" for k in ("equal_mean_rre", "mean_rre", "mean_rre_lower_bound")),
                f"{ours['process']:.1f}",
                round(ours["peak"] / 1e6),
                f"{rre:.4f}",
                f"{seconds:.1f}",
            )


def crops() -> Any:
    """Seeded squares of at least half a photo's height, as a network for ImageNet takes them."""
    import skimage
    from timm.data import IMAGENET_DEFAULT_MEAN, IMAGENET_DEFAULT_STD

    rng = np.random.default_rng(0)
    squares = []
    for photo in (getattr(skimage.data, name)() for name in PHOTOS):
        for side in rng.integers(len(photo) // 2, len(photo), CROPS):
            top, left = (rng.integers(length - side) for length in photo.shape[:2])
            square = photo[top : top + side, left : left + side]
            squares.append(skimage.transform.resize(square, (224, 224)))
    scaled = (np.array(squares) - IMAGENET_DEFAULT_MEAN) / IMAGENET_DEFAULT_STD
    return scaled.transpose(0, 3, 1, 2).astype("f")


def agreement(command: list[str]) -> None:
    import safetensors.torch
    import timm
    import torch

    def run(network: Any, batch: Any) -> Any:
        with torch.inference_mode():
            return torch.cat([network.eval()(some) for some in batch.split(10)])

    def load(model: str, file: Path) -> Any:
        network = timm.create_model(model.removeprefix("timm/"))
        network.load_state_dict(safetensors.torch.load_file(file))
        return network

    images = torch.from_numpy(crops())
    fits, restored = FOLDER / "fits.npz", FOLDER / "restored.safetensors"
    recipe = re.findall("(?s)```python\n(.*?)```", (ROOT / "docs/many.md").read_text("utf-8"))[0]
    table(f"Same top class, of {len(images)} crops", "network", "options", *BUDGETS)
    model = RESNETS[0]
    classes = run(load(model, weights(model)), images).argmax(1)
    for options in ([], ["--whole", "2,3"]):
        same = []
        for budget in BUDGETS:
            fit_all(command, model, 4, "--budget", budget, "--out", str(fits), *options)
            subprocess.run([*command, "restore", fits, "--out", restored], check=True)
            scores = run(load(model, restored), images)
            same.append(int((scores.argmax(1) == classes).sum()))
            # The docs' three convolutions must compute what the restored kernels do.
            factored = load(model, weights(model))
            exec(recipe.replace("fits.npz", fits.as_posix()), {"model": factored})
            torch.testing.assert_close(run(factored, images[:2]), scores[:2], rtol=0, atol=1e-3)
        row(f"`{model}`", " ".join(options), *same)


if __name__ == "__main__":
    {"speed": speed, "agreement": agreement}[sys.argv[1]](sys.argv[2:])
