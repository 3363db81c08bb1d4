"""Measures fit-all on pretrained networks, and prints a Markdown table.

Usage: many_bench.py TASK COMMAND..., where COMMAND starts coreshape. The task `speed` runs it
beside TensorLy. The tasks `agreement` and `transformer` run the restored networks. They need torch,
timm, scikit-image and transformers, which the other benchmarks do without.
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
TRANSFORMER = "sentence-transformers/all-MiniLM-L6-v2"
BUDGETS = ("60%", "40%", "25%", "10%")
# A network, the order of the arrays to fit, and the budgets.
CASES = (
    (RESNETS[0], 4, BUDGETS),
    (RESNETS[1], 4, ("25%",)),
    ("facebook/detr-resnet-50", 4, ("25%",)),
    (TRANSFORMER, 2, ("25%",)),
)
PHOTOS = ("astronaut", "chelsea", "coffee", "rocket")
CROPS = 25  # Of each photo.
SENTENCES = 200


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
    figures = ("budget used", "equal shares", "mean RRE", "lower bound", "worst", "s", "peak MB")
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
                f"{ours['worst_rre']:.3f}",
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


def factor(network: Any, fits: Path) -> None:
    """Runs the docs' lines, which turn each kernel into three convolutions."""
    lines = re.findall("(?s)```python\n(.*?)```", (ROOT / "docs/many.md").read_text("utf-8"))[0]
    exec(lines.replace("fits.npz", fits.as_posix()), {"model": network})


def check_unusual_layers(command: list[str]) -> None:
    """The docs' lines must keep a layer's padding, and the forward of a subclass."""
    import safetensors.torch
    import timm
    import torch

    network = torch.nn.Sequential(
        torch.nn.Conv2d(16, 24, 3, padding=1, padding_mode="reflect"),
        timm.layers.StdConv2d(24, 16, 3),
    )
    small, fits = FOLDER / "small.safetensors", FOLDER / "fits.npz"
    safetensors.torch.save_model(network, str(small))
    measured([*command, "fit-all", small, "--json", "--budget=30%", "--out", fits])
    subprocess.run([*command, "restore", fits, "--out", small], check=True)
    network.load_state_dict(safetensors.torch.load_file(small))
    images = torch.randn(2, 16, 8, 8)
    expected = network(images)
    factor(network, fits)
    assert isinstance(network[0], torch.nn.Sequential)
    torch.testing.assert_close(network(images), expected, rtol=0, atol=1e-4)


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
    check_unusual_layers(command)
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
            factor(factored, fits)
            torch.testing.assert_close(run(factored, images[:2]), scores[:2], rtol=0, atol=1e-3)
        row(f"`{model}`", " ".join(options), *same)


def sentences() -> list[str]:
    """Seeded sentences of Python's language reference, which comes with Python."""
    from pydoc_data.topics import topics

    text = " ".join(" ".join(topics.values()).split())
    found = sorted(set(re.findall(r"(?<=\. )[A-Z][a-z ,-]{40,160}\.", text)))
    return list(map(str, np.random.default_rng(0).choice(found, SENTENCES, replace=False)))


def in_8_bits(x: Any) -> Any:
    """Rounds each row of a matrix to 255 even steps up to its largest magnitude."""
    step = np.maximum(np.abs(x).max(axis=1, keepdims=True), 1e-30) / 127
    return np.rint(x / step) * step


def transformer(command: list[str]) -> None:
    import torch
    from transformers import AutoModel, AutoTokenizer

    network = AutoModel.from_pretrained(TRANSFORMER).eval()
    tokens = AutoTokenizer.from_pretrained(TRANSFORMER)(
        sentences(), padding=True, return_tensors="pt"
    )

    def embed(arrays: dict[str, Any]) -> Any:
        network.load_state_dict({name: torch.tensor(arrays[name]) for name in network.state_dict()})
        with torch.inference_mode():
            states = network(**tokens).last_hidden_state * tokens.attention_mask[:, :, None]
        return torch.nn.functional.normalize(states.sum(1)).numpy()

    def nearest(embeddings: Any) -> Any:
        return (embeddings @ embeddings.T - 3 * np.eye(SENTENCES)).argmax(1)

    original = load_file(weights(TRANSFORMER))
    matrices = {name: x for name, x in original.items() if x.ndim == 2 and x.dtype.kind == "f"}
    before = embed(original)

    def report(how: str, arrays: dict[str, Any]) -> None:
        after = embed(arrays)
        errors = [np.sum((arrays[k] - x) ** 2) / np.sum(x**2) for k, x in matrices.items()]
        same = np.sum(nearest(after) == nearest(before))
        row(how, f"{np.mean(errors):.2g}", f"{np.sum(before * after, axis=1).mean():.4f}", same)

    columns = ("matrices", "mean RRE", "mean cosine", "same nearest sentence")
    table(f"`{TRANSFORMER}` on {SENTENCES} sentences", *columns)
    fits, restored = FOLDER / "fits.npz", FOLDER / "restored.safetensors"
    for budget in ("75%", "50%", "25%"):
        fit_all(command, TRANSFORMER, 2, "--budget", budget, "--out", str(fits))
        subprocess.run([*command, "restore", fits, "--out", restored], check=True)
        report(f"low rank, {budget}", load_file(restored))
    report("8 bits, 25%", original | {name: in_8_bits(x) for name, x in matrices.items()})


if __name__ == "__main__":
    {"speed": speed, "agreement": agreement, "transformer": transformer}[sys.argv[1]](sys.argv[2:])
