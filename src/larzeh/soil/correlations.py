"""Published relations between the SPT blow count and shear-wave velocity; see correlations.csv."""

import csv
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from larzeh.errors import InputError, suggest
from larzeh.i18n import _
from larzeh.notices import warn
from larzeh.text import fold

TEHRAN_CORRELATIONS = ("Tehran2017",)
# The Ardabil study's set, with Dikmen for Lee (1992) and Jafari (1997) for Baziar (1998), which were not found.
DEFAULT_CORRELATIONS = ("HasancebiUlusay2007", "Jafari2002", "Dikmen2009", "Jafari1997")


@dataclass(frozen=True)
class PowerLaw:
    """Vs = a N^b s^c in m/s, with s the effective vertical stress in kPa and N the count or N60."""

    a: float
    b: float
    stress_exponent: float = 0.0
    takes_n60: bool = False


@dataclass(frozen=True)
class Correlation:
    """One publication's laws, by soil class."""

    name: str
    laws: Mapping[str, PowerLaw]
    unverified: bool = False

    def vs_m_s(self, soil: str, spt_n: float, n60: float, effective_stress_kpa: float) -> float | None:
        """Return the velocity, or None for a soil that the correlation does not cover.

        Mixed sand and clay takes the mean of the two, as in Saffari & Pouladvand (2017).
        """
        soils = ("sand", "clay") if soil == "sand_clay" and soil not in self.laws else (soil,)
        if not all(name in self.laws for name in soils):
            return None
        return float(
            sum(
                law.a * (n60 if law.takes_n60 else spt_n) ** law.b * effective_stress_kpa**law.stress_exponent
                for law in (self.laws[name] for name in soils)
            )
            / len(soils)
        )


def correlations(names: Sequence[str], own: Sequence[Correlation] = ()) -> tuple[Correlation, ...]:
    """Look correlations up by name, among the published ones and the user's own."""
    known = {fold(correlation.name): correlation for correlation in (*_published(), *own)}
    for name in names:
        if fold(name) not in known:
            hint = suggest(name, [correlation.name for correlation in known.values()])
            raise InputError(_("There is no velocity correlation '{name}'. {hint}", name=name, hint=hint))
    chosen = tuple(known[key] for key in dict.fromkeys(map(fold, names)))
    for correlation in chosen:
        if correlation.unverified:
            warn(_("The coefficients of the velocity correlation {name} are unverified.", name=correlation.name))
    return chosen


def published_names() -> list[str]:
    return [correlation.name for correlation in _published()]


@cache
def _published() -> tuple[Correlation, ...]:
    laws: dict[tuple[str, bool], dict[str, PowerLaw]] = {}
    with Path(__file__).with_suffix(".csv").open(encoding="utf-8", newline="") as file:
        for row in csv.DictReader(file):
            law = PowerLaw(float(row["a"]), float(row["b"]), float(row["stress_exponent"]), row["count"] == "N60")
            laws.setdefault((row["name"], bool(row["unverified"])), {}).update(dict.fromkeys(row["soils"].split(), law))
    return tuple(Correlation(name, by_soil, unverified) for (name, unverified), by_soil in laws.items())
