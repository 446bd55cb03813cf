import json
import os
import shutil
from pathlib import Path
from typing import NamedTuple

import pytest
from hypothesis import settings

from verification.cli import main

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, max_examples=40
)
settings.load_profile("seeded")


class Run(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def rows(self):
        return json.loads(self.out)["rows"]


@pytest.fixture
def woodfem(capsys, monkeypatch):
    """Run the command in this process, on a terminal of 80 columns."""
    monkeypatch.setenv("COLUMNS", "80")

    def run(*words):
        status = main([str(word) for word in words])
        return Run(status, *capsys.readouterr())

    return run


@pytest.fixture
def public_data():
    """The folder of other people's meshes and tables."""
    folder = os.environ.get("WOODFEM_PUBLIC_DATA")
    if not folder:
        pytest.skip("WOODFEM_PUBLIC_DATA is not set")
    return Path(folder)


@pytest.fixture(autouse=True)
def _no_step_summary(monkeypatch):
    """On GitHub, the gates that tests run must not write to the job's summary."""
    monkeypatch.delenv("GITHUB_STEP_SUMMARY", raising=False)


@pytest.fixture
def open_page():
    """`open_page(path, width)` gives a Playwright page in headless Chromium.

    The test fails if a page logs an error or asks for anything but its own file.
    """
    names = ("chromium", "chromium-browser", "google-chrome")
    program = next(filter(None, map(shutil.which, names)), None)
    if program is None:
        pytest.skip("There is no Chromium on PATH")
    from playwright.sync_api import sync_playwright

    faults = []

    def open_(path, width=1280):
        address = Path(path).resolve().as_uri()

        def guard(route):
            if route.request.url.partition("#")[0] == address:
                route.continue_()
            else:
                faults.append(f"request for {route.request.url}")
                route.abort()

        page = browser.new_page(viewport={"width": width, "height": 900})
        page.route("**/*", guard)
        page.on("pageerror", lambda error: faults.append(str(error)))
        page.on("console", lambda m: m.type == "error" and faults.append(m.text))
        page.goto(address)
        return page

    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=program, args=["--disable-gpu", "--disable-quic"]
        )
        yield open_
        browser.close()
    assert faults == []
