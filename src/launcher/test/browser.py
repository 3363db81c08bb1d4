"""Drives `./coreshape lab` in headless Chromium."""

import json
import os
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import quote, urlsplit

from playwright.sync_api import Page, Route, sync_playwright

from coreshape import course

PANEL = "window.jupyterapp.shell.currentWidget"


@contextmanager
def chromium(sharpness: float = 1) -> Iterator[tuple[Page, list[str]]]:
    """A page that reaches nothing beyond this machine, and the addresses that it was refused."""
    names = [os.environ.get("CORESHAPE_BROWSER"), "chromium", "chromium-browser", "google-chrome"]
    program = next(filter(None, (shutil.which(name) for name in names if name)), None)
    if program is None:
        raise SystemExit("Chromium is needed; install it, or name it in CORESHAPE_BROWSER.")
    refused: list[str] = []

    def is_remote(url: str) -> bool:
        return url.startswith("http") and urlsplit(url).hostname not in ("localhost", "127.0.0.1")

    def refuse(route: Route) -> None:
        refused.append(route.request.url)
        route.abort()

    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=program, args=["--disable-quic"])
        page = browser.new_page(
            viewport={"width": 1100, "height": 900}, device_scale_factor=sharpness
        )
        page.set_default_timeout(120_000)
        page.route(is_remote, refuse)
        yield page, refused
        browser.close()


@contextmanager
def lab(folder: Path) -> Iterator[dict[str, str]]:
    """Serves the folder with settings of its own, and gives the server's url and token."""
    with tempfile.TemporaryDirectory() as scratch, open(f"{scratch}/log", "w") as log:
        for plugin, values in {
            "apputils-extension/notification": {"fetchNews": "false", "checkForUpdates": False},
            "apputils-extension/themes": {"adaptive-theme": True},
            "docmanager-extension/plugin": {"autosave": False},
            "notebook-extension/tracker": {"windowingMode": "none", "scrollPastEnd": False},
        }.items():
            file = Path(scratch, "settings/@jupyterlab", plugin + ".jupyterlab-settings")
            file.parent.mkdir(parents=True, exist_ok=True)
            file.write_text(json.dumps(values))
        env = {
            "JUPYTER_RUNTIME_DIR": scratch,
            "JUPYTER_CONFIG_DIR": scratch,
            "JUPYTERLAB_SETTINGS_DIR": f"{scratch}/settings",
        }
        options = ["--no-browser", "--expose-app-in-browser", f"--notebook-dir={folder}"]
        options.append(f"--FileCheckpoints.checkpoint_dir={scratch}")
        command = [sys.executable, str(course.ROOT / "coreshape"), "lab", *options]
        with subprocess.Popen(command, env=os.environ | env, stdout=log, stderr=log) as server:
            try:
                while not list(Path(scratch).glob("jpserver-*-open.html")):
                    if server.poll() is not None:
                        raise SystemExit(Path(log.name).read_text())
                    time.sleep(0.2)
                yield json.loads(next(Path(scratch).glob("jpserver-*.json")).read_text())
            finally:
                server.terminate()


def open_notebook(page: Page, server: dict[str, str], name: str) -> None:
    page.goto(f"{server['url']}doc/tree/{quote(name)}?token={server['token']}")
    opened = f"{PANEL}?.context?.path === name && {PANEL}.sessionContext?.session?.kernel"
    page.wait_for_function(f"name => window.jupyterapp && {opened}", arg=name)
    page.evaluate("window.jupyterapp.shell.collapseLeft()")


def run_all(page: Page, server: dict[str, str], name: str, kernel: str = "java") -> None:
    """Opens a notebook, chooses Run All Cells, and waits until all plots are drawn."""
    open_notebook(page, server, name)
    if kernel != "java":
        page.evaluate(
            f"async name => {{ await {PANEL}.sessionContext.changeKernel({{name}}) }}", kernel
        )
    page.evaluate(f"async () => {{ await {PANEL}.sessionContext.session.kernel.info }}")
    page.evaluate(
        "async () => { await window.jupyterapp.commands.execute('notebook:run-all-cells') }"
    )
    page.wait_for_function("!document.querySelector('.jp-RenderedPlotly:not(:has(.main-svg))')")


def screenshots(page: Page, stem: Path) -> Iterator[Path]:
    """Saves the open notebook in both themes, in pieces of a height that can be looked at."""
    height = page.evaluate(
        f"{PANEL}.content.node.querySelector('.jp-Cell').parentNode.scrollHeight"
    )
    page.set_viewport_size({"width": 1100, "height": height + 250})
    for theme in "light", "dark":
        page.emulate_media(color_scheme="dark" if theme == "dark" else "light")
        page.wait_for_selector(
            f"[data-jp-theme-name='JupyterLab {theme.title()}']", state="attached"
        )
        page.wait_for_selector("#jupyterlab-splash", state="detached")
        page.wait_for_timeout(1500)  # Plots are redrawn after a resize, and tell no one when.
        for piece, top in enumerate(range(0, height + 150, 1600), start=1):
            file = stem.with_name(f"{stem.name}-{theme}-{piece}.png")
            page.screenshot(path=file, clip={"x": 0, "y": top, "width": 1100, "height": 1600})
            yield file
