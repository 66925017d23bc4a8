"""Blow counts and soil descriptions, as they are written in borehole logs."""

import re

from larzeh.errors import InputError
from larzeh.i18n import _
from larzeh.text import fold, plain_digits

MOST_BLOWS = 300
_FEWEST_BLOWS_AT_REFUSAL = 25
_TEST_LENGTH_CM = 30

_NO_TEST = frozenset(map(fold, ("", "-", "–", "—", "n/a", "na")))
_REFUSALS = frozenset(map(fold, ("r", "ref", "ref.", "refusal", "refused", "امتناع", "وازنش", "رد")))
_SANK = frozenset(("woh", "wor"))
_CM_PER_UNIT = {"cm": 1.0, "mm": 0.1, "in": 2.54, '"': 2.54}
_NUMBER = r"(\d+(?:\.\d+)?)"

_GROUP_SYMBOLS = {
    **dict.fromkeys(("CL", "CI", "CH", "OL", "OH"), "clay"),
    **dict.fromkeys(("ML", "MI", "MH"), "silt"),
    **dict.fromkeys(("SW", "SP", "SM"), "sand"),
    "SC": "sand_clay",
    **dict.fromkeys(("GW", "GP", "GM", "GC"), "gravel"),
}
_SYMBOL = "|".join(_GROUP_SYMBOLS)

# Each pattern is tried in turn on the folded text. English puts adjectives first and nouns last, so an
# adjective ("sandy") must not pass for its noun. Persian puts the noun first, and there شن is gravel.
_DESCRIPTIONS = (
    (r"^(?:fill|madeground|topsoil|خاکدستی|خاکنباتی|خاکریز|دستی)|fill$", "fill"),
    (
        r"^(?:sand(?:and|&)?clay|clay(?:and|&)?sand|ماسهورس|رسوماسه)$|clayeysand(?!y|stone)|^ماسهرس(?:ی|دار)",
        "sand_clay",
    ),
    (r"(?:sand|silt|clay|mud|lime)stone$", "rock"),
    (r"^(?:قلوه|تخته)سنگ", "gravel"),
    (r"^(?:ماسه|رس|لای|سیلت|گل)?سنگ(?!ریزه)|^(?:کنگلومرا|شیل)", "rock"),
    (r"^(?:خاک)?رس", "clay"),
    (r"^(?:خاک)?(?:لای(?!ه)|سیلت)", "silt"),
    (r"^(?:خاک)?ماسه", "sand"),
    (r"^(?:خاک)?شن", "gravel"),
)
_NOUNS = {
    **{noun: noun for noun in ("clay", "silt", "sand", "gravel", "fill")},
    **dict.fromkeys(("cobble", "boulder"), "gravel"),
    **dict.fromkeys(("rock", "bedrock", "shale", "conglomerate"), "rock"),
    **dict.fromkeys(("sandstone", "siltstone", "mudstone", "claystone", "limestone"), "rock"),
}


def parse_blow_count(text: str) -> tuple[float | None, bool]:
    """Return the blows and whether the test was stopped short; None where there was no test.

    >>> [parse_blow_count(text) for text in ("23", "50/10", ">50", "6/9/12")]
    [(23.0, False), (50.0, True), (50.0, True), (21.0, False)]
    """
    if fold(text) in _NO_TEST:
        return None, False
    if fold(text) in _REFUSALS:
        return 50.0, True
    if fold(text) in _SANK:
        return 0.0, False
    typed = re.sub(r"\s", "", plain_digits(text).lower()).replace("٫", ".").removeprefix("n=").removeprefix("n")
    if match := re.fullmatch(rf"{_NUMBER}|(\d+),(\d)", typed):
        blows, refusal = float(match[1] or f"{match[2]}.{match[3]}"), False
    elif match := re.fullmatch(r"(?:>=?|≥|\+)(\d+)|(\d+)[<+]", typed):
        blows, refusal = float(match[1] or match[2]), True
    elif match := re.fullmatch(r"\d\d?([/,،-])(\d\d?)\1(\d\d?)", typed):
        # Three 15 cm increments, of which the first only seats the sampler.
        blows, refusal = float(match[2]) + float(match[3]), False
    elif match := re.fullmatch(rf'(\d+)/{_NUMBER}(cm|mm|in|")?', typed):
        blows, refusal = float(match[1]), _stopped_short(float(match[1]), float(match[2]), match[3])
    else:
        raise InputError(
            _(
                "It is not a blow count. Write a count (23) or a refusal (50/10 or >50). "
                "If Excel made a date of it, format the column as text."
            )
        )
    if blows > MOST_BLOWS:
        raise InputError(_("A count above {most} is not possible. Write a refusal as 50/10 or >50.", most=MOST_BLOWS))
    return blows, refusal


def parse_soil(text: str) -> str:
    """Return the soil class of a Unified group symbol, or of a description in English or Persian.

    >>> [parse_soil(text) for text in ("SP-SM", "sandy lean clay with gravel", "شن ماسه دار")]
    ['sand', 'clay', 'gravel']
    """
    if symbol := re.search(rf"(?<![A-Z])({_SYMBOL})(?![A-Z])", text.upper()):
        return _GROUP_SYMBOLS[symbol[1]]
    for pattern, soil in _DESCRIPTIONS:
        if re.search(pattern, fold(re.split(r"\bwith\b", text.lower())[0])):
            return soil
    for word in re.findall("[a-z]+", text.lower()):
        if word.removesuffix("s") in _NOUNS:
            return _NOUNS[word.removesuffix("s")]
    raise InputError(
        _("It is not a known soil. Write a symbol such as CL or SP-SM, or clay, silt, sand, gravel, fill or rock.")
    )


def _stopped_short(blows: float, penetration: float, unit: str | None) -> bool:
    # With no unit, more than the test's 30 cm can only be millimetres.
    penetration_cm = penetration * _CM_PER_UNIT[unit or ("cm" if penetration <= _TEST_LENGTH_CM else "mm")]
    if round(penetration_cm) == _TEST_LENGTH_CM:
        return False
    if penetration_cm > _TEST_LENGTH_CM or (unit is None and blows < _FEWEST_BLOWS_AT_REFUSAL):
        raise InputError(
            _("It may be a refusal or a decimal. Write a refusal as blows/penetration (50/10 cm), or a count as 12.5.")
        )
    return True
