import logging
import socket
import threading
from contextlib import contextmanager

import httpx
import pytest
import uvicorn

from larzeh.i18n import _, language, plain
from larzeh.study import runner
from larzeh.web import run_queue
from larzeh.web.app import create_app
from larzeh.web.workspace import open_workspace


@pytest.fixture(autouse=True)
def no_unexpected_failure(caplog):
    """The app turns its own bugs into messages too, so a message alone proves nothing."""
    yield
    assert [record.getMessage() for record in caplog.get_records("call") if record.levelno >= logging.ERROR] == []


@pytest.fixture
def workspace(tmp_path):
    return tmp_path / "فضای کار"


@pytest.fixture
def serving(workspace):
    """`with serving() as client:` runs the app on a port of its own."""

    @contextmanager
    def start():
        with socket.create_server(("127.0.0.1", 0)) as listener, open_workspace(workspace) as opened:
            server = uvicorn.Server(uvicorn.Config(create_app(opened), log_config=None, ws="none"))
            thread = threading.Thread(target=server.run, args=[[listener]])
            thread.start()
            address = f"http://127.0.0.1:{listener.getsockname()[1]}"
            try:
                with httpx.Client(base_url=address, trust_env=False, timeout=120) as client:
                    yield client
            finally:
                server.should_exit = True
                thread.join()

    return start


@pytest.fixture
def client(serving):
    with serving() as client:
        yield client


@pytest.fixture
def gate(monkeypatch):
    """Holds each run at its first step, where it still heeds a cancel, until `gate.set()`."""
    opened = threading.Event()

    def held(*arguments, progress, **options):
        while not opened.wait(0.05):
            progress("Held", 1, 4)
        return runner.run_study(*arguments, progress=progress, **options)

    monkeypatch.setattr(run_queue, "run_study", held)
    return opened


class User:
    """Works a page by its visible words, given in English, in either language."""

    def __init__(self, page, address, code):
        self.page, self.address, self.code = page, address, code

    def words(self, message, **values):
        with language(self.code):
            return _(message, **values)

    def open(self, link):
        self.page.goto(f"{self.address}/?lang={self.code}")
        self.page.get_by_role("navigation").get_by_role("link", name=self.words(link)).click()
        self.page.wait_for_load_state()

    def field(self, name):
        return self.page.locator(f'[name="{name}"]')

    def fill(self, values):
        for name, value in values.items():
            if self.field(name).evaluate("control => control.tagName") == "SELECT":
                self.field(name).select_option(value)
            else:
                self.field(name).fill(value)
        self.wait()

    def unfold(self, title):
        self.page.locator("summary", has_text=self.words(title)).click()

    def control(self, label):
        name = self.words(label)
        return self.page.get_by_role("button", name=name, exact=True).or_(self.page.get_by_role("link", name=name))

    def press(self, label):
        self.control(label).click()
        self.wait()

    def download(self, label):
        with self.page.expect_download() as started:
            self.control(label).click()
        return started.value.path()

    def wait(self):
        self.page.wait_for_selector("body:not(.busy)")
        self.page.wait_for_load_state()

    def read(self, selector):
        return plain(self.page.inner_text(selector))

    def fault(self, name):
        return self.read(f'[id="fault-{name}"]')

    def fits_a_phone(self):
        self.page.set_viewport_size({"width": 360, "height": 740})
        return self.page.evaluate("document.documentElement.scrollWidth") <= 360


@pytest.fixture(params=["en", "fa"])
def user(request, client, page):
    yield User(page, str(client.base_url).rstrip("/"), request.param)
    page.close()  # before the server stops, which a page that is watching a run would report
