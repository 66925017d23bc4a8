"""A hazard model: sources, ground-motion models and settings, laid out for the sum.

Sources lie on the sphere, as in other hazard programs and the cases that verify them: far out on a curve's tail, the
0.25% by which the ellipsoid's distances differ moves a rate by several per cent.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

import numpy as np

from larzeh.arrays import Booleans, Floats, Integers
from larzeh.geo.projection import distance_km
from larzeh.geo.sites import Sites
from larzeh.gmm.model_set import ModelSet
from larzeh.hazard.epicentres import epicentres
from larzeh.hazard.exceedance import WIDEST_TRUNCATION
from larzeh.hazard.fault_ruptures import FloatingRuptures, WholeRuptures
from larzeh.hazard.magnitudes import MagnitudeRates
from larzeh.hazard.point_ruptures import PointRuptures, mechanisms
from larzeh.hazard.rows import Rows, joined
from larzeh.hazard.ruptures import Batch, Groups, RuptureSet, Table, View
from larzeh.hazard.source_tree import SourceTree
from larzeh.hazard.sources import FaultSource, SpreadSource
from larzeh.logic_tree import Branch, combine


@dataclass(frozen=True)
class Settings:
    """`exact` forces the plain sum over every rupture, or forbids it; by default it is used where it costs little."""

    truncation: float = 3.0
    max_distance_km: float = 300.0
    magnitude_step: float = 0.1
    rupture_step_km: float = 2.0
    exact: bool | None = None

    @property
    def sigmas(self) -> float:
        """The truncation as the sum applies it."""
        return float(min(self.truncation, WIDEST_TRUNCATION))


@dataclass(frozen=True, eq=False)
class HazardModel:
    """Build it with `of`. Each source branch holds the binned rates of every source."""

    tree: SourceTree
    ground_motion: ModelSet
    settings: Settings
    source_branches: tuple[Branch[list[MagnitudeRates]], ...]
    groups: Groups
    rupture_sets: tuple[RuptureSet, ...]

    @classmethod
    def of(cls, tree: SourceTree, ground_motion: ModelSet, settings: Settings, *, pool_points: bool = True) -> Self:
        """Point sources that differ only in place and activity are pooled, and then count as the first of them."""
        branches = tree.branches(settings.magnitude_step)
        layout = _Layout(settings)
        pools: dict[Any, list[tuple[int, SpreadSource, Floats, Floats]]] = {}
        for index, source in enumerate(tree.sources):
            magnitudes, rates = _on_common_magnitudes([branch.value[index] for branch in branches])
            if not len(magnitudes):
                continue
            if isinstance(source, FaultSource):
                layout.add_fault(index, source, magnitudes, rates)
                continue
            alike = (source.style, magnitudes.tobytes(), np.log(rates / rates.sum() + 1e-300).round(6).tobytes())
            key = alike if pool_points and source.is_point else index
            pools.setdefault(key, []).append((index, source, magnitudes, rates))
        for pool in pools.values():
            layout.add_pool(pool)
        return cls(tree, ground_motion, settings, branches, layout.groups(len(branches)), tuple(layout.sets))

    @cached_property
    def branches(self) -> tuple[Branch[Any], ...]:
        """Every path of the logic tree: recurrence, then Mmax, then ground-motion model."""
        models = zip(self.ground_motion.models, self.ground_motion.weights, strict=True)
        return combine(self.source_branches, [Branch(model.name, weight, model) for model, weight in models])

    @cached_property
    def source_weights(self) -> Floats:
        return np.array([branch.weight for branch in self.source_branches])

    @cached_property
    def rupture_count(self) -> int:
        return sum(ruptures.count for ruptures in self.rupture_sets)

    @cached_property
    def unpooled(self) -> "HazardModel":
        """The same model with every source on its own."""
        if len(np.unique(self.groups.source)) == len(self.tree.sources):
            return self
        return self.of(self.tree, self.ground_motion, self.settings, pool_points=False)

    def view(self, coarseness: float) -> View:
        return View(
            float(self.settings.max_distance_km),
            float(coarseness),
            seismogenic=any(model.reads_rseis for model in self.ground_motion.models),
            hypocentral=bool(self.ground_motion.reads & {"rhypo_km", "repi_km"}),
        )

    def may_reach(self, sites: Sites) -> Booleans:
        """(rupture sets, sites): false where no rupture of the set can be within the limit of distance."""
        lon, lat, radius_km = self._circles.T[:, :, None]
        reach_km: Floats = 1.01 * (radius_km + self.settings.max_distance_km)
        return distance_km(lon, lat, sites.lon, sites.lat) <= reach_km

    def batches(self, sites: Sites, view: View) -> Iterator[Batch]:
        """Every rupture within reach of the sites."""
        within = self.may_reach(sites)
        for index in np.flatnonzero(within.any(axis=1)):
            for batch in self.rupture_sets[index].batches(sites, np.flatnonzero(within[index]), view):
                if batch.size:
                    yield batch

    @cached_property
    def _circles(self) -> Floats:
        return np.array([ruptures.circle for ruptures in self.rupture_sets]).reshape(-1, 3)

    def rows(self, tables: Sequence[Table], sites: Sites, lengths: Sequence[int]) -> Rows:
        """Tables of these lengths joined, in order of site."""
        return joined(tables, lengths, self.groups, sites)


def _on_common_magnitudes(branches: Sequence[MagnitudeRates]) -> tuple[Floats, Floats]:
    """The magnitudes that any branch gives a source, and each branch's rates at them."""
    magnitudes = np.unique(np.concatenate([branch.magnitudes for branch in branches]))
    rates: Floats = np.array(
        [
            np.bincount(np.searchsorted(magnitudes, branch.magnitudes), branch.annual_rates, len(magnitudes))
            for branch in branches
        ],
        dtype=float,
    )
    active = rates.any(axis=0)
    return magnitudes[active], rates[:, active]


