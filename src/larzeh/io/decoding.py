"""Find the encoding of text that does not state one."""

import codecs
import re
from os import PathLike

from larzeh.errors import InputError
from larzeh.i18n import _
from larzeh.notices import warn

# UTF-32 comes first, because its mark starts with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_SAMPLE_BYTES = 1_000_000
# What other scripts turn into under Windows-1256: signs that nobody types, and common signs inside a word.
_NOT_PERSIAN = re.compile(r"[¢£¤¥¦¨ª¬¯´¶¸¹¼½¾]|(?<=[^\x00-\xa0])[§©®°±²³µ·÷](?=[^\x00-\xa0،؛؟»])")


def decode(data: bytes, file: str | PathLike[str]) -> str:
    """The text of a file in UTF-8, UTF-16, UTF-32, Windows-1256 or Windows-1252, with no byte-order mark."""
    encoding = find_encoding(data, file)
    try:
        return data.decode(encoding).lstrip("\ufeff")
    except UnicodeDecodeError as error:
        raise _unreadable(data[: error.start].decode(encoding, "replace").count("\n") + 1, file) from None


def find_encoding(data: bytes, file: str | PathLike[str]) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:4096]
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 10 + 10 * min(even, odd):
        return "utf-16-le" if odd > even else "utf-16-be"
    if len(re.findall(rb"[\x01-\x08\x0e-\x19]", head)) > len(head) / 50:
        raise InputError(_("This is not a text file. Check its format, or save it as UTF-8 text."), file=file)
    try:
        data.decode("utf-8")
    except UnicodeDecodeError as error:
        start = data.rfind(b"\n", 0, max(error.start - _SAMPLE_BYTES // 2, 0)) + 1
        code_page = _code_page(data[start : error.start + _SAMPLE_BYTES // 2])
        if code_page is None:
            raise _unreadable(data.count(b"\n", 0, error.start) + 1, file) from None
        if code_page == "cp1252":
            warn(_("{file} is not UTF-8 and was read as Western text (Windows-1252). Check its names.", file=file))
        return code_page
    return "utf-8"


def _code_page(sample: bytes) -> str | None:
    """The Windows code page under which the bytes make words, if there is one."""
    as_utf8 = sample.decode("utf-8", "replace")
    broken = as_utf8.count("\ufffd")
    if len(re.findall("[\\u00c0-\\u017f\\u0620-\\u06ff\\u2000-\\u206f]", as_utf8)) >= broken:
        return None  # UTF-8 with stray bytes: any code page would garble the rest
    text = sample.decode("cp1256")
    if len(_NOT_PERSIAN.findall(text)) > broken / 20:
        return None
    words = [word for word in re.findall(r"[^\W\d_²³µ]+", text) if not word.isascii()]
    persian = sum(len(word) for word in words if not re.search("[\u00c0-\u02ff]", word) and not _is_western(word))
    if persian >= 0.9 * sum(map(len, words)):
        return "cp1256"
    return "cp1252" if all(map(_is_western, words)) else None


def _is_western(word: str) -> bool:
    """Accented letters stand among plain ones, where Persian letters come in runs."""
    return bool(re.search("[A-Za-z]", word)) and not re.search(r"[^\x00-\x7f]{3}", word)


def _unreadable(row: int, file: str | PathLike[str]) -> InputError:
    return InputError(
        _("The text is in an unknown or mixed encoding. Save the file as UTF-8 (in Excel: CSV UTF-8)."),
        file=file,
        row=row,
    )
