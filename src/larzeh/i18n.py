"""Translation of user-facing text into the current language."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from pathlib import Path
from string import Formatter
from typing import Any

LANGUAGES = ("en", "fa")
LOCALE_FOLDER = Path(__file__).parent / "locale"

_language: ContextVar[str] = ContextVar("language", default="en")
_DIRECTION_MARKS = dict.fromkeys(map(ord, "\u200e\u200f\u2066\u2067\u2068\u2069"))


def current_language() -> str:
    return _language.get()


def is_right_to_left() -> bool:
    return _language.get() == "fa"


@contextmanager
def language(code: str) -> Iterator[None]:
    """Write errors, warnings and reports in English ("en") or Persian ("fa") inside the block."""
    if code not in LANGUAGES:
        raise ValueError(f"Unknown language {code!r}: use 'en' or 'fa'.")
    token = _language.set(code)
    try:
        yield
    finally:
        _language.reset(token)


class _IsolatingFormatter(Formatter):
    """Keeps a number, path or Latin name from being reordered by the Persian text around it."""

    def format_field(self, value: Any, format_spec: str) -> str:
        return f"\u2068{format(value, format_spec)}\u2069"


def _(message: str, /, **values: object) -> str:
    """Translate `message` and fill its `{name}` fields. Without values, braces are left alone."""
    translated = catalogue(_language.get()).get(message, message)
    if not values:
        return translated
    return _IsolatingFormatter().format(translated, **values) if is_right_to_left() else translated.format(**values)


def N_(message: str) -> str:
    """Mark a constant for the catalogue; pass it to `_` when it is shown."""
    return message


def listed(items: Iterable[object]) -> str:
    """Join items with the language's comma."""
    return ("، " if is_right_to_left() else ", ").join(str(item) for item in items)


def some_names(names: Iterable[str], most: int = 8) -> str:
    """List the first few different names for a warning, and count the rest."""
    different = list(dict.fromkeys(names))
    if len(different) <= most:
        return listed(different)
    return _("{names} and {count} more", names=listed(different[:most]), count=len(different) - most)


def plain(text: str) -> str:
    """Drop direction marks, which consoles draw as boxes."""
    return text.translate(_DIRECTION_MARKS)


@cache
def catalogue(code: str) -> dict[str, str]:
    """All translations of a language, merged from its .po files."""
    if code == "en":
        return {}
    from babel.messages.pofile import read_po

    merged: dict[str, str] = {}
    for path in sorted((LOCALE_FOLDER / code).glob("*.po")):
        with path.open("rb") as file:
            merged.update({str(entry.id): str(entry.string) for entry in read_po(file) if entry.id and entry.string})
    return merged
