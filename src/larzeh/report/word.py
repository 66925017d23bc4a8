"""A report as an editable Word file, right-to-left in Persian."""

import io
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any
from xml.sax.saxutils import escape

import docx
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls, qn
from docx.shared import Mm, Pt, RGBColor

from larzeh.i18n import _, is_right_to_left, plain
from larzeh.report import layout
from larzeh.report.blocks import Block, Bullets, Heading, Note, Paragraph, Report, Table
from larzeh.report.colours import TONES

TEXT_WIDTH_MM = 174
MOST_PICTURE_HEIGHT_MM = 220
PERSIAN_FONT = "Tahoma"  # on every Windows

_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
# A stretch of Latin words and numbers, with a sign in front or a bracket that it opened itself.
_WORD = r"[A-Za-z0-9\u0370-\u03ff²³]+(?:\([A-Za-z0-9.]+\))?[%°]?"
_LEFT_TO_RIGHT = re.compile(rf"((?:(?<![^\s(])[-+−])?{_WORD}(?:[ .,/:_=&'+×–-]{{1,3}}{_WORD})*)")


def write_word(report: Report, path: Path) -> None:
    document = _blank_document(report.title)
    _add_paragraph(document, report.title, "Title")
    _add_paragraph(document, layout.byline(), "Caption")
    if report.description:
        _add_paragraph(document, report.description)
    for part in layout.parts(report):
        if part.title:
            _add_paragraph(document, part.title, "Heading1")
        for block, caption in part.blocks:
            _add_block(document, block, caption)
    _add_paragraph(
        document, _("This report supports the responsible engineer's judgement and does not replace it."), "Caption"
    )
    document.save(str(path))


def _blank_document(title: str) -> Any:
    document: Any = docx.Document()
    properties = document.core_properties
    properties.title, properties.author, properties.comments = _NOT_XML.sub("", title)[:250], "", ""
    section = document.sections[0]
    section.page_width, section.page_height = Mm(210), Mm(297)
    section.left_margin = section.right_margin = section.top_margin = section.bottom_margin = Mm(18)
    footer = section.footer.paragraphs[0]
    footer.alignment = 1
    footer._p.append(parse_xml(f'<w:fldSimple {nsdecls("w")} w:instr="PAGE"><w:r><w:t>1</w:t></w:r></w:fldSimple>'))
    table_text = document.styles.add_style("Table Text", 1)
    table_text.base_style = document.styles["Normal"]
    table_text.paragraph_format.space_before = table_text.paragraph_format.space_after = Pt(1.5)
    table_text.paragraph_format.line_spacing = 1
    sizes = {"Normal": 10.5, "Title": 20, "Heading 1": 14, "Heading 2": 11.5, "Caption": 9, "Table Text": 8.5}
    for name, size in sizes.items():
        style = document.styles[name]
        style.font.name, style.font.size = "Calibri", Pt(size)
        style.font.cs_bold = style.font.bold
        if name not in ("Normal", "Table Text"):
            style.font.color.rgb = RGBColor.from_string(TONES["note"][1:])
        # Word sets Persian in the "complex script" font and size, which python-docx does not reach.
        run_format = style.element.rPr
        run_format.rFonts.attrib.clear()
        for script, font in (("ascii", "Calibri"), ("hAnsi", "Calibri"), ("cs", PERSIAN_FONT)):
            run_format.rFonts.set(qn(f"w:{script}"), font)
        for old in run_format.xpath("w:szCs"):
            run_format.remove(old)
        run_format.sz.addnext(parse_xml(f'<w:szCs {nsdecls("w")} w:val="{round(2 * size) - 1}"/>'))
    return document


def _runs(text: str, run_format: str) -> Iterator[str]:
    """Word takes direction from each run, not from the letters, so Latin and numbers get runs of their own."""
    text = _NOT_XML.sub("", plain(text))
    persian = layout.PERSIAN.search(text) is not None
    for number, piece in enumerate(_LEFT_TO_RIGHT.split(text) if persian else [text]):
        direction = '<w:rtl/><w:lang w:bidi="fa-IR"/>' if persian and number % 2 == 0 else ""
        if piece and is_right_to_left() and not direction and not piece.isalnum():
            piece = f"\u200e{piece}\u200e"
        if piece:
            yield f'<w:r><w:rPr>{run_format}{direction}</w:rPr><w:t xml:space="preserve">{escape(piece)}</w:t></w:r>'


