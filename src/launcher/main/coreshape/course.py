"""Finds the notebooks of the course, and runs one in a fresh kernel."""

import argparse
import re
import sys
import tempfile
import time
import warnings
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NoReturn

import nbformat
import psutil
from jupyter_client.manager import AsyncKernelManager
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError

from coreshape import places

ROOT = places.ROOT
NOTEBOOKS = ROOT / "notebooks"
PLOT = "application/vnd.plotly.v1+json"
LINK = re.compile(r"\[([^\]]*)\]\(([^):]*\.ipynb)\)")  # Its words, and the notebook that it opens.
MAY_FAIL = "raises-exception"  # Jupyter's tag for a cell past whose error a run goes on.
# What JJava and IJava tell the terminal of Jupyter as they start and stop.
KERNEL_LOG = re.compile(r"^(\[I .* Loop-|.*\.channels\.Loop .*\nINFO: ).*\n", re.MULTILINE)

# On Windows, pyzmq says that it starts a thread. The other event loop could start no browser.
warnings.filterwarnings("ignore", "Proactor event loop", RuntimeWarning)


def refuse(reason: str) -> NoReturn:
    """Ends a command that was called wrongly."""
    print(f"coreshape: {reason}", file=sys.stderr)
    sys.exit(2)


def notebooks() -> list[Path]:
    """The lessons in order, then what lies in subfolders."""
    found = [p for p in NOTEBOOKS.rglob("*.ipynb") if ".ipynb_checkpoints" not in p.parts]
    return sorted(found, key=lambda path: (len(path.parts), path))


def notebook_path(word: str) -> Path:
    """Reads a command's argument."""
    if not (word.endswith(".ipynb") and Path(word).is_file()):
        raise argparse.ArgumentTypeError(f"there is no notebook '{word}'; name an .ipynb file.")
    return Path(word).resolve()


def read(path: Path) -> Any:
    return nbformat.reads(path.read_text(encoding="utf-8"), as_version=4)


def title(notebook: Any, otherwise: str) -> str:
    prose = "\n".join(cell.source for cell in notebook.cells if cell.cell_type == "markdown")
    heading = re.search(r"^# (.+)", prose, re.MULTILINE)
    return heading[1] if heading else otherwise


def outputs(notebook: Any) -> list[Any]:
    return [output for cell in notebook.cells for output in cell.get("outputs", [])]


@dataclass
class Run:
    notebook: Any
    seconds: float = 0
    peak_bytes: int = 0
    complaints: str = ""
    """The error that stopped the run, and all that went to standard error."""

    def __str__(self) -> str:
        return f"{self.seconds:.0f} s, {self.peak_bytes / 1e6:.0f} MB resident at the peak"


def run(path: Path, kernel: str = "java") -> Run:
    """Runs a notebook from top to bottom, in its own folder. The file is left as it is."""
    return execute(read(path), path.parent, kernel)


def execute(notebook: Any, folder: Path, kernel: str = "java", *java_options: str) -> Run:
    result = Run(notebook)
    for cell in result.notebook.cells:  # Saved outputs past an error must not pass for this run's.
        if cell.cell_type == "code":
            cell.outputs, cell.execution_count = [], None
    manager: Any = AsyncKernelManager(kernel_name=kernel)
    manager.kernel_spec.argv[1:1] = java_options
    for prefix in "JJAVA", "IJAVA":  # A notebook has to bring its own imports and set-up.
        manager.kernel_spec.env.pop(f"{prefix}_STARTUP_SCRIPT", None)

    def measure(**_: object) -> None:
        result.peak_bytes = max(result.peak_bytes, peak_resident(manager.provisioner.pid))

    client: Any = NotebookClient(result.notebook, km=manager, timeout=600, on_cell_executed=measure)
    start = time.monotonic()
    with tempfile.TemporaryFile("w+", encoding="utf-8", errors="replace") as stderr:
        try:
            client.execute(cwd=str(folder), stderr=stderr, cleanup_kc=True)
        except CellExecutionError:
            result.complaints = "The run stopped early.\n"
        stderr.seek(0)
        result.complaints += KERNEL_LOG.sub("", stderr.read())
    result.seconds = time.monotonic() - start
    for number, cell in enumerate(result.notebook.cells, start=1):
        for output in cell.get("outputs", []):
            if output.output_type == "error" and MAY_FAIL not in cell.metadata.get("tags", []):
                result.complaints += "\n".join([f"Cell {number} failed:", *output.traceback, ""])
            elif output.get("name") == "stderr":
                result.complaints += f"Cell {number} wrote to standard error: {output.text}"
    return result


def peak_resident(pid: int) -> int:
    """The most that the process ever held, on Linux; elsewhere, what it holds now."""
    status = Path(f"/proc/{pid}/status")
    if status.exists():
        return 1024 * int(status.read_text().split("VmHWM:")[1].split()[0])
    return int(psutil.Process(pid).memory_info().rss)
