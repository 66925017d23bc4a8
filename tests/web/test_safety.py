"""The guards, and bad input of every kind."""

import html
import re
import signal
import socket
import subprocess
import sys

import httpx
import psutil
import pytest

from larzeh.web import limits
from tests.web.samples import PARCELS, QUICK_STUDY, SITES, STUDY, new_study, problems, start, upload, wait_for, zipped

EXAMPLE = {"example": "tehran-parcels"}


@pytest.mark.parametrize("host", ["other.example", "127.0.0.1.other.example", "localhost.other.example:80"])
def test_a_foreign_host_is_refused(client, host):
    assert client.get("/studies", headers={"Host": host}).status_code == 400
    assert client.get("/studies", headers={"Host": "localhost:8765"}).status_code == 200


def test_a_post_from_another_origin_changes_nothing(client, workspace):
    for headers in (
        {"Origin": "http://other.example"},
        {"Origin": "null"},
        {"Origin": "http://127.0.0.1:1"},
        {"Referer": "http://other.example/page"},
        {"Sec-Fetch-Site": "same-site"},
    ):
        assert client.post("/studies", data=EXAMPLE, headers=headers).status_code == 403
    assert not list(workspace.glob("*/inputs"))
    own = {"Origin": str(client.base_url).rstrip("/"), "Sec-Fetch-Site": "same-origin"}
    assert client.post("/studies", data=EXAMPLE, headers=own).status_code == 303


def test_uploads_are_limited(client, monkeypatch):
    assert "500 MB" in client.get("/studies").text
    monkeypatch.setattr(limits, "UPLOAD_BYTES", 1000)
    assert upload(client, {"study.toml": "#" * 1001}).status_code == 413
    assert client.post("/studies", content=iter([b"example=tehran-parcels"])).status_code == 411
    monkeypatch.setattr(limits, "UPLOAD_FILES", 1)
    assert upload(client, {"a.toml": "", "b.csv": ""}).status_code == 400


def test_a_study_reads_nothing_outside_its_folder(client, tmp_path):
    (tmp_path / "private.csv").write_text(PARCELS, encoding="utf-8")
    for path in (tmp_path / "private.csv", "../../../private.csv", r"..\..\..\private.csv"):
        study = new_study(client, {"study.toml": f"[parcels]\nfile = '{path}'\n"})
        assert "outside the uploaded folder" in problems(client.post(study, data={"action": "run"}))


def test_a_study_lists_no_folder_outside_its_own(client, tmp_path):
    (tmp_path / "private-name.txt").touch()
    text = f"[records]\nfolder = '{tmp_path}'\n[records.target]\npga_g = 0.3\nmagnitude = 7\ndistance_km = 20\n"
    response = client.post(new_study(client, {"study.toml": text}), data={"action": "check"})
    assert "outside the uploaded folder" in problems(response)
    assert "private-name" not in response.text


def test_a_layer_fetches_no_address(client):
    with socket.create_server(("127.0.0.1", 0)) as listener:
        listener.setblocking(False)
        address = f"http://127.0.0.1:{listener.getsockname()[1]}/zones.geojson"
        link = f'<OGRVRTDataSource><OGRVRTLayer name="z"><SrcDataSource>/vsicurl/{address}</SrcDataSource></OGRVRTLayer></OGRVRTDataSource>'  # noqa: E501
        for name in ("zones.vrt", "zones.geojson", "zones.gpkg"):
            assert problems(upload(client, {name: link}, "/parcel", "zones", action="map"))
        study = new_study(client, {"study.toml": STUDY.replace("sites.csv", address)})
        assert problems(client.post(study, data={"action": "check"}))
        with pytest.raises(BlockingIOError):
            listener.accept()


def test_an_upload_writes_nothing_outside_its_folder(client, workspace, tmp_path):
    escaping = zipped(QUICK_STUDY | {"../runs/1/results/run.json": "{}"})
    assert "points outside" in problems(upload(client, {"a.zip": escaping}))
    for name in ("..", "NUL.csv", "c:x.csv", "x" * 300):
        assert "Rename the file" in problems(upload(client, QUICK_STUDY | {name: "x"}))
    assert "no example" in problems(client.post("/studies", data={"example": "../web"}))
    assert not list(workspace.glob("*/inputs"))

    new_study(client, {"../../study.toml": STUDY, "../sites.csv": SITES})
    written = {path.relative_to(workspace).as_posix() for path in tmp_path.rglob("*.*") if path.name != ".lock"}
    assert written == {"study/inputs/study.toml", "study/inputs/sites.csv"}


