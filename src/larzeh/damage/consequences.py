"""What damage costs: collapsed floor area, casualties, repair, debris and homes."""

from collections.abc import Container

import numpy as np
from numpy.typing import ArrayLike

from larzeh.arrays import Floats
from larzeh.damage.building_type import BuildingType
from larzeh.damage.hazus import occupancies
from larzeh.damage.inventory import Inventory
from larzeh.damage.response import COMPLETE, CONTENTS, OUTCOMES, REPAIR

# Recalled from HAZUS and not checked against it, so results that use it say that it is unverified.
UNVERIFIED_DISPLACED_SHARE = 0.9

# Each consequence, and the amount of the inventory that it is a share of.
CONSEQUENCES = {
    "collapsed_buildings": "count",
    "collapsed_area_m2": "floor_area_m2",
    "deaths_day": "occupants_day",
    "deaths_night": "occupants_night",
    "injured_day": "occupants_day",
    "injured_night": "occupants_night",
    "hospitalised_day": "occupants_day",
    "hospitalised_night": "occupants_night",
    "displaced": "occupants_night",
    "repair_cost": "value",
    "value_written_off": "value",
    "contents_loss": "contents_value",
    "debris_brick_t": "floor_area_m2",
    "debris_concrete_t": "floor_area_m2",
}


def known_consequences(inventory: Inventory) -> tuple[str, ...]:
    return tuple(name for name, amount in CONSEQUENCES.items() if amount in inventory.amounts)


def ranking_consequence(known: Container[str]) -> str:
    """Places rank by their dead, or failing that by what collapses."""
    preferred = ("deaths_night", "deaths_day", "collapsed_area_m2", "collapsed_buildings")
    return next(name for name in preferred if name in known)


def consequence_factors(building: BuildingType, rows: Inventory, displaced_share: float) -> Floats:
    """(known consequence, outcome, row). Every consequence is the sum of these factors times the outcomes.

    `displaced_share` is the fraction of people in extensively damaged apartments who lose their homes.
    """
    by_state = np.array(building.casualty_rates)
    share = building.collapse_share
    casualties = np.vstack([by_state[:3], (1 - share) * by_state[3] + share * by_state[4]])
    unit = np.eye(OUTCOMES)[..., None]
    rates = {
        "collapsed": share * unit[COMPLETE],
        "deaths": _per_exceedance(casualties[:, 3]),
        "injured": _per_exceedance(casualties[:, :3].sum(axis=1)),
        "hospitalised": _per_exceedance(casualties[:, 1:3].sum(axis=1)),
        "displaced": np.hstack([_displaced(name, displaced_share) for name in occupancies()])[:, rows.occupancy],
        "repair_cost": unit[REPAIR],
        "value_written_off": unit[COMPLETE],
        "contents_loss": unit[CONTENTS],
        "debris_brick_t": _per_exceedance(building.debris_kg_m2[0]) / 1000,
        "debris_concrete_t": _per_exceedance(building.debris_kg_m2[1]) / 1000,
    }
    return np.stack(
        [
            rates[name if name in rates else name.partition("_")[0]] * rows.amounts[CONSEQUENCES[name]]
            for name in known_consequences(rows)
        ]
    )


def _per_exceedance(by_state: ArrayLike) -> Floats:
    """A column of factors on the outcomes, from the rates of the four damage states."""
    light, moderate, extensive, complete = np.asarray(by_state, dtype=float)
    return np.array([[light], [moderate - light], [extensive - moderate], [complete - extensive], [0.0], [0.0]])


def _displaced(occupancy: str, share: float) -> Floats:
    is_home = occupancy.startswith("RES")
    is_house = occupancy in ("RES1", "RES2")
    return _per_exceedance([0, 0, share * (is_home and not is_house), is_home])
