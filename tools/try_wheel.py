"""Installs larzeh in a new environment outside the checkout, then runs its demo and its web app from there.

python tools/try_wheel.py          from a wheel built here
python tools/try_wheel.py --git    from this repository's last commit, by its git URL
"""

import os
import socket
import subprocess
import sys
import tempfile
import time
import urllib.request
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]


def install(folder: Path, from_git: bool) -> Path:
    venv.create(folder / "environment", with_pip=True)
    scripts = folder / "environment" / ("Scripts" if os.name == "nt" else "bin")
    pip = [scripts / "python", "-m", "pip", "--quiet"]
    source = f"git+{ROOT.as_uri()}"
    if not from_git:
        subprocess.run([*pip, "wheel", "--no-deps", "--wheel-dir", folder, ROOT], check=True)
        source = str(next(folder.glob("larzeh-*.whl")))
    # The pins only constrain, so that a library missing from the wheel's own list is found out.
    subprocess.run([*pip, "install", "--no-compile", "--constraint", ROOT / "requirements.txt", source], check=True)
    return scripts / "larzeh"


def try_demo(larzeh: Path, folder: Path) -> None:
    subprocess.run([larzeh, "demo", "--out", "demo"], cwd=folder, check=True)
    index = (folder / "demo" / "index.html").read_text(encoding="utf-8")
    reports = [path for path in (folder / "demo").glob("*/report.html") if f"{path.parent.name}/report.html" in index]
    if len(reports) != 5:
        sys.exit(f"The demo's index links {len(reports)} reports, not 5.")


def try_serve(larzeh: Path, folder: Path) -> None:
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    with subprocess.Popen([larzeh, "serve", "--port", str(port), "--no-browser"], cwd=folder) as server:
        try:
            for _attempt in range(120):
                time.sleep(0.5)
                try:
                    with direct.open(f"http://127.0.0.1:{port}/", timeout=30) as page:
                        if b"<html" in page.read():
                            return
                except OSError:
                    continue
            sys.exit("The web app gave no page.")
        finally:
            server.terminate()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        command = install(Path(scratch), "--git" in sys.argv)
        try_demo(command, Path(scratch))
        try_serve(command, Path(scratch))
    print("The installed larzeh ran its demo and served a page.")
