"""The notebooks in the real kernel, in JupyterLab and as exported pages."""

import functools
import os
import re
from collections.abc import Iterator
from pathlib import Path
from unittest.mock import patch

import nbformat
import pytest
from playwright.sync_api import Page

import browser
import check
import slips
import stored
from coreshape import course, export
from shell import succeed

QUICKSTART = course.NOTEBOOKS / "01-quickstart.ipynb"
every_notebook = pytest.mark.parametrize(
    "path", course.notebooks(), ids=lambda path: str(path.relative_to(course.NOTEBOOKS))
)
Lab = tuple[Path, dict[str, str], Page, list[str]]
# Most of a lesson's time would go into optimizing the compiler that runs its cells.
QUICK_START = "-XX:TieredStopAtLevel=1"
WORTH_OPTIMIZING = {"05-experiments"}
SMALL = (
    "import io.github.coreshape.*; io.github.coreshape.notebook.Notebook.setUp();",
    "var x = io.github.coreshape.Samples.covid();",
    'io.github.coreshape.report.Plots.image(x.slice(0, 0), "One sample")',
    'CoreShape.on(x).format("tt").fit(io.github.coreshape.packing.Budget.of(3000))',
    "io.github.coreshape.report.Plots.spectra(io.github.coreshape.tucker.Hosvd.of(x))",
)


