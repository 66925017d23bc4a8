"""The chapter on a mat over a fault's offset."""

from collections.abc import Iterator
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from larzeh.codes.fault_zone.assessment import Assessment
from larzeh.codes.fault_zone.mat import Case, Mat, MatStudy
from larzeh.codes.fault_zone.rules import MAX_ANGULAR_DISTORTION
from larzeh.codes.fault_zone.terms import at_least
from larzeh.i18n import N_, _, listed
from larzeh.report.blocks import Chapter, Note, Paragraph, Plot, Table
from larzeh.report.colours import PALETTE, TONES

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_METHOD = N_(
    "A strip of the mat, one metre wide, is an elastic beam on springs that take no tension and yield at the bearing "
    "capacity. The ground under it is stepped by {offset:.3f} m. The step is swept from end to end, with either side "
    "dropping in turn, and the tilted building's weight is carried as a P-delta moment."
)
_NOT_COVERED = N_(
    "This is a screening analysis. It does not show that the building diverts the rupture (clause 6-1), which needs "
    "a continuum analysis. Nor does it cover the design earthquake's forces, twist in plan, soil pressure on the "
    "sides, or a fault that crosses the mat at a slant."
)
_ASSUMPTIONS = (
    N_(
        "The ground's step is sharp: neither the soil nor the granular fill spreads it, and the springs keep no memory."
    ),
    N_("The mat is uncracked and elastic, with no stiffness from the structure. Columns share the load by span."),
    N_("The 1/300 test of clause 11-3 is applied to the whole rotation between columns, rigid tilt included."),
    N_("Strike-slip drag (clause 11-4) is bounded by base friction, with no credit for the geomembranes."),
)
_SIDES = {"left": N_("Left side drops"), "right": N_("Right side drops")}


def foundation_chapter(study: MatStudy, parcel: Assessment | None) -> Chapter:
    tilted = max(study.cases, key=lambda case: abs(case.rotation))
    overturns = [Note(_overturning(study), "bad")] if study.unstable else []
    return Chapter(
        _("Mat foundation over the fault"),
        findings=list(_findings(study, parcel)),
        blocks=[
            Paragraph(_(_METHOD, offset=study.vertical_offset_m)),
            Note(_(_NOT_COVERED), "warning"),
            *overturns,
            Table(_("The worst of all positions of the outcrop"), [_("Quantity"), _("Value")], _results(study)),
            Plot(
                _("Envelopes of moment (sagging positive) and shear; squares mark the columns"),
                partial(_draw_envelopes, study),
                3.0,
            ),
            Plot(_("The mat's response against the outcrop's position"), partial(_draw_sweep, study), 5.2),
            Plot(_("The mat and the ground's pressure at the greatest tilt"), partial(_draw_case, study, tilted), 2.9),
        ],
        inputs=[Table(_("The mat and its soil"), [_("Quantity"), _("Value")], _inputs(study.mat))],
        assumptions=[_(text) for text in _ASSUMPTIONS],
    )


def _overturning(study: MatStudy) -> str:
    positions_m = [at_m for at_m, _side in study.unstable]
    return _(
        "The building overturns, or finds no equilibrium, for outcrops between {start:.1f} and {end:.1f} m from the "
        "mat's left end. The other figures leave those positions out.",
        start=min(positions_m),
        end=max(positions_m),
    )


def _findings(study: MatStudy, parcel: Assessment | None) -> Iterator[str]:
    if study.unstable:
        yield _overturning(study)
    least, greatest = study.envelope("moment_knm")
    yield _(
        "A vertical offset of {offset:.3f} m leaves up to {length:.1f} m of the mat unsupported, with moments of "
        "{sagging:,.0f} kN m/m sagging and {hogging:,.0f} kN m/m hogging.",
        offset=study.vertical_offset_m,
        length=study.greatest("unsupported_m"),
        sagging=greatest.max(),
        hogging=abs(least.min()),
    )
    yield _(
        "The building tilts by up to {degrees:.2f} degrees, so its top needs a gap of {gap:g} m.",
        degrees=np.degrees(study.greatest("rotation")),
        gap=at_least(study.tilt_gap_m),
    )
    if parcel and parcel.limits and parcel.limits.min_gap_m:
        yield _(
            "Table 2 asks {table:g} m of parcel {id}, so the gap to its neighbours must be at least {gap:g} m.",
            table=at_least(parcel.limits.min_gap_m),
            id=parcel.id,
            gap=at_least(max(parcel.limits.min_gap_m, study.tilt_gap_m)),
        )
    if study.needs_settlement_design:
        yield _("The rotation between columns passes 1/300: design the structure for differential settlement.")
    else:
        yield _("The rotation between columns stays within 1/300.")


def _ratio(rotation: float) -> str:
    return f"1/{1 / rotation:.0f}" if rotation > 1e-6 else "0"


