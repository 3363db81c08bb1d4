"""The notebooks in the real kernel, in JupyterLab and as exported pages."""

from pathlib import Path

import nbformat
import pytest
from playwright.sync_api import Page

import browser
import check
import course
import stored
from shell import succeed

QUICKSTART = course.NOTEBOOKS / "01-quickstart.ipynb"
every_notebook = pytest.mark.parametrize(
    "path", course.notebooks(), ids=lambda path: str(path.relative_to(course.NOTEBOOKS))
)


def write(path: Path, *cells: str) -> Path:
    made = [
        nbformat.v4.new_markdown_cell(cell) if cell[0] == "#" else nbformat.v4.new_code_cell(cell)
        for cell in cells
    ]
    path.parent.mkdir(exist_ok=True)
    path.write_text(nbformat.writes(nbformat.v4.new_notebook(cells=made)))
    return path


@every_notebook
def test_it_is_committed_with_fresh_outputs(path: Path) -> None:
    assert stored.faults(path.read_text(encoding="utf-8")) == [], "Run ./coreshape refresh."


@every_notebook
def test_it_runs(path: Path, capsys: pytest.CaptureFixture[str]) -> None:
    run = course.run(path)
    with capsys.disabled():
        print(f"({run}) ", end="")
    assert not check.faults(run), check.faults(run)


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


def test_jupyterlab_draws_plots_and_tables() -> None:
    with browser.lab(course.NOTEBOOKS) as server, browser.chromium() as (page, refused):
        assert server["token"] and server["hostname"] == "localhost"
        browser.run_all(page, server, QUICKSTART.name)
        assert_plots_and_tables(page)
        assert page.locator("[data-mime-type='application/vnd.jupyter.stderr']").count() == 0
        assert refused == []


def test_exported_pages_work_offline(tmp_path: Path) -> None:
    (tmp_path / QUICKSTART.name).write_bytes(QUICKSTART.read_bytes())
    prose = f"# Sums\n$\\sum_i \\sigma_i^2$, and [back](../{QUICKSTART.name})"
    write(tmp_path / "more/sums.ipynb", prose)
    words = ("export", "--out", "pages", QUICKSTART.name, "more/sums.ipynb")
    succeed(course.ROOT / "coreshape", *words, cwd=tmp_path)
    with browser.chromium() as (page, refused):
        page.goto((tmp_path / "pages/index.html").as_uri())
        page.get_by_role("link", name="Sums").click()
        page.wait_for_selector("mjx-container svg")
        page.get_by_role("link", name="back").click()
        page.wait_for_url("**/01-quickstart.html")
        assert_plots_and_tables(page)
        assert refused == []
