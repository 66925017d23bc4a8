"""The HAZUS tables (FEMA) for 36 building types at four code levels. The files in tables/ keep HAZUS's inches."""

import csv
from functools import cache
from pathlib import Path

import numpy as np

from larzeh.arrays import Floats
from larzeh.damage.building_type import BuildingType
from larzeh.damage.capacity import Capacity
from larzeh.damage.fragility import STATES, Lognormal
from larzeh.gmm.measures import PGA

CODE_LEVELS = ("pre", "low", "moderate", "high")
CM_PER_INCH = 2.54

_Row = dict[str, str]


@cache
def _table(name: str, *keys: str) -> dict[tuple[str, ...], _Row]:
    with (Path(__file__).parent / "tables" / f"{name}.csv").open(encoding="utf-8", newline="") as file:
        return {tuple(row[key] for key in keys): row for row in csv.DictReader(file)}


def _by_level(name: str, hazus_type: str, code_level: str) -> _Row:
    return _table(name, "building_type", "code_level")[hazus_type, code_level]


def _by_state(row: _Row, suffix: str = "", factor: float = 1.0) -> tuple[float, ...]:
    return tuple(factor * float(row[state + suffix]) for state in STATES)


@cache
def hazus_types() -> tuple[str, ...]:
    return tuple(name for (name,) in _table("types", "building_type"))


@cache
def occupancies() -> tuple[str, ...]:
    return tuple(dict.fromkeys(name for name, _part in _table("repair_cost", "occupancy", "component")))


def is_defined(hazus_type: str, code_level: str) -> bool:
    """False for masonry and masonry infill above low code, where the tables repeat the low-code figures."""
    return _by_level("capacity", hazus_type, code_level)["defined"] == "1"


@cache
def repair_ratios() -> Floats:
    """Cost as a fraction of value: (occupancy, part, state).

    The parts are the structure, drift-sensitive parts and acceleration-sensitive parts, which sum to one at complete
    damage, and then the contents.
    """
    rows = _table("repair_cost", "occupancy", "component")
    parts = ("structural", "nonstructural_drift", "nonstructural_acceleration", "contents")
    return np.array([[_by_state(rows[occupancy, part]) for part in parts] for occupancy in occupancies()])


def pga_fragility(hazus_type: str, code_level: str) -> Lognormal:
    """HAZUS's equivalent-PGA curves, which need no performance point."""
    row = _by_level("fragility_pga", hazus_type, code_level)
    return Lognormal(PGA, _by_state(row, "_median_g"), (float(row["beta"]),) * len(STATES))


@cache
def hazus_building(hazus_type: str, code_level: str) -> BuildingType:
    general = _table("types", "building_type")[(hazus_type,)]
    curve = _by_level("capacity", hazus_type, code_level)
    structural = _by_level("fragility_displacement", hazus_type, code_level)
    capacity = Capacity(
        yield_cm=CM_PER_INCH * float(curve["Dy_in"]),
        yield_g=float(curve["Ay_g"]),
        ultimate_cm=CM_PER_INCH * float(curve["Du_in"]),
        ultimate_g=float(curve["Au_g"]),
    )
    return BuildingType(
        name=f"{hazus_type}-{code_level}",
        hazus_type=hazus_type,
        code_level=code_level,
        capacities=(capacity,),
        kappas=tuple(float(curve[f"kappa_{duration}"]) for duration in ("short", "moderate", "long")),
        hazus_damping_pct=float(general["damping_pct"]),
        fragility=Lognormal(None, _by_state(structural, "_median_in", CM_PER_INCH), _by_state(structural, "_beta")),
        curve_source="hazus",
        nonstructural=_nonstructural(hazus_type, code_level),
        collapse_share=float(general["collapse_given_complete"]),
        casualty_rates=_casualty_rates(hazus_type),
        debris_kg_m2=(_debris(hazus_type, "brick_wood_other"), _debris(hazus_type, "concrete_steel")),
    )


def _nonstructural(hazus_type: str, code_level: str) -> tuple[Lognormal, Lognormal]:
    rows = _table("fragility_nonstructural", "building_type", "code_level", "component")
    drift, acceleration = rows[hazus_type, code_level, "drift"], rows[hazus_type, code_level, "acceleration"]
    return (
        Lognormal(None, _by_state(drift, "_median", CM_PER_INCH), _by_state(drift, "_beta")),
        Lognormal(None, _by_state(acceleration, "_median"), _by_state(acceleration, "_beta")),
    )


def _casualty_rates(hazus_type: str) -> tuple[tuple[float, ...], ...]:
    rows = _table("casualties", "building_type", "damage_state")
    return tuple(
        tuple(float(rows[hazus_type, state][f"severity_{severity}"]) for severity in (1, 2, 3, 4))
        for state in (*STATES[:-1], "complete_no_collapse", "collapse")
    )


def _debris(hazus_type: str, material: str) -> tuple[float, ...]:
    table = _table("debris", "building_type", "material", "component")
    rows = [table[hazus_type, material, part] for part in ("structural", "nonstructural")]
    structural, other = (_by_state(row, factor=float(row["unit_weight_kg_per_m2"])) for row in rows)
    return tuple(np.add(structural, other).tolist())
