"""A live kernel, with its own imports alone. CORESHAPE_KERNEL names another one to test."""

import os
import re
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import psutil
import pytest
from jupyter_client.manager import start_new_kernel

CHECK = "io.github.coreshape.course.HosvdChecks.tail((sigma, rank) -> tail(sigma, rank))"
EARLIER = "this verdict is on the version before it"


class Kernel:
    def __init__(self) -> None:
        name = os.environ.get("CORESHAPE_KERNEL", "java")
        self.manager: Any
        self.manager, self.client = start_new_kernel(kernel_name=name)
        self.process = psutil.Process(self.manager.provisioner.pid)

    def run(self, code: str, status: str = "ok") -> list[Any]:
        messages: list[Any] = []
        reply = self.client.execute_interactive(code, timeout=120, output_hook=messages.append)
        assert reply["content"]["status"] == status, reply["content"]
        return messages

    def shown(self, code: str) -> Any:
        [result] = (m for m in self.run(code) if m["msg_type"] == "execute_result")
        return result["content"]["data"]

    def value(self, code: str) -> str:
        return str(self.shown(code)["text/plain"])

    def error(self, code: str) -> list[str]:
        """The lines that a cell's error shows, without the kernel's colours, margin and rule."""
        [error] = (m["content"] for m in self.run(code, "error") if m["msg_type"] == "error")
        lines = re.sub(r"\x1b\[[\d;]*m", "", "\n".join(error["traceback"])).splitlines()
        return [text for line in lines if (text := line.strip("|- "))]

    def warnings(self, code: str) -> list[str]:
        """What a cell has displayed and not taken back."""
        shown = {
            m["content"]["transient"]["display_id"]: m["content"]["data"]
            for m in self.run(code)
            if m["msg_type"] in ("display_data", "update_display_data")
        }
        return [data["text/plain"] for data in shown.values() if data]

    def await_message(self, kind: str) -> Any:
        while (message := self.client.get_iopub_msg(timeout=120))["msg_type"] != kind:
            assert message["msg_type"] != "error", message["content"]
        return message["content"]


@pytest.fixture(scope="module")
def kernel() -> Iterator[Kernel]:
    started = Kernel()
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
        ("CoreShape.fit(small, Shape.of(1, 1))", "40%"),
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


def test_a_refusal_is_its_message_alone(kernel: Kernel) -> None:
    [line] = kernel.error("CoreShape.fit(Samples.synthetic(1, 6, 5, 4), Budget.of(3))")
    assert line.startswith("A budget of 3 is too small")
    claim = 'io.github.coreshape.course.Claim.check("It is small.", false, "size", 7)'
    assert kernel.error(claim) == ["This does not hold here: It is small.", "size = 7"]


def test_a_missing_file_names_the_folder_that_was_searched(kernel: Kernel) -> None:
    [line] = kernel.error('TensorFiles.read("no-such.csv")')
    assert "no-such.csv" in line and os.getcwd() in line


def test_a_blank_notebook_knows_the_types_that_the_docs_name(kernel: Kernel) -> None:
    kernel.run("""Figure figure = Plots.image(Samples.synthetic(1, 3, 2), "Small");
        Layout layout = figure.getLayout();
        Path path = Path.of("a.csv");
        Charset charset = StandardCharsets.UTF_8;""")


def test_a_fits_advice_works_when_pasted(kernel: Kernel, tmp_path: Path) -> None:
    def calls(message: str) -> list[str]:
        return re.findall(r"\(in Java, (\S+\))\)", message)

    kelvin = 285 + np.random.default_rng(1).normal(size=(20, 6, 5))
    kelvin[3, :2] = 2**32 - 1  # A fill value that is too large for an int of Java.
    np.save(file := tmp_path / "kelvin.npy", kelvin)
    fit = ".fit(Shape.of(1, 1, 1))"
    kernel.run(f'Tensor x = TensorFiles.read("{file.as_posix()}");')
    [refusal] = kernel.error(f"CoreShape.on(x){fit}")
    options, impute, keep = calls(refusal)
    kernel.run(keep + fit)
    kernel.run(f'x = TensorFiles.read("{file.as_posix()}", {options});')
    [centre] = calls(kernel.value(f"{impute}{fit}.notes()"))
    assert float(kernel.value(f"{centre}.missing(Missing.IMPUTE){fit}.rre()")) > 0.5


