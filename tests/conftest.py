import csv
import io
import os
import re
import shutil
from dataclasses import dataclass
from pathlib import Path
from types import SimpleNamespace

import psutil
import pytest
from hypothesis import settings

from larzeh.study import processes

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=50, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def shared():
    """The folder of real data that may not be shipped. CI must have it; elsewhere its tests skip."""
    folder = Path(os.environ.get("LARZEH_SHARED", Path(__file__).resolve().parents[2] / "shared"))
    if not (folder / "data").is_dir():
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"the real data are not in {folder}; set LARZEH_SHARED")
    return folder


@pytest.fixture(scope="session", autouse=True)
def _no_worker_processes():
    """A test's patches would not reach them."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(processes, "MOST_WORKERS", 0)
        yield


@pytest.fixture
def worker_pool(monkeypatch):
    """Worker processes for this test alone."""
    pool = processes.Pool()
    monkeypatch.setattr(processes, "MOST_WORKERS", 2)
    monkeypatch.setattr(processes, "pool", lambda: pool)
    monkeypatch.setattr(psutil, "virtual_memory", lambda: SimpleNamespace(available=8_000_000_000))
    yield pool
    pool.stop()


@dataclass
class Outcome:
    code: int
    out: str
    err: str

    @property
    def rows(self):
        """The CSV on stdout, as dictionaries of text."""
        assert self.code == 0, self.err
        return list(csv.DictReader(io.StringIO(self.out.removeprefix("\ufeff"))))


@pytest.fixture
def cli(capsys):
    """Runs the command line in this process: cli("gmm", model, path, "--csv")."""
    from larzeh.cli.main import execute

    def call(*arguments):
        capsys.readouterr()
        code = execute([str(argument) for argument in arguments])
        return Outcome(code, *capsys.readouterr())

    return call


@pytest.fixture(scope="session")
def browser():
    """The system's Chromium. CI must have it; elsewhere its tests skip."""
    from playwright.sync_api import sync_playwright

    found = os.environ.get("LARZEH_CHROMIUM") or shutil.which("chromium") or shutil.which("chromium-browser")
    if not found:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("Chromium is not on PATH; set LARZEH_CHROMIUM")
    quiet = ["--disable-gpu", "--disable-background-networking", "--disable-component-update", "--disable-quic"]
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=found, args=quiet)


@pytest.fixture
def page(browser):
    """A tab that fails its test on any console error or request to another machine."""
    faults = []
    context = browser.new_context()
    context.set_default_timeout(120_000)

    def refuse(route):
        faults.append(f"outside request: {route.request.url}")
        route.abort()

    context.route(re.compile(r"^https?://(?!127\.0\.0\.1[:/])"), refuse)
    context.on("console", lambda message: message.type == "error" and faults.append(message.text))
    context.on("weberror", lambda error: faults.append(str(error.error)))
    yield context.new_page()
    context.close()
    assert faults == []
