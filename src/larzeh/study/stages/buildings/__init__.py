"""The [buildings] stage: the inventory and the curves of its types."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from larzeh.damage.building_type import BuildingType
from larzeh.damage.cautions import warn_odd_units, warn_undefined_levels
from larzeh.damage.fragility import STATES, Lognormal
from larzeh.damage.hazus import occupancies
from larzeh.damage.inventory import Inventory
from larzeh.errors import InputError, Problems, suggest
from larzeh.i18n import _
from larzeh.io.buildings import COLUMN_NAMES, BuildingFile, ReadingOptions, read_buildings
from larzeh.report.blocks import Chapter
from larzeh.study.outputs import Output, TableOutput
from larzeh.study.stage import Stage, Study
from larzeh.study.stages import sites as sites_stage
from larzeh.study.stages.buildings.section import BuildingsSection
from larzeh.study.stages.buildings.type_book import TypeBook


@dataclass(frozen=True)
class Buildings:
    section: BuildingsSection
    file: BuildingFile
    book: TypeBook
    types: tuple[BuildingType, ...]

    @property
    def inventory(self) -> Inventory:
        return self.file.inventory

    def type_table(self) -> pd.DataFrame:
        """What there is of each type, and the curves that it was given."""
        inventory = self.inventory
        amounts = {name: np.bincount(inventory.type, values) for name, values in inventory.amounts.items()}
        frame = pd.DataFrame([_describe(building) for building in self.types])
        return pd.concat([frame.iloc[:, :3], pd.DataFrame(amounts), frame.iloc[:, 3:]], axis=1)


def _describe(building: BuildingType) -> dict[str, object]:
    fragility = building.fragility
    blank = (np.nan,) * len(STATES)
    medians, betas = (fragility.medians, fragility.betas) if isinstance(fragility, Lognormal) else (blank, blank)
    return {
        "type": building.name,
        "hazus_type": building.hazus_type,
        "code_level": building.code_level,
        "curves": building.curve_source,
        "measure": str(fragility.measure or "Sd"),
        **{f"median_{state}": median for state, median in zip(STATES, medians, strict=True)},
        **{f"beta_{state}": beta for state, beta in zip(STATES, betas, strict=True)},
        "collapse_share": building.collapse_share,
        "death_rate_collapse": building.casualty_rates[-1][-1],
    }


def prepare(section: BuildingsSection, study: Study) -> Buildings:
    book = TypeBook(section)
    options = _reading_options(section, book)
    file = read_buildings(section.file, study.inputs(sites_stage.STAGE), options)
    problems, types = Problems(), []
    for key in file.type_keys:
        with problems.catching():
            types.append(book.building(key, file.spellings.get(key, key)))
    problems.raise_any()
    warn_undefined_levels(types)
    warn_odd_units(types)
    return Buildings(section, file, book, tuple(types))


def _reading_options(section: BuildingsSection, book: TypeBook) -> ReadingOptions:
    for name in section.columns:
        if name not in COLUMN_NAMES:
            message = _("'{name}' is not a column of a building table.", name=name)
            raise InputError(f"{message} {suggest(name, COLUMN_NAMES)}", key="columns")
    if section.occupancy.upper() not in occupancies():
        message = _("'{name}' is not a HAZUS occupancy.", name=section.occupancy)
        raise InputError(f"{message} {suggest(section.occupancy, occupancies())}", key="occupancy")
    per_m2 = {f"occupants_{time}": 1 / area for time, area in section.m2_per_person.model_dump().items() if area}
    if section.value_per_m2:
        per_m2["value"] = section.value_per_m2
    return ReadingOptions(
        names=book.names,
        headers=section.columns,
        per_m2=per_m2,
        occupancy=section.occupancy.upper(),
        within_km=section.within_km,
        openquake_amounts=section.openquake_amounts,
        crs=section.crs,
        sheet=section.sheet,
    )


def outputs(buildings: Buildings, _result: None) -> Iterator[Output]:
    yield TableOutput("inventory_by_type", buildings.type_table())


def chapter(buildings: Buildings, _result: None) -> Chapter:
    from larzeh.report.chapters.buildings import buildings_chapter

    return buildings_chapter(buildings)


STAGE: Stage[Buildings, None] = Stage(
    name="buildings", section=BuildingsSection, prepare=prepare, outputs=outputs, chapter=chapter
)
