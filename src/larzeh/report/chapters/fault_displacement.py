"""A fault's displacements step by step, and their probabilistic cross-check."""

import math
from collections.abc import Mapping, Sequence
from functools import partial
from typing import TYPE_CHECKING

from larzeh.codes.fault_zone import rules
from larzeh.codes.fault_zone.assessment import Zone
from larzeh.codes.fault_zone.displacement import MAXIMUM_RELATIONS, Displacement, Fault
from larzeh.codes.fault_zone.probabilistic import LEVELS_M, DisplacementCurve
from larzeh.codes.fault_zone.terms import term
from larzeh.i18n import N_, _
from larzeh.report.blocks import Block, Heading, Note, Paragraph, Plot, Table
from larzeh.report.colours import PALETTE

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Curves = Mapping[Fault, Sequence[DisplacementCurve]]

_PANELS_ACROSS = 3
_WEAK_RELATIONS = N_(
    "The guideline's relations for reverse faults are statistically weak: Wells and Coppersmith (1994) found their "
    "displacement fits for that mechanism not significant. Treat D and d as rough, and cross-check them."
)
_PROBABILISTIC_METHOD = N_(
    "Clause 4-2 allows a probabilistic analysis. These curves are for a site on the main trace, at bedrock, and do "
    "not change any verdict. They use appendix 1's rates from magnitude 5 up, the chance of surface rupture of Wells "
    "and Coppersmith (1993), ruptures that float along the fault, and fdhpy's displacement models, which are "
    "extrapolated at the smallest magnitudes. The guideline's d assumes that the design earthquake breaks the ground "
    "at the site, so it is usually the larger."
)


def zone_label(zone: Zone) -> str:
    return zone.name or _("Given for this site")


def steps_table(zone: Zone) -> Table:
    """Every step from the fault to the class, so that a reviewer can repeat it."""
    displacement, fault = zone.displacement, zone.displacement.fault
    rows = [] if fault is None else _fault_steps(displacement, fault)
    given = _("given")
    if displacement.max_given:
        rows.append((_("Maximum displacement D at bedrock, m"), given, f"{displacement.bedrock_max_m:.3f}"))
    if displacement.design_given:
        rows.append((_("Design displacement d at bedrock, m"), given, f"{displacement.bedrock_design_m:.3f}"))
    if displacement.cover_factor != 1:
        factor = f"× {displacement.cover_factor:g}"
        rows.append((_("D with soil cover, m"), factor, f"{displacement.max_m:.3f}"))
        rows.append((_("d with soil cover, m"), factor, f"{displacement.design_m:.3f}"))
    vertical = horizontal = _("upper bound: dip or rake not given")
    if displacement.direction_known:
        rows.append((_("Dip, degrees"), "δ", f"{displacement.dip:g}"))
        rows.append((_("Rake, degrees"), "λ", f"{displacement.rake:g}"))
        vertical, horizontal = "d |sin λ| sin δ", "d √(cos²λ + sin²λ cos²δ)"
    zone_class = rules.hazard_class(displacement.max_m, displacement.design_m)
    rows += [
        (_("Vertical part of d, m"), vertical, f"{displacement.vertical_m:.3f}"),
        (_("Horizontal part of d, m"), horizontal, f"{displacement.horizontal_m:.3f}"),
        (_("Hazard class"), _("table 1"), term("class", zone_class)),
    ]
    caption = _("Fault displacement: {zone}", zone=zone.name) if zone.name else _("Fault displacement")
    return Table(caption, [_("Step"), _("Relation"), _("Value")], rows)


def weak_relation_notes(zones: Sequence[Zone]) -> list[Note]:
    """The caveat on reverse faults, if any of these zones rests on their relations."""
    computed = (
        zone.displacement for zone in zones if not (zone.displacement.max_given and zone.displacement.design_given)
    )
    weak = any(each.fault and each.fault.mechanism == "reverse" for each in computed)
    return [Note(_(_WEAK_RELATIONS), "warning")] if weak else []


def cross_check_blocks(zones: Sequence[Zone], curves: Curves, position: float) -> list[Block]:
    """The probabilistic curves beside the guideline's figures, once for each fault that has them."""
    named = _faults_with_curves(zones, curves)
    if not named:
        return []
    caption = _(
        "Yearly rate of exceeding a displacement, at {percent:g} percent of the fault's length", percent=100 * position
    )
    return [
        Heading(_("Probabilistic cross-check")),
        Paragraph(_(_PROBABILISTIC_METHOD)),
        *(Note(text, "warning") for text in higher_estimates(zones, curves)),
        _cross_check_table(zones, curves),
        Plot(
            caption, partial(_draw_curves, named, curves), height_in=1.0 + 2.4 * math.ceil(len(named) / _PANELS_ACROSS)
        ),
    ]


def higher_estimates(zones: Sequence[Zone], curves: Curves) -> list[str]:
    """A sentence for each fault on which a probabilistic model exceeds the guideline's d too often."""
    return [
        _("{zone}: a probabilistic model gives a larger design displacement than the guideline.", zone=zone_label(zone))
        for fault, zone in _faults_with_curves(zones, curves).items()
        if any(curve.return_period(zone.displacement.bedrock_design_m) < fault.return_period for curve in curves[fault])
    ]


