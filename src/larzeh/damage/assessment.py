"""One scenario's damage to an inventory through the whole logic tree, a chunk of buildings at a time."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from larzeh import spill
from larzeh.arrays import Floats, Integers
from larzeh.chunks import Mapper, OnDemand, in_turn, split
from larzeh.damage.building_type import BuildingType
from larzeh.damage.consequences import UNVERIFIED_DISPLACED_SHARE, consequence_factors, known_consequences
from larzeh.damage.inventory import Inventory
from larzeh.damage.outcome_table import tabulated_outcome
from larzeh.damage.performance import Method
from larzeh.damage.response import COMPLETE, OUTCOMES, REPAIR, Shaking, demand_on
from larzeh.damage.tree import DamageTree
from larzeh.gmm.measures import PGA, Measure
from larzeh.logic_tree import weighted_mean, weighted_quantiles, weighted_variance

SPREAD = ("min", "p16", "p50", "p84", "max", "variance")
GROUPINGS = ("cell", "type", "district")

_EVALUATIONS_PER_CHUNK = 800_000


@dataclass(frozen=True)
class Retrofit:
    """Turns every building of the type at `type_index` into `becomes`."""

    name: str
    type_index: int
    becomes: BuildingType
    cost_per_m2: float | None = None


@dataclass(frozen=True)
class DamageModel:
    tree: DamageTree
    types: tuple[BuildingType, ...]
    method: Method = "capacity_spectrum"
    retrofits: tuple[Retrofit, ...] = ()
    displaced_share: float = UNVERIFIED_DISPLACED_SHARE

    @property
    def measures(self) -> tuple[Measure, ...]:
        """PGA, which is mapped, and whatever the fragility curves read."""
        every_type = (*self.types, *(retrofit.becomes for retrofit in self.retrofits))
        return tuple(dict.fromkeys([PGA, *(measure for building in every_type for measure in building.measures)]))


@dataclass(frozen=True)
class Retrofitted:
    """The rows that a retrofit applies to, after it. The arrays are means over the branches, but for the last."""

    rows: Integers
    collapse: Floats
    consequences: Floats
    collapsed_by_branch: Floats


@dataclass(frozen=True)
class Assessment:
    """Rows are on the last axis. What is not by branch is the weighted mean over the branches."""

    pga_g: Floats
    exceedance: Floats
    collapse: Floats
    collapse_spread: Floats
    """SPREAD over the branches, for each row."""
    consequences: Floats
    """In the order of `known_consequences`."""
    consequences_by_branch: Floats
    """(branch, consequence), summed over the rows."""
    collapsed_by_branch: dict[str, Floats]
    """For each of GROUPINGS, the sum of weight times collapse probability: (branch, group)."""
    retrofitted: tuple[Retrofitted, ...]


def spread_of(values: Floats, weights: Floats) -> Floats:
    """SPREAD along the first axis."""
    quantiles = weighted_quantiles(values, weights, (0.16, 0.5, 0.84))
    possible = values[weights > 0]
    return np.stack([possible.min(axis=0), *quantiles, possible.max(axis=0), weighted_variance(values, weights)])


def group_sums(group: Integers, values: Floats, count: int) -> Floats:
    """Sum each row of `values` by group: (row of values, group)."""
    return np.array([np.bincount(group, row, count) for row in values], dtype=float)


def assess(model: DamageModel, inventory: Inventory, mapper: Mapper = in_turn, label: str = "") -> Assessment:
    branches = len(model.tree.weights)
    # Neighbours share a chunk, so that each chunk returns sums for few cells.
    order = np.argsort(inventory.cell, kind="stable")
    parts = split(len(order), _EVALUATIONS_PER_CHUNK // branches)
    for part in parts:
        order[part] = order[part][np.argsort(inventory.type[order[part]], kind="stable")]
    by_row = spill.zeros((_values_per_row(inventory), len(inventory)))
    whole = _empty(model, inventory, [getattr(inventory, name).max() + 1 for name in GROUPINGS], by_row)
    chunks = OnDemand(inventory.take, [order[part] for part in parts])
    for part, piece in zip(spill.each(parts), mapper(_assess_chunk, model, chunks, label), strict=True):
        rows = order[part]
        for name in ("pga_g", "exceedance", "collapse", "collapse_spread", "consequences"):
            getattr(whole, name)[..., part] = getattr(piece, name)
        whole.consequences_by_branch[...] += piece.consequences_by_branch
        for name in GROUPINGS:
            held = np.unique(getattr(inventory, name)[rows])
            whole.collapsed_by_branch[name][:, held] += piece.collapsed_by_branch[name]
        for total, after in zip(whole.retrofitted, piece.retrofitted, strict=True):
            places = np.searchsorted(total.rows, rows[after.rows])
            total.collapse[places] = after.collapse
            total.consequences[:, places] = after.consequences
            total.collapsed_by_branch[...] += after.collapsed_by_branch
    # Back into the inventory's order. Done chunk by chunk, this would touch every page of the results each time.
    for values in spill.each(by_row):
        values[order] = values.copy()
    return whole


def _values_per_row(inventory: Inventory) -> int:
    return 2 + REPAIR + len(SPREAD) + len(known_consequences(inventory))


def _empty(model: DamageModel, inventory: Inventory, group_counts: Sequence[int], by_row: Floats) -> Assessment:
    """The results by row are views of `by_row`."""
    branches, kinds = len(model.tree.weights), len(known_consequences(inventory))
    affected = [np.flatnonzero(inventory.type == retrofit.type_index) for retrofit in model.retrofits]
    exceedance, spread, consequences = np.split(by_row[2:], [REPAIR, REPAIR + len(SPREAD)])
    return Assessment(
        pga_g=by_row[0],
        exceedance=exceedance,
        collapse=by_row[1],
        collapse_spread=spread,
        consequences=consequences,
        consequences_by_branch=np.zeros((branches, kinds)),
        collapsed_by_branch={name: np.zeros((branches, n)) for name, n in zip(GROUPINGS, group_counts, strict=True)},
        retrofitted=tuple(
            Retrofitted(rows, np.zeros(len(rows)), np.zeros((kinds, len(rows))), np.zeros(branches))
            for rows in affected
        ),
    )


def _assess_chunk(model: DamageModel, chunk: Inventory) -> Assessment:
    """The chunk is sorted by type. Its sums by group cover only the groups that it holds."""
    weights = model.tree.weights
    groups = {name: np.unique(getattr(chunk, name), return_inverse=True) for name in GROUPINGS}
    by_row = np.zeros((_values_per_row(chunk), len(chunk)))
    result = _empty(model, chunk, [len(labels) for labels, _index in groups.values()], by_row)
    shaking = model.tree.shaking(chunk, model.measures)
    shaking_weights = weights.reshape(-1, len(model.tree.capacities)).sum(axis=1)
    result.pga_g[:] = np.exp(weighted_mean(np.log(shaking.motion[PGA]), shaking_weights))

    collapse = np.empty((len(weights), len(chunk)))
    for index, part in _runs(chunk.type):
        rows, building = chunk.take(np.arange(part.start, part.stop)), model.types[index]
        motion = {measure: values[:, part] for measure, values in shaking.motion.items()}
        here = Shaking(motion, shaking.magnitude, np.asarray(shaking.vs30)[:, part])
        outcome = _outcomes(model, building, rows, here)
        factors = consequence_factors(building, rows, model.displaced_share)
        mean = np.tensordot(weights, outcome, axes=1)
        collapse[:, part] = building.collapse_share * outcome[:, COMPLETE]
        result.exceedance[:, part] = np.minimum(mean[:REPAIR], 1)
        result.consequences[:, part] = (factors * np.minimum(mean, 1)).sum(axis=1)
        result.consequences_by_branch[...] += np.tensordot(outcome, factors, axes=([1, 2], [1, 2]))
        for retrofit, after in zip(model.retrofits, result.retrofitted, strict=True):
            if retrofit.type_index == index:
                _fill_retrofitted(after, model, retrofit.becomes, rows, here)

    result.collapse[:] = weights @ collapse
    result.collapse_spread[:] = spread_of(collapse, weights)
    collapse *= chunk.weight
    for name, (labels, members) in groups.items():
        result.collapsed_by_branch[name][:] = group_sums(members, collapse, len(labels))
    return result


def _runs(sorted_values: Integers) -> Iterator[tuple[int, slice]]:
    values, starts, counts = np.unique(sorted_values, return_index=True, return_counts=True)
    for value, start, count in zip(values.tolist(), starts.tolist(), counts.tolist(), strict=True):
        yield value, slice(start, start + count)


def _outcomes(model: DamageModel, building: BuildingType, rows: Inventory, shaking: Shaking) -> Floats:
    """(branch, outcome, row)."""
    capacities = model.tree.capacities
    outcomes = np.empty((len(shaking.motion[PGA]), len(capacities), OUTCOMES, len(rows)))
    for index, capacity in enumerate(capacities):
        if index and building.fragility.measure is not None:
            outcomes[:, index] = outcomes[:, 0]
            continue
        oscillator = building.oscillator(model.method, index, capacity.value)
        demand = demand_on(building, oscillator, shaking, model.method)
        outcomes[:, index] = tabulated_outcome(building, oscillator, demand, rows.occupancy)
    return outcomes.reshape(-1, OUTCOMES, len(rows))


def _fill_retrofitted(
    after: Retrofitted, model: DamageModel, building: BuildingType, rows: Inventory, shaking: Shaking
) -> None:
    outcome = _outcomes(model, building, rows, shaking)
    mean = np.tensordot(model.tree.weights, outcome, axes=1)
    after.collapse[:] = building.collapse_share * mean[COMPLETE]
    after.consequences[:] = (consequence_factors(building, rows, model.displaced_share) * mean).sum(axis=1)
    after.collapsed_by_branch[:] = building.collapse_share * outcome[:, COMPLETE] @ rows.weight
