"""The branches of recurrence and Mmax that a study gives."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from larzeh.arrays import Floats
from larzeh.errors import InputError, located, suggest
from larzeh.hazard.magnitudes import MagnitudeLaw
from larzeh.hazard.sharing import Region
from larzeh.hazard.source_tree import MmaxChoice, RecurrenceChoice, SourceTree
from larzeh.hazard.sources import FaultSource, Source
from larzeh.i18n import _, listed
from larzeh.logic_tree import Branch, branch_set
from larzeh.notices import warn
from larzeh.study.stages.hazard.section import HazardSection, MmaxKeys, RecurrenceKeys
from larzeh.study.stages.hazard.sources import DEFAULT_MMIN, magnitude_law, needed

if TYPE_CHECKING:
    from larzeh.study.stages.catalogue import Seismicity

_MOST_OUTSIDE = 0.2
_FITTED_KEYS = frozenset({"b", "beta", "a_value", "annual_rate", "rate_magnitude", "distribution"})
_REGION_KEYS = _FITTED_KEYS | {"mmin", "mmax", "share_by", "background_share", "sources"}


def source_tree(
    section: HazardSection, sources: tuple[Source, ...], seismicity: Callable[[], "Seismicity"]
) -> SourceTree:
    tree = SourceTree(sources)
    recurrence = []
    for number, keys in enumerate(section.recurrence, 1):
        with located(key=f"recurrence[{number}]"):
            choice = RecurrenceChoice(_region(keys, sources, seismicity), keys.rate_factor, keys.b_shift)
        recurrence.append((keys.name, keys.weight, choice))
    mmax = [(_mmax_name(keys), keys.weight, MmaxChoice(keys.relation, keys.shift)) for keys in section.mmax]
    return replace(
        tree, recurrence=_level(recurrence, "recurrence") or tree.recurrence, mmax=_level(mmax, "mmax") or tree.mmax
    )


def _level(alternatives: Sequence[tuple[str, float, Any]], key: str) -> tuple[Branch[Any], ...]:
    if repeated := [name for name, count in Counter(each[0] for each in alternatives).items() if count > 1]:
        raise InputError(
            _("Several branches have the name {names}. Give each its own.", names=listed(repeated)), key=key
        )
    return branch_set(alternatives, key) if alternatives else ()


def _mmax_name(keys: MmaxKeys) -> str:
    return keys.name or (keys.relation or "Mmax") + (f"{keys.shift:+g}" if keys.shift else "")


def _region(keys: RecurrenceKeys, sources: Sequence[Source], seismicity: Callable[[], "Seismicity"]) -> Region | None:
    if keys.fit:
        law = _fitted_law(keys, seismicity())
        _warn_of_outsiders(
            [each for each in sources if each.name in (keys.sources or [each.name])], seismicity().region
        )
    elif keys.model_fields_set & _REGION_KEYS:
        law = needed(magnitude_law(keys, needed(keys.mmax, "mmax")), "annual_rate")
    else:
        return None
    if law.shape == "single":
        raise InputError(_("A region's law must span a range of magnitudes."), key="distribution")
    names = [source.name for source in sources]
    for name in keys.sources or ():
        if name not in names:
            message = _("There is no source named '{name}'.", name=name)
            raise InputError(f"{message} {suggest(name, names)}", key="sources")
    return Region(law, keys.share_by, keys.background_share, frozenset(keys.sources) if keys.sources else None)


def _warn_of_outsiders(sources: Sequence[Source], region: Floats | None) -> None:
    """A source that reaches out of the catalogue's region carries the region's earthquakes out with it."""
    import shapely

    if region is None:
        return
    inside, names = shapely.make_valid(shapely.Polygon(region)), []
    for source in sources:
        shape = shapely.LineString(source.vertices) if isinstance(source, FaultSource) else source.shape
        size = shapely.area if shape.area else shapely.length
        if not shape.intersects(inside) or size(shape.difference(inside)) > _MOST_OUTSIDE * size(shape):
            names.append(source.name)
    if names:
        warn(
            _(
                "Sources that share the catalogue's rate lie partly outside its region ({count}): {names}. That thins "
                "the earthquakes inside it. Cut them at its edge, or widen the region.",
                count=len(names),
                names=listed(names[:10]),
            )
        )


def _fitted_law(keys: RecurrenceKeys, seismicity: "Seismicity") -> MagnitudeLaw:
    if twice := sorted(keys.model_fields_set & _FITTED_KEYS):
        raise InputError(_("The fit gives the law. Remove {keys}, or remove fit.", keys=listed(twice)), key="fit")
    if keys.fit not in seismicity.fits:
        raise InputError(_("[catalogue] does not make the fit {fit}. Add it there.", fit=keys.fit), key="fit")
    fit = seismicity.fits[keys.fit]
    mmax = fit.max_magnitude if keys.mmax is None else keys.mmax
    law = MagnitudeLaw("exponential", fit.b_value, fit.min_magnitude, mmax, "annual_rate", fit.annual_rate)
    return law.starting_at(DEFAULT_MMIN if keys.mmin is None else keys.mmin)
