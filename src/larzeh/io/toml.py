"""TOML as it is typed in Notepad on a Persian keyboard."""

import math
import re
import tomllib
from collections.abc import Iterator
from typing import Any

from larzeh.errors import InputError, Problem
from larzeh.i18n import _
from larzeh.io import limits
from larzeh.io.files import FilePath, read_text
from larzeh.io.numbers import is_reciprocal, read_number
from larzeh.text import INVISIBLE, plain_digits

_TOKEN = re.compile(
    r"""
    (?P<kept> \#[^\n]* | '''.*?'{3,5} | \"\"\"(?:\\.|[^\\])*?"{3,5} | '[^'\n]*' )
    | "(?P<folder> [^"\n]*\\ )"(?=[ \t]*(?:\#[^"\n]*)?(?:\n|\Z))
    | "(?P<quoted> (?:\\[^\n]|[^"\\\n])*+ )"
    | [“”«](?P<curly> [^"“”«»\n]* )[“”»]
    | (?P<bare> [^\#'"“”«]+ )
    """,
    re.VERBOSE | re.DOTALL,
)
_ESCAPE = re.compile(r'\\(?:[btnfr"\\]|u[0-9a-fA-F]{4}|U[0-9a-fA-F]{8})')
_UNICODE_OR_BACKSLASH = re.compile(r"\\(?:\\|u[0-9a-fA-F]{4}|U[0-9a-fA-F]{8})")
_PATH = re.compile(r"^(?:[A-Za-z]:|\.\.?)\\|\.(?:[A-Za-z*][\w*]{0,7})$")
_PATH_KEY = re.compile(r"(?:file|path|folder|dir|directory)s?\s*=[\s\[]*$")
_LONE_VALUE = re.compile(r"^([ \t]*[\w.-]+[ \t]*=[ \t]*)([-+\d][\d,.٬]*\d)(?=[ \t]*$)", re.MULTILINE)


def read_toml(path: FilePath) -> dict[str, Any]:
    """Read a TOML file, forgiving Persian digits, curly quotes and single backslashes in Windows paths."""
    text = read_text(path, limits.STUDY_BYTES)
    try:
        content = tomllib.loads(strict_toml(text))
        faults = [
            Problem(_("'{value}' is not a number. Write one such as 12 or 0.32.", value=value), str(path), key=key)
            for key, value in _floats(content, "")
            if not math.isfinite(value)
        ]
    except (ValueError, RecursionError) as error:
        place = re.search(r" \(at (?:line (\d+), column \d+|end of document)\)", str(error))
        lines = text.rstrip("\n").split("\n")
        row = min(int(place[1]), len(lines)) if place and place[1] else len(lines)
        raise InputError(
            _(
                "'{line}' is not valid TOML ({reason}). Write key = value, give each key once, put text in quotes, "
                "and write numbers like 0.32.",
                line=lines[row - 1].strip()[:80],
                reason=str(error)[: place.start() if place else 80],
            ),
            file=path,
            row=row,
        ) from None
    if faults:
        raise InputError(faults)
    return content


def strict_toml(text: str) -> str:
    """The text with what `read_toml` forgives put right, and its comments and lines as they were."""
    return _TOKEN.sub(_mend, text)


def _mend(token: re.Match[str]) -> str:
    if token["kept"]:
        return token["kept"]
    if token["bare"]:
        return _mend_bare(token["bare"])
    body = (token["folder"] or token["quoted"] or token["curly"] or "").strip(INVISIBLE)
    after_path_key = _PATH_KEY.search(token.string[max(token.start() - 40, 0) : token.start()])
    # "data\new\table.csv" is valid TOML, with a line feed and a tab in it, but nobody means that.
    path_with_single = (after_path_key or _PATH.search(body)) and "\\" in _UNICODE_OR_BACKSLASH.sub("", body)
    if (path_with_single or "\\" in _ESCAPE.sub("", body)) and '"' not in body:
        body = body.replace("\\", "\\\\")
    return f'"{body}"'


def _mend_bare(text: str) -> str:
    """Mend what stands outside strings and comments."""
    # 1/3 in Latin digits, and 1/475 in any, are as likely fractions, and are left to be refused.
    text = re.sub(
        r"(?<![\d/])(0|[۰-۹٠-٩]+)/(\d+)(?![\d/])",
        lambda match: match[0] if is_reciprocal(match[0]) else f"{match[1]}.{match[2]}",
        text,
    )
    text = plain_digits(text).replace("،", ",")
    text = re.sub(r"(?<=[\s=\[,-])\.(?=\d)", "0.", text)
    text = re.sub(r"(=\s*)(true|false)\b", lambda match: match[0].lower(), text, flags=re.IGNORECASE)
    return _LONE_VALUE.sub(_mend_number, text)


def _mend_number(match: re.Match[str]) -> str:
    """A comma in a value that has its line to itself cannot part a list."""
    reading = read_number(match[2])
    if reading is None or reading.sign or not re.search("[,٬]", match[2]):
        return match[0]
    return match[1] + repr(reading.value).removesuffix(".0")


def _floats(value: object, key: str) -> Iterator[tuple[str, float]]:
    if isinstance(value, float):
        yield key, value
    elif isinstance(value, dict):
        for name, inner in value.items():
            yield from _floats(inner, f"{key}.{name}" if key else name)
    elif isinstance(value, list):
        for number, inner in enumerate(value, 1):
            yield from _floats(inner, f"{key}[{number}]")
