"""The shaking that one given earthquake causes."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from larzeh.arrays import Floats, Integers
from larzeh.geo.distances import distances
from larzeh.geo.projection import distance_km
from larzeh.geo.sites import Sites
from larzeh.geo.surface import FaultSurface
from larzeh.gmm.conditions import Conditions
from larzeh.gmm.measures import Measure
from larzeh.gmm.model_set import ModelSet

POINT_DISTANCES = frozenset({"repi_km", "rhypo_km"})


@dataclass(frozen=True, eq=False)
class Scenario:
    """An earthquake of moment magnitude `magnitude` that breaks the whole of `surface`.

    `rake` is in degrees: 90 reverse, -90 normal, 0 or 180 strike-slip. `hypocentre` is lon, lat and depth in km;
    only a model in epicentral or hypocentral distance reads it, and it defaults to the middle of the rupture.
    """

    name: str
    magnitude: float
    rake: float
    surface: FaultSurface
    hypocentre: tuple[float, float, float] | None = None

    def at(self, position: float, length_km: float) -> Self:
        """A rupture of this length and the full width, slid from one end of the fault (0) to the other (1)."""
        start_km = position * max(self.surface.length_km - length_km, 0.0)
        return replace(self, surface=self.surface.part(start_km, start_km + length_km), hypocentre=None)

    def conditions(self, sites: Sites, model_set: ModelSet) -> Conditions:
        """What these models need to know of the earthquake and of each site."""
        surface = self.surface
        found = distances(surface, sites.lon, sites.lat)
        conditions = Conditions(
            magnitude=self.magnitude,
            rake=self.rake,
            dip=surface.dip,
            ztor_km=surface.top_km,
            rrup_km=found.rrup_km,
            rjb_km=found.rjb_km,
            rseis_km=found.rseis_km,
            vs30=sites.vs30,
            z2pt5_km=sites.z2pt5,
        )
        if not POINT_DISTANCES & model_set.reads:
            return conditions
        lon, lat, depth_km = self.hypocentre or surface.point(surface.length_km / 2, surface.width_km / 2)
        repi_km = distance_km(lon, lat, sites.lon, sites.lat)
        return replace(conditions, repi_km=repi_km, rhypo_km=np.hypot(repi_km, depth_km))


def scenario_shaking(scenario: Scenario, sites: Sites, model_set: ModelSet, measures: Sequence[Measure]) -> Floats:
    """exp(sum of weight x (ln median + n sigma)) in g, cm/s or cm, with the shape (measure, site)."""
    return np.exp(model_set.ln_motion(scenario.conditions(sites, model_set), measures))


def envelope(motion: Floats) -> tuple[Floats, Integers]:
    """The largest motion over the first axis, which runs over scenarios, and the first scenario that gives it."""
    return motion.max(axis=0), motion.argmax(axis=0)
