"""[parcels]: the fault-zone guideline's verdict on each parcel."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import pandas as pd
from pydantic import Field

from larzeh.codes.fault_zone.assessment import Assessment, Zone
from larzeh.codes.fault_zone.displacement import Displacement, Fault
from larzeh.codes.fault_zone.parcels import Parcels, assess_parcels
from larzeh.codes.fault_zone.probabilistic import LEVELS_M, DisplacementCurve, displacement_curves
from larzeh.codes.fault_zone.zones import ZoneMap
from larzeh.errors import InputError, Problem, located
from larzeh.i18n import _
from larzeh.io.fault_zones import read_zone_map
from larzeh.io.parcel_columns import read_defaults
from larzeh.io.parcels import find_parcel, read_parcels
from larzeh.io.sections import CrsKey, Section, SheetOrLayer
from larzeh.notices import warn
from larzeh.quick.parcel import displacement_table, verdict_table
from larzeh.report.blocks import Chapter
from larzeh.study.outputs import FileOutput, LayerOutput, Output, TableOutput, file_stems
from larzeh.study.stage import Run, Stage, Study

_MOST_CROSS_CHECKS = 12


class ParcelsSection(Section):
    file: Path
    sheet: SheetOrLayer = None
    crs: CrsKey = None
    footprints: Path | None = None
    zones: Path | None = None
    traces: Path | None = None
    zones_crs: CrsKey = None
    half_width_m: float | None = None
    defaults: dict[str, Any] = Field(default_factory=dict)
    probabilistic: bool = True
    position_on_fault: float = Field(default=0.5, ge=0.01, le=0.99)
    print_sheets: list[str | int] = Field(default_factory=list)


@dataclass(frozen=True)
class ParcelInputs:
    """`zones` are the map's, then each distinct set of displacements that parcels give for themselves."""

    parcels: Parcels
    zone_map: ZoneMap | None
    zones: tuple[Zone, ...]
    cross_checked: tuple[Fault, ...]
    position_on_fault: float
    sheets: dict[str, Assessment]
    description: str

    def assessment(self, parcel_id: str) -> Assessment:
        return next(assess_parcels(find_parcel(self.parcels, parcel_id), self.zone_map))


@dataclass(frozen=True)
class ParcelResult:
    table: pd.DataFrame
    curves: dict[Fault, list[DisplacementCurve]]


def prepare(section: ParcelsSection, study: Study) -> ParcelInputs:
    try:
        defaults = read_defaults(section.defaults)
    except InputError as error:
        raise InputError(Problem(each.message, key=f"defaults.{each.column}") for each in error.problems) from None
    zone_map = read_zone_map(
        section.zones, section.traces, half_width_m=section.half_width_m, crs=section.zones_crs, defaults=defaults
    )
    parcels = read_parcels(
        section.file, zone_map, footprints=section.footprints, crs=section.crs, sheet=section.sheet, defaults=defaults
    )
    own: dict[Displacement, str] = {}
    for parcel_id, displacement in zip(parcels.ids, parcels.own, strict=True):
        if displacement is not None:
            own.setdefault(displacement, parcel_id)
    zones = (*(zone_map.zones if zone_map else ()), *(Zone(name, each) for each, name in own.items()))
    with located(key="print_sheets"):
        chosen = [next(assess_parcels(find_parcel(parcels, str(each)), zone_map)) for each in section.print_sheets]
    faults = _cross_checked(zones) if section.probabilistic else ()
    sheets = {each.id: each for each in chosen}
    return ParcelInputs(parcels, zone_map, zones, faults, section.position_on_fault, sheets, study.description)


def _cross_checked(zones: tuple[Zone, ...]) -> tuple[Fault, ...]:
    faults = tuple(dict.fromkeys(zone.displacement.fault for zone in zones if zone.displacement.fault))
    if len(faults) > _MOST_CROSS_CHECKS:
        message = _(
            "Only the first {limit} of {count:,} faults get a probabilistic cross-check.",
            limit=_MOST_CROSS_CHECKS,
            count=len(faults),
        )
        warn(message)
    return faults[:_MOST_CROSS_CHECKS]


def compute(inputs: ParcelInputs, run: Run) -> ParcelResult:
    table = verdict_table(inputs.parcels, inputs.zone_map, run.map)
    # One after another: the cross-check changes the root logger while it runs.
    curves = {fault: displacement_curves(fault, inputs.position_on_fault) for fault in inputs.cross_checked}
    return ParcelResult(table, curves)


def outputs(inputs: ParcelInputs, result: ParcelResult) -> Iterator[Output]:
    yield TableOutput("parcel_verdicts", result.table)
    steps = displacement_table(inputs.zones)
    yield TableOutput("fault_displacements", steps)
    if inputs.parcels.outlines is not None:
        yield LayerOutput("parcel_verdicts", result.table, inputs.parcels.outlines)
    if inputs.zone_map is not None:
        mapped = steps.head(len(inputs.zone_map.zones)).assign(screening=inputs.zone_map.screening)
        yield LayerOutput("parcel_verdicts", mapped, inputs.zone_map.outlines, layer="zones")
    curves = [
        pd.DataFrame(
            {"zone": zone.name, "model": curve.model, "displacement_m": LEVELS_M, "annual_rate": curve.annual_rates}
        )
        for zone in inputs.zones
        if zone.displacement.fault
        for curve in result.curves.get(zone.displacement.fault, ())
    ]
    if curves:
        yield TableOutput("displacement_hazard", pd.concat(curves, ignore_index=True))
    for stem, assessment in zip(file_stems(list(inputs.sheets)), inputs.sheets.values(), strict=True):
        yield FileOutput(f"sheets/{stem}.html", partial(_write_sheet, assessment, inputs))


def _write_sheet(assessment: Assessment, inputs: ParcelInputs, path: Path) -> None:
    from larzeh.report.chapters.parcel_sheet import sheet_report
    from larzeh.report.html import render_html

    report = sheet_report([assessment], inputs.zone_map, about=_(inputs.description))
    path.write_text(render_html(report), encoding="utf-8")


def chapter(inputs: ParcelInputs, result: ParcelResult) -> Chapter:
    from larzeh.report.chapters.parcels import parcels_chapter

    return parcels_chapter(inputs, result)


STAGE: Stage[ParcelInputs, ParcelResult] = Stage(
    name="parcels", section=ParcelsSection, prepare=prepare, compute=compute, outputs=outputs, chapter=chapter
)
