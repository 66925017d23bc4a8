"""The source levels of the logic tree: recurrence and Mmax."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from larzeh.errors import InputError, located
from larzeh.hazard.magnitudes import MagnitudeLaw, MagnitudeRates
from larzeh.hazard.sharing import Region, share_region
from larzeh.hazard.sources import FaultSource, Source
from larzeh.i18n import _, listed
from larzeh.logic_tree import Branch, combine
from larzeh.notices import warn


@dataclass(frozen=True)
class RecurrenceChoice:
    """The sources' own rates, or shares of a region's; either times `rate_factor`, with `b_shift` added to b."""

    region: Region | None = None
    rate_factor: float = 1.0
    b_shift: float = 0.0


@dataclass(frozen=True)
class MmaxChoice:
    """Each fault's Mmax by a relation, or as given; then `shift` added to that of every source and region."""

    relation: str | None = None
    shift: float = 0.0


@dataclass(frozen=True, eq=False)
class SourceTree:
    """The sources, and the alternatives for their rates. The geometry is the same on every branch."""

    sources: tuple[Source, ...]
    recurrence: tuple[Branch[RecurrenceChoice], ...] = (Branch("", 1.0, RecurrenceChoice()),)
    mmax: tuple[Branch[MmaxChoice], ...] = (Branch("", 1.0, MmaxChoice()),)

    def branches(self, step: float) -> tuple[Branch[list[MagnitudeRates]], ...]:
        """For each recurrence and then each Mmax, the binned rates of every source."""
        branches = []
        for index, path in enumerate(combine(self.recurrence, self.mmax)):
            with located(key=f"recurrence[{index // len(self.mmax) + 1}]" if path.value[0].region else None):
                branches.append(Branch(path.name, path.weight, _rates(self.sources, *path.value, step=step)))
        return tuple(branches)


def _rates(
    sources: Sequence[Source], recurrence: RecurrenceChoice, mmax: MmaxChoice, *, step: float
) -> list[MagnitudeRates]:
    sources = [replace(source, mmax=_mmax(source, mmax)) for source in sources]
    rates: dict[Source, MagnitudeRates] = {}
    if region := recurrence.region:
        law = _shifted(region.law, region.law.mmax + mmax.shift, recurrence.b_shift)
        rates = share_region(replace(region, law=law), sources, step)
    idle, fixed = [], []
    for source in sources:
        if source in rates:
            continue
        if isinstance(source.distribution, MagnitudeLaw):
            with located(key=source.name):
                rates[source] = _shifted(source.distribution, source.mmax, recurrence.b_shift).binned(step)
        elif source.distribution is None:
            idle.append(source.name)
        else:
            rates[source] = source.distribution
            if recurrence.b_shift or source.mmax != source.distribution.mmax:
                fixed.append(source.name)
    if idle:
        raise InputError(
            _(
                "These sources have no rate: {names}. Give each slip_mm_yr, a_value or annual_rate (beside `file`, "
                "such a key fills the blanks), or a share of a region's rate on every branch of recurrence.",
                names=listed(idle[:10]),
            )
        )
    if fixed:
        warn(
            _(
                "Sources that list their magnitudes keep them on every branch of Mmax and b-value ({count}): {names}.",
                count=len(fixed),
                names=listed(fixed[:10]),
            )
        )
    return [rates[source].scaled(recurrence.rate_factor) for source in sources]


def _mmax(source: Source, choice: MmaxChoice) -> float:
    if choice.relation and isinstance(source, FaultSource):
        return source.mmax_by(choice.relation) + choice.shift
    return source.mmax + choice.shift


def _shifted(law: MagnitudeLaw, mmax: float, b_shift: float) -> MagnitudeLaw:
    # A new slope turns the law about mmin: about magnitude 0, a shift of 0.1 would change every rate threefold.
    activity = law.activity + (b_shift * law.mmin if law.anchor == "a_value" else 0.0)
    return replace(law, mmax=mmax, b=law.b + b_shift, activity=activity)
