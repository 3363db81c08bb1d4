"""What the benchmarks of whole commands share: their time and memory, and Markdown tables."""

import json
import re
import subprocess
import time
from pathlib import Path
from typing import Any

ROOT = Path(__file__).parents[4]
FOLDER = ROOT / "target/bench"
FOLDER.mkdir(parents=True, exist_ok=True)


def warm_up(command: list[str]) -> None:
    """The first fit builds the library if need be, and leaves parsed classes for later starts."""
    subprocess.run(
        [*command, "fit", "sample:covid", "--budget=9%"], check=True, capture_output=True
    )


def measured(call: list[Any]) -> Any:
    """The JSON that a command prints, with its whole `process` time and its `peak` memory."""
    start, peak = time.perf_counter(), 0
    with (FOLDER / "answer.json").open("w+") as out, subprocess.Popen(call, stdout=out) as process:
        while process.poll() is None:  # The peak that wait4 gives would count this process in.
            status = Path(f"/proc/{process.pid}/status").read_text()
            peak = max([peak, *map(int, re.findall(r"VmHWM:\s*(\d+)", status))])
            time.sleep(0.02)
        out.seek(0)
        return json.load(out) | {"process": time.perf_counter() - start, "peak": 1024 * peak}


def row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def table(title: str, *columns: str) -> None:
    print(f"\n### {title}\n")
    row(*columns)
    row(*["---"] * len(columns))
