"""Starts the web app on this computer's own address, and opens the browser."""

import socket
import threading
import webbrowser
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

import uvicorn

from larzeh.errors import InputError
from larzeh.i18n import _, current_language
from larzeh.web.app import create_app
from larzeh.web.workspace import open_workspace

HOST = "127.0.0.1"
USUAL_PORT = 8765


def serve(folder: Path, port: int | None, *, open_browser: bool, say: Callable[[str], None]) -> None:
    """Answer until Ctrl-C. `folder` is the workspace."""
    with _listen(port) as listener, open_workspace(folder) as workspace:
        address = f"http://{HOST}:{listener.getsockname()[1]}/"
        say(_("larzeh is at {address}. Keep this window open; Ctrl-C stops it.", address=address))
        say(_("Studies and their runs are kept in {folder}", folder=workspace.folder))
        if open_browser:
            # Some browsers' launchers do not return until the browser is closed.
            threading.Thread(target=webbrowser.open, args=[address], daemon=True).start()
        app = create_app(workspace, current_language())
        config = uvicorn.Config(app, log_level="warning", ws="none", proxy_headers=False, timeout_graceful_shutdown=3)
        with suppress(KeyboardInterrupt):
            uvicorn.Server(config).run([listener])


def _listen(port: int | None) -> socket.socket:
    try:
        return socket.create_server((HOST, USUAL_PORT if port is None else port))
    except OSError:
        if port is None:
            return socket.create_server((HOST, 0))
        message = _("Port {port} is in use, or not allowed. Choose another, or leave the option out.", port=port)
        raise InputError(message, key="--port") from None
