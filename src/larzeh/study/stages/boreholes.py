"""[boreholes]: logs become velocity profiles, soil columns, and cells with a representative borehole each."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Literal, get_args

import numpy as np
import pandas as pd
import shapely
from pydantic import Field

from larzeh.codes.standard2800 import soil_types
from larzeh.errors import InputError, located
from larzeh.geo.sites import Sites
from larzeh.i18n import _, some_names
from larzeh.io.borehole_columns import DEEPEST_M
from larzeh.io.boreholes import Incomplete, column_table, read_boreholes
from larzeh.io.profiles import read_curves
from larzeh.io.sections import CrsKey, Section
from larzeh.notices import warn
from larzeh.report.chapters.boreholes import chapter
from larzeh.soil.borehole import Assumptions, Borehole
from larzeh.soil.column import ColumnSettings, CurveFamily, soil_column, warn_about_columns, warn_about_weights
from larzeh.soil.correlations import DEFAULT_CORRELATIONS, Correlation, PowerLaw, correlations, published_names
from larzeh.soil.profile import Profile
from larzeh.soil.velocity import VelocityProfile, velocity_profiles
from larzeh.study.outputs import LayerOutput, Output, TableOutput
from larzeh.study.stage import Stage, Study
from larzeh.study.stages import sites as sites_stage
from larzeh.text import fold

TestedSoil = Literal["clay", "silt", "sand_clay", "sand", "gravel", "fill"]


class OwnCorrelation(Section):
    """Vs = a N^b in m/s. Entries that share a name are one correlation, with a law for each soil."""

    name: str = Field(min_length=1)
    soils: list[TestedSoil] | None = None
    a: float = Field(ge=5, le=500)
    b: float = Field(ge=0, le=1.2)


class BoreholesSection(Section):
    file: Path
    sheet: str | None = None
    crs: CrsKey = None
    synthetic: bool = False
    incomplete: Incomplete = "refuse"
    correlations: list[str] | None = Field(default=None, min_length=1)
    own_correlations: list[OwnCorrelation] = Field(default_factory=list)
    curves: CurveFamily = "by_soil"
    curve_file: Path | None = None
    water_table_m: float | None = Field(default=None, ge=0, le=DEEPEST_M)
    unit_weight_kn_m3: float = Field(default=Assumptions.unit_weight_kn_m3, ge=10, le=30)
    energy_ratio_pct: float = Field(default=Assumptions.energy_ratio_pct, ge=20, le=100)
    rock_vs_m_s: float = Field(default=Assumptions.rock_vs_m_s, ge=500, le=3500)
    bedrock_depth_m: float | None = Field(default=None, gt=0, le=DEEPEST_M)


@dataclass(frozen=True, eq=False)
class Cell:
    """An area with one design spectrum. `geometry` is its square or its borehole's point, if either is known."""

    name: str
    members: tuple[VelocityProfile, ...]
    velocities: VelocityProfile
    column: Profile
    geometry: Any

    @property
    def borehole(self) -> Borehole:
        return self.velocities.borehole


@dataclass(frozen=True, eq=False)
class Ground:
    section: BoreholesSection
    settings: ColumnSettings
    correlations: tuple[Correlation, ...]
    profiles: list[VelocityProfile]
    cells: list[Cell]

    @property
    def cell_of(self) -> dict[str, Cell]:
        """Each borehole's cell, by the borehole's name."""
        return {member.borehole.name: cell for cell in self.cells for member in cell.members}


def prepare(section: BoreholesSection, study: Study) -> Ground:
    assumptions = Assumptions(
        unit_weight_kn_m3=section.unit_weight_kn_m3,
        rock_vs_m_s=section.rock_vs_m_s,
        energy_ratio_pct=section.energy_ratio_pct,
    )
    own_curves = read_curves(section.curve_file) if section.curve_file else {}
    settings = ColumnSettings(assumptions, section.curves, own_curves, section.bedrock_depth_m)
    chosen = _correlations(section)
    boreholes = read_boreholes(
        section.file,
        sheet=section.sheet,
        crs=section.crs,
        incomplete=section.incomplete,
        find_curve=settings.find_curve,
    )
    boreholes = [
        replace(hole, water_table_m=section.water_table_m) if hole.water_table_m is None else hole for hole in boreholes
    ]
    profiles = velocity_profiles(boreholes, chosen, assumptions)
    cells = []
    for name, (members, square) in _grouped(profiles, study.optional(sites_stage.STAGE)).items():
        deepest = max(members, key=_merit)
        place = None if deepest.borehole.lon is None else shapely.Point(deepest.borehole.lon, deepest.borehole.lat)
        cells.append(Cell(name, tuple(members), deepest, soil_column(deepest, settings), square or place))
    _warn(section, settings, profiles, cells)
    return Ground(section, settings, chosen, profiles, cells)


def _correlations(section: BoreholesSection) -> tuple[Correlation, ...]:
    laws: dict[str, dict[str, PowerLaw]] = {}
    for number, entry in enumerate(section.own_correlations, start=1):
        soils = entry.soils or get_args(TestedSoil)
        if fold(entry.name) in map(fold, published_names()) or laws.get(entry.name, {}).keys() & soils:
            message = _("'{name}' already has a law for this soil. Choose another name.", name=entry.name)
            raise InputError(message, key=f"own_correlations[{number}].name")
        laws.setdefault(entry.name, {}).update(dict.fromkeys(soils, PowerLaw(entry.a, entry.b)))
    own = [Correlation(name, by_soil) for name, by_soil in laws.items()]
    with located(key="correlations"):
        return correlations([*(section.correlations or ([] if own else DEFAULT_CORRELATIONS)), *laws], own)