def _paragraph(text: str, style: str = "Normal", before: str = "", after: str = "", run_format: str = "") -> str:
    """`before` and `after` are the properties that the schema puts on either side of the direction."""
    direction = "<w:bidi/>" if is_right_to_left() else ""
    properties = f'<w:pPr><w:pStyle w:val="{style}"/>{before}{direction}{after}</w:pPr>'
    return f"<w:p {nsdecls('w')}>{properties}{''.join(_runs(text, run_format))}</w:p>"


def _add(document: Any, xml: str) -> None:
    document.element.body.sectPr.addprevious(parse_xml(xml))


def _add_paragraph(document: Any, text: str, style: str = "Normal", before: str = "", run_format: str = "") -> None:
    _add(document, _paragraph(text, style, before, run_format=run_format))


def _toned(tone: str) -> str:
    return f'<w:b/><w:bCs/><w:color w:val="{TONES[tone][1:]}"/>' if tone else ""


def _add_block(document: Any, block: Block, caption: str) -> None:
    if isinstance(block, Heading):
        _add_paragraph(document, block.text, "Heading2", "<w:pageBreakBefore/>" * block.new_page)
    elif isinstance(block, Paragraph):
        _add_paragraph(document, block.text)
    elif isinstance(block, Bullets):
        for item in block.items:
            _add_paragraph(document, item, "ListBullet")
    elif isinstance(block, Note):
        _add_paragraph(document, block.text, "Normal", '<w:shd w:val="clear" w:fill="F3F5F7"/>', _toned(block.tone))
    elif isinstance(block, Table):
        if caption:
            _add_paragraph(document, caption, "Caption", "<w:keepNext/>")
        if block.header or len(block.rows):
            _add(document, _table(block))
        _add_paragraph(document, layout.table_footnote(block), "TableText")
    else:
        paragraph = document.add_paragraph()
        paragraph.alignment, paragraph.paragraph_format.keep_with_next = 1, True
        picture = paragraph.add_run().add_picture(io.BytesIO(block.png()), width=Mm(TEXT_WIDTH_MM))
        shrink = min(1.0, Mm(MOST_PICTURE_HEIGHT_MM) / picture.height)
        picture.width, picture.height = round(picture.width * shrink), round(picture.height * shrink)
        _add_paragraph(document, caption, "Caption")


def _table(table: Table) -> str:
    """Written as XML: python-docx takes a millisecond a cell."""
    body = layout.table_cells(table)
    numeric = set() if is_right_to_left() else layout.numeric_columns(body)
    rows = [[layout.Cell(title) for title in table.header]] * bool(table.header) + body
    widths = _column_widths(rows)
    xml = [
        f'<w:tbl {nsdecls("w")}><w:tblPr><w:tblStyle w:val="TableGrid"/>{"<w:bidiVisual/>" * is_right_to_left()}',
        '<w:tblW w:w="5000" w:type="pct"/></w:tblPr><w:tblGrid>',
        *(f'<w:gridCol w:w="{width}"/>' for width in widths),
        "</w:tblGrid>",
    ]
    for number, row in enumerate(rows):
        is_header = bool(table.header) and number == 0
        xml.append(f"<w:tr><w:trPr><w:cantSplit/>{'<w:tblHeader/>' * is_header}</w:trPr>")
        for column, (cell, width) in enumerate(zip(row, widths, strict=False)):
            shade = '<w:shd w:val="clear" w:fill="E8ECF0"/>' * is_header
            flush = '<w:jc w:val="right"/>' * (column in numeric)
            text = _paragraph(cell.text, "TableText", "", flush, "<w:b/><w:bCs/>" if is_header else _toned(cell.tone))
            xml.append(f'<w:tc><w:tcPr><w:tcW w:w="{width}" w:type="dxa"/>{shade}</w:tcPr>{text}</w:tc>')
        xml.append("</w:tr>")
    return "".join([*xml, "</w:tbl>"])


def _column_widths(rows: list[list[layout.Cell]]) -> list[int]:
    """In twips. Each column first gets room for its longest word; the rest goes where the text is long."""
    columns = [[cell.text for cell in cells] for cells in zip(*rows, strict=False)]
    least = [240 + 105 * max(len(word) for text in texts for word in [*text.split(), ""]) for texts in columns]
    lengths = [1 + sum(map(len, texts)) for texts in columns]
    whole = Mm(TEXT_WIDTH_MM).twips
    spare, squeeze = max(0, whole - sum(least)), min(1.0, whole / sum(least))
    return [round(room * squeeze + spare * length / sum(lengths)) for room, length in zip(least, lengths, strict=True)]
