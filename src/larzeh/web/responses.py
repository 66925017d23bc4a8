"""What the app sends back: its own pages, self-contained reports, and files to save."""

from collections.abc import Callable
from datetime import datetime
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any
from urllib.parse import quote

import jdatetime
from fastapi import Response
from fastapi.responses import HTMLResponse
from jinja2 import Environment, FileSystemLoader, StrictUndefined

from larzeh import __version__
from larzeh.i18n import _, current_language, is_right_to_left
from larzeh.web import limits

# A report carries its own styles, scripts and pictures, and may load nothing else.
REPORT_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'none'; img-src data:; font-src data:; style-src 'unsafe-inline'; script-src 'unsafe-inline'; "
        "base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
    )
}


def _moment_text(moment: datetime) -> str:
    local = moment.astimezone()
    if is_right_to_left():
        return str(jdatetime.datetime.fromgregorian(datetime=local).strftime("%Y/%m/%d %H:%M"))
    return local.strftime("%Y-%m-%d %H:%M")


@cache
def _templates() -> Environment:
    loader = FileSystemLoader(Path(__file__).parent / "templates")
    environment = Environment(loader=loader, autoescape=True, undefined=StrictUndefined, trim_blocks=True)
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "allow_nan": False}
    environment.globals.update(_=_, version=__version__, limits=limits, moment_text=_moment_text)
    return environment


def page(template: str, code: int = 200, /, **values: Any) -> Response:
    text = _templates().get_template(template).render(language=current_language(), **values)
    return HTMLResponse(text.encode("utf-8", "replace"), code)


def message_page(status: int, message: str) -> Response:
    return page("message.html", status, message=message)


def attachment(name: str) -> dict[str, str]:
    return {"Content-Disposition": f"attachment; filename*=utf-8''{quote(name, safe='')}"}


def download(name: str, write: Callable[[Path], object]) -> Response:
    """Send what `write` puts in a file of this name."""
    with TemporaryDirectory(prefix="larzeh-", ignore_cleanup_errors=True) as folder:
        path = Path(folder) / name
        write(path)
        return Response(path.read_bytes(), media_type="application/octet-stream", headers=attachment(name))
