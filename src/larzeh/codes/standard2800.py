"""The elastic design spectra of Iran's seismic code, Standard 2800, 3rd to 5th editions.

The figures come from secondary sources, not from the official text; `DesignCode.caveats`
says how well each edition is known.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from larzeh.arrays import Floats
from larzeh.errors import InputError
from larzeh.i18n import N_, _
from larzeh.text import fold

SOIL_TYPES = ("I", "II", "III", "IV")
VS30_LIMITS_M_S = {"I": (750.0, np.inf), "II": (375.0, 750.0), "III": (175.0, 375.0), "IV": (0.0, 175.0)}

_EDITIONS = {3: N_("3rd edition"), 4: N_("4th edition"), 5: N_("5th edition")}
_ZONE_ACCELERATION_G = {1: 0.35, 2: 0.30, 3: 0.25, 4: 0.20}


class _Shape(NamedTuple):
    """T0, Ts, S and S0 of the 3rd and 4th editions."""

    start_s: float
    end_s: float
    gain: float
    at_zero: float


_SHAPES = {
    "I": _Shape(0.10, 0.4, 1.50, 1.0),
    "II": _Shape(0.10, 0.5, 1.50, 1.0),
    "III": _Shape(0.15, 0.7, 1.75, 1.1),
    "IV": _Shape(0.15, 1.0, 1.75, 1.1),
}
_SOIL_IV_IN_ZONES_3_AND_4 = _Shape(0.15, 1.0, 2.25, 1.3)

# The 5th edition's site factors: Fs against Ss, and F1 against S1.
_SS_G = (0.5, 0.75, 1.0, 1.25, 1.5)
_FS = {
    "I": (1.0, 1.0, 1.0, 1.0, 1.0),
    "II": (1.2, 1.2, 1.1, 1.0, 1.0),
    "III": (1.3, 1.2, 1.1, 1.0, 1.0),
    "IV": (1.6, 1.3, 1.3, 1.1, 1.1),
    "V": (1.6, 1.4, 1.4, 1.2, 1.2),
}
_S1_G = (0.2, 0.3, 0.4, 0.5, 0.6)
_F1 = {
    "I": (1.0, 1.0, 1.0, 1.0, 1.0),
    "II": (1.5, 1.3, 1.3, 1.3, 1.3),
    "III": (2.2, 2.1, 2.1, 2.1, 2.1),
    "IV": (3.3, 3.3, 3.2, 2.8, 2.8),
    "V": (2.2, 2.1, 2.1, 2.1, 2.1),
}
_LONG_PERIOD_S = 6.0
_LARGEST_MAP_VALUE_G = 5.0


def soil_types(vs30_m_s: ArrayLike) -> NDArray[np.str_]:
    """Return the soil type of each Vs30: I above 750 m/s, II from 375, III from 175, else IV."""
    # A travel-time average of exactly 375 m/s must not change type by a rounding error.
    vs30 = np.round(np.asarray(vs30_m_s, dtype=float), 6)
    if not np.all(np.isfinite(vs30) & (vs30 > 0)):
        raise InputError(_("Vs30 must be a number above zero, in m/s."), key="vs30")
    return np.select([vs30 > 750, vs30 >= 375, vs30 >= 175], SOIL_TYPES[:3], SOIL_TYPES[3])


def soil_type(vs30_m_s: float) -> str:
    """Return the soil type, "I" to "IV", of one Vs30.

    >>> soil_type(280)
    'III'
    """
    return str(soil_types(vs30_m_s))


def parse_soil_type(text: str | int) -> str:
    """Return the Roman numeral of a soil type written as "iii", "3" or "۳"."""
    for number, numeral in enumerate((*SOIL_TYPES, "V", "VI"), start=1):
        if fold(str(text)) in (numeral.lower(), str(number)):
            return numeral
    raise InputError(
        _("'{value}' is not a soil type. Give I, II, III or IV (or V in the 5th edition).", value=text),
        key="soil",
    )


def zone_acceleration_g(zone: int) -> float:
    """Return the design base acceleration A of a seismic zone, 1 (very high) to 4 (low)."""
    if zone not in _ZONE_ACCELERATION_G:
        raise InputError(
            _("There is no zone {zone}. Give 1 (very high hazard), 2, 3 or 4 (low).", zone=zone),
            key="zone",
        )
    return _ZONE_ACCELERATION_G[zone]


@dataclass(frozen=True)
class DesignCode:
    """An edition of the code with the hazard of one place: a zone, or Ss and S1 in the 5th.

    >>> DesignCode(zone=1).plateau_g("II")
    0.875
    """

    edition: int = 4
    zone: int | None = None
    ss_g: float | None = None
    s1_g: float | None = None

    def __post_init__(self) -> None:
        if self.edition not in _EDITIONS:
            raise InputError(
                _("Edition {edition} is not available. Give 3, 4 or 5.", edition=self.edition),
                key="edition",
            )
        if self.edition == 5:
            self._check_map_values()
        elif self.ss_g is not None or self.s1_g is not None:
            raise InputError(
                _("Ss and S1 belong to the 5th edition. Remove them, or set the edition to 5."),
                key="edition",
            )
        elif self.zone is None:
            raise InputError(_("Give a city or a zone (1 to 4), or Ss and S1 for the 5th edition."), key="zone")
        else:
            zone_acceleration_g(self.zone)

    def _check_map_values(self) -> None:
        if self.zone is not None or self.ss_g is None or self.s1_g is None:
            raise InputError(
                _("The 5th edition has no zones. Give both Ss and S1, in g, from its maps, and no city or zone."),
                key="edition",
            )
        for key, value in (("ss_g", self.ss_g), ("s1_g", self.s1_g)):
            if not 0 < value <= _LARGEST_MAP_VALUE_G:
                raise InputError(
                    _("{value:g} is not a possible map value. Give it in g, such as 0.9.", value=value),
                    key=key,
                )
        if self.s1_g > self.ss_g:
            raise InputError(
                _("S1 ({s1:g} g) is above Ss ({ss:g} g). Check whether they are swapped.", s1=self.s1_g, ss=self.ss_g),
                key="s1_g",
            )

    @property
    def rock_pga_g(self) -> float:
        """The design-level PGA on soil I: A, or (2/3) 0.4 Ss in the 5th edition."""
        return float(self.sa_g(0.0, "I"))

    def sa_g(self, periods_s: ArrayLike, soil: str) -> Floats:
        """Return the 5 %-damped elastic spectrum in g, without the importance factor or Ru."""
        periods = np.asarray(periods_s, dtype=float)
        if not np.all(np.isfinite(periods) & (periods >= 0)):
            raise InputError(_("Periods must be zero or more, in seconds."), key="periods")
        start_s, end_s = self.corner_periods_s(soil)
        plateau_g = self.plateau_g(soil)
        decay = end_s / np.maximum(periods, end_s)
        if self.zone is None:
            at_zero_g = 0.4 * plateau_g
            decay = decay * _LONG_PERIOD_S / np.maximum(periods, _LONG_PERIOD_S)
        elif self.edition == 4:
            at_zero_g = zone_acceleration_g(self.zone) * self._shape(soil).at_zero
            # N, which allows for near-fault motion, rises from 1 at Ts to its largest at 4 s.
            decay = decay * np.interp(periods, (end_s, 4.0), (1.0, 1.7 if self.zone <= 2 else 1.4))
        else:
            at_zero_g = zone_acceleration_g(self.zone)
            decay = decay ** (2 / 3)
        return np.asarray(np.interp(periods, (0.0, start_s), (at_zero_g, plateau_g)) * decay)

    def plateau_g(self, soil: str) -> float:
        """Return the spectrum's constant-acceleration value: A (S + 1), or SDS."""
        if self.zone is None:
            return self._design_values_g(soil)[0]
        return zone_acceleration_g(self.zone) * (self._shape(soil).gain + 1)

    def corner_periods_s(self, soil: str) -> tuple[float, float]:
        """Return T0 and Ts, between which the plateau lies."""
        if self.zone is None:
            short_g, one_second_g = self._design_values_g(soil)
            return 0.2 * one_second_g / short_g, one_second_g / short_g
        shape = self._shape(soil)
        return shape.start_s, shape.end_s

    def label(self, soil: str | None = None) -> str:
        """Name the spectrum, in the user's language."""
        edition = _(_EDITIONS[self.edition])
        if self.zone is None:
            name = _("Standard 2800, {edition}, Ss {ss:g} g, S1 {s1:g} g", edition=edition, ss=self.ss_g, s1=self.s1_g)
        else:
            name = _("Standard 2800, {edition}, zone {zone}", edition=edition, zone=self.zone)
        return name if soil is None else _("{code}, soil {soil}", code=name, soil=soil)

    def caveats(self) -> list[str]:
        """Say what is unverified in this edition, in the user's language."""
        notes = [
            _(
                "The Standard 2800 figures come from secondary sources, not from the official text. "
                "This is not a certified code check."
            )
        ]
        if self.edition == 3:
            notes.append(
                _(
                    "The 3rd edition is confirmed only for the falling branch on soil III. Its rising "
                    "branch, and its A, T0, Ts and S (taken from the 4th edition), are unverified."
                )
            )
        if self.edition == 5:
            notes.append(
                _(
                    "The 5th edition's Vs30 limits are unverified: a soil type found from Vs30 follows "
                    "the 4th edition's, and is never type V. Ss and S1 are used as given."
                )
            )
        return notes

    def _shape(self, soil: str) -> _Shape:
        if soil not in _SHAPES:
            raise InputError(
                _("The 3rd and 4th editions have no soil type {soil}. Give I, II, III or IV.", soil=soil),
                key="soil",
            )
        if soil == "IV" and self.zone in (3, 4):
            return _SOIL_IV_IN_ZONES_3_AND_4
        return _SHAPES[soil]

    def _design_values_g(self, soil: str) -> tuple[float, float]:
        """Return SDS = (2/3) Fs Ss and SD1 = (2/3) F1 S1."""
        if soil not in _FS:
            raise InputError(
                _(
                    "The 5th edition has site factors for soil types I to V only. "
                    "Type {soil} needs a site-specific spectrum.",
                    soil=soil,
                ),
                key="soil",
            )
        assert self.ss_g is not None
        assert self.s1_g is not None
        short = np.interp(self.ss_g, _SS_G, _FS[soil]) * self.ss_g
        one_second = np.interp(self.s1_g, _S1_G, _F1[soil]) * self.s1_g
        return float(2 / 3 * short), float(2 / 3 * one_second)
