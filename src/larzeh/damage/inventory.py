"""The buildings of a study."""

from collections.abc import Mapping
from dataclasses import dataclass

from larzeh.arrays import Floats, Integers
from larzeh.geo.sites import Sites

AMOUNTS = ("count", "floor_area_m2", "occupants_day", "occupants_night", "value", "contents_value")


@dataclass(frozen=True, eq=False)
class Inventory:
    """One row is a building, or all the buildings of one type in a cell."""

    places: Sites
    """Each row's id, position and soil."""
    weaker_vs30: Floats
    cell: Integers
    """Indices into the study's sites."""
    type: Integers
    district: Integers
    occupancy: Integers
    """Indices into `hazus.occupancies()`."""
    amounts: Mapping[str, Floats]
    """Those of AMOUNTS that are known, as totals for the row. There is always a count or a floor area."""

    def __len__(self) -> int:
        return len(self.cell)

    @property
    def weight_name(self) -> str:
        """The amount by which probabilities are averaged."""
        return "floor_area_m2" if "floor_area_m2" in self.amounts else "count"

    @property
    def weight(self) -> Floats:
        return self.amounts[self.weight_name]

    def take(self, rows: slice | Integers) -> "Inventory":
        return Inventory(
            self.places.take(rows),
            self.weaker_vs30[rows],
            self.cell[rows],
            self.type[rows],
            self.district[rows],
            self.occupancy[rows],
            {name: amount[rows] for name, amount in self.amounts.items()},
        )