def test_an_exception_quotes_the_notebooks_lines(kernel: Kernel) -> None:
    kernel.run("""double tail(double[] sigma, int rank) {
            double sum = 0;
            sum += entry(sigma, 17);
            return sum;
        }

        double entry(double[] values, int i) { return values[i]; }""")
    told = [
        "ArrayIndexOutOfBoundsException: Index 17 out of bounds for length 2",
        "in entry: double entry(double[] values, int i) { return values[i]; }",
        "in tail: sum += entry(sigma, 17);",
    ]
    assert kernel.error("tail(new double[2], 1)") == [*told, "at: tail(new double[2], 1)"]
    assert kernel.value(CHECK).endswith("\n  ".join(told[1:]))


def test_a_misspelt_name_is_named(kernel: Kernel) -> None:
    told = "tail cannot run yet:\n  cannot find symbol: variable sigmas"
    assert kernel.warnings("double tail(double[] sigma, int rank) { return sigmas[0]; }") == [told]
    assert kernel.value(CHECK).endswith(told)
    assert kernel.error("tail(null, 0)")[-1] == "cannot find symbol: variable sigmas"
    assert kernel.warnings("int early() { return late(); } int late() { return 1; }") == []


@pytest.mark.parametrize("body", ["return 1 +; }", "for (;;) { }"])
def test_a_check_says_when_it_judges_an_earlier_version(kernel: Kernel, body: str) -> None:
    kernel.run("double tail(double[] sigma, int rank) { return 2; }")
    assert EARLIER not in kernel.value(CHECK)
    kernel.error("double tail(double[] sigma, int rank) { " + body)
    assert EARLIER in kernel.value(CHECK) and EARLIER in kernel.value(CHECK)


def test_results_outlive_an_import(kernel: Kernel) -> None:
    kernel.run("Tensor data = Samples.synthetic(1, 6, 5, 4);")
    kernel.run("Fit kept = CoreShape.fit(data, Shape.of(3, 2, 2)); long rows = data.dim(0);")
    kernel.run("Tensor data = Samples.synthetic(2, 7, 5, 4);")
    assert kernel.warnings("import java.util.*;") == []
    assert kernel.value('kept.shape() + " " + rows') == "3x2x2 6"


def test_each_variable_of_a_declaration_takes_its_new_value(kernel: Kernel) -> None:
    for one, two in (1, 2), (3, 4):
        kernel.run(f"double one = {one}, two = {two}; int[] ones = {{{one}}}, twos = {{{two}}};")
        kernel.run("import java.util.*;")
        assert kernel.value("one + two + ones[0] + twos[0]") == f"{2.0 * (one + two)}"


def test_a_value_that_cannot_be_kept_is_named(kernel: Kernel) -> None:
    cell = "record Pair(int %s) {} List<Pair> pairs = List.of(new Pair(1));"
    assert kernel.warnings(cell % "a") == kernel.warnings(cell % "b") == []
    [warning] = kernel.warnings("record Pair(long c) {}")
    assert warning.startswith("pairs is null now")


@pytest.mark.parametrize("code", ["CoreShape.fitMaxRre(", "Budget.percent(", "ReadOptions"])
def test_shift_tab_shows_javadoc(kernel: Kernel, code: str) -> None:
    reply = kernel.client.inspect(code, len(code) - 1, reply=True, timeout=120)
    _signature, javadoc = reply["content"]["data"]["text/plain"].split("\n", 1)
    assert len(javadoc.split()) > 5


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
