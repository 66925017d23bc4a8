"""The fault-zone guideline's figures, and the mat beam against closed forms."""

import math
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np

from larzeh.codes.fault_zone import rules
from larzeh.codes.fault_zone.beam import Beam
from larzeh.codes.fault_zone.displacement import Displacement, Fault, fault_displacement
from larzeh.codes.fault_zone.mat import Mat, Strip, study_mat
from validation.check import Check, relative

# Fault, design magnitude, d, D and class, worked apart from this code; the guideline prints no example.
WORKED = (
    (Fault("reverse", 58, 22, 0.5, 1.0, 7.2), 5.944, 0.765, 1.998, "medium"),
    (Fault("strike_slip", 75, 27, 2.0, 1.0, 7.4), 6.595, 0.579, 3.055, "very_high"),
    (Fault("reverse", 29, 14, 0.3, 1.0, 6.7), 5.481, 0.562, 1.494, "medium"),
    (Fault("reverse", 58, 22, 0.5, 1.0, 7.2, shear_modulus_pa=3e11), 6.768, 1.327, 1.998, "high"),
)

# D, d, class, then storeys and gap with general and with special measures.
TABLE_CELLS = (
    (0.5, 0.1, "low", 10, 0.25, 12, 0.35),
    (0.999, 0.499, "low", 10, 0.499, 12, 0.6986),
    (0.999, 0.5, "medium", 8, 0.5, 10, 0.7),
    (0.999, 1.1, "medium", 8, 1.1, 10, 1.54),
    (1.0, 0.1, "medium", 8, 0.1, 10, 0.14),
    (1.0, 0.999, "medium", 8, 0.999, 10, 1.3986),
    (2.0, 0.999, "medium", 8, 0.999, 10, 1.3986),
    (1.0, 1.0, "high", 6, 1.0, 8, 1.4),
    (2.0, 1.0, "high", 6, 1.0, 8, 1.4),
    (2.001, 0.1, "very_high", 0, None, 6, 0.14),
    (2.001, 1.5, "very_high", 0, None, 6, 2.1),
)

MAT = Mat(
    length_m=24.0,
    width_m=16.0,
    thickness_m=1.2,
    columns_m=(0.6, 6.3, 12.0, 17.7, 23.4),
    load_kpa=70.0,
    height_m=22.0,
    gravity_height_m=11.0,
    elastic_modulus_mpa=25_000.0,
    unit_weight_kn_m3=25.0,
    subgrade_modulus_kn_m3=20_000.0,
    bearing_capacity_kpa=600.0,
    friction_coefficient=0.5,
)
RIGID_MAT = replace(MAT, elastic_modulus_mpa=1e12, bearing_capacity_kpa=1e9)


def checks(shared: Path | None) -> Iterator[Check]:
    yield worked_values()
    yield table_cells()
    yield hetenyi()
    yield block_with_uplift()
    yield block_with_yield()
    yield block_on_a_step()
    yield p_delta()
    yield equilibrium()


def worked_values() -> Check:
    worst = 0.0
    for fault, magnitude, design_m, max_m, hazard_class in WORKED:
        found = fault_displacement(fault)
        wrong_class = rules.hazard_class(found.max_m, found.design_m) != hazard_class
        differences = (fault.design_magnitude - magnitude, found.design_m - design_m, found.max_m - max_m)
        worst = max(worst, *map(abs, differences), float(wrong_class))
    subject = "Fault-zone design magnitude, d, D and class, 4 cases"
    return Check(subject, "Appendix 1 worked separately", f"within {worst:.4f}", worst, 0.0005, "0.0005")


def table_cells() -> Check:
    wrong = 0
    for max_m, design_m, hazard_class, *cells in TABLE_CELLS:
        for measures, expected in (("general", cells[:2]), ("special", cells[2:])):
            found = rules.limits([Displacement(max_m, design_m)], "medium", measures)
            wrong += [found.hazard_class, found.max_storeys, found.min_gap_m] != [hazard_class, *expected]
    subject = f"Fault-zone class, storeys and gap, {2 * len(TABLE_CELLS)} cases beside the limits"
    return Check(subject, "The guideline's tables 1 and 2", f"{wrong} differ", wrong, 0, "none")


def _loaded(rigidity_knm2: float, capacity_kpa: float, at_m: float):
    """A 20 m beam on k = 20,000 kN/m3 with 1,000 kN at one point."""
    beam = Beam(np.linspace(0, 20, 201), rigidity_knm2, 20_000.0, capacity_kpa)
    loads_kn = np.where(np.isclose(beam.x_m, at_m), 1000.0, 0.0)
    return beam, beam.solve(loads_kn, np.zeros_like(loads_kn))


