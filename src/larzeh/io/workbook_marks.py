"""What the workbook library does not tell about a file: its extent, error cells and telling formats.

The library returns #DIV/0! and a formula with no saved result as blanks, 5% as 0.05, and 007 as 7. It also allocates
the whole rectangle up to the farthest cell, so the extent is checked before the library opens the file.
"""

import re
from collections.abc import Callable, Iterator
from functools import partial
from io import BytesIO, StringIO
from typing import Any, NamedTuple
from zipfile import ZipFile

from larzeh.errors import InputError
from larzeh.i18n import _
from larzeh.io import limits
from larzeh.io.archives import ZIP_SIGNATURE, open_zip
from larzeh.io.xml import parse_xml

_BLOCK_BYTES = 4_000_000
_CELL = rb"<(?:\w+:)?c\b"
_FILLED = re.compile(_CELL + rb"""[^>]*?\sr\s*=\s*["']([A-Za-z]+)(\d+)["'][^>/]*>""")
_ERROR = re.compile(_CELL + rb'([^>]* t="e"[^>/]*)>(?:<(?:\w+:)?f\b[^>]*>(?:[^<]*</(?:\w+:)?f>)?)?<(?:\w+:)?v>([^<]*)')
_UNSAVED = re.compile(_CELL + rb"([^>/]*)><f\b[^>]*>(?:[^<]*</f>)?(?:<v ?/>|<v></v>)?</c>")
_BUILT_IN_PERCENT = {"9": "0%", "10": "0.00%"}


class Mark(NamedTuple):
    """A cell, counted from zero, and what turns the library's value into the one that the user sees."""

    row: int
    column: int
    show: Callable[[Any], Any]


def find_marks(data: bytes, file: str) -> dict[str, list[Mark]]:
    """The marks of each sheet. Refuses a workbook that is past the limits."""
    return _xlsx_marks(data, file) if data.startswith(ZIP_SIGNATURE) else _xls_marks(data, file)


def _xls_marks(data: bytes, file: str) -> dict[str, list[Mark]]:
    import xlrd

    try:
        book = xlrd.open_workbook(file_contents=data, formatting_info=True, ragged_rows=True, logfile=StringIO())
    except Exception:  # a damaged file fails in xlrd with errors of any class
        raise unreadable_workbook(file) from None
    codes = {key: entry.format_str or "" for key, entry in book.format_map.items()}
    styles = {index: _shown_by(codes.get(style.format_key, "")) for index, style in enumerate(book.xf_list)}
    marks: dict[str, list[Mark]] = {sheet.name: [] for sheet in book.sheets()}
    for sheet in book.sheets():
        for row in range(sheet.nrows):
            for column, cell in enumerate(sheet.row(row)):
                show = styles.get(cell.xf_index)
                if cell.ctype == xlrd.XL_CELL_ERROR:
                    show = partial(_replaced, xlrd.error_text_from_code.get(cell.value, "#N/A"))
                if show:
                    marks[sheet.name].append(Mark(row, column, show))
    return marks


def _xlsx_marks(data: bytes, file: str) -> dict[str, list[Mark]]:
    with open_zip(BytesIO(data), file) as archive:
        members = archive.namelist()
        if not {"xl/workbook.xml", "xl/_rels/workbook.xml.rels"} <= set(members):
            raise unreadable_workbook(file)

        def elements(member: str, path: str) -> list[dict[str, str]]:
            if member not in members:
                return []
            limits.check_file_size(archive.getinfo(member).file_size, limits.XML_BYTES, file)
            found = parse_xml(archive.read(member), file).iterfind(path)
            return [{key.rpartition("}")[2]: value for key, value in element.items()} for element in found]

        codes = _BUILT_IN_PERCENT | {
            entry.get("numFmtId", ""): entry.get("formatCode", "")
            for entry in elements("xl/styles.xml", "{*}numFmts/{*}numFmt")
        }
        styles = {
            str(index).encode(): show
            for index, entry in enumerate(elements("xl/styles.xml", "{*}cellXfs/{*}xf"))
            if (show := _shown_by(codes.get(entry.get("numFmtId", ""), "")))
        }
        targets = {entry.get("Id"): entry.get("Target", "") for entry in elements("xl/_rels/workbook.xml.rels", "*")}
        marks = {}
        for sheet in elements("xl/workbook.xml", "{*}sheets/{*}sheet"):
            member = "xl/" + targets.get(sheet.get("id"), "").removeprefix("/").removeprefix("xl/")
            if member in members:
                marks[sheet.get("name", "")] = list(_scan(archive, member, styles, file))
        return marks


def unreadable_workbook(file: str) -> InputError:
    return InputError(
        _("The workbook is damaged, has a password, or is not Excel's. Open it and save it as .xlsx."), file=file
    )


def _shown_by(code: str) -> Callable[[Any], Any] | None:
    code = re.sub(r'"[^"]*"|\\.|\[[^]]*]|_.', "", code)
    if "%" in code:
        return lambda value: f"{value * 100:.15g}%" if type(value) in (int, float) else value
    if re.fullmatch("00+", code):
        return lambda value: f"{value:0{len(code)}.0f}" if type(value) in (int, float) and value % 1 == 0 else value
    return None


def _scan(archive: ZipFile, member: str, styles: dict[bytes, Callable[[Any], Any]], file: str) -> Iterator[Mark]:
    styled = re.compile(_CELL + rb'([^>]* s="(' + b"|".join(styles) + rb')"[^>/]*)>')
    rows = columns = 0
    for block in _blocks(archive, member):
        if places := _FILLED.findall(block):
            letters, numbers = map(set, zip(*places, strict=True))
            columns = max(columns, *(_column_index(letter[:9]) + 1 for letter in letters))
            rows = max(rows, *(int(number[:18]) for number in numbers))
            limits.check_table_size(rows, columns, file)
        found = [(match[1], styles[match[2]]) for match in styled.finditer(block)] if styles else []
        if b't="e"' in block:
            found += [(m[1], partial(_replaced, m[2].decode("utf-8", "replace"))) for m in _ERROR.finditer(block)]
        if b"<f" in block:
            unsaved = (match[1] for match in _UNSAVED.finditer(block) if b't="str"' not in match[1])
            found += [(attributes, partial(_replaced, "=?")) for attributes in unsaved]
        for attributes, show in found:
            if place := re.search(rb' r="([A-Z]+)(\d+)"', attributes):
                yield Mark(int(place[2]) - 1, _column_index(place[1]), show)


def _replaced(text: str, _value: object) -> str:
    return text


def _blocks(archive: ZipFile, member: str) -> Iterator[bytes]:
    """A sheet's XML in pieces that end with a row."""
    with archive.open(member) as stream:
        rest = b""
        while piece := stream.read(_BLOCK_BYTES):
            block = rest + piece
            end = block.rfind(b"row>") + 4 if b"row>" in block else len(block)
            yield block[:end]
            rest = block[end:]
        yield rest


def _column_index(letters: bytes) -> int:
    index = 0
    for letter in letters.upper():
        index = index * 26 + letter - ord("A") + 1
    return index - 1
