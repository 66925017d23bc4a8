"""From runs of ruptures to a row for each, as the ground-motion models read them."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from larzeh.arrays import Floats, Integers
from larzeh.compiled import kernel
from larzeh.geo.sites import Sites
from larzeh.gmm.conditions import Conditions
from larzeh.hazard.ruptures import LENGTHS, Groups, Table

_LENGTH_NAMES = {row: name for name, row in LENGTHS.items()}


@dataclass(frozen=True, eq=False)
class Rows:
    """Ruptures as sites see them, ready for the ground-motion models. `rates` is (source branches, ruptures)."""

    site: Integers
    group: Integers
    rates: Floats
    conditions: Conditions


def joined(tables: Sequence[Table], lengths: Sequence[int], groups: Groups, sites: Sites) -> Rows:
    """Tables of these lengths joined, in order of site."""
    site, group, counts = (
        np.concatenate([getattr(table, name) for table in tables]) for name in ("site", "group", "counts")
    )
    values = np.concatenate([table.values for table in tables], axis=1)
    of_groups = np.array([groups.magnitude, groups.rake, groups.dip])
    of_sites = np.array([sites.vs30, sites.z2pt5], dtype=float)
    order = np.argsort(site, kind="stable")
    site, group, rates, columns = _spell_out(
        order, site, group, counts, values, of_groups, groups.annual_rates, of_sites
    )
    names = (*(_LENGTH_NAMES[row] for row in lengths), "magnitude", "rake", "dip", "vs30", "z2pt5_km")
    return Rows(site, group, rates, Conditions(**dict(zip(names, columns, strict=True))))


@kernel
def _spell_out(
    order: Integers,
    site: Integers,
    group: Integers,
    counts: Integers,
    values: Floats,
    of_groups: Floats,
    annual_rates: Floats,
    of_sites: Floats,
) -> tuple[Integers, Integers, Floats, Floats]:
    """Take the runs in `order`, and give each rupture its site, group, rates, and lengths followed by other terms."""
    lengths, size = len(values) - 1, values.shape[1]
    sites, groups, taken = np.empty(size, np.int64), np.empty(size, np.int64), np.empty(size, np.uint64)
    starts, start = np.empty(len(counts), np.int64), 0
    for run in range(len(counts)):
        starts[run], start = start, start + counts[run]
    row = 0
    for run in order:
        for source in range(starts[run], starts[run] + counts[run]):
            sites[row], groups[row], taken[row] = site[run], group[run], source
            row += 1
    rates, columns = np.empty((len(annual_rates), size)), np.empty((lengths + len(of_groups) + len(of_sites), size))
    for branch in range(len(annual_rates)):
        for i in range(size):
            rates[branch, i] = annual_rates[branch, np.uint64(groups[i])] * values[lengths, taken[i]]
    for length in range(lengths):
        for i in range(size):
            columns[length, i] = values[length, taken[i]]
    for term in range(len(of_groups)):
        given, out = of_groups[term], columns[lengths + term]
        for i in range(size):
            out[i] = given[np.uint64(groups[i])]
    for term in range(len(of_sites)):
        given, out = of_sites[term], columns[lengths + len(of_groups) + term]
        for i in range(size):
            out[i] = given[np.uint64(sites[i])]
    return sites, groups, rates, columns