def _results(study: MatStudy) -> list[tuple[str, object]]:
    least, greatest = study.envelope("moment_knm")
    return [
        (_("Sagging moment, kN m/m"), greatest.max()),
        (_("Hogging moment, kN m/m"), abs(least.min())),
        (_("Shear, kN/m"), np.abs(study.envelope("shear_kn")).max()),
        (_("Unsupported length, m"), study.greatest("unsupported_m")),
        (_("Rigid rotation"), _ratio(study.greatest("rotation"))),
        (_("P-delta moment, kN m/m"), study.greatest("p_delta_knm")),
        (_("Overturning moment over the soil's resistance"), study.greatest("overturning_ratio")),
        (_("Rotation between columns (limit 1/300)"), _ratio(study.greatest("column_rotation"))),
        (_("The same without the rigid rotation"), _ratio(study.greatest("column_distortion"))),
        (_("Gap that the tilt needs at the top, m"), f"{at_least(study.tilt_gap_m):.3f}"),
        (_("Strike-slip drag: bound on the whole mat's shear in plan, kN"), study.drag_shear_kn),
        (_("Strike-slip drag: bound on the whole mat's moment in plan, kN m"), study.drag_moment_knm),
    ]


def _inputs(mat: Mat) -> list[tuple[str, str]]:
    rows = {
        _("Length, width and thickness, m"): (mat.length_m, mat.width_m, mat.thickness_m),
        _("Columns from the left end, m"): mat.columns_m,
        _("Building's load, and with the mat's weight, kPa"): (mat.load_kpa, mat.pressure_kpa),
        _("Height of the roof and of the centre of gravity, m"): (mat.height_m, mat.gravity_height_m),
        _("Concrete's elastic modulus, MPa"): (mat.elastic_modulus_mpa,),
        _("Subgrade modulus, kN/m³"): (mat.subgrade_modulus_kn_m3,),
        _("Ultimate bearing capacity, kPa"): (mat.bearing_capacity_kpa,),
        _("Coefficient of base friction"): (mat.friction_coefficient,),
    }
    return [(label, listed(f"{value:g}" for value in values)) for label, values in rows.items()]


def _draw_envelopes(study: MatStudy, figure: "Figure") -> None:
    labels = {"moment_knm": _("Moment, kN m/m"), "shear_kn": _("Shear, kN/m")}
    for axes, (quantity, label) in zip(figure.subplots(1, 2), labels.items(), strict=True):
        least, greatest = study.envelope(quantity)
        axes.fill_between(study.x_m, least, greatest, facecolor=(PALETTE[0], 0.25), edgecolor=PALETTE[0])
        axes.plot(study.mat.columns_m, np.zeros(len(study.mat.columns_m)), "ks", markersize=4)
        axes.set(xlabel=_("Distance along the mat, m"), ylabel=label)


def _draw_sweep(study: MatStudy, figure: "Figure") -> None:
    panels = {
        "unsupported_m": _("Unsupported length, m"),
        "rotation": _("Rigid rotation, rad"),
        "overturning_ratio": _("Overturning ratio"),
        "column_rotation": _("Rotation between columns, rad"),
    }
    grid = figure.subplots(2, 2, sharex=True)
    for axes, (quantity, label) in zip(grid.flat, panels.items(), strict=True):
        for side, name in _SIDES.items():
            points = [
                (each.outcrop_m, abs(getattr(each, quantity))) for each in study.cases if each.dropped_side == side
            ]
            points += [(at_m, np.nan) for at_m, dropped in study.unstable if dropped == side]
            axes.plot(*np.array(sorted(points)).T, label=_(name))
        for at_m, _side in study.unstable:
            axes.axvline(at_m, color=TONES["bad"], alpha=0.2)
        axes.set_ylabel(label)
    grid[1, 1].axhline(MAX_ANGULAR_DISTORTION, color="black", linestyle="--", linewidth=1, label="1/300")
    figure.legend(*grid[1, 1].get_legend_handles_labels(), loc="outside upper center", ncols=3)
    for axes in grid[1]:
        axes.set_xlabel(_("Position of the outcrop, m"))


def _draw_case(study: MatStudy, case: Case, figure: "Figure") -> None:
    shape, pressure = figure.subplots(1, 2)
    shape.step(study.x_m, -case.ground_m, where="mid", color="#8c6d31", label=_("Ground without the building"))
    shape.plot(study.x_m, -case.state.settlement_m, color=PALETTE[0], linewidth=2.5, label=_("Base of the mat"))
    shape.set(xlabel=_("Distance along the mat, m"), ylabel=_("Level, m"))
    pressure.fill_between(study.x_m, case.state.pressure_kpa, color=PALETTE[1], alpha=0.6)
    pressure.set(xlabel=_("Distance along the mat, m"), ylabel=_("Contact pressure, kPa"), ylim=(0, None))
    figure.legend(loc="outside upper center", ncols=2)
