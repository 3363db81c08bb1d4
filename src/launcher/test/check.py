"""Runs notebooks in fresh kernels, and holds them to the rules of the course."""

import argparse
import sys
from pathlib import Path
from typing import Any

import browser
import slips
import stored
from coreshape import course

MEMORY_LIMIT = 2e9  # Binder's.


def faults(run: course.Run) -> str:
    too_large = run.peak_bytes >= MEMORY_LIMIT
    return run.complaints + ("The kernel held more than 2 GB." if too_large else "")


def show(notebook: Any) -> None:
    for number, cell in enumerate(notebook.cells, start=1):
        for output in cell.get("outputs", []):
            text = output.get("text") or output.get("data", {}).get("text/plain")
            if text:
                print(f"--- cell {number}\n{text.rstrip()}")


def photograph(path: Path, folder: Path, kernel: str | None) -> None:
    """Without a kernel, the pictures show the outputs that the file holds."""
    with browser.lab(path.parent) as server, browser.chromium() as (page, _):
        if kernel:
            browser.run_all(page, server, path.name, kernel)
        else:
            browser.open_notebook(page, server, path.name)
        print(*browser.screenshots(page, folder / path.stem), sep="\n")


def main() -> None:
    parser = argparse.ArgumentParser("coreshape check", description=__doc__)
    parser.add_argument("notebooks", nargs="*", type=course.notebook_path, help="default: all")
    parser.add_argument("--kernel", default="java", help="the name of another installed kernel")
    job = parser.add_mutually_exclusive_group()
    job.add_argument("--show", action="store_true", help="print the outputs as text")
    job.add_argument("--screenshots", type=Path, metavar="DIR", help="run in JupyterLab instead")
    job.add_argument("--clean", action="store_true", help="only strip the files of their outputs")
    parser.add_argument("--as-saved", action="store_true", help="take screenshots without a run")
    parser.add_argument("--tried", action="store_true", help="take the values of `// try` comments")
    call = parser.parse_args()
    if call.as_saved and not call.screenshots:
        parser.error("--as-saved goes with --screenshots DIR.")
    if call.tried and (call.screenshots or call.clean):
        parser.error("--tried goes with --show, or alone.")
    failed = False
    for path in call.notebooks or course.notebooks():
        if call.clean:
            stored.write(path, stored.text(stored.without_outputs(course.read(path))))
        elif call.screenshots:
            photograph(path, call.screenshots, None if call.as_saved else call.kernel)
        else:
            lesson = course.read(path)
            lesson = slips.with_other_numbers(lesson) if call.tried else lesson
            run = course.execute(lesson, path.parent, call.kernel)
            if call.show:
                show(run.notebook)
            print(f"{path.name}: {run}\n{faults(run)}".rstrip())
            failed = failed or bool(faults(run))
    sys.exit(1 if failed else 0)


if __name__ == "__main__":
    main()
