"""Blow counts and soil descriptions, as they are written in borehole logs."""

import re

from larzeh.errors import InputError
from larzeh.i18n import _
from larzeh.text import fold, plain_digits

MOST_BLOWS = 300
_FEWEST_BLOWS_AT_REFUSAL = 25
_TEST_LENGTH_CM = 30

_NO_TEST = frozenset(map(fold, ("", "-", "–", "—", "n/a", "na")))
_REFUSALS = frozenset(
    map(fold, ("r", "ref", "ref.", "refusal", "refused", "rej", "reject", "rejected", "امتناع", "وازنش", "رد"))
)
_SANK = frozenset(("woh", "wor"))
_CM_PER_UNIT = {"cm": 1.0, "mm": 0.1, "in": 2.54, '"': 2.54}
_NUMBER = r"(\d+(?:\.\d+)?)"

_GROUP_SYMBOLS = {
    # Its PI is 4 to 7 by definition. As a clay it would be given stiffer curves, and be taken not to liquefy.
    **dict.fromkeys(("CL-ML", "ML-CL"), "silt"),
    **dict.fromkeys(("CL", "CI", "CH", "OL", "OH"), "clay"),
    **dict.fromkeys(("ML", "MI", "MH"), "silt"),
    **dict.fromkeys(("SW", "SP", "SM"), "sand"),
    "SC": "sand_clay",
    **dict.fromkeys(("GW", "GP", "GM", "GC"), "gravel"),
}
_SYMBOL = "|".join(_GROUP_SYMBOLS)

# Each pattern is tried in turn on the folded text. English puts adjectives first and nouns last, so an
# adjective ("sandy") must not pass for its noun. Persian puts the noun first, and there شن is gravel.
_LEAD = "^(?:خاک|لایه|مخلوط)?"
_DESCRIPTIONS = (
    (r"^(?:fill|madeground|topsoil|خاکدستی|خاکنباتی|خاکسطحی|خاکریز|دستی)|fill$", "fill"),
    (r"^(?:sand(?:and|&|/)?clay|clay(?:and|&|/)?sand)$|clayeysand(?!y|stone)", "sand_clay"),
    (rf"{_LEAD}(?:(?:ماسهورس|رسوماسه)$|ماسهرس(?:ی|دار))", "sand_clay"),
    (rf"{_LEAD}(?:(?:قلوه|تخته|خرده)سنگ|سنگ(?:ریزه|دانه))", "gravel"),
    # Heavy (سنگین) and stony (سنگ‌دار) soils are not rock.
    (r"^(?:ماسه|رس|لای|سیلت|گل|مارن)?سنگ(?!ریزه|ین|دار(?!ای)|دانه|فرش|لاخ)", "rock"),
    (r"^(?:کنگلومرا|شیل|توف|گرانیت)", "rock"),
    (rf"{_LEAD}(?:رس(?!وب)|مارن)", "clay"),
    (rf"{_LEAD}(?:لای(?!ه)|سیلت)", "silt"),
    (rf"{_LEAD}ماسه(?!سنگ$)", "sand"),
    (rf"{_LEAD}(?:شن|گراول)", "gravel"),
)
_STONES = ("sand", "silt", "mud", "clay", "lime", "marl")
_NOUNS = {
    **{noun: noun for noun in ("clay", "silt", "sand", "gravel", "fill")},
    "marl": "clay",
    **dict.fromkeys(("cobble", "boulder", "fragment"), "gravel"),
    **dict.fromkeys(("rock", "bedrock", "shale", "conglomerate", "tuff", "granite"), "rock"),
    **{f"{kind}stone": "rock" for kind in _STONES},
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
    typed = re.sub(r"(?<=\d)\s+(?=\d)", "-", plain_digits(text).lower().replace("for", "/"))
    typed = re.sub(r"[\s)]", "", typed).replace("(", "/").removeprefix("n=").removeprefix("n")
    if match := re.fullmatch(rf"{_NUMBER}|(\d+),(\d)", typed):
        blows, refusal = float(match[1] or f"{match[2]}.{match[3]}"), False
    elif match := re.fullmatch(r"(?:>=?|≥|\+)(\d+)|(\d+)[<+]|(50|100)>", typed):
        # A right-to-left sheet mirrors the sign, so after the count it is typed either way.
        blows, refusal = float(match[1] or match[2] or match[3]), True
    elif match := re.fullmatch(r"\d\d?[/,،+-]([5-9]\d)/\d\d?(?:cm)?", typed):
        # Stopped in the second increment: the last figure is a penetration, and not more blows.
        blows, refusal = float(match[1]), True
    elif match := re.fullmatch(r"\d\d?([/,،+-])(\d\d?)\1(\d\d?)(/\d\d?(?:cm)?)?", typed):
        # Three 15 cm increments, of which the first only seats the sampler.
        blows, refusal = float(match[2]) + float(match[3]), bool(match[4])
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
    symbols = re.sub(r"\s*[-/_]\s*", "-", plain_digits(text).upper().replace(".", ""))
    if symbol := re.search(rf"(?<![A-Z])({_SYMBOL})(?![A-Z])", symbols):
        return _GROUP_SYMBOLS[symbol[1]]
    main = re.split(r"\bwith\b|\bw/", text.lower())[0]
    for pattern, soil in _DESCRIPTIONS:
        if re.search(pattern, fold(main)):
            return soil
    words = re.findall("[a-z]+", re.sub(rf"\b({'|'.join(_STONES)})[\s-]+stone", r"\1stone", main))
    if named := [_NOUNS[noun] for noun in (word.removesuffix("s") for word in words) if noun in _NOUNS]:
        # "Limestone gravel" is a soil: rock is what the layer is only if nothing else is named.
        return min(named, key=lambda soil: soil == "rock")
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