def _cross_check_table(zones: Sequence[Zone], curves: Curves) -> Table:
    header = [
        _("Fault zone"),
        _("Model"),
        _("Return period, years"),
        _("Guideline's d, m"),
        _("Probabilistic d, m"),
        _("Years between surface ruptures"),
        _("Years to exceed the guideline's d"),
        _("Years to exceed D"),
    ]
    rows = [
        (
            zone_label(zone),
            curve.citation,
            round(fault.return_period),
            zone.displacement.bedrock_design_m,
            curve.displacement_m(fault.return_period) or f"< {LEVELS_M[0]:g}",
            _years(1 / curve.rupture_rate),
            _years(curve.return_period(zone.displacement.bedrock_design_m)),
            _years(curve.return_period(zone.displacement.bedrock_max_m)),
        )
        for fault, zone in _faults_with_curves(zones, curves).items()
        for curve in curves[fault]
    ]
    return Table(_("The guideline's displacements on the probabilistic curves"), header, rows)


def _years(years: float) -> float:
    return float(f"{years:.3g}")


def _faults_with_curves(zones: Sequence[Zone], curves: Curves) -> dict[Fault, Zone]:
    found: dict[Fault, Zone] = {}
    for zone in zones:
        if zone.displacement.fault and curves.get(zone.displacement.fault):
            found.setdefault(zone.displacement.fault, zone)
    return found


def _fault_steps(displacement: Displacement, fault: Fault) -> list[tuple[str, str, str]]:
    rows = [
        (_("Mechanism"), "", term("mechanism", fault.mechanism)),
        (_("Fault length, km"), "L", f"{fault.length_km:g}"),
    ]
    if not displacement.max_given:
        intercept, slope = MAXIMUM_RELATIONS[fault.mechanism]
        relation = f"log D = {intercept:g} + {slope:g} log L"
        rows.append((_("Maximum displacement D at bedrock, m"), relation, f"{displacement.bedrock_max_m:.3f}"))
    if displacement.design_given:
        return rows
    design, other = fault.relation, fault.with_other_law()
    return [
        *rows,
        (_("Fault width, km"), "W", f"{fault.width_km:g}"),
        (_("Slip rate, mm/yr"), "u", f"{fault.slip_mm_yr:g}"),
        (_("Shear modulus, Pa"), "μ", f"{fault.shear_modulus_pa:.3g}"),
        (_("Moment rate, N m/yr"), "μ u L W", f"{fault.moment_rate_nm_yr:.4g}"),
        (_("The region's b-value"), "b", f"{fault.b:g}"),
        (_("Range of magnitudes"), "", f"{fault.min_magnitude:g} ≤ M ≤ {fault.max_magnitude:g}"),
        (_("a-value that releases this moment"), "log M0 = 1.5 M + 9.1", f"{fault.a_value:.3f}"),
        (_("Return period, years"), "", f"{fault.return_period:g}"),
        (_("Design magnitude"), term("law", fault.recurrence_law), f"{fault.design_magnitude:.3f}"),
        (
            _("Design displacement d at bedrock, m"),
            f"log d = {design.slope:g} M − {-design.intercept:g} "
            f"({design.min_magnitude:g} ≤ M ≤ {design.max_magnitude:g})",
            f"{displacement.bedrock_design_m:.3f}",
        ),
        (
            _("For comparison: d by the other law, m"),
            term("law", other.recurrence_law),
            f"{other.design_displacement_m:.3f}",
        ),
    ]


def _draw_curves(zones: Mapping[Fault, Zone], curves: Curves, figure: "Figure") -> None:
    columns = min(len(zones), _PANELS_ACROSS)
    models = list(dict.fromkeys(curve.model for fault in zones for curve in curves[fault]))
    model_lines, marks = {}, {}
    for number, (fault, zone) in enumerate(zones.items(), 1):
        axes = figure.add_subplot(math.ceil(len(zones) / columns), columns, number)
        for curve in curves[fault]:
            colour = PALETTE[models.index(curve.model)]
            (model_lines[curve.citation],) = axes.loglog(LEVELS_M, curve.annual_rates, color=colour)
        rate, found = 1 / fault.return_period, zone.displacement
        marks = {
            _("The design rate"): axes.axhline(rate, color="grey", linestyle=":"),
            _("The guideline's d"): axes.plot(found.bedrock_design_m, rate, "ko")[0],
            _("The guideline's D"): axes.axvline(found.bedrock_max_m, color="black", linestyle="--", linewidth=1),
        }
        rates = [rate, *(curve.rupture_rate for curve in curves[fault])]
        axes.set(xlim=LEVELS_M[[0, -1]], ylim=(min(rates) / 300, max(rates) * 3), title=zone.name)
        axes.set_xlabel(_("Displacement, m"))
        if (number - 1) % columns == 0:
            axes.set_ylabel(_("Yearly rate of exceedance"))
    legend = model_lines | marks
    figure.legend(legend.values(), legend.keys(), loc="outside lower center", ncols=4, fontsize=7)
