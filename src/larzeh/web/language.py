"""Chooses each request's language: ?lang=, then the last choice, then the browser's, then the server's."""

from dataclasses import dataclass

from fastapi import Request
from starlette.datastructures import MutableHeaders
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from larzeh.i18n import LANGUAGES, language

_COOKIE = "larzeh_lang"
_YEAR_S = 365 * 24 * 3600


@dataclass
class Language:
    app: ASGIApp
    default: str

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            await self.app(scope, receive, send)
            return
        request = Request(scope)
        asked = request.query_params.get("lang")
        # Many who want Persian have an English browser, so only a Persian one outranks the server's language.
        browser = "fa" if request.headers.get("accept-language", "").startswith("fa") else None
        code = next(each for each in (asked, request.cookies.get(_COOKIE), browser, self.default) if each in LANGUAGES)

        async def send_remembering(message: Message) -> None:
            if message["type"] == "http.response.start" and asked == code:
                cookie = f"{_COOKIE}={code}; Max-Age={_YEAR_S}; Path=/; HttpOnly; SameSite=Lax"
                MutableHeaders(scope=message).append("Set-Cookie", cookie)
            await send(message)

        with language(code):
            await self.app(scope, receive, send_remembering)
