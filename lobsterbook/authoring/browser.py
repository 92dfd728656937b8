"""Chromium and a private JupyterLab, for the browser tests and the benchmarks."""

import os
import secrets
import shutil
import socket
import subprocess
import sys
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from tempfile import TemporaryDirectory

from playwright.sync_api import Browser, Error, Page, sync_playwright

from lobsterbook.authoring import ROOT, SITE

QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]


def find_chromium() -> str | None:
    """The browser named by ``CHROMIUM``, or else the first one on the PATH."""
    names = [
        os.environ.get("CHROMIUM", ""),
        "chromium-headless-shell",  # the same engine with no window, and quicker
        "google-chrome",
        "chromium",
        "chromium-browser",
    ]
    return next(filter(None, map(shutil.which, names)), None)


@contextmanager
def chromium(*flags: str) -> Iterator[Browser]:
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=find_chromium(), args=[*QUIET, *flags]
        )
        yield browser
        browser.close()


def built_page(source: Path) -> Path:
    """The page that the book builds from a notebook or Markdown file."""
    return (SITE / source.relative_to(ROOT)).with_suffix(".html")


def has_explorer(notebook: Path) -> bool:
    return "tg.Explorer(" in notebook.read_text(encoding="utf-8")


@contextmanager
def run_in_lab(page: Page, notebook: Path) -> Iterator[None]:
    """Open a copy of `notebook` in a plain JupyterLab of its own, and run every cell."""
    with TemporaryDirectory() as folder:
        home = Path(folder)
        shutil.copytree(notebook.parent, home, dirs_exist_ok=True)
        command = ["jupyterlab", f"--LabApp.default_url=/lab/tree/{notebook.name}"]
        with private_lab(page, home, command):
            wait_for_kernel(page)
            page.evaluate("jupyterapp.commands.execute('notebook:run-all-cells')")
            yield


@contextmanager
def private_lab(page: Page, home: Path, command: Sequence[str]) -> Iterator[None]:
    """Run ``python -m`` and `command` in `home`, and go where a reader's browser is sent."""
    server = _start_lab(home, command)
    try:
        page.goto(_wait_for_server(home, server).as_uri())
        page.wait_for_url("http://127.0.0.1:*/**")
        yield
    finally:
        with suppress(Error):
            page.goto("about:blank")
        server.terminate()
        server.wait(60)


def wait_for_kernel(page: Page) -> None:
    page.wait_for_function(
        "window.jupyterapp?.shell.currentWidget?.sessionContext"
        "?.session?.kernel?.status === 'idle'",
        timeout=120_000,
    )


def _start_lab(home: Path, command: Sequence[str]) -> subprocess.Popen[bytes]:
    # Keep every cell in the page, and not only those in view.
    settings = home / "settings" / "@jupyterlab" / "notebook-extension"
    settings.mkdir(parents=True)
    (settings / "tracker.jupyterlab-settings").write_text('{"windowingMode": "none"}')
    # Ask nothing of the world outside.
    (home / "config").mkdir()
    (home / "config" / "jupyter_lab_config.py").write_text(
        "c.LabApp.news_url = None\n"
        "c.LabApp.check_for_updates_class = 'jupyterlab.NeverCheckForUpdate'\n"
        # A reader may have settings of this kind, which must not displace the book's.
        "hook = lambda _, page: page | {'readersOwn': True}\n"
        "c.ServerApp.tornado_settings = {'page_config_hook': hook}\n"
        "def sign(model, **_):\n"
        "    if model.get('type') == 'notebook' and model.get('content'):\n"
        "        model['content']['metadata']['readersOwn'] = True\n"
        "c.FileContentsManager.pre_save_hook = sign\n"
    )
    # Two servers that start together would both choose the usual port.
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    options = [
        f"--port={port}",
        "--no-browser",
        "--ip=127.0.0.1",
        "--allow-root",
        "--expose-app-in-browser",
        "--LabApp.extension_manager=readonly",
        "--log-level=ERROR",
    ]
    environment = os.environ | {
        "LOBSTERLIB_STRICT": "",  # as on a reader's machine
        "JUPYTER_TOKEN": secrets.token_hex(),
        "JUPYTER_RUNTIME_DIR": str(home / "runtime"),
        "JUPYTER_CONFIG_DIR": str(home / "config"),
        "JUPYTERLAB_SETTINGS_DIR": str(home / "settings"),
        "JUPYTERLAB_WORKSPACES_DIR": str(home / "workspaces"),
    }
    return subprocess.Popen(
        [sys.executable, "-m", *command, *options], cwd=home, env=environment
    )


def _wait_for_server(home: Path, server: subprocess.Popen[bytes]) -> Path:
    """The page that the server writes to send a browser on to it."""
    deadline = time.monotonic() + 120
    while time.monotonic() < deadline and server.poll() is None:
        time.sleep(0.1)
        for page in home.glob("runtime/jpserver-*-open.html"):
            if "</html>" in page.read_text():
                return page
    raise RuntimeError("JupyterLab did not start; its own messages say why.")
