"""The form in which ruptures, as sites see them, pass from the sources to the sum."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Protocol

from larzeh.arrays import Floats, Integers
from larzeh.geo.sites import Sites

# The rows of `Batch.values`: lengths in km, then the rupture's share of its group's rate.
RRUP, RJB, RSEIS, RHYPO, REPI, ZTOR, SHARE = range(7)
FIELDS = 7
LENGTHS = {"rrup_km": RRUP, "rjb_km": RJB, "rseis_km": RSEIS, "rhypo_km": RHYPO, "repi_km": REPI, "ztor_km": ZTOR}

BATCH_SIZE = 70_000
# Nearer than about this, ground motion stops growing: steps in distance are fractions of distance plus this.
SATURATION_KM = 4.0


@dataclass(frozen=True, eq=False)
class Groups:
    """Ruptures of one source, magnitude and mechanism form a group, whose rate alone differs between branches."""

    source: Integers
    magnitude: Floats
    rake: Floats
    dip: Floats
    annual_rates: Floats
    """(source branches, groups)"""


@dataclass(frozen=True, eq=False)
class Batch:
    """Runs of ruptures, a column of `values` each: run i has `counts[i]` of `group[i]` as `site[i]` sees them."""

    site: Integers
    group: Integers
    counts: Integers
    values: Floats
    """May have spare columns after the first `size`."""
    size: int

    @classmethod
    def of(cls, sites: Integers, groups: Integers, counts: Integers, values: Floats) -> "Batch":
        """From every group for the first site, then every group for the next."""
        site, group = sites.repeat(len(groups)), groups[None].repeat(len(sites), 0).ravel()
        return cls(site, group, counts.ravel(), values, int(counts.sum()))

    def table(self, lengths: Sequence[int]) -> "Table":
        return Table(self.site, self.group, self.counts, self.values[[*lengths, SHARE], : self.size])


@dataclass(frozen=True, eq=False)
class Table:
    """Runs as in a `Batch`, whose `values` hold only some lengths and then the share, with no spare columns."""

    site: Integers
    group: Integers
    counts: Integers
    values: Floats


@dataclass(frozen=True)
class View:
    """What is wanted of the ruptures.

    Those farther than `max_distance_km` (Rrup) have no share. `coarseness` lets neighbours that a site can hardly tell
    apart be merged: 0 keeps every rupture, and 1 suits the usual scatter of ground motion. Rseis, Rhypo and Repi are
    filled in only when asked for.
    """

    max_distance_km: float
    coarseness: float
    seismogenic: bool
    hypocentral: bool


class RuptureSet(Protocol):
    """The ruptures of a source."""

    @property
    def count(self) -> int: ...

    @property
    def circle(self) -> tuple[float, float, float]:
        """Longitude, latitude and radius in km of a circle that holds them all."""

    def batches(self, sites: Sites, near: Integers, view: View) -> Iterator[Batch]:
        """The ruptures as the sites with the indices `near` see them, in batches of bounded size."""


def slices_within(sizes: Integers, limit: int) -> Iterator[slice]:
    """Consecutive slices whose sizes add up to no more than the limit, or that hold one item."""
    start, total = 0, 0
    for index, size in enumerate(sizes.tolist()):
        if total + size > limit and index > start:
            yield slice(start, index)
            start, total = index, 0
        total += size
    if len(sizes):
        yield slice(start, len(sizes))
