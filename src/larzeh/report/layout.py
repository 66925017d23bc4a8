"""The order, numbering and cell text that the HTML and Word reports share."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from numbers import Integral, Real
from typing import Any

from larzeh import __version__
from larzeh.i18n import _, is_right_to_left
from larzeh.report.blocks import Block, Bullets, Heading, Map, Note, Plot, Report, Table, Toned

_NUMBER = re.compile(r"[-+−]?[\d,.]+(e[-+]?\d+)?%?|–|")
PERSIAN = re.compile("[\u0600-\u06ff]")


@dataclass(frozen=True)
class Part:
    """A top-level section of the report; each block comes with its numbered caption, if it has one."""

    title: str
    anchor: str
    blocks: list[tuple[Block, str]]


@dataclass(frozen=True)
class Cell:
    text: str
    tone: str = ""


def number_text(value: float, digits: int = 3) -> str:
    """A number to `digits` significant digits, but never rounded left of the point.

    >>> number_text(0.31951), number_text(12345.6), number_text(2.1e-6)
    ('0.320', '12,346', '2.10e-06')
    """
    if math.isnan(value):
        return "–"
    if value == 0 or math.isinf(value):
        return f"{abs(value) if value == 0 else value:g}"
    rounded = abs(float(f"{value:.{digits - 1}e}"))
    if rounded < 1e-4:
        return f"{value:.{digits - 1}e}"
    decimals = max(0, digits - 1 - math.floor(math.log10(rounded)))
    return f"{value:{',' if rounded >= 1e4 else ''}.{decimals}f}"


def share_text(share: float) -> str:
    """A percentage that never rounds some to none, or most to all.

    >>> share_text(0.0002), share_text(0.25), share_text(0.9999)
    ('<0.1%', '25.0%', '>99.9%')
    """
    if 0 < share < 0.001:
        return "<0.1%"
    return ">99.9%" if 0.999 < share < 1 else f"{share:.1%}"


def cell(value: Any) -> Cell:
    if isinstance(value, Toned):
        return Cell(value.text, tone=value.tone)
    if value is None:
        return Cell("–")
    if type(value).__name__ == "bool":  # numpy's too
        return Cell(_("yes") if value else _("no"))
    if isinstance(value, Integral):
        return Cell(f"{int(value):,}" if abs(int(value)) >= 10_000 else str(value))
    if isinstance(value, Real):
        return Cell(number_text(float(value)))
    return Cell(str(value))


def table_cells(table: Table) -> list[list[Cell]]:
    return [[cell(value) for value in row] for row in table.rows[: table.most_rows]]


def numeric_columns(rows: list[list[Cell]]) -> set[int]:
    """The columns that hold only numbers, formatted or not, and so are set flush right."""
    columns = enumerate(zip(*rows, strict=False))
    return {number for number, cells in columns if all(_NUMBER.fullmatch(cell.text) for cell in cells)}


def reads_right_to_left(text: str) -> bool:
    """In a Persian report, any Persian letter makes a cell right-to-left, even one that opens with Latin."""
    return is_right_to_left() and PERSIAN.search(text) is not None


def table_footnote(table: Table) -> str:
    if len(table.rows) <= table.most_rows:
        return ""
    return _(
        "The first {shown} of {count:,} rows. The result files hold all.", shown=table.most_rows, count=len(table.rows)
    )


def byline() -> str:
    today = date.today()
    written = today.isoformat()
    if is_right_to_left():
        import jdatetime

        written = jdatetime.date.fromgregorian(date=today).strftime("%Y/%m/%d")
    return _("Computed with larzeh {version} on {date}", version=__version__, date=written)


def parts(report: Report) -> list[Part]:
    """The findings, each chapter, then the inputs, the assumptions and the warnings."""
    figures = tables = 0
    numbered = []
    for title, anchor, blocks in _sections(report):
        captioned: list[tuple[Block, str]] = []
        for block in blocks:
            caption = ""
            if isinstance(block, Plot | Map) and block.caption:
                figures += 1
                caption = _("Figure {number}.", number=figures) + " " + block.caption
            elif isinstance(block, Table) and block.caption:
                tables += 1
                caption = _("Table {number}.", number=tables) + " " + block.caption
            captioned.append((block, caption))
        if captioned:
            numbered.append(Part(title, anchor, captioned))
    return numbered


def _sections(report: Report) -> Iterator[tuple[str, str, list[Block]]]:
    def under_titles(groups: list[tuple[str, list[Block]]]) -> list[Block]:
        filled = [(title, blocks) for title, blocks in groups if blocks]
        return [block for title, blocks in filled for block in [Heading(title)] * (len(filled) > 1) + blocks]

    def bullets(items: Any) -> list[Block]:
        return [Bullets(list(dict.fromkeys(items)))] if items else []

    findings = under_titles([(chapter.title, bullets(chapter.findings)) for chapter in report.chapters])
    if findings and report.warnings:
        message = _(
            "Warnings: {count}. Read them, at the end, before you use these figures.", count=len(report.warnings)
        )
        findings.append(Note(message, "warning"))
    yield _("Findings"), "findings", findings
    for number, chapter in enumerate(report.chapters, 1):
        yield chapter.title, f"chapter-{number}", list(chapter.blocks)
    files: list[Block] = []
    if report.input_hashes:
        rows = [(name, digest[:16]) for name, digest in report.input_hashes.items()]
        files.append(Table(_("Input files"), [_("File"), _("SHA-256, first 16 digits")], rows))
    inputs = [(chapter.title, list(chapter.inputs)) for chapter in report.chapters]
    yield _("Inputs"), "inputs", under_titles([*inputs, (_("Input files"), files)])
    assumptions = [(chapter.title, bullets(chapter.assumptions)) for chapter in report.chapters]
    yield _("Assumptions"), "assumptions", under_titles(assumptions)
    yield _("Warnings"), "warnings", bullets(report.warnings)
