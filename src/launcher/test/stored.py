"""The form in which notebooks are committed, and what can be wrong with it."""

import copy
import hashlib
import json
import re
import tempfile
from pathlib import Path
from typing import Any

import nbformat

from coreshape import course, lessons

MOST_BYTES = 700_000
KERNEL = {"display_name": "Java (coreshape)", "language": "java", "name": "java"}
KEPT_IN_CELLS = ("tags", "jupyter")
# All that code hosts show, and JupyterLab before it trusts a notebook.
STATIC = {"text/plain", "text/html", "text/markdown", "text/latex", "image/png", "image/jpeg"}
NOT_STATIC = re.compile(r"<(svg|script|iframe)\b|data:image/svg")
USUAL_FOLDERS = r"/(home|Users|root|tmp|private|var/folders)/|[A-Z]:\\"


def text(notebook: Any) -> str:
    """The notebook with nbgrader's metadata, and without what editors and kernels note in it."""
    notebook = copy.deepcopy(notebook)
    own = {key: value for key, value in notebook.metadata.items() if key == "coreshape"}
    notebook.metadata = {"kernelspec": KERNEL, "language_info": {"name": "java"}, **own}
    for cell in notebook.cells:
        kept = {key: cell.metadata.get(key) for key in KEPT_IN_CELLS}
        kept["nbgrader"] = lessons.nbgrader_metadata(cell)
        cell.metadata = {key: value for key, value in kept.items() if value}
    return f"{nbformat.writes(nbformat.from_dict(notebook))}\n"


def write(path: Path, content: str) -> None:
    """Replaces the file in one step, since it is the only copy of the lesson's source."""
    draft = path.with_name(f".{path.name}.next")
    draft.write_text(content, encoding="utf-8")
    draft.replace(path)


def without_outputs(notebook: Any) -> Any:
    notebook = copy.deepcopy(notebook)
    notebook.metadata.pop("coreshape", None)
    for cell in notebook.cells:
        if cell.cell_type == "code":
            cell.outputs, cell.execution_count = [], None
    return notebook


def fingerprint(notebook: Any) -> dict[str, str]:
    """Ties the outputs to the code that made them. Prose is free to change."""
    code = [cell for cell in notebook.cells if cell.cell_type == "code"]
    parts = {"code": [cell.source for cell in code], "outputs": [cell.outputs for cell in code]}
    return {
        name: hashlib.sha256(json.dumps(part, sort_keys=True).encode()).hexdigest()[:16]
        for name, part in parts.items()
    }


def faults(content: str) -> list[str]:
    """What keeps a lesson of this content from being committed."""
    notebook = nbformat.reads(content, as_version=4)
    found = []
    noted = notebook.metadata.get("coreshape", {})
    for name, now in fingerprint(notebook).items():
        if noted.get(name) != now:
            found.append(f"Its {name} changed since the last refresh.")
    if content != text(notebook):
        found.append("Its metadata or layout is not that of a refresh.")
    if (size := len(content.encode())) > MOST_BYTES:
        found.append(f"It has {size / 1000:.0f} kB, and may have {MOST_BYTES // 1000}.")
    for cell in notebook.cells:
        for output in cell.get("outputs", []):
            data = output.get("data", {"text/plain": output.get("text", "")})
            if data.keys() - STATIC or NOT_STATIC.search(data.get("text/html", "")):
                found.append(f"The cell {cell.id} has an output that a viewer would not show.")
            words = " ".join(str(value) for kind, value in data.items() if kind.startswith("text/"))
            if path := machine_path(re.sub(r"base64,[\w+/=]+", "", words)):
                found.append(f"The cell {cell.id} prints a path of this machine, {path}.")
    return found


def machine_path(words: str) -> str | None:
    folders = {course.ROOT, Path.home(), Path(tempfile.gettempdir())}
    here = "|".join(re.escape(f"{folder}/") for folder in folders if folder.name)
    found = re.search(rf"(?<![\w.~])({USUAL_FOLDERS}|{here})[^\s<\"']*", words)
    return found[0] if found else None
