"""Displays and long work in a live kernel. CORESHAPE_KERNEL names another one to test."""

import os
import time
from collections.abc import Iterator
from typing import Any

import psutil
import pytest
from jupyter_client.manager import start_new_kernel

SET_UP = """import io.github.coreshape.*; import io.github.coreshape.io.*;
import io.github.coreshape.packing.*; import io.github.coreshape.tensor.*;
import io.github.coreshape.report.*; import io.github.coreshape.tucker.*;
io.github.coreshape.notebook.Notebook.setUp();"""


class Kernel:
    def __init__(self) -> None:
        name = os.environ.get("CORESHAPE_KERNEL", "java")
        self.manager: Any
        self.manager, self.client = start_new_kernel(kernel_name=name)
        self.process = psutil.Process(self.manager.provisioner.pid)

    def run(self, code: str) -> list[Any]:
        messages: list[Any] = []
        reply = self.client.execute_interactive(code, timeout=120, output_hook=messages.append)
        assert reply["content"]["status"] == "ok", reply["content"]
        return messages

    def shown(self, code: str) -> Any:
        [result] = (m for m in self.run(code) if m["msg_type"] == "execute_result")
        return result["content"]["data"]

    def value(self, code: str) -> str:
        return str(self.shown(code)["text/plain"])

    def await_message(self, kind: str) -> Any:
        while (message := self.client.get_iopub_msg(timeout=120))["msg_type"] != kind:
            assert message["msg_type"] != "error", message["content"]
        return message["content"]


@pytest.fixture(scope="module")
def kernel() -> Iterator[Kernel]:
    started = Kernel()
    started.run(SET_UP)
    yield started
    started.client.stop_channels()
    started.manager.shutdown_kernel(now=True)


@pytest.mark.parametrize(
    ("code", "part"),
    [
        ("small", "from -7.5 to 4"),
        ("small.toArray()", "-7.5"),
        ("new Shape[] {Shape.of(2, 3)}", "2x3"),
        ("small.toINDArray()", "-7.5"),
        ("Hosvd.of(small)", "7.5"),
        ("Hosvd.of(small).packing(9)", "56.25"),
        ("Hosvd.of(small).truncate(Shape.of(1, 1))", "-7.5"),
        ("CoreShape.fit(small, Shape.of(1, 1))", "40.0%"),
        ("Projection.of(CoreShape.fit(small, Shape.of(1, 1)), small, 0)", "component_"),
        ('new Picture("<svg xmlns=\'http://www.w3.org/2000/svg\'/>", "Nothing")', "Nothing"),
    ],
)
def test_a_value_shows_its_contents_as_html_and_as_text(
    kernel: Kernel, code: str, part: str
) -> None:
    data = kernel.shown("Tensor small = Tensor.of(new double[] {-7.5, 0, 0, 4}, 2, 2);" + code)
    assert part in data["text/html"] and part in data["text/plain"]


def test_other_values_show_as_before(kernel: Kernel) -> None:
    assert kernel.shown("Shape.of(2, 3)") == {"text/plain": "2x3"}
    assert kernel.shown('"<b>"') == {"text/plain": "<b>"}


def test_a_cell_run_100_times_does_not_grow_the_kernel(
    kernel: Kernel, capsys: pytest.CaptureFixture[str]
) -> None:
    resident = []
    for run in range(100):  # Each run differs, as after an edit, and loads 3.7 MB at the least.
        kernel.run(f"Tensor x = Samples.kinetic().slice(0, {run % 64}); Samples.kinetic()")
        kernel.run(
            f"Tensor y = {run} < 0 ? x : Samples.kinetic(); CoreShape.fit(y, Budget.of(1000))"
        )
        resident.append(kernel.process.memory_info().rss / 1e6)
    early, late = max(resident[10:40]), max(resident[70:])
    with capsys.disabled():
        print(f"({early:.0f} MB early, {late:.0f} MB late) ", end="")
    assert late - early < 150  # Keeping either tensor of each run would add 220 MB.


def test_an_interrupt_stops_a_fit_and_leaves_the_kernel_usable(
    kernel: Kernel, capsys: pytest.CaptureFixture[str]
) -> None:
    kernel.run("Tensor pines = Samples.indianPines(); var stopped = new CompletableFuture<Long>();")
    kernel.run("Tucker start = Hosvd.of(pines).truncate(Shape.of(100, 100, 50));")
    kernel.client.execute("""try {
      new Hooi(1_000_000, 0).refine(pines, start);
    } catch (CancellationException e) { stopped.complete(System.currentTimeMillis()); }""")
    assert "<progress" in kernel.await_message("display_data")["data"]["text/html"]
    asked = time.time()
    kernel.manager.interrupt_kernel()
    kernel.await_message("error")
    seconds = int(kernel.value("stopped.get()")) / 1000 - asked
    with capsys.disabled():
        print(f"(stopped after {seconds:.2f} s) ", end="")
    assert kernel.value("CoreShape.fit(pines, Budget.of(5000)).parameters() <= 5000") == "true"
