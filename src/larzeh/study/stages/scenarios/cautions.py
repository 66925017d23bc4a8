"""Warnings about scenarios that can be computed, but may not be what the user means."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from larzeh.chunks import split
from larzeh.geo.distances import distances
from larzeh.geo.sites import Sites
from larzeh.geo.surface import EAST, END, NORTH, START, STRIKE_EAST, STRIKE_NORTH, FaultSurface
from larzeh.gmm.conditions import Conditions
from larzeh.gmm.model_set import ModelSet
from larzeh.hazard.scaling import wells_coppersmith
from larzeh.hazard.scenario import POINT_DISTANCES, Scenario
from larzeh.i18n import _, listed, some_names
from larzeh.notices import warn

FAR_KM = 300
# In standard deviations of the scaling relation.
_MOST_MAGNITUDE_MISFIT = 3
_MOST_BACKWARD_SHARE = 0.1
_SITES_AT_ONCE = 50_000


def warn_of_doubts(scenarios: Sequence[Scenario], sites: Sites, model_set: ModelSet) -> None:
    """Warn of odd faults, of sites far from them, and of inputs outside the models' ranges."""
    _warn_of_odd_faults(scenarios)
    extremes: dict[str, list[float]] = defaultdict(list)
    nearest_km = np.full(len(sites), np.inf)
    remote = []
    for scenario in scenarios:
        least_km = np.inf
        for part in split(len(sites), _SITES_AT_ONCE):
            conditions = scenario.conditions(sites.take(part), model_set)
            for field, values in vars(conditions).items():
                if values is not None:
                    # fmin and fmax pass over the sites whose basin depth is unknown.
                    extremes[field].extend(pick.reduce(np.ravel(values)) for pick in (np.fmin, np.fmax))
            rrup_km = np.asarray(conditions.rrup_km)
            nearest_km[part] = np.minimum(nearest_km[part], rrup_km)
            least_km = min(least_km, rrup_km.min())
        if least_km > FAR_KM:
            remote.append(scenario.name)

    if (nearest_km > FAR_KM).any():
        _warn_of_far_sites(scenarios, sites.take(np.flatnonzero(nearest_km > FAR_KM)), len(sites))
    if 0 < len(remote) < len(scenarios):
        warn(
            _(
                "These scenarios are more than {km} km from every site: {names}. Check that their longitudes and "
                "latitudes are not swapped.",
                km=FAR_KM,
                names=some_names(remote),
            )
        )
    model_set.warn_outside_range(Conditions(**extremes))
    if POINT_DISTANCES & model_set.reads and any(scenario.hypocentre is None for scenario in scenarios):
        warn(
            _(
                "A model measures distance from the hypocentre, which is taken at the middle of each rupture that "
                "gives none. Shaking near the ends of a long fault may be understated."
            )
        )


def _warn_of_far_sites(scenarios: Sequence[Scenario], far: Sites, total: int) -> None:
    message = _(
        "{count:,} of {total:,} sites are more than {km} km from every scenario (such as {ids}).",
        count=len(far),
        total=total,
        km=FAR_KM,
        ids=listed(far.ids[:3]),
    )
    if any(distances(scenario.surface, far.lat, far.lon).rrup_km.min() < FAR_KM for scenario in scenarios):
        advice = _("Longitude and latitude seem to be swapped, in the sites or in the traces: longitude comes first.")
    else:
        advice = _("Check their coordinates and their coordinate system.")
    warn(f"{message} {advice}")


def _warn_of_odd_faults(scenarios: Sequence[Scenario]) -> None:
    misfits = []
    for scenario in scenarios:
        relation = wells_coppersmith("RA", scenario.rake)
        usual = relation.magnitude(scenario.surface.area_km2)
        if abs(scenario.magnitude - usual) > _MOST_MAGNITUDE_MISFIT * relation.sigma_mag:
            misfits.append(
                _("{name} (Mw {mw:.1f} against {usual:.1f})", name=scenario.name, mw=scenario.magnitude, usual=usual)
            )
    if misfits:
        warn(
            _(
                "The magnitude is far from what Wells & Coppersmith (1994) give for the rupture's area in: {names}. A "
                "scenario breaks its whole fault; check the trace, the width and the magnitude.",
                names=some_names(misfits),
            )
        )
    if tangled := [each.name for each in scenarios if _backward_share(each.surface) > _MOST_BACKWARD_SHARE]:
        warn(_("The trace doubles back in: {names}. Check the order of its points.", names=some_names(tangled)))


def _backward_share(surface: FaultSurface) -> float:
    """How much of the top edge runs against the strike."""
    pieces = surface.segments
    forward = pieces[:, EAST] * pieces[:, STRIKE_EAST] + pieces[:, NORTH] * pieces[:, STRIKE_NORTH]
    return float((pieces[:, END] - pieces[:, START])[forward < 0].sum() / surface.length_km)
