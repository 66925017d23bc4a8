"""A report as one HTML file that needs nothing else: its font, figures and map code are inside it."""

import base64
from collections.abc import Sequence
from functools import cache
from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markupsafe import Markup

from larzeh.i18n import _, current_language, is_right_to_left
from larzeh.report import layout
from larzeh.report.assets import FONT, FONT_FAMILY, LEAFLET, STATIC
from larzeh.report.blocks import Block, Map, Report


def data_address(content: bytes, media_type: str) -> Markup:
    return Markup(f"data:{media_type};base64,{base64.b64encode(content).decode()}")


def _isolated(text: str) -> Markup:
    return Markup('<bdi dir="rtl">{}</bdi>' if layout.reads_right_to_left(text) else "<bdi>{}</bdi>").format(text)


def _map_data(block: Map) -> dict[str, Any]:
    from larzeh.report.zoomable_maps import map_data

    return map_data(block)


@cache
def _templates() -> Environment:
    loader = FileSystemLoader(Path(__file__).parent / "templates")
    environment = Environment(loader=loader, autoescape=True, undefined=StrictUndefined, trim_blocks=True)
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "allow_nan": False}
    environment.globals.update(
        _=_,
        kind_of=lambda block: type(block).__name__,
        data_address=data_address,
        isolated=_isolated,
        map_data=_map_data,
        numeric_columns=layout.numeric_columns,
        table_cells=layout.table_cells,
        table_footnote=layout.table_footnote,
    )
    return environment


def _page(template: str, title: str, extra_style: str = "", **values: Any) -> str:
    style = extra_style + (STATIC / "report.css").read_text(encoding="utf-8")
    if is_right_to_left():
        source = data_address(FONT.read_bytes(), "font/ttf")
        style += f'@font-face {{ font-family: "{FONT_FAMILY}"; font-weight: 100 900; src: url({source}); }}'
    page = _templates().get_template(template)
    common = {"language": current_language(), "right_to_left": is_right_to_left(), "byline": layout.byline()}
    return page.render(title=title, style=Markup(style), **common, **values)


def render_html(report: Report) -> str:
    style = script = ""
    if any(isinstance(picture, Map) and picture.zoomable for picture in report.pictures()):
        # Leaflet's sheet names marker images that we never show, and its script a source map that we do not carry.
        sheet = (LEAFLET / "leaflet.css").read_text(encoding="utf-8").splitlines()
        style = "\n".join(line for line in sheet if "url(" not in line)
        library = (LEAFLET / "leaflet.js").read_text(encoding="utf-8").partition("//# sourceMappingURL")[0]
        script = library + ";\n" + (STATIC / "map.js").read_text(encoding="utf-8")
    values = {"parts": layout.parts(report), "description": report.description, "script": Markup(script)}
    return _page("report.html", report.title, style, **values)


def render_blocks(blocks: Sequence[Block]) -> Markup:
    """Blocks as a fragment, for a page that links report.css itself."""
    show = getattr(_templates().get_template("blocks.html").module, "show")  # noqa: B009
    return Markup("").join(show(block, getattr(block, "caption", ""), number) for number, block in enumerate(blocks))


def render_index(title: str, reports: Sequence[tuple[str, str, Sequence[str]]]) -> str:
    """A page that links each (folder name, title, findings) to its report."""
    return _page("index.html", title, reports=reports)
