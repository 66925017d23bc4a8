"""The printable sheet of one parcel's verdict."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from larzeh.codes.fault_zone.advice import DISCLAIMER, INVESTIGATION, appeals, remedies
from larzeh.codes.fault_zone.assessment import Assessment
from larzeh.codes.fault_zone.cautions import cautions
from larzeh.codes.fault_zone.clauses import clause_lines
from larzeh.codes.fault_zone.readings import readings
from larzeh.codes.fault_zone.terms import term
from larzeh.i18n import N_, _, is_right_to_left, listed
from larzeh.report.blocks import Block, Bullets, Chapter, Heading, Note, Paragraph, Report, Table, Tone, Toned
from larzeh.report.chapters.fault_displacement import steps_table, weak_relation_notes, zone_label

if TYPE_CHECKING:
    from larzeh.codes.fault_zone.zones import ZoneMap

VERDICT_TONES: dict[str, Tone] = {"allowed": "good", "needs_trench": "warning", "not_allowed": "bad"}
_STATUS_TONES: dict[str, Tone] = {"met": "good", "not_met": "bad", "confirm": "warning", "not_required": "note"}
SOURCE = N_(
    "By the Guideline for construction in fault zones (Road, Housing and Urban Development Research Center, 2020), "
    "which applies to new buildings on top of Standard 2800."
)


def sheet_report(
    assessments: Sequence[Assessment], zone_map: "ZoneMap | None" = None, extra: Sequence[Block] = (), about: str = ""
) -> Report:
    """A document with one sheet for each parcel, each starting a page. `about` opens it and `extra` blocks end it."""
    from larzeh.report.chapters.site_plan import site_plan

    blocks: list[Block] = []
    for assessment in assessments:
        blocks += [
            Heading(_("Parcel {id}", id=assessment.id), new_page=bool(blocks)),
            *verdict_blocks(assessment),
            *_listing(_("Warnings"), list(cautions(assessment).values())),
            site_plan(assessment, zone_map),
            *detail_blocks(assessment),
        ]
    return Report(
        _("Fault-zone check"), [Chapter("", blocks=[*blocks, *extra])], description=f"{_(SOURCE)} {about}".strip()
    )


def verdict_blocks(assessment: Assessment) -> Iterator[Block]:
    """The verdict, and what to do about it."""
    tone = VERDICT_TONES[assessment.verdict]
    yield Note(verdict_sentence(assessment), "warning" if assessment.site.screening and tone == "good" else tone)
    yield Table("", [], _summary(assessment))
    yield Paragraph(_(DISCLAIMER))
    yield from _listing(_("What would make it acceptable"), [*remedies(assessment), *appeals(assessment)])


def detail_blocks(assessment: Assessment) -> Iterator[Block]:
    """The clauses, the figures behind them and the readings."""
    tables = [_clause_table(assessment), *([investigation_table()] if assessment.trench_required else [])]
    # Headings stand in for captions, whose numbers would be mistaken for the guideline's tables.
    for table in [*tables, *map(steps_table, assessment.site.zones)]:
        yield from (Heading(table.caption), replace(table, caption=""))
    yield from weak_relation_notes(assessment.site.zones)
    yield from _listing(_("Readings of unclear text that this verdict rests on"), reading_items(readings(assessment)))


def verdict_sentence(assessment: Assessment) -> str:
    if assessment.verdict == "not_allowed":
        text = _("Not allowed. Rules broken: {rules}.", rules=listed(term("topic", each) for each in assessment.broken))
    elif assessment.verdict == "needs_trench":
        text = _("Needs a trench. No rule is broken so far, but no permit can be given until a trench is accepted.")
    elif assessment.limits is None:
        text = _("The parcel is outside every fault zone: the guideline sets no limit on it.")
    else:
        text = _("Allowed, subject to every measure that is left for the engineer to confirm.")
    return _("Screening only. {verdict}", verdict=text) if assessment.site.screening else text


def _clause_table(assessment: Assessment) -> Table:
    rows = [
        (_clause(line.clause), line.title, Toned(term("status", line.status), _STATUS_TONES[line.status]), line.text)
        for line in clause_lines(assessment)
    ]
    return Table(_("The guideline, clause by clause"), [_("Clause"), _("Subject"), _("Status"), _("Requirement")], rows)


def investigation_table() -> Table:
    rows = [("□", _clause(section), _(text)) for section, text in INVESTIGATION.items()]
    return Table(_("Checklist for the site investigation of appendix 2"), ["", _("Clause"), _("Requirement")], rows)


def reading_items(texts: dict[int, str]) -> list[str]:
    return [_("Reading {number}: {text}", number=number, text=text) for number, text in texts.items()]


def _clause(number: str) -> str:
    """A clause's number on one line, and in Persian digits where it must read from the right as the guideline's do."""
    number = number.replace("-", "\u2011")
    return number.translate(str.maketrans("0123456789", "۰۱۲۳۴۵۶۷۸۹")) if is_right_to_left() else number


def _listing(title: str, items: list[str]) -> list[Block]:
    return [Heading(title), Bullets(items)] if items else []


def _summary(assessment: Assessment) -> list[tuple[str, str]]:
    building, site = assessment.building, assessment.site
    proposal = [
        term("importance", building.importance),
        _("{count} storeys with basements", count=building.storeys),
        _("longer side {length:g} m", length=building.length_m),
        term("measures", building.measures),
        term("trench", building.trench),
    ]
    rows = [(_("Proposed building"), listed(proposal)), (_("Hazard class"), term("class", assessment.hazard_class))]
    if site.zones:
        rows += [
            (_("Fault zone"), listed(map(zone_label, site.zones))),
            (_("Maximum displacement D, m"), f"{assessment.greatest('max_m'):.3f}"),
            (_("Design displacement d, m"), f"{assessment.greatest('design_m'):.3f}"),
        ]
    elif site.zone_distance_m is not None:
        rows.append((_("Distance to the nearest zone, m"), f"{site.zone_distance_m:,.1f}"))
    if site.trace_distance_m is not None:
        rows.append((_("Distance to the nearest mapped trace, m"), f"{site.trace_distance_m:,.2f}"))
    if site.outline is not None:
        centre = site.outline.centroid
        rows.append((_("Longitude and latitude"), listed([f"{centre.x:.6f}", f"{centre.y:.6f}"])))
    return rows
