"""The keys of [hazard]."""

from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field

from larzeh.errors import InputError, suggest
from larzeh.hazard.magnitudes import Shape
from larzeh.hazard.scaling import MAXIMUM_MAGNITUDES
from larzeh.hazard.sharing import ShareBy
from larzeh.i18n import _
from larzeh.io.numbers import parse_number
from larzeh.io.sections import CrsKey, Section, SheetOrLayer
from larzeh.study.code import CodeSection


def _listed(given: Any) -> Any:
    """One value may stand for a list of one."""
    return given if isinstance(given, list | tuple | dict) or given is None else [given]


def _ids(given: Any) -> Any:
    return given if given == "all" else [str(each) if isinstance(each, int) else each for each in _listed(given)]


def _magnitude_or_relation(given: Any) -> Any:
    if not isinstance(given, str) or given in MAXIMUM_MAGNITUDES:
        return given
    try:
        return parse_number(given)
    except InputError:
        message = _("'{value}' is neither a magnitude nor a known relation.", value=given)
        raise InputError(f"{message} {suggest(given, MAXIMUM_MAGNITUDES)}") from None


Magnitude = Annotated[float, Field(ge=0, le=10)]
Weight = Annotated[float, Field(ge=0, le=1)]
Depth = Annotated[float, Field(ge=0, le=700)]
Dip = Annotated[float, Field(gt=0, le=90)]
Rake = Annotated[float, Field(ge=-180, le=180)]
Strike = Annotated[float, Field(ge=0, le=360)]
Levels = Annotated[list[Annotated[float, Field(gt=0)]], Field(min_length=1, max_length=1000)]
ReturnPeriods = Annotated[list[Annotated[float, Field(gt=0, le=1e10)]], Field(max_length=50), BeforeValidator(_listed)]
SiteIds = Annotated[Literal["all"] | list[str], BeforeValidator(_ids)]
Relation = Literal["Nowroozi1985", "WellsCoppersmith1994", "WellsCoppersmith1994Length"]
Scaling = Literal["WC1994", "PeerMSR", "PointMSR"]


class LawKeys(Section):
    distribution: Shape = "exponential"
    b: float | None = Field(default=None, gt=0, le=3)
    beta: float | None = Field(default=None, gt=0, le=7)
    a_value: float | None = Field(default=None, ge=-30, le=15)
    annual_rate: float | None = Field(default=None, ge=0, le=1e6)
    rate_magnitude: Magnitude | None = None
    mmin: Magnitude | None = None


class SourceKeys(LawKeys):
    """One source, or with `file` all those of a layer; the other keys then fill what a feature does not say."""

    name: str | None = None
    file: Path | None = None
    layer: SheetOrLayer = None
    crs: CrsKey = None
    where: dict[str, str | float | list[str | float]] | None = None
    magnitudes: list[Magnitude] | None = Field(default=None, min_length=1)
    annual_rates: list[Annotated[float, Field(ge=0)]] | None = None
    scaling: Scaling = "WC1994"
    aspect_ratio: float = Field(default=2.0, ge=0.01, le=100)
    rake: Rake | None = None
    dip: Dip | None = None
    top_km: Depth | None = None
    bottom_km: Depth | None = None


class FaultKeys(SourceKeys):
    trace: list[tuple[float, float]] | None = None
    columns: dict[str, str] = Field(default={})
    trace_at: Literal["top_edge", "surface"] = "top_edge"
    dip_direction: str | float | None = None
    width_km: float | None = Field(default=None, gt=0, le=300)
    slip_mm_yr: float | None = Field(default=None, ge=0, le=200)
    shear_modulus_pa: float = Field(default=3e10, ge=1e9, le=2e11)
    mmax: Annotated[Magnitude | Relation | None, BeforeValidator(_magnitude_or_relation)] = None
    rupture_fraction: float = Field(default=1.0, gt=0, le=1)
    floating: bool = True


class PlaneKeys(Section):
    strike: Strike
    dip: Dip
    rake: Rake
    weight: Weight


class SpreadKeys(SourceKeys):
    mmax: Magnitude | None = None
    depth_km: Annotated[list[Depth] | None, BeforeValidator(_listed)] = None
    depth_weights: list[Weight] | None = None
    strike: Strike | None = None
    planes: list[PlaneKeys] | None = Field(default=None, min_length=1)


class AreaKeys(SpreadKeys):
    polygon: list[tuple[float, float]] | Literal["catalogue"] | None = None


class PointKeys(SpreadKeys):
    lon: float | None = None
    lat: float | None = None


class RecurrenceKeys(LawKeys):
    """A branch with a `fit` or a rate shares a region's earthquakes; one with neither takes the sources' own."""

    name: str
    weight: Weight = 1.0
    fit: Literal["kijko_sellevoll", "weichert"] | None = None
    mmax: Magnitude | None = None
    share_by: ShareBy = "length"
    background_share: Weight | None = None
    sources: list[str] | None = Field(default=None, min_length=1)
    rate_factor: float = Field(default=1.0, gt=0, le=100)
    b_shift: float = Field(default=0.0, ge=-0.5, le=0.5)


class MmaxKeys(Section):
    name: str | None = None
    weight: Weight = 1.0
    relation: Relation | None = None
    shift: float = Field(default=0.0, ge=-1.5, le=1.5)


class DisaggregationKeys(Section):
    sites: SiteIds | None = None
    imts: Annotated[list[str] | None, BeforeValidator(_listed)] = None
    magnitude_bin: float = Field(default=0.5, ge=0.01, le=2)
    distance_bin_km: float = Field(default=10.0, ge=0.5, le=200)
    epsilon_bin: float = Field(default=1.0, ge=0.05, le=8)


class EarlierStudy(Section):
    """Another study's results for the site, to set beside these in the report. They change no number."""

    name: str
    return_period: float = Field(default=475.0, gt=0)
    pga_g: float = Field(gt=0, le=10)
    magnitude: Magnitude | None = None
    distance_km: float | None = Field(default=None, ge=0)
    note: str = ""
    note_fa: str = ""


class HazardSection(Section):
    sources: Annotated[list[Path], BeforeValidator(_listed)] = Field(default=[])
    faults: list[FaultKeys] = Field(default=[])
    areas: list[AreaKeys] = Field(default=[])
    points: list[PointKeys] = Field(default=[])
    recurrence: list[RecurrenceKeys] = Field(default=[], max_length=30)
    mmax: list[MmaxKeys] = Field(default=[], max_length=15)
    return_periods: ReturnPeriods = Field(default=[475.0, 2475.0])
    levels: Levels | dict[str, Levels] | None = None
    quantiles: list[Annotated[float, Field(gt=0, lt=1)]] = Field(default=[0.16, 0.5, 0.84], max_length=20)
    detail_sites: SiteIds | None = None
    disaggregation: DisaggregationKeys = DisaggregationKeys()
    code: CodeSection | None = None
    earlier_study: EarlierStudy | None = None
    truncation: float = Field(default=3.0, ge=0)
    max_distance_km: float = Field(default=300.0, gt=0, le=2000)
    magnitude_step: float = Field(default=0.1, ge=0.001, le=1)
    rupture_step_km: float = Field(default=2.0, ge=0.001, le=100)
    exact: bool = False