def _largest(*pairs: tuple[float, float]) -> float:
    return max(abs(found / expected - 1) for found, expected in pairs)


def hetenyi() -> Check:
    """A free beam with a central load; lambda L is under pi, so no spring lifts."""
    rigidity_knm2 = 2e7
    _beam, state = _loaded(rigidity_knm2, 1e9, 10.0)
    wave = (20_000 / (4 * rigidity_knm2)) ** 0.25
    span = wave * 20
    below = math.sinh(span) + math.sin(span)
    centre_m = 1000 * wave / (2 * 20_000) * (math.cosh(span) + math.cos(span) + 2) / below
    end_m = 2 * 1000 * wave / 20_000 * math.cosh(span / 2) * math.cos(span / 2) / below
    moment_knm = 1000 / (4 * wave) * (math.cosh(span) - math.cos(span)) / below
    difference = _largest(
        (state.settlement_m[100], centre_m), (state.settlement_m[0], end_m), (state.moment_knm[100], moment_knm)
    )
    return relative("Mat beam: settlement and moment under a point load", "Hetenyi's closed form", difference, 0.001)


def block_with_uplift() -> Check:
    """A load 4 m from the end bears on a triangle 12 m long, with a peak of 2 P / 12."""
    beam, state = _loaded(1e14, 1e9, 4.0)
    peak_kpa = 2 * 1000 / 12
    difference = _largest(
        (state.pressure_kpa[0], peak_kpa), (beam.rotation(state.settlement_m), -peak_kpa / 20_000 / 12)
    )
    return relative("Mat beam: pressure and tilt with uplift", "Rigid-block statics", difference, 0.001)


def block_with_yield() -> Check:
    """A plastic length a and an elastic wedge c: P = q (a + c / 2), at s / 2 + c^2 / (24 s) with s = P / q."""
    beam, state = _loaded(1e14, 150.0, 4.0)
    block_m = 1000 / 150
    wedge_m = math.sqrt(24 * block_m * (4 - block_m / 2))
    difference = _largest((beam.rotation(state.settlement_m), -150 / 20_000 / wedge_m))
    return relative("Mat beam: tilt with uplift and yielded soil", "Rigid-block statics", difference, 0.001)


def block_on_a_step() -> Check:
    """With a length c over the dropped ground and no contact there, the overhang is a cantilever."""
    mat = replace(RIGID_MAT, gravity_height_m=0.0, load_kpa=1e-9)
    case = Strip(mat).settle(9.0, "left", 1.0)
    weight_kn, contact_m = 30 * 24, 3 * (12 - case.outcrop_m)
    rotation = -2 * weight_kn / (20_000 * contact_m**2)
    x_m = np.linspace(0, contact_m, 10_001)
    reaction_knm = 2 * weight_kn / contact_m * (x_m**2 / 2 - x_m**3 / (6 * contact_m))
    hogging_knm = (reaction_knm - 30 * (case.outcrop_m + x_m) ** 2 / 2).min()
    difference = _largest((case.rotation, rotation), (case.state.moment_knm.min(), hogging_knm))
    return relative("Mat over a fault step: tilt and hogging moment", "Rigid-block statics", difference, 0.002)


def p_delta() -> Check:
    """In full contact a step s at c turns the block by k s c (L - c) / 2 over (k L^3 / 12 - W h)."""
    mat = replace(RIGID_MAT, subgrade_modulus_kn_m3=100.0, gravity_height_m=20.0)
    case = Strip(mat).settle(12.0, "right", 0.2)
    turning_knm = 100 * 0.2 * case.outcrop_m * (24 - case.outcrop_m) / 2
    rotation = turning_knm / (100 * 24**3 / 12 - 70 * 24 * 20)
    difference = _largest((case.rotation, rotation), (case.p_delta_knm, 70 * 24 * 20 * rotation))
    return relative("Mat over a fault step: tilt with P-delta", "Closed form for a rigid block", difference, 0.001)


def equilibrium() -> Check:
    study = study_mat(MAT, 0.5)
    weight_kn = (70 + 25 * 1.2) * 24
    worst = max(
        max(
            abs(case.state.reaction_kn.sum() / weight_kn - 1),
            abs(case.state.reaction_kn @ (study.x_m - 12) - 70 * 24 * 11 * case.rotation) / (weight_kn * 24),
        )
        for case in study.cases
    )
    return relative("Mat over a fault step: force and moment at every position", "Equilibrium", worst, 1e-6)
