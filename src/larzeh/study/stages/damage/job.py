"""From the [damage] section to the models that will be computed."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TypeVar

import numpy as np

from larzeh.arrays import Integers, Objects
from larzeh.damage.assessment import DamageModel, Retrofit
from larzeh.damage.building_type import BuildingType
from larzeh.damage.cautions import warn_double_scatter, warn_mixed_sources, warn_odd_units, warn_undefined_levels
from larzeh.damage.consequences import UNVERIFIED_DISPLACED_SHARE
from larzeh.damage.tree import DamageTree
from larzeh.damage.typology import parse_type
from larzeh.damage.yearly_rate import RateModel
from larzeh.errors import InputError, Problems, located, suggest
from larzeh.gmm.conditions import Conditions
from larzeh.gmm.model_set import ModelSet
from larzeh.hazard.model import HazardModel
from larzeh.hazard.scaling import wells_coppersmith
from larzeh.hazard.scenario import Scenario
from larzeh.i18n import _, listed
from larzeh.logic_tree import Branch, branch_set
from larzeh.notices import warn
from larzeh.study.stage import Study
from larzeh.study.stages import buildings as buildings_stage
from larzeh.study.stages import ground_motion as ground_motion_stage
from larzeh.study.stages import scenarios as scenarios_stage
from larzeh.study.stages import sites as sites_stage
from larzeh.study.stages.buildings import Buildings
from larzeh.study.stages.damage.section import DamageSection, RetrofitSection, TreeSection
from larzeh.study.stages.scenarios.reading import StudyScenario
from larzeh.study.stages.sites.reading import StudySites

Value = TypeVar("Value")

MOST_BRANCHES = 5000


@dataclass(frozen=True)
class DamageJob:
    section: DamageSection
    sites: StudySites
    buildings: Buildings
    scenarios: tuple[StudyScenario, ...]
    models: tuple[DamageModel, ...]
    """One for each scenario."""
    hazard: tuple[HazardModel, RateModel] | None

    @cached_property
    def held_cells(self) -> Integers:
        """The cells that hold buildings, in the order of the tables by cell."""
        return np.unique(self.buildings.inventory.cell)

    def cell_shapes(self) -> Objects:
        return self.sites.shapes_of(self.held_cells)

    def building_shapes(self, which: slice = slice(None)) -> Objects:
        footprints = self.buildings.file.footprints
        return self.buildings.inventory.places.shapes_of(which) if footprints is None else footprints[which]


def prepare(section: DamageSection, study: Study) -> DamageJob:
    buildings = study.inputs(buildings_stage.STAGE)
    model_set = study.inputs(ground_motion_stage.STAGE).model_set
    needs_scenarios = study.has("scenarios") or not study.has("hazard") or section.retrofits or section.scenarios
    scenarios = _chosen(study.inputs(scenarios_stage.STAGE).scenarios, section.scenarios) if needs_scenarios else ()
    retrofits = _retrofits(section, buildings)
    every_type = (*buildings.types, *(retrofit.becomes for retrofit in retrofits))
    with located(key="tree"):
        capacities = _capacities(section.tree, every_type)
        trees = [_tree(section.tree, scenario, model_set, capacities) for scenario in scenarios]
    share = UNVERIFIED_DISPLACED_SHARE if section.displaced_share is None else section.displaced_share
    models = tuple(DamageModel(tree, buildings.types, section.method, retrofits, share) for tree in trees)
    for model in models[:1]:
        model_set.require(model.measures)
        _warn_about_scenarios(section, buildings, model, every_type)

    hazard = None
    if study.has("hazard"):
        from larzeh.study.stages import hazard as hazard_stage

        measures = tuple(dict.fromkeys(measure for building in buildings.types for measure in building.measures))
        model_set.require(measures)
        rate_model = RateModel(buildings.types, measures, section.method, capacities, section.hazard_magnitude)
        hazard = (study.inputs(hazard_stage.STAGE).model, rate_model)
        warn_double_scatter(buildings.types, in_tree=False, in_hazard=True)
    if section.method == "coefficient" and any(building.own_damping_pct for building in every_type):
        warn(_("The coefficient method uses the 5% spectrum, so damping_pct has no effect."))
    _warn_unused_entries(section, buildings)
    return DamageJob(section, study.inputs(sites_stage.STAGE), buildings, scenarios, models, hazard)


def _chosen(scenarios: Sequence[StudyScenario], names: list[str] | None) -> tuple[StudyScenario, ...]:
    by_name = {scenario.name: scenario for scenario in scenarios}
    for name in names or ():
        if name not in by_name:
            message = _("There is no scenario '{name}'.", name=name)
            raise InputError(f"{message} {suggest(name, by_name)}", key="scenarios")
    return tuple(by_name[name] for name in dict.fromkeys(names or by_name))


def _level(options: Sequence[tuple[str, Value]], weights: list[float] | None, key: str) -> tuple[Branch[Value], ...]:
    if weights is not None and len(weights) != len(options):
        message = _("There are {weights} weights for {branches} branches.", weights=len(weights), branches=len(options))
        raise InputError(message + " " + _("Give one for each."), key=key)
    shares = [1 / len(options)] * len(options) if weights is None else weights
    return branch_set([(name, share, value) for (name, value), share in zip(options, shares, strict=True)], key)


def _capacities(tree: TreeSection, types: Sequence[BuildingType]) -> tuple[Branch[float], ...]:
    factors = tree.capacity_factors or [1.0] * max(len(building.capacities) for building in types)
    for building in types:
        if len(building.capacities) not in (1, len(factors)):
            message = _(
                "{name} has {curves} capacity curves, but the tree has {branches} capacity branches. Give one curve, "
                "or one for each branch.",
                name=building.name,
                curves=len(building.capacities),
                branches=len(factors),
            )
            raise InputError(message, key="capacity_factors")
    names = [f"x{factor:g}" if tree.capacity_factors else f"#{index}" for index, factor in enumerate(factors, 1)]
    return _level(list(zip(names, factors, strict=True)), tree.capacity_weights, "capacity_weights")


def _ruptures(tree: TreeSection, scenario: Scenario) -> tuple[Branch[Scenario], ...]:
    if tree.rupture_positions is None:
        return (Branch("whole", 1.0, scenario),)
    length_km = tree.rupture_length_km or float(wells_coppersmith("RLD", scenario.rake).size(scenario.magnitude))
    if length_km >= scenario.surface.length_km:
        message = _(
            "The rupture of '{name}' ({rupture:.0f} km) fills its fault ({fault:.0f} km), so its positions are all "
            "the same. Lengthen the trace or give rupture_length_km.",
            name=scenario.name,
            rupture=length_km,
            fault=scenario.surface.length_km,
        )
        warn(message)
    # Positions run from the west, or from the south on a fault that runs nearer north, whatever the trace's order.
    forwards = not 135 < scenario.surface.strike % 360 <= 315
    options = [
        (f"{position:g}", scenario.at(position if forwards else 1 - position, length_km))
        for position in tree.rupture_positions
    ]
    return _level(options, tree.position_weights, "position_weights")


def _tree(
    tree: TreeSection, scenario: Scenario, model_set: ModelSet, capacities: tuple[Branch[float], ...]
) -> DamageTree:
    sigmas = [(f"{sigma + model_set.n_sigma:g}", sigma + model_set.n_sigma) for sigma in tree.sigmas]
    soils = [Branch("dominant", 1 - tree.weaker_soil_weight, False), Branch("weaker", tree.weaker_soil_weight, True)]
    built = DamageTree(
        _ruptures(tree, scenario),
        model_set,
        _level(sigmas, tree.sigma_weights, "sigma_weights"),
        tuple(soil for soil in soils if soil.weight),
        capacities,
    )
    if (count := int(np.prod([len(level) for level in built.levels]))) > MOST_BRANCHES:
        raise InputError(_("The tree has {count:,} branches. The most is {most:,}.", count=count, most=MOST_BRANCHES))
    return built


def _retrofit_keys(entry: RetrofitSection, buildings: Buildings) -> tuple[str, str]:
    names = buildings.book.names
    with located(key="type"):
        before = names.key(entry.type)
        if before not in buildings.file.type_keys:
            message = _("No building has the type '{name}'.", name=entry.type)
            raise InputError(f"{message} {suggest(entry.type, [building.name for building in buildings.types])}")
    if entry.new_type:
        with located(key="new_type"):
            return before, names.key(entry.new_type, entry.code_level or "")
    parsed = parse_type(before)
    if parsed is None:
        raise InputError(_("A type of your own has no code levels. Give a new_type."), key="code_level")
    return before, f"{parsed[0]}-{entry.code_level}"


def _retrofits(section: DamageSection, buildings: Buildings) -> tuple[Retrofit, ...]:
    problems, amounts = Problems(), buildings.inventory.amounts
    retrofits: dict[str, Retrofit] = {}
    for number, entry in enumerate(section.retrofits, 1):
        with problems.catching(), located(key=f"retrofits[{number}]"):
            before, after = _retrofit_keys(entry, buildings)
            index = buildings.file.type_keys.index(before)
            becomes = buildings.book.building(after, buildings.file.spellings.get(after, after))
            name = entry.name or f"{buildings.types[index].name} → {becomes.name}"
            if name in retrofits:
                raise InputError(_("Another retrofit is named '{name}'. Give each its own.", name=name), key="name")
            if section.budget is not None and entry.cost_per_m2 is None:
                raise InputError(_("A budget needs the cost of every retrofit."), key="cost_per_m2")
            if entry.cost_per_m2 and "floor_area_m2" not in amounts:
                raise InputError(_("A cost by area needs the buildings' floor_area_m2."), key="cost_per_m2")
            warn_mixed_sources(name, buildings.types[index], becomes)
            retrofits[name] = Retrofit(name, index, becomes, entry.cost_per_m2)
    if section.budget is not None and not section.retrofits:
        problems.add(_("A budget needs retrofits to spend it on. Add [[damage.retrofits]]."), key="budget")
    if section.budget is not None and f"occupants_{section.budget_time}" not in amounts:
        message = _(
            "Lives cannot be counted without occupants. Add the column '{column}', or m2_per_person under [buildings].",
            column="occupants_" + section.budget_time,
        )
        problems.add(message, key="budget")
    problems.raise_any()
    warn_undefined_levels(retrofit.becomes for retrofit in retrofits.values())
    warn_odd_units(retrofit.becomes for retrofit in retrofits.values())
    return tuple(retrofits.values())


def _warn_about_scenarios(
    section: DamageSection, buildings: Buildings, model: DamageModel, types: Sequence[BuildingType]
) -> None:
    inventory, tree = buildings.inventory, model.tree
    warn_double_scatter(types, in_tree=any(sigma.value for sigma in tree.sigmas), in_hazard=False)
    soils = [inventory.weaker_vs30 if soil.value else inventory.places.vs30 for soil in tree.soils]
    tree.model_set.warn_outside_range(Conditions(vs30=np.unique(np.concatenate(soils))))
    if section.displaced_share is None and "occupants_night" in inventory.amounts:
        message = _(
            "The number of people displaced rests on an unverified figure: that {share:.0%} of those in extensively "
            "damaged apartments lose their homes. Set displaced_share to change it.",
            share=UNVERIFIED_DISPLACED_SHARE,
        )
        warn(message)


def _warn_unused_entries(section: DamageSection, buildings: Buildings) -> None:
    keys = [*buildings.file.type_keys, *(_retrofit_keys(entry, buildings)[1] for entry in section.retrofits)]
    used = {scope for key in keys for scope in buildings.book.scopes(key)}
    if unused := [name for key, name in buildings.book.entries.items() if key not in used]:
        warn(_("No building or retrofit has these types of [buildings.types]: {names}.", names=listed(unused)))
