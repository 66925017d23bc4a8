"""Modulus-reduction and damping curves. Strain and damping are fractions, never percent."""

import csv
import re
from collections import defaultdict
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path

import numpy as np

from larzeh.arrays import Floats
from larzeh.errors import InputError, suggest
from larzeh.i18n import _
from larzeh.notices import warn

ATMOSPHERE_KPA = 101.325
# The complex modulus G (sqrt(1 - 4 D^2) + 2iD) has no stiffness left at D = 0.5.
MOST_DAMPING = 0.45

_MODEL_STRAINS = np.logspace(-6, -2, 17)
_LOADING_CYCLES = 10
_BORROWED_DAMPING = {"si70_sand_upper": "si70_sand_lower", "seed86_gravel_UNVERIFIED": "si70_sand_mean"}
_NUMBER = r"(\d+(?:\.\d+)?)"
_DARENDELI_NAME = re.compile(rf"darendeli(?:01)?_pi{_NUMBER}_ocr{_NUMBER}_{_NUMBER}kpa")
_MENQ_NAME = re.compile(rf"menq(?:03_gravel)?_cu{_NUMBER}_d{_NUMBER}mm_{_NUMBER}kpa")


@dataclass(frozen=True, eq=False)
class SoilCurve:
    """Two tables against rising strain, read linearly in the log of strain with their end values held."""

    name: str
    strain: Floats
    g_gmax: Floats
    damping_strain: Floats
    damping: Floats

    def g_gmax_at(self, strain: Floats) -> Floats:
        return _look_up(strain, self.strain, self.g_gmax)

    def damping_at(self, strain: Floats) -> Floats:
        return _look_up(strain, self.damping_strain, self.damping)

    def with_small_strain_damping(self, damping: float) -> "SoilCurve":
        """The same curve, with its damping moved up or down so that it starts at `damping`."""
        return replace(self, damping=np.clip(self.damping - self.damping[0] + damping, 0, MOST_DAMPING))


def _look_up(strain: Floats, table_strain: Floats, values: Floats) -> Floats:
    found: Floats = np.interp(np.log(np.maximum(strain, table_strain[0])), np.log(table_strain), values)
    return found


def curve_names() -> list[str]:
    """The tabulated curves."""
    return [name for name, tables in _tables().items() if "g_gmax" in tables]


def named_curve(name: str) -> SoilCurve:
    """A tabulated curve, or one of a model with its parameters in the name, such as darendeli_pi20_ocr1_150kpa."""
    key = name.strip().lower()
    if match := next((known for known in _tables() if known.lower() == key), None):
        return _tabulated(match)
    if parts := _DARENDELI_NAME.fullmatch(key):
        return darendeli(float(parts[1]), float(parts[3]), ocr=float(parts[2]))
    if parts := _MENQ_NAME.fullmatch(key):
        return menq(float(parts[3]), uniformity=float(parts[1]), d50_mm=float(parts[2]))
    raise InputError(_("There is no soil curve named '{name}'.", name=name) + " " + suggest(name, curve_names()))


def elastic(damping: float) -> SoilCurve:
    """A material whose modulus and damping do not change with strain."""
    strain = np.array([1.0])
    return SoilCurve("linear", strain, np.ones(1), strain, np.array([damping]))


def darendeli(plasticity_index: float, mean_stress_kpa: float, ocr: float = 1.0) -> SoilCurve:
    """Darendeli (2001) at 1 Hz and 10 cycles, for a plasticity index in percent and a mean effective stress."""
    if not (plasticity_index >= 0 and mean_stress_kpa > 0 and ocr >= 1):
        raise InputError(
            _("Darendeli's curves need a PI of 0 or more, an OCR of 1 or more, and an effective stress above 0.")
        )
    stress = mean_stress_kpa / ATMOSPHERE_KPA
    return _hyperbolic(
        f"darendeli_pi{_short(plasticity_index)}_ocr{_short(ocr)}_{_short(mean_stress_kpa)}kpa",
        reference_strain=(0.0352 + 0.0010 * plasticity_index * ocr**0.3246) * stress**0.3483 / 100,
        curvature=0.919,
        least_damping=(0.8005 + 0.0129 * plasticity_index * ocr**-0.1069) * stress**-0.2889 / 100,
    )


