"""The chapter on parcels in fault zones."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

import pandas as pd

from larzeh.codes.fault_zone.advice import DISCLAIMER
from larzeh.codes.fault_zone.readings import READINGS
from larzeh.codes.fault_zone.rules import MAJOR_HAZARD
from larzeh.codes.fault_zone.terms import TERMS, at_least, term
from larzeh.i18n import _, listed
from larzeh.report.blocks import Block, Chapter, Heading, Map, MapField, Note, Overlay, Paragraph, Table, Toned
from larzeh.report.chapters.fault_displacement import (
    cross_check_blocks,
    higher_estimates,
    steps_table,
    weak_relation_notes,
)
from larzeh.report.chapters.parcel_sheet import SOURCE, VERDICT_TONES, investigation_table, reading_items
from larzeh.report.chapters.site_plan import CLASS_COLOURS

if TYPE_CHECKING:
    from larzeh.study.stages.parcels import ParcelInputs, ParcelResult

_VERDICT_COLOURS = {"allowed": "#009e73", "needs_trench": "#e69f00", "not_allowed": "#b02418"}
_MOST_STEP_TABLES = 8


def parcels_chapter(inputs: "ParcelInputs", result: "ParcelResult") -> Chapter:
    numbers = sorted({int(number) for cell in result.table["readings"].unique() for number in cell.split()})
    return Chapter(
        _("Parcels in fault zones"),
        findings=[*_findings(result.table), *higher_estimates(inputs.zones, result.curves)],
        blocks=list(_blocks(inputs, result)),
        assumptions=[_(DISCLAIMER), *reading_items({number: _(READINGS[number]) for number in numbers})],
    )


def _findings(table: pd.DataFrame) -> Iterator[str]:
    if table["screening"].any():
        yield _("These verdicts are a screening: the zones are bands around fault traces, not official zones.")
    verdicts = table.loc[table["hazard_class"] != "outside", "verdict"]
    yield _(
        "Of {count:,} parcels, {inside:,} lie in a fault zone. Of those, {allowed:,} are allowed subject to the "
        "guideline's measures, {trench:,} need a trench first, and {refused:,} are not allowed as proposed.",
        count=len(table),
        inside=len(verdicts),
        allowed=int((verdicts == "allowed").sum()),
        trench=int((verdicts == "needs_trench").sum()),
        refused=int((verdicts == "not_allowed").sum()),
    )
    broken = table["broken_rules"].str.split().explode().value_counts()
    if len(broken):
        counts = listed(f"{term('topic', str(topic))} ({count:,})" for topic, count in broken.items())
        yield _("Rules broken, with the number of parcels: {counts}.", counts=counts)
    if astride := int((table["cautions"].str.contains("near_trace") & (table["verdict"] == "allowed")).sum()):
        yield _(
            "Allowed buildings within 5 m of a mapped fault: {count:,}. The guideline's setback binds only once a "
            "trench has found the fault, so consider asking for one.",
            count=astride,
        )
    if major := int(table["hazard_class"].isin(MAJOR_HAZARD).sum()):
        yield _(
            "Parcels in zones of major hazard (medium and above): {count:,}. Clause 2 advises keeping such land for "
            "parks, streets and light uses.",
            count=major,
        )


def _blocks(inputs: "ParcelInputs", result: "ParcelResult") -> Iterator[Block]:
    table, zones = result.table, inputs.zones
    yield Paragraph(_(SOURCE))
    yield Note(_("An allowed building is still subject to every measure on its own sheet."))
    if inputs.parcels.outlines is not None:
        yield _map(inputs, table)
    yield _counts(table)
    yield _verdicts(table)
    if inputs.sheets:
        yield Paragraph(_("Printable sheets are in the folder 'sheets' for: {ids}.", ids=listed(inputs.sheets)))
    if table["trench_required"].any():
        yield investigation_table()
    if zones:
        yield Heading(_("Fault displacement"))
        yield from weak_relation_notes(zones)
        yield from map(steps_table, zones[:_MOST_STEP_TABLES])
    if len(zones) > _MOST_STEP_TABLES:
        yield Paragraph(_("The steps for the other zones are in fault_displacements.csv."))
    yield from cross_check_blocks(zones, result.curves, inputs.position_on_fault)


def _map(inputs: "ParcelInputs", table: pd.DataFrame) -> Map:
    def field(label: str, column: str, kind: str, colours: dict[str, str]) -> MapField:
        words = {key: term(kind, key) for key in colours}
        return MapField(label, table[column].map(words).to_numpy(), {words[key]: colours[key] for key in colours})

    overlays = []
    if zone_map := inputs.zone_map:
        overlays += [
            Overlay("zone", shape, zone.name) for zone, shape in zip(zone_map.zones, zone_map.outlines, strict=True)
        ]
        overlays += [Overlay("fault", trace) for trace in zone_map.traces]
    fields = [
        field(_("Verdict"), "verdict", "verdict", _VERDICT_COLOURS),
        field(_("Hazard class"), "hazard_class", "class", CLASS_COLOURS),
    ]
    caption = _("Verdicts, with zones dashed and fault traces in black")
    return Map(caption, inputs.parcels.outlines, fields, overlays, table["id"].to_numpy(), zoomable=True)


def _counts(table: pd.DataFrame) -> Table:
    counts = table.groupby(["hazard_class", "verdict"]).size()
    rows = [
        (term("class", name), *(int(counts.get((name, verdict), 0)) for verdict in TERMS["verdict"]))
        for name in TERMS["class"]
    ]
    header = [_("Hazard class"), *(term("verdict", verdict) for verdict in TERMS["verdict"])]
    return Table(_("Parcels by hazard class and verdict"), header, rows)


def _verdicts(table: pd.DataFrame) -> Table:
    """Those that need attention come first, since only the first rows are printed."""
    rank = table["verdict"].map({"not_allowed": 0, "needs_trench": 1, "allowed": 2})
    order = (2 * rank + (table["hazard_class"] == "outside")).argsort(kind="stable")
    header = [_("Parcel"), _("Hazard class"), _("Verdict"), _("Most storeys"), _("Least gap, m"), _("Rules broken")]
    rows = [
        (
            row.id,
            term("class", row.hazard_class),
            Toned(term("verdict", row.verdict), VERDICT_TONES[row.verdict]),
            None if pd.isna(row.max_storeys) else row.max_storeys,
            None if pd.isna(row.min_gap_m) else f"{at_least(row.min_gap_m):.3f}",
            listed(term("topic", topic) for topic in row.broken_rules.split()),
        )
        for row in table.iloc[order].itertuples()
    ]
    return Table(_("Verdicts, refusals first"), header, rows, most_rows=25)