@functools.cache
def the_run(path: Path) -> course.Run:
    """The one run of a lesson that all tests share, with its likely mistakes tried on the way."""
    options = [] if path.stem in WORTH_OPTIMIZING else [QUICK_START]
    # The other core runs other tests, and threads that wait for it would only spin.
    options.append("-XX:ActiveProcessorCount=1")
    with patch.dict(os.environ, OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1"):
        return course.execute(slips.with_slips(path), path.parent, "java", *options)


@pytest.fixture(scope="module")
def lab(tmp_path_factory: pytest.TempPathFactory) -> Iterator[Lab]:
    """A folder, the JupyterLab that serves it, a page, and the addresses that it was refused."""
    folder = tmp_path_factory.mktemp("lab")
    with browser.lab(folder) as server, browser.chromium() as (page, refused):
        yield folder, server, page, refused


def write(path: Path, *cells: str) -> Path:
    made = [
        nbformat.v4.new_markdown_cell(cell) if cell[0] == "#" else nbformat.v4.new_code_cell(cell)
        for cell in cells
    ]
    path.parent.mkdir(exist_ok=True)
    path.write_text(stored.text(nbformat.v4.new_notebook(cells=made)), encoding="utf-8")
    return path


@pytest.mark.parametrize("folder", ["notebooks", "solutions"])
def test_links_lead_to_lessons(folder: str) -> None:
    for path in (course.ROOT / folder).glob("*.ipynb"):
        for cell in course.read(path).cells:
            for _, target in course.LINK.findall(cell.source):
                assert (path.parent / target).is_file(), f"{path.name}, {cell.id}: {target}"


@every_notebook
def test_it_is_committed_with_fresh_outputs(path: Path) -> None:
    assert stored.faults(path.read_text(encoding="utf-8")) == [], "Run ./coreshape refresh."


def test_a_refresh_saves_pictures_that_an_untrusted_jupyterlab_shows(lab: Lab) -> None:
    folder, server, page, _ = lab
    path = write(folder / "saved.ipynb", "# Pictures", *SMALL)
    assert stored.faults(path.read_text(encoding="utf-8")) != []
    succeed(course.ROOT / "coreshape", "refresh", path, cwd=folder)
    assert stored.faults(path.read_text(encoding="utf-8")) == []
    browser.open_notebook(page, server, path.name)
    page.locator(".jp-OutputArea td", has_text="tensor train").first.wait_for()
    assert page.evaluate(f"{browser.PANEL}.model.cells.get(4).trusted") is False
    pictures = page.locator(".jp-OutputArea img").all()
    assert len(pictures) >= 2
    for picture in pictures:
        assert picture.evaluate("image => image.decode().then(() => image.naturalWidth)") > 100


@pytest.mark.parametrize(
    ("old", "new", "fault"),
    [
        ("# Prose", "# Other prose", None),
        ("1 + 1", "1 + 2", "code changed"),
        ("two", "three", "outputs changed"),
        ("two", "two in /home/me/data.npy", "path of this machine"),
        ("two", "two" * 240_000, "may have 700"),
        ("text/plain", course.PLOT, "would not show"),
        ('"locked": true', '"locked": false', "metadata"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_a_stale_lesson_is_noticed(old: str, new: str, fault: str | None) -> None:
    shown = nbformat.v4.new_output("display_data", {"text/plain": "two"})
    code = nbformat.v4.new_code_cell("1 + 1", id="check-sum", outputs=[shown])
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_markdown_cell("# Prose"), code])
    notebook.metadata.coreshape = stored.fingerprint(notebook)
    faults = stored.faults(stored.text(notebook).replace(old, new))
    assert (fault in " ".join(faults)) if fault else (faults == [])


@every_notebook
def test_it_runs_and_its_claims_notice_mistakes(
    path: Path, capsys: pytest.CaptureFixture[str]
) -> None:
    run = the_run(path)
    with capsys.disabled():
        print(f"({run}) ", end="")
    assert not check.faults(run), check.faults(run)
    assert slips.unnoticed(run.notebook) == []


@every_notebook
def test_it_opens_with_its_aim_and_offers_a_number_to_change(path: Path) -> None:
    lesson = course.read(path)
    assert re.match(
        r"# .*\n\n\*\*You will learn\*\* .*\*\*It takes\*\* .*\d+ minutes", lesson.cells[0].source
    )
    assert slips.with_other_numbers(lesson) != lesson


def test_errors_and_noise_are_noticed(tmp_path: Path) -> None:
    path = write(tmp_path / "bad.ipynb", 'System.err.println("no" + "ise");', "1 / 0")
    faults = check.faults(course.run(path))
    assert "noise" in faults and "ArithmeticException" in faults


def assert_plots_and_tables(page: Page) -> None:
    page.set_viewport_size({"width": 900, "height": 4000})  # A plot has to survive a resize.
    page.wait_for_timeout(1500)
    plots = page.locator(".js-plotly-plot").all()
    assert len(plots) >= 2
    for plot in plots:
        plot.locator(".scatterlayer .trace, .heatmaplayer image, .barlayer .trace").first.wait_for(
            state="attached"
        )
        assert plot.evaluate("plot => plot._fullLayout.height") > 200
        for axis in "xy":
            titles = plot.locator(f"text[class^='{axis}'][class$='title']").all_text_contents()
            assert any(titles), f"A plot has no {axis} title."
    assert page.locator(".jp-OutputArea-output table td").count() > 0


def test_jupyterlab_draws_plots_and_tables(lab: Lab) -> None:
    folder, server, page, refused = lab
    assert server["token"] and server["hostname"] == "localhost"
    browser.run_all(page, server, write(folder / "small.ipynb", *SMALL).name)
    assert_plots_and_tables(page)
    assert page.locator("[data-mime-type='application/vnd.jupyter.stderr']").count() == 0

    quickstart = slips.without_slips(the_run(QUICKSTART).notebook, QUICKSTART)
    nbformat.write(quickstart, folder / QUICKSTART.name)
    browser.open_notebook(page, server, QUICKSTART.name)
    plots = sum(course.PLOT in output.get("data", {}) for output in course.outputs(quickstart))
    page.locator(".js-plotly-plot").nth(plots - 1).wait_for(state="attached")
    assert_plots_and_tables(page)
    assert refused == []


def test_exported_pages_work_offline(lab: Lab, tmp_path: Path) -> None:
    _, _, page, refused = lab
    write(tmp_path / "small.ipynb", *SMALL)
    write(tmp_path / "more/sums.ipynb", "# Sums\n$\\sum_i \\sigma_i^2$, and [back](../small.ipynb)")
    words = ("export", "--out", "pages", "small.ipynb", "more/sums.ipynb")
    succeed(course.ROOT / "coreshape", *words, cwd=tmp_path)
    page.goto((tmp_path / "pages/index.html").as_uri())
    page.get_by_role("link", name="Sums").click()
    page.wait_for_selector("mjx-container svg")
    page.get_by_role("link", name="back").click()
    page.wait_for_url("**/small.html")
    assert_plots_and_tables(page)

    quickstart = slips.without_slips(the_run(QUICKSTART).notebook, QUICKSTART)
    export.write_page(quickstart, tmp_path / "pages/quickstart.html", tmp_path / "pages")
    page.goto((tmp_path / "pages/quickstart.html").as_uri())
    assert_plots_and_tables(page)
    assert refused == []
