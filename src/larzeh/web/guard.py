"""Keeps other sites' pages from using the app, and the app's pages from reaching other sites."""

import re
from dataclasses import dataclass

from fastapi import Response
from starlette.datastructures import Headers, MutableHeaders
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from larzeh.i18n import _
from larzeh.web import limits
from larzeh.web.responses import message_page

# Any other name that leads here is a stranger's domain pointed at this computer.
_OWN_HOST = re.compile(r"(127\.0\.0\.1|localhost)(:[0-9]{1,5})?", re.IGNORECASE)
_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'self'; img-src 'self' data:; base-uri 'none'; form-action 'self'; frame-ancestors 'none'"
    ),
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-store",
}


@dataclass
class Guard:
    app: ASGIApp

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_guarded(message: Message) -> None:
            if message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                for name, value in _HEADERS.items():
                    headers.setdefault(name, value)
            await send(message)

        refusal = _refusal(scope["method"], Headers(scope=scope)) if scope["type"] == "http" else None
        await (refusal or self.app)(scope, receive, send_guarded)


def _refusal(method: str, headers: Headers) -> Response | None:
    host = headers.get("host", "")
    if not _OWN_HOST.fullmatch(host):
        return message_page(400, _("larzeh answers only at 127.0.0.1. Use the address that it showed on starting."))
    if method in ("GET", "HEAD"):
        return None
    if not _from_own_page(headers, f"http://{host}"):
        return message_page(403, _("This request came from another site's page, and was refused."))
    # The server reads no more than the stated length, so the statement can be trusted.
    if "transfer-encoding" in headers:
        return message_page(411, _("An upload must state its size.") + " " + limits.upload_limit())
    if int(headers.get("content-length", 0)) > limits.UPLOAD_BYTES:
        return message_page(413, _("The files are too large.") + " " + limits.upload_limit())
    return None


def _from_own_page(headers: Headers, origin: str) -> bool:
    """A browser always sends one of these headers. A program on this computer need not."""
    return (
        headers.get("sec-fetch-site", "none") in ("same-origin", "none")
        and headers.get("origin", origin) == origin
        and headers.get("referer", f"{origin}/").startswith(f"{origin}/")
    )
