"""The earthquake, path and site for which a ground-motion model predicts."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from larzeh.arrays import Floats


@dataclass(frozen=True, kw_only=True, eq=False)
class Conditions:
    """Inputs of a prediction. Each is a scalar or an array, and all broadcast together.

    A model needs the fields in its ``reads``. Angles are in degrees and Vs30 is in m/s.
    """

    magnitude: ArrayLike | None = None
    """Always Mw: a model built on Ms converts it."""
    rake: ArrayLike | None = None
    dip: ArrayLike | None = None
    ztor_km: ArrayLike | None = None
    """Depth of the rupture's top edge."""
    rrup_km: ArrayLike | None = None
    rjb_km: ArrayLike | None = None
    rhypo_km: ArrayLike | None = None
    repi_km: ArrayLike | None = None
    rseis_km: ArrayLike | None = None
    """Distance to the seismogenic part of the rupture; stands in for Rrup where it is given."""
    vs30: ArrayLike | None = None
    z2pt5_km: ArrayLike | None = None
    """Depth to a shear-wave velocity of 2.5 km/s; NaN where it is unknown."""
    z1pt0_km: ArrayLike | None = None
    """Depth to a shear-wave velocity of 1.0 km/s; NaN where it is unknown."""
    mechanism: ArrayLike | None = None
    """Index into the model's ``mechanisms``; where it is given, it stands in for rake and dip."""
    site_class: ArrayLike | None = None
    """Index into the model's ``site_classes``; where it is given, it stands in for Vs30."""

    @property
    def shape(self) -> tuple[int, ...]:
        """The shape of all the given fields together, whether or not a model reads them."""
        return np.broadcast_shapes(*(np.shape(values) for values in vars(self).values() if values is not None))


def rake_within(rake: Floats, low: float, high: float, *, ends: bool = False) -> Floats:
    """1 where the rake, taken into [-180, 180), lies between two limits, and 0 elsewhere."""
    if (np.abs(rake) > 180).any():
        rake = (rake + 180) % 360 - 180
    inside = (rake >= low) & (rake <= high) if ends else (rake > low) & (rake < high)
    return np.asarray(inside, dtype=np.float64)
