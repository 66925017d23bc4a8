"""Directions as people write them: compass points in English or Persian, or azimuths."""

from larzeh.errors import InputError
from larzeh.i18n import _
from larzeh.text import fold, plain_digits

_POINTS = "N NNE NE ENE E ESE SE SSE S SSW SW WSW W WNW NW NNW".split()  # noqa: SIM905
_STEP = 360 / len(_POINTS)

# Longer spellings come before the words that they start with.
_WORDS = {
    "N": ("north", "شمالی", "شمال"),
    "S": ("south", "جنوبی", "جنوب"),
    "E": ("east", "شرقی", "شرق", "خاوری", "خاور"),
    "W": ("west", "غربی", "غرب", "باختری", "باختر"),
}


def azimuth_of(direction: str | float) -> float:
    """Degrees clockwise from north, from a number or a compass point such as "NE" or "north"."""
    try:
        azimuth = float(plain_digits(str(direction)).strip().removesuffix("°"))
    except ValueError:
        letters = fold(str(direction))
        for letter, words in _WORDS.items():
            for word in words:
                letters = letters.replace(fold(word), letter)
        if letters.upper() in _POINTS:
            return _POINTS.index(letters.upper()) * _STEP
    else:
        if 0 <= azimuth <= 360:
            return azimuth % 360
    raise InputError(
        _(
            '"{value}" is not a direction. Give a compass point (N, NE, NNE ...) or an azimuth from 0 to 360.',
            value=direction,
        ),
        key="dip_direction",
    )


def compass_point(azimuth: float) -> str:
    """The nearest of the sixteen compass points."""
    return _POINTS[round(azimuth / _STEP) % len(_POINTS)]
