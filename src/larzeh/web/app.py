"""The application: its pages, its static files, and the pages that stand in for failures."""

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from pathlib import Path

from fastapi import FastAPI, Request, Response
from fastapi.responses import FileResponse
from starlette.exceptions import HTTPException

from larzeh.i18n import _
from larzeh.report.assets import FONT, LEAFLET, STATIC
from larzeh.web.guard import Guard
from larzeh.web.language import Language
from larzeh.web.pages import parcel, record, runs, spectrum, studies, survey
from larzeh.web.responses import message_page, page
from larzeh.web.run_queue import RunQueue
from larzeh.web.workspace import Workspace

_OWN = Path(__file__).parent / "static"
_STATIC = {
    "app.css": _OWN / "app.css",
    "app.js": _OWN / "app.js",
    "icon.svg": _OWN / "icon.svg",
    "parcel.js": _OWN / "parcel.js",
    "report.css": STATIC / "report.css",
    "map.js": STATIC / "map.js",
    "leaflet.css": LEAFLET / "leaflet.css",
    "leaflet.js": LEAFLET / "leaflet.js",
    "font.ttf": FONT,
}
# Windows takes these from its registry, where other programs have often set them wrong.
_MEDIA_TYPES = {".css": "text/css", ".js": "text/javascript", ".svg": "image/svg+xml", ".ttf": "font/ttf"}


def create_app(workspace: Workspace, default_language: str = "en") -> FastAPI:
    app = FastAPI(openapi_url=None, lifespan=_running_studies, exception_handlers={HTTPException: _refusal})
    app.state.workspace = workspace
    app.get("/")(_home)
    app.get("/static/{name}")(_static)
    for module in (parcel, spectrum, survey, record, studies, runs):
        app.include_router(module.router)
    app.add_middleware(Guard)
    app.add_middleware(Language, default=default_language)
    return app


@asynccontextmanager
async def _running_studies(app: FastAPI) -> AsyncIterator[None]:
    app.state.queue = RunQueue()
    try:
        yield
    finally:
        app.state.queue.close()


def _home() -> Response:
    return page("home.html")


def _static(name: str) -> Response:
    if name not in _STATIC:
        raise HTTPException(404)
    path = _STATIC[name]
    return FileResponse(path, media_type=_MEDIA_TYPES[path.suffix], headers={"Cache-Control": "max-age=600"})


async def _refusal(_request: Request, error: HTTPException) -> Response:
    if error.status_code == 404:
        return message_page(404, _("There is no such page. Its study or run may have been moved or deleted."))
    return message_page(error.status_code, _("The request could not be read. Go back, reload the page and try again."))
