"""What `larzeh parcel` prints and saves."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

import pandas as pd

from larzeh.cli.console import printable
from larzeh.cli.output import save_report, show
from larzeh.codes.fault_zone.assessment import Zone
from larzeh.codes.fault_zone.cautions import displacement_cautions
from larzeh.codes.fault_zone.displacement import Displacement
from larzeh.codes.fault_zone.parcels import Parcels, assess_parcels
from larzeh.codes.fault_zone.probabilistic import displacement_curves
from larzeh.codes.fault_zone.terms import at_least, term
from larzeh.errors import InputError
from larzeh.i18n import _, listed
from larzeh.notices import warn
from larzeh.quick.parcel import displacement_table, verdict_table
from larzeh.report.blocks import Block, Bullets, Chapter, Heading, Note, Paragraph, Report, Table
from larzeh.report.chapters.fault_displacement import cross_check_blocks, steps_table, weak_relation_notes
from larzeh.report.chapters.parcel_sheet import SOURCE, detail_blocks, sheet_report, verdict_blocks
from larzeh.report.layout import table_cells

if TYPE_CHECKING:
    from larzeh.codes.fault_zone.zones import ZoneMap

_MOST_SHEETS = 200
_MID_FAULT = 0.5
_DISPLACEMENTS = ["max_displacement_m", "design_displacement_m", "hazard_class"]


@dataclass(frozen=True)
class Presentation:
    csv: bool
    out: Path | None
    report: Path | None
    probabilistic: bool


def present_displacement(displacement: Displacement, wanted: Presentation) -> None:
    zones = [Zone("", displacement)]
    cautions = list(displacement_cautions(displacement).values())
    for text in cautions:
        warn(text)
    blocks = [steps_table(zones[0]), *weak_relation_notes(zones), *_cross_check(zones, wanted)]
    if wanted.report:
        report = Report(_("Fault displacement"), [Chapter("", blocks=blocks)], cautions, description=_(SOURCE))
        save_report(wanted.report, report)
    table = displacement_table(zones).drop(columns="zone")
    _show(table, table[_DISPLACEMENTS].copy(), blocks, wanted)


def present_parcels(parcels: Parcels, zone_map: "ZoneMap | None", wanted: Presentation) -> None:
    """One parcel gets its whole sheet on the screen; several get a line each."""
    if wanted.report and len(parcels) > _MOST_SHEETS:
        message = _("{count:,} sheets are too many for one file. Choose a parcel with --id.", count=len(parcels))
        raise InputError(message, key="--report")
    if wanted.probabilistic and len(parcels) > 1:
        raise InputError(_("Choose one parcel with --id, or run a study."), key="--probabilistic")
    table = verdict_table(parcels, zone_map)
    if len(parcels) == 1:
        (assessment,) = assess_parcels(parcels, zone_map)
        extra = _cross_check(assessment.site.zones, wanted)
        blocks = [*verdict_blocks(assessment), *detail_blocks(assessment), *extra]
    else:
        extra, blocks = [], [Note(_("An allowed building is still subject to every measure on its own sheet."))]
    if wanted.report:
        save_report(wanted.report, sheet_report(list(assess_parcels(parcels, zone_map)), zone_map, extra))
    _show(table, _readable(table), blocks, wanted)


def _cross_check(zones: Sequence[Zone], wanted: Presentation) -> list[Block]:
    if not wanted.probabilistic:
        return []
    faults = {zone.displacement.fault for zone in zones if zone.displacement.fault}
    blocks = cross_check_blocks(zones, {fault: displacement_curves(fault, _MID_FAULT) for fault in faults}, _MID_FAULT)
    if not blocks:
        warn(_("There is no cross-check: it needs a described fault of a known mechanism, with Mmax above 5."))
    return blocks


def _show(table: pd.DataFrame, readable: pd.DataFrame, blocks: Sequence[Block], wanted: Presentation) -> None:
    readable["hazard_class"] = [term("class", name) for name in table["hazard_class"]]
    show(table, wanted.csv, wanted.out, readable=readable)
    if not wanted.csv:
        print(printable("".join(f"\n{text}\n" for text in map(_as_text, blocks) if text)), end="")


def _readable(table: pd.DataFrame) -> pd.DataFrame:
    return table[["id", *_DISPLACEMENTS, "verdict", "max_storeys", "min_gap_m", "trench_required"]].assign(
        verdict=[term("verdict", name) for name in table["verdict"]],
        max_storeys=table["max_storeys"].astype(float),
        min_gap_m=table["min_gap_m"].map(at_least, na_action="ignore"),
        broken_rules=[listed(term("topic", each) for each in cell.split()) for cell in table["broken_rules"]],
    )


def _as_text(block: Block) -> str:
    """A sheet's block for the console; pictures are left to the file."""
    if isinstance(block, Heading | Paragraph | Note):
        return block.text
    if isinstance(block, Bullets):
        return "\n".join(f"- {item}" for item in block.items)
    if isinstance(block, Table):
        rows = [block.header] * bool(block.header) + [[cell.text for cell in row] for row in table_cells(block)]
        return "\n".join(filter(None, [block.caption, *_aligned(rows)])).replace("\u2011", "-")
    return ""


def _aligned(rows: Sequence[Sequence[str]]) -> Iterable[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return ("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)
