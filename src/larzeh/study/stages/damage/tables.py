"""An assessment as tables: by building, cell, type and district, and over the logic tree."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from larzeh import spill
from larzeh.arrays import Floats, Integers
from larzeh.damage.assessment import SPREAD, Assessment, DamageModel, spread_of
from larzeh.damage.consequences import known_consequences, ranking_consequence
from larzeh.damage.fragility import STATE_COLUMNS, state_probabilities
from larzeh.damage.inventory import Inventory
from larzeh.damage.tree import LEVELS
from larzeh.damage.yearly_rate import probability_in
from larzeh.logic_tree import Branch, combine, weighted_mean
from larzeh.study.stages.damage.job import DamageJob

Columns = Mapping[str, Any]


def building_results(inventory: Inventory, assessment: Assessment) -> dict[str, Floats]:
    """The computed columns of the table by building."""
    states = spill.zeros((len(STATE_COLUMNS), len(inventory)))
    for block in spill.blocks(len(inventory), len(states)):
        states[:, block] = np.maximum(state_probabilities(assessment.exceedance[:, block]), 0)
    return {
        "pga_g": assessment.pga_g,
        **dict(zip(STATE_COLUMNS, states, strict=True)),
        "p_collapse": assessment.collapse,
        **_spread_columns("branch", assessment.collapse_spread),
        **dict(zip(known_consequences(inventory), assessment.consequences, strict=True)),
    }


def building_rows(job: DamageJob, columns: Columns, which: slice | Integers) -> pd.DataFrame:
    """Some rows of a table by building: their labels, then their part of `columns`."""
    rows = job.buildings.inventory.take(which)
    labels = {"id": rows.places.ids, "lon": rows.places.lon, "lat": rows.places.lat, "cell": job.sites.ids[rows.cell]}
    if any(job.buildings.file.districts):
        labels |= _labels(job, "district", rows.district)
    labels |= _labels(job, "type", rows.type)
    return pd.DataFrame(labels | {name: values[which] for name, values in columns.items()})


def scenario_tables(
    job: DamageJob, model: DamageModel, assessment: Assessment, by_building: Columns
) -> dict[str, pd.DataFrame]:
    """The tables of groups of buildings."""
    inventory, weights = job.buildings.inventory, model.tree.weights
    means = {name: by_building[name] for name in ("pga_g", *STATE_COLUMNS, "p_collapse")}
    sums = {name: by_building[name] for name in known_consequences(inventory)}

    def grouped(grouping: str) -> pd.DataFrame:
        members = getattr(inventory, grouping)
        held = np.unique(members)
        by_branch = ratio(assessment.collapsed_by_branch[grouping], np.bincount(members, inventory.weight))[:, held]
        spread = _spread_columns("branch", spread_of(by_branch, weights))
        frame = _group(inventory, np.searchsorted(held, members), _labels(job, grouping, held), means, sums, spread)
        return frame.assign(rank=_ranks(frame, grouping))

    pairs, pair = np.unique(inventory.cell * len(model.types) + inventory.type, return_inverse=True)
    cells, types = np.divmod(pairs, len(model.types))
    pair_labels = {**_labels(job, "cell", cells), **_labels(job, "type", types)}
    by_pair = _group(inventory, pair, pair_labels, means, sums)
    by_type = grouped("type")
    over_cells = _over_cells(by_pair["p_collapse"].to_numpy(), by_pair[inventory.weight_name].to_numpy(), types, job)
    return {
        "damage_by_cell": grouped("cell"),
        "damage_by_cell_type": by_pair,
        "damage_by_type": pd.concat([by_type, over_cells], axis=1),
        "damage_by_district": grouped("district"),
        **_branch_tables(inventory, model, assessment),
    }


def building_rates(rate_by_row: Floats) -> dict[str, Floats]:
    return {"annual_collapse_rate": rate_by_row, "p_collapse_50yr": probability_in(50, rate_by_row)}


def rate_tables(job: DamageJob, means: Columns) -> dict[str, pd.DataFrame]:
    inventory, tables = job.buildings.inventory, {}
    for grouping in ("cell", "type", "district"):
        held, members = np.unique(getattr(inventory, grouping), return_inverse=True)
        tables[f"collapse_rate_by_{grouping}"] = _group(inventory, members, _labels(job, grouping, held), means, {})
    return tables


def ratio(part: ArrayLike, whole: ArrayLike) -> Floats:
    """NaN where the whole is zero."""
    return np.asarray(np.divide(part, whole, out=np.full(np.shape(part), np.nan), where=np.greater(whole, 0)))


def _spread_columns(over: str, spread: Floats) -> dict[str, Floats]:
    return {f"{over}_{name}": values for name, values in zip(SPREAD, spread, strict=True)}


def _labels(job: DamageJob, grouping: str, groups: Integers) -> dict[str, Any]:
    if grouping == "cell":
        return {"cell": job.sites.ids[groups], "lon": job.sites.lon[groups], "lat": job.sites.lat[groups]}
    districts = job.buildings.file.districts
    names = [building.name for building in job.buildings.types] if grouping == "type" else districts
    return {grouping: np.array(names if any(names) else ["all"], dtype=object)[groups]}


def _group(
    inventory: Inventory,
    members: Integers,
    labels: Columns,
    means: Columns,
    sums: Columns,
    spread: Columns | None = None,
) -> pd.DataFrame:
    """Add up the amounts and `sums` of each group's rows, and average their `means` by the inventory's weight."""
    weight = np.bincount(members, inventory.weight)
    weighted = {name: np.bincount(members, values * inventory.weight) for name, values in spill.each(means.items())}
    return pd.DataFrame(
        {
            **labels,
            **{name: np.bincount(members, values) for name, values in inventory.amounts.items()},
            **{name: ratio(total, weight) for name, total in weighted.items()},
            **(spread or {}),
            **{name: np.bincount(members, values) for name, values in spill.each(sums.items())},
        }
    )


def _ranks(frame: pd.DataFrame, grouping: str) -> Any:
    key = "p_collapse" if grouping == "type" else ranking_consequence(frame.columns)
    return frame[key].rank(method="first", ascending=False, na_option="bottom").astype(int)


def _over_cells(collapse: Floats, weight: Floats, types: Integers, job: DamageJob) -> pd.DataFrame:
    """Each type's spread over the cells that hold it, by weight; then, as the paper does, over all cells alike."""
    rows = []
    for index in range(len(job.buildings.types)):
        held = (types == index) & (weight > 0)
        with_zeros = np.append(collapse[held], np.zeros(len(job.sites) - held.sum()))
        over_held = spread_of(collapse[held], weight[held]) if held.any() else np.full(len(SPREAD), np.nan)
        over_all = _spread_columns("all_cells", spread_of(with_zeros, np.ones(len(with_zeros))))
        rows.append(
            {"cells": int(held.sum())}
            | _spread_columns("cell", over_held)
            | {"all_cells_mean": with_zeros.mean()}
            | {name: over_all[name] for name in ("all_cells_p16", "all_cells_p84", "all_cells_variance")}
        )
    return pd.DataFrame(rows)


def _branch_tables(inventory: Inventory, model: DamageModel, assessment: Assessment) -> dict[str, pd.DataFrame]:
    weights = model.tree.weights
    collapse = assessment.collapsed_by_branch["type"].sum(axis=1) / inventory.weight.sum()
    names = ("p_collapse", *known_consequences(inventory))
    values = np.column_stack([collapse, assessment.consequences_by_branch])
    named = [[Branch(branch.name, branch.weight, branch.name) for branch in level] for level in model.tree.levels]
    paths = pd.DataFrame([path.value for path in combine(*named)], columns=LEVELS)
    spread = _spread_columns("branch", spread_of(values, weights))
    return {
        "damage_summary": pd.DataFrame({"quantity": names, "mean": weighted_mean(values, weights)} | spread),
        "damage_by_branch": paths.assign(weight=weights, **dict(zip(names, values.T, strict=True))),
    }
