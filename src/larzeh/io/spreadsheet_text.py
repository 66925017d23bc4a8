"""Keep text in a CSV file from being run as a formula, and undo that on reading."""

import re

import numpy as np

from larzeh.io.grids import Strings

_FORMULA = re.compile(r"'*[\t\r\n ]*[=+@-]")
_HARMLESS = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?|-+")


def protect_text(text: str) -> str:
    """Put an apostrophe before text that a spreadsheet would take for a formula. Numbers are left alone."""
    return f"'{text}" if _FORMULA.match(text) and not _HARMLESS.fullmatch(text) else text


def restore_text(cells: Strings) -> Strings:
    """Undo `protect_text`, and the ="007" by which other programs keep leading zeros."""
    for index in np.flatnonzero(np.strings.startswith(cells, "'") | np.strings.startswith(cells, '="')):
        text = str(cells[index])
        if text == protect_text(text[1:]):
            cells[index] = text[1:]
        elif re.fullmatch(r'="[^"]*"', text):
            cells[index] = text[2:-1]
    return cells
