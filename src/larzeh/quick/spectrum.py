"""The Standard 2800 spectrum of a place."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from larzeh.arrays import Floats
from larzeh.codes.cities import design_code
from larzeh.codes.standard2800 import DesignCode, parse_soil_type, soil_type
from larzeh.errors import InputError
from larzeh.i18n import _
from larzeh.notices import warn

_TABLE_PERIODS_S = (0.05, 0.15, *np.linspace(0, 1, 11), 1.25, 1.5, 1.75, 2, 2.5, 3, 3.5, 4, 5, 6)
_VS30_RANGE_M_S = (50, 4000)


def code_spectrum(
    *,
    soil: str | int | None = None,
    vs30: float | None = None,
    city: str | None = None,
    province: str | None = None,
    zone: int | None = None,
    edition: int | None = None,
    ss_g: float | None = None,
    s1_g: float | None = None,
    periods: Sequence[float] | None = None,
) -> pd.DataFrame:
    """Return Standard 2800's 5 %-damped elastic spectrum as `period_s` and `sa_g`.

    Give the soil type, or Vs30 in m/s; and a city, a zone, or the 5th edition's Ss and S1 in g. The edition is 4
    unless Ss and S1 are given. The values hold neither the importance factor nor the behaviour factor.

    >>> code_spectrum(city="Tehran", soil="III", periods=[0.5]).sa_g.round(4).tolist()
    [0.9625]
    """
    code = design_code(city=city, province=province, zone=zone, edition=edition, ss_g=ss_g, s1_g=s1_g)
    return spectrum_table(code, chosen_soil(code, soil, vs30), periods)


def chosen_soil(code: DesignCode, soil: str | int | None, vs30: float | None) -> str:
    """The soil type as named, or as Vs30 sets it."""
    if soil is not None and vs30 is None:
        return parse_soil_type(soil)
    if soil is not None or vs30 is None:
        raise InputError(_("Give either the soil type (I to IV) or Vs30."), key="soil")
    if not _VS30_RANGE_M_S[0] <= vs30 <= _VS30_RANGE_M_S[1]:
        raise InputError(_("A Vs30 of {value:g} is not possible. Give it in m/s.", value=vs30), key="vs30")
    if code.edition == 5:
        warn(code.caveats()[-1])
    return soil_type(vs30)


def spectrum_table(code: DesignCode, soil: str, periods: Sequence[float] | None = None) -> pd.DataFrame:
    """The spectrum at the given periods, or at a short list that holds its corners."""
    if code.edition == 3:
        warn(code.caveats()[-1])
    periods_s = _with_corners(_TABLE_PERIODS_S, code, soil) if periods is None else np.array(periods, float, ndmin=1)
    return pd.DataFrame({"period_s": periods_s, "sa_g": code.sa_g(periods_s, soil)})


def fine_periods_s(code: DesignCode, soil: str) -> Floats:
    """Periods to 10 s, so close that straight lines between them follow the spectrum within 0.1 %."""
    return _with_corners([*np.arange(0, 1.5, 0.01), *np.arange(1.5, 10.01, 0.05)], code, soil)


def _with_corners(periods_s: Sequence[float], code: DesignCode, soil: str) -> Floats:
    return np.unique(np.round([*periods_s, *code.corner_periods_s(soil)], 4))
