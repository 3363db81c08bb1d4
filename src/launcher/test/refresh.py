"""Runs lessons and saves them with their outputs, each plot and drawing as a small picture."""

import argparse
import base64
import io
import sys
from importlib import resources
from pathlib import Path
from typing import Any

import numpy as np
from PIL import Image
from playwright.sync_api import Locator, Page

import browser
import check
import stored
from coreshape import course

WIDTH = 820  # CSS pixels: the column of a notebook viewer.
SHARPNESS = 1.5  # Pixels of the picture for each of those.
UNSEEN_ERROR = 150  # A squared distance of RGBA colours, which no reader will notice.
# The ground stays transparent, and text takes the grey of Theme.INK, which both themes can show.
SHEET = f"""<!doctype html>
<body style="margin: 0; color: #7a7a7a; font: 14px system-ui, sans-serif">
<div id="sheet" style="width: {WIDTH}px"></div>"""
PLOT = """async plot => {
  sheet.innerHTML = "<div></div>";
  const layout = {height: 450, ...plot.layout, width: sheet.clientWidth};
  await Plotly.newPlot(sheet.firstChild, plot.data, layout, {staticPlot: true});
}"""
MARKUP = """async markup => {
  sheet.innerHTML = markup;
  await Promise.all([...sheet.querySelectorAll("img")].map(image => image.decode()));
}"""
SWAP = """(svg, [png, width]) => {
  const alt = svg.alt ?? svg.ariaLabel ?? svg.querySelector(":scope > title")?.textContent;
  const src = "data:image/png;base64," + png;
  svg.replaceWith(Object.assign(new Image(width), {alt: alt ?? "A drawing", src}));
}"""


def palette_png(picture: Image.Image) -> bytes:
    """In 256 colours. Pillow's method for transparent pictures would put bands into heat maps."""
    pixels = np.asarray(picture).view(np.uint32).ravel()
    packed, where, counts = np.unique(pixels, return_inverse=True, return_counts=True)
    colours = packed.view(np.uint8).reshape(-1, 4)
    seen = colours.astype(np.float32)
    seen[:, :3] *= seen[:, 3:] / 255
    # The palette takes the colour that it serves worst so far, with a bias to common ones.
    weights = np.sqrt(counts)
    errors, nearest = np.full(len(colours), 1e9), np.zeros(len(colours), np.uint8)
    palette: list[int] = []
    while len(palette) < 256 and errors.max() > UNSEEN_ERROR:
        palette.append(int(np.argmax(errors * weights)))
        distances = ((seen - seen[palette[-1]]) ** 2).sum(axis=1)
        nearest[distances < errors] = len(palette) - 1
        errors = np.minimum(errors, distances)
    small = Image.frombytes("P", picture.size, nearest[where].tobytes())
    small.putpalette(colours[palette].tobytes(), "RGBA")
    file = io.BytesIO()
    small.save(file, "PNG", optimize=True)
    return file.getvalue()


def photograph(element: Locator) -> tuple[str, int]:
    """The picture in base 64, and the width at which to show it."""
    picture = Image.open(io.BytesIO(element.screenshot(omit_background=True))).convert("RGBA")
    return base64.b64encode(palette_png(picture)).decode(), round(picture.width / SHARPNESS)


def freeze(output: Any, page: Page) -> None:
    """Puts pictures in the place of plots and drawings, which need a script or trust to show."""
    data = output.get("data", {})
    markup = data.get("text/html", data.get("image/svg+xml", ""))
    sheet = page.locator("#sheet")
    if course.PLOT in data:
        page.evaluate(PLOT, data[course.PLOT])
        png, width = photograph(sheet)
    elif "<svg" in markup or "data:image/svg" in markup:
        page.evaluate(MARKUP, markup)
        drawings = sheet.locator("svg, img[src^='data:image/svg']")
        while drawings.count():
            png, width = photograph(drawings.first)
            drawings.first.evaluate(SWAP, [png, width])
        if sheet.inner_text().strip() or sheet.locator("img").count() > 1:  # A card keeps its text.
            output.data = {"text/html": sheet.inner_html(), "text/plain": data["text/plain"]}
            return
    else:
        return
    output.data = {"image/png": png, "text/plain": data.get("text/plain", "A picture")}
    output.metadata = {"image/png": {"width": width}}


def settled(outputs: list[Any]) -> list[Any]:
    """Drops spent progress lines, and joins text that the kernel sent in pieces."""
    kept: list[Any] = []
    for output in outputs:
        if output.output_type == "stream" and kept and kept[-1].get("name") == output.name:
            kept[-1].text += output.text
        elif output.get("data") != {}:
            kept.append(output)
    return kept


def refresh(path: Path, kernel: str) -> str:
    """Rewrites the lesson, or leaves it as it is and returns what is wrong."""
    before = path.read_bytes()
    run = course.run(path, kernel)
    if faults := check.faults(run):
        return faults
    with browser.chromium(SHARPNESS) as (page, _):
        page.set_content(SHEET)
        plotly = resources.files("plotly") / "package_data/plotly.min.js"
        page.add_script_tag(content=plotly.read_text(encoding="utf-8"))
        for cell in run.notebook.cells:
            if cell.cell_type == "code":
                cell.outputs = settled(cell.outputs)
                for output in cell.outputs:
                    freeze(output, page)
    run.notebook.metadata.coreshape = stored.fingerprint(run.notebook)
    content = stored.text(run.notebook)
    if faults := "\n".join(stored.faults(content)):
        return faults
    if path.read_bytes() != before:
        return "It was edited during the run; refresh it again."
    stored.write(path, content)
    print(f"{path.name}: {run}, {len(content.encode()) / 1000:.0f} kB", flush=True)
    return ""


def main() -> None:
    parser = argparse.ArgumentParser("coreshape refresh", description=__doc__)
    parser.add_argument("notebooks", nargs="*", type=course.notebook_path, help="default: all")
    parser.add_argument("--kernel", default="java", help="the name of another installed kernel")
    call = parser.parse_args()
    failed = False
    for path in call.notebooks or course.notebooks():
        if faults := refresh(path, call.kernel):
            print(f"{path.name} is left as it was.\n{faults}", file=sys.stderr)
            failed = True
    sys.exit(1 if failed else 0)


if __name__ == "__main__":
    main()
