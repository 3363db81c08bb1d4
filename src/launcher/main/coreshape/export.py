"""Runs the course and saves it as HTML pages whose plots and formulas work offline."""

import argparse
import html
import json
import os
import re
import shutil
import sys
from importlib import resources
from pathlib import Path
from typing import Any

import nbformat
from nbconvert.exporters.html import HTMLExporter

from coreshape import course, places

# JupyterLab's look, with local scripts in place of those that nbconvert loads from the network.
TEMPLATE = r"""
{% extends 'lab/index.html.j2' %}
{% block html_head_js %}<script src="{{ resources.top }}/plotly.js"></script>{% endblock %}
{% block html_head_js_mermaidjs %}{% endblock %}
{% block html_head_js_mathjax %}
<script>MathJax = {tex: {inlineMath: [['$', '$'], ['\\(', '\\)']]}};</script>
<script defer src="{{ resources.top }}/mathjax.js"></script>
{% endblock %}
{% block html_head_css %}<style>main { max-width: 66rem; margin: auto; }</style>{% endblock %}
"""


def plot_html(figure: dict[str, Any]) -> str:
    config = {"responsive": True, "displaylogo": False, **figure.get("config", {})}
    script = json.dumps({**figure, "config": config}).replace("<", "\\u003c")
    place = "document.currentScript.previousElementSibling"
    size = f"width:100%;height:{figure.get('layout', {}).get('height', 450)}px"
    return f"<div style='{size}'></div><script>Plotly.newPlot({place}, {script});</script>"


def write_page(notebook: Any, page: Path, folder: Path) -> None:
    for cell in notebook.cells:
        if cell.cell_type == "markdown":
            cell.source = re.sub(r"(\]\([^):]*)\.ipynb\b", r"\1.html", cell.source)
        elif cell.cell_type == "code":  # A progress line leaves an empty output behind.
            cell.outputs = [output for output in cell.outputs if output.get("data") != {}]
    for output in course.outputs(notebook):
        if course.PLOT in output.get("data", {}):
            output.data = {"text/html": plot_html(output.data[course.PLOT])}
    notebook.metadata.title = course.title(notebook, page.stem)
    top = Path(os.path.relpath(folder, page.parent)).as_posix()
    exporter: Any = HTMLExporter(raw_template=TEMPLATE, embed_images=True)
    text, _ = exporter.from_notebook_node(notebook, {"top": top})
    page.parent.mkdir(parents=True, exist_ok=True)
    page.write_text(text, encoding="utf-8")


def main() -> None:
    parser = argparse.ArgumentParser("coreshape export", description=__doc__)
    parser.add_argument("notebooks", nargs="*", type=course.notebook_path, help="default: all")
    out = Path("course") if places.INSTALLED else course.ROOT / "target/course"
    parser.add_argument("--out", type=Path, default=out, help="default: %(default)s")
    parser.add_argument("--mathjax", type=Path, required=True, help=argparse.SUPPRESS)
    call = parser.parse_args()
    paths = call.notebooks or course.notebooks()
    common = os.path.commonpath([path.parent for path in paths])

    call.out.mkdir(parents=True, exist_ok=True)
    plotly = resources.files("plotly") / "package_data/plotly.min.js"
    (call.out / "plotly.js").write_bytes(plotly.read_bytes())
    shutil.copy(next(call.mathjax.rglob("tex-svg-full.js")), call.out / "mathjax.js")
    contents = "# The coreshape course\n\n"
    for path in paths:
        run = course.run(path)
        if run.complaints:
            sys.exit(f"{path} failed:\n{run.complaints}")
        page = path.relative_to(common).with_suffix(".html")
        write_page(run.notebook, call.out / page, call.out)
        label = html.escape(run.notebook.metadata.title)
        contents += f"- [{label}](<{page.as_posix()}>)\n"
        print(f"{page}: {run}", file=sys.stderr)
    index = nbformat.v4.new_notebook(cells=[nbformat.v4.new_markdown_cell(contents)])
    write_page(index, call.out / "index.html", call.out)
    print(call.out / "index.html")


if __name__ == "__main__":
    main()