def test_only_results_are_served(client):
    run = start(client, new_study(client, QUICK_STUDY | {"page.html": "<script></script>"}))
    assert wait_for(client, run) == "finished"
    assert "default-src 'none'" in client.get(f"{run}/files/report.html").headers["content-security-policy"]
    for path in (f"{run}/files/..%2Finputs%2Fpage.html", f"{run}/files/..%5Cstate.json", "/static/..%2Fapp.py"):
        assert client.get(path).status_code == 404
    for path in ("/studies/%2E%2E", "/studies/study/runs/9", "/studies/study/runs/x", "/docs"):
        assert client.get(path).status_code == 404


@pytest.mark.parametrize("path", ["/parcel", "/spectrum", "/survey", "/studies/tehran-collapse"])
def test_nonsense_in_every_field_gets_a_message_and_is_kept(client, path):
    client.post("/studies", data={"example": "tehran-collapse"})
    blank = client.get(path).text
    names = re.findall(r'<(?:input type="text"|select) id="[^"]*" name="([^"]*)"', blank)
    for value in ('"><script>x', "inf", "1e999", "a\x00"):
        response = client.post(path, data=dict.fromkeys(names, value))
        assert problems(response)
        assert "<script>x" not in response.text
        kept = re.findall(r'<input type="text"[^>]* value="([^"]*)"', response.text)
        assert all(html.unescape(text) == value for text in kept)
    assert problems(client.post(path, data=dict.fromkeys(names, "-1")))


@pytest.mark.parametrize(
    ("path", "field"),
    [("/parcel", "zones"), ("/survey/forms", "forms"), ("/record", "records"), ("/studies", "files")],
)
def test_a_missing_or_broken_file_gets_a_message(client, path, field):
    assert problems(client.post(path))
    for name, content in (("a.zip", b"PK\x03\x04cut"), ("a.xlsx", b""), ("a.csv", bytes(range(256)))):
        shown = problems(upload(client, {name: content}, path, field))
        assert shown and "larzeh-" not in shown  # nor the temporary folder's name
    assert client.post(path, content=b"x", headers={"Content-Type": "multipart/form-data"}).status_code == 400


def test_a_fault_of_our_own_is_shown_and_logged(client, monkeypatch, caplog):
    monkeypatch.setattr("larzeh.web.pages.spectrum.design_code", lambda **_: 1 / 0)
    assert "ZeroDivisionError" in problems(client.post("/spectrum", data={"city": "Tehran"}))
    assert "Traceback" in caplog.text
    caplog.clear()


def test_the_command_listens_on_loopback_alone_and_stops_cleanly(tmp_path, cli):
    command = [sys.executable, "-m", "larzeh", "serve", "--port", "0", "--no-browser", "--lang", "fa"]
    with subprocess.Popen(command, cwd=tmp_path, stderr=subprocess.PIPE, encoding="utf-8") as server:
        try:
            address, port = re.search(r"http://127\.0\.0\.1:(\d+)/", server.stderr.readline()).group(0, 1)
            assert 'dir="rtl"' in httpx.get(address, trust_env=False, timeout=120).text
            listening = [each for each in psutil.Process(server.pid).net_connections() if each.status == "LISTEN"]
            assert [each.laddr.ip for each in listening] == ["127.0.0.1"]

            taken = cli("serve", "--port", port, "--no-browser", "--workspace", tmp_path / "other")
            assert taken.code == 2 and "in use" in taken.err
            second = cli("serve", "--port", 0, "--no-browser", "--workspace", tmp_path / "larzeh-workspace")
            assert second.code == 2 and "already serving" in second.err
            if sys.platform != "win32":
                server.send_signal(signal.SIGINT)
                assert server.wait(60) == 0
        finally:
            server.kill()