def menq(mean_stress_kpa: float, uniformity: float = 10.0, d50_mm: float = 5.0) -> SoilCurve:
    """Menq (2003) for sands and gravels, from the uniformity coefficient Cu and the median grain size."""
    if not (mean_stress_kpa > 0 and uniformity >= 1 and d50_mm > 0):
        raise InputError(_("Menq's curves need a Cu of 1 or more, and a D50 and an effective stress above 0."))
    stress = mean_stress_kpa / ATMOSPHERE_KPA
    return _hyperbolic(
        f"menq_cu{_short(uniformity)}_d{_short(d50_mm)}mm_{_short(mean_stress_kpa)}kpa",
        reference_strain=0.12 * uniformity**-0.6 * stress ** (0.5 * uniformity**-0.15) / 100,
        curvature=0.86 + 0.1 * np.log10(stress),
        least_damping=0.55 * uniformity**0.1 * d50_mm**-0.3 * stress**-0.08 / 100,
    )


def _short(value: float) -> str:
    return np.format_float_positional(float(value), precision=4, fractional=False, trim="-")


def _hyperbolic(name: str, reference_strain: float, curvature: float, least_damping: float) -> SoilCurve:
    """G/Gmax = 1 / (1 + (strain / reference)^curvature), with Darendeli's reduction of its Masing damping."""
    ratio = _MODEL_STRAINS / reference_strain
    g_gmax = 1 / (1 + ratio**curvature)
    masing_pct = 100 / np.pi * (4 * (ratio - np.log1p(ratio)) * (1 + ratio) / ratio**2 - 2)
    adjusted_pct = (
        (-1.1143 * curvature**2 + 1.8618 * curvature + 0.2523) * masing_pct
        + (0.0805 * curvature**2 - 0.0710 * curvature - 0.0095) * masing_pct**2
        + (-0.0005 * curvature**2 + 0.0002 * curvature + 0.0003) * masing_pct**3
    )
    damping = least_damping + (0.6329 - 0.00566 * np.log(_LOADING_CYCLES)) * g_gmax**0.1 * adjusted_pct / 100
    # The equation turns down at large strain, which soil does not.
    return SoilCurve(name, _MODEL_STRAINS, g_gmax, _MODEL_STRAINS, np.maximum.accumulate(damping))


def _tabulated(name: str) -> SoilCurve:
    tables = _tables()
    if "g_gmax" not in tables[name]:
        partner = next(owner for owner, lender in _BORROWED_DAMPING.items() if lender == name)
        raise InputError(
            _("{name} gives damping alone. Use {partner}, which takes its damping from it.", name=name, partner=partner)
        )
    lender = _BORROWED_DAMPING.get(name, name)
    if lender != name:
        warn(_("{name} gives no damping, so the damping of {lender} is used with it.", name=name, lender=lender))
    if name.endswith("UNVERIFIED"):
        warn(_("The curve {name} is unverified: it was not checked against its publication.", name=name))
    (strain, g_gmax), (damping_strain, damping) = tables[name]["g_gmax"], tables[lender]["damping"]
    return SoilCurve(name, strain, g_gmax, damping_strain, damping)


@cache
def _tables() -> dict[str, dict[str, Floats]]:
    """By curve and property, a row of strains and a row of values."""
    points: dict[str, dict[str, list[tuple[float, float]]]] = defaultdict(lambda: defaultdict(list))
    with Path(__file__).with_suffix(".csv").open(encoding="utf-8", newline="") as file:
        for row in csv.DictReader(file):
            points[row["curve"]][row["property"]].append((float(row["strain"]), float(row["value"])))
    return {name: {key: np.array(pairs).T.copy() for key, pairs in tables.items()} for name, tables in points.items()}