def _merit(profile: VelocityProfile) -> tuple[float, int, float]:
    """The deepest log represents its cell; of equal ones, that with the most measurements, and then the softest."""
    measured = sum(
        all(getattr(layer, name) is not None for layer in profile.borehole.layers)
        for name in ("vs_m_s", "unit_weight_kn_m3")
    )
    return profile.borehole.depth_m, measured, -profile.vs30_m_s


def _grouped(profiles: list[VelocityProfile], sites: Sites | None) -> dict[str, tuple[list[VelocityProfile], Any]]:
    """Cells from the sheet's own column, or else from the mesh of [sites]. Any other borehole is a cell by itself."""
    groups: dict[str, tuple[list[VelocityProfile], Any]] = {}
    alone = [profile for profile in profiles if not profile.borehole.cell]
    if len(alone) < len(profiles):
        for profile in profiles:
            if profile.borehole.cell:
                groups.setdefault(profile.borehole.cell, ([], None))[0].append(profile)
    elif sites is not None and sites.mesh is not None:
        placed = [profile for profile in profiles if profile.borehole.lon is not None]
        lon, lat = np.array([(each.borehole.lon, each.borehole.lat) for each in placed], dtype=float).reshape(-1, 2).T
        indices = sites.mesh.locate(lon, lat)
        squares = sites.mesh.polygons()
        for index, profile in sorted(zip(indices.tolist(), placed, strict=True), key=lambda pair: pair[0]):
            if index >= 0:
                groups.setdefault(str(sites.ids[index]), ([], squares[index]))[0].append(profile)
        grouped = {member.borehole.name for members, _square in groups.values() for member in members}
        alone = [profile for profile in profiles if profile.borehole.name not in grouped]
        if groups and (empty := len(sites) - len(groups)):
            warn(_("Cells of [sites] with no borehole, and so no site spectrum: {count}.", count=empty))
    if groups and alone:
        names = some_names(profile.borehole.name for profile in alone)
        warn(_("Boreholes in no cell, each taken as a cell by itself: {names}.", names=names))
    for profile in alone:
        name = profile.borehole.name
        while name in groups:
            name = f"borehole {name}"
        groups[name] = ([profile], None)
    return groups


def _warn(
    section: BoreholesSection, settings: ColumnSettings, profiles: list[VelocityProfile], cells: list[Cell]
) -> None:
    if section.synthetic:
        warn(_("The borehole logs are synthetic. No result that rests on them describes real ground."))
    warn_about_columns([cell.velocities for cell in cells], settings)
    warn_about_weights([profile.borehole for profile in profiles], settings.assumptions)
    if unsure := [cell.name for cell in cells if len(set(soil_types(cell.velocities.vs30_range_m_s))) > 1]:
        warn(
            _(
                "Cells whose soil type depends on the choice of correlation: {names}. Measure the velocity there.",
                names=some_names(unsure),
            )
        )
    if mixed := [cell.name for cell in cells if len({member.soil_type for member in cell.members}) > 1]:
        warn(
            _(
                "Cells whose boreholes differ in soil type, which one borehole may not represent: {names}.",
                names=some_names(mixed),
            )
        )


def outputs(ground: Ground, result: None) -> Iterator[Output]:
    cell_of = ground.cell_of
    summary = pd.DataFrame(
        {
            "borehole": profile.borehole.name,
            "cell": cell_of[profile.borehole.name].name,
            "representative": cell_of[profile.borehole.name].velocities is profile,
            "lon": profile.borehole.lon,
            "lat": profile.borehole.lat,
            "depth_m": profile.borehole.depth_m,
            "vs30": profile.vs30_m_s,
            "vs30_low": profile.vs30_range_m_s[0],
            "vs30_high": profile.vs30_range_m_s[1],
            "extrapolated": profile.extrapolated,
            "soil_type": profile.soil_type,
            "synthetic": ground.section.synthetic,
        }
        for profile in ground.profiles
    ).astype({"lon": float, "lat": float})
    yield TableOutput("borehole_vs30", summary)
    if len(placed := summary.dropna(subset="lon")):
        yield LayerOutput("borehole_vs30", placed, shapely.points(placed[["lon", "lat"]].to_numpy()))
    layers = pd.DataFrame(
        {
            "borehole": profile.borehole.name,
            "top_m": layer.top_m,
            "bottom_m": layer.bottom_m,
            "soil": layer.soil,
            "spt_n": layer.spt_n,
            "refusal": layer.at_refusal,
            "vs_m_s": profile.vs_m_s[index],
            "vs_low_m_s": profile.low_m_s[index],
            "vs_high_m_s": profile.high_m_s[index],
            "vs_measured": layer.vs_m_s is not None,
        }
        for profile in ground.profiles
        for index, layer in enumerate(profile.borehole.layers)
    )
    yield TableOutput("borehole_velocities", layers.astype({"spt_n": float}))
    columns = pd.concat({cell.name: column_table(cell.column) for cell in ground.cells}, names=["cell"])
    yield TableOutput("soil_columns", columns.reset_index("cell").reset_index(drop=True))


STAGE: Stage[Ground, None] = Stage(
    name="boreholes", section=BoreholesSection, prepare=prepare, outputs=outputs, chapter=chapter
)