class _Layout:
    """Numbers the groups of ruptures as the sources are added."""

    def __init__(self, settings: Settings) -> None:
        self._step_km = settings.rupture_step_km
        # With no scatter each row of ruptures is a step in the curve, and a fault has few rows: double them.
        self._down_dip_step_km = self._step_km / (1 if settings.truncation else 2)
        self.sets: list[RuptureSet] = []
        self._terms: list[tuple[int, float, float, float]] = []
        self._rates: list[Floats] = []

    def add_fault(self, index: int, source: FaultSource, magnitudes: Floats, rates: Floats) -> None:
        dip = sum(surface.dip * (surface.area_km2 / source.area_km2) for surface in source.surfaces)
        steps_km = (self._step_km, self._down_dip_step_km)
        for surfaces in source.sides:
            groups = self._add_groups(index, magnitudes, source.rake, dip, rates / len(source.sides))
            if source.floating:
                self.sets.append(FloatingRuptures.on(replace(source, surfaces=surfaces), magnitudes, groups, steps_km))
            else:
                self.sets.append(WholeRuptures(surfaces, groups))

    def add_pool(self, pool: Sequence[tuple[int, SpreadSource, Floats, Floats]]) -> None:
        index, first, magnitudes, _rates = pool[0]
        rates = np.sum([member[3] for member in pool], axis=0)
        points = []
        for _index, source, _magnitudes, own in pool:
            lon, lat, shares = epicentres(source.shape, self._step_km)
            points.append([lon, lat, shares * own.sum() / rates.sum()])
        lon, lat, shares = np.hstack(points)
        groups = [
            self._add_groups(index, magnitudes, rake, dip, rates * sum(plane.weight for plane in planes))
            for (rake, dip), planes in mechanisms(first.style).items()
        ]
        self.sets.append(PointRuptures.about((lon, lat, shares), first.style, magnitudes, np.concatenate(groups)))

    def groups(self, branch_count: int) -> Groups:
        source, magnitude, rake, dip = np.array(self._terms, dtype=float).reshape(-1, 4).T.copy()
        rates = np.hstack([np.empty((branch_count, 0)), *self._rates])
        return Groups(source.astype(np.int64), magnitude, rake, dip, rates)

    def _add_groups(self, source: int, magnitudes: Floats, rake: float, dip: float, rates: Floats) -> Integers:
        first = len(self._terms)
        self._terms += [(source, magnitude, rake, dip) for magnitude in magnitudes]
        self._rates.append(rates)
        return np.arange(first, len(self._terms), dtype=np.int64)
