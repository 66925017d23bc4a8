"""The range of an input over which a model holds."""

from dataclasses import dataclass

import numpy as np

from larzeh.arrays import Floats
from larzeh.gmm.conditions import Conditions, rake_within
from larzeh.gmm.magnitudes import ms_from_mw
from larzeh.i18n import N_, _

_LABELS = {
    "magnitude": N_("Mw"),
    "ms": N_("Ms"),
    "dip": N_("dip (degrees)"),
    "ztor_km": N_("Ztor (km)"),
    "rrup_km": N_("Rrup (km)"),
    "rjb_km": N_("Rjb (km)"),
    "rhypo_km": N_("hypocentral distance (km)"),
    "repi_km": N_("epicentral distance (km)"),
    "rseis_km": N_("Rseis (km)"),
    "vs30": N_("Vs30 (m/s)"),
    "z2pt5_km": N_("Z2.5 (km)"),
}
_STYLES = {
    "reverse": ((30, 150), N_("{quantity} of reverse faults")),
    "normal": ((-150, -30), N_("{quantity} of normal faults")),
}
_ROUNDING = 1e-9


@dataclass(frozen=True)
class Range:
    """Limits of a field of `Conditions`, or of ``ms``, perhaps for one style of faulting."""

    field: str
    low: float
    high: float
    verified: bool = True
    style: str | None = None

    @property
    def label(self) -> str:
        """The quantity and its unit, in the user's language."""
        quantity = _(_LABELS[self.field])
        return _(_STYLES[self.style][1], quantity=quantity) if self.style else quantity

    def outliers(self, conditions: Conditions) -> Floats:
        """The given values that lie outside the range."""
        given = getattr(conditions, "magnitude" if self.field == "ms" else self.field)
        if given is None or (self.style and conditions.rake is None):
            return np.empty(0)
        values = ms_from_mw(given) if self.field == "ms" else np.asarray(given, dtype=np.float64)
        outside = (values < self.low - _ROUNDING) | (values > self.high + _ROUNDING)
        if self.style:
            rake = np.asarray(conditions.rake, dtype=np.float64)
            of_style = rake_within(rake, *_STYLES[self.style][0]) > 0
            # Unpaired, any of the rakes may belong to any of the values.
            outside = outside & (of_style if rake.shape == values.shape else of_style.any())
        return np.asarray(values[outside])


# Models with site classes publish no Vs30 limits. These are the widest of the other models'.
ASSUMED_VS30 = Range("vs30", 150, 1500, verified=False)
