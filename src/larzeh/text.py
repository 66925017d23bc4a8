"""Loose matching of Persian and English text as people type it."""

import re
import unicodedata

# Direction marks, soft hyphens and other characters that take no room; the half-space (U+200C) is not among them.
INVISIBLE = "\x00\u00ad\u061c\u200b\u200e\u200f\u202a\u202b\u202c\u202d\u202e\u2060\u2066\u2067\u2068\u2069\ufeff"

_DIGITS = {
    **{zero + digit: str(digit) for zero in (0x0660, 0x06F0, 0xFF10) for digit in range(10)},
    **dict.fromkeys(map(ord, "\u2010\u2011\u2012\u2013\u2014\u2212\ufe63\uff0d"), "-"),
    **dict.fromkeys(map(ord, "\u00a0\u2007\u2009\u202f\u3000"), " "),
    **dict.fromkeys(map(ord, INVISIBLE + "\u200c\u200d"), ""),
    ord("\u066b"): ".",
    ord("\uff0e"): ".",
    ord("\u066a"): "%",
}
_LETTERS = str.maketrans("يىكۀةأإٱآؤئ", "ییکههااااوی", "\u0640\u0621" + "".join(map(chr, range(0x064B, 0x0656))))
# A hyphen stays where it is a sign or a range, so that "1-2" never matches "12".
_GAPS = re.compile(r"[\s_]+|(?<=\D)-|-(?!\d)")


def plain_digits(text: str) -> str:
    """Write digits, the decimal sign, minus and spaces in ASCII, and drop invisible marks.

    >>> plain_digits("−۰٫۳۲")
    '-0.32'
    """
    return text.translate(_DIGITS)


def fold(text: str) -> str:
    """A key under which spellings of one word are equal.

    Letter case, spaces, half-spaces, underscores, hyphens, vowel marks, the script of digits, and Arabic against
    Persian letter forms make no difference.

    >>> fold("Very High") == fold("very_high") and fold("خيلي زياد") == fold("خیلی‌زیاد")
    True
    """
    return _GAPS.sub("", plain_digits(unicodedata.normalize("NFKC", text)).translate(_LETTERS).casefold())
