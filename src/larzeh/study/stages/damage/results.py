"""The work of the damage stage."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from larzeh.arrays import Floats, Integers
from larzeh.damage.assessment import DamageModel, assess
from larzeh.damage.retrofit_plan import Plan
from larzeh.damage.yearly_rate import RateModel, collapse_rates, integration_levels
from larzeh.geo.sites import Sites
from larzeh.hazard.curves import compute_hazard
from larzeh.hazard.model import HazardModel
from larzeh.i18n import _
from larzeh.notices import warn
from larzeh.study.stage import Run
from larzeh.study.stages.damage.job import DamageJob
from larzeh.study.stages.damage.retrofits import retrofit_result
from larzeh.study.stages.damage.tables import (
    building_rates,
    building_results,
    building_rows,
    rate_tables,
    scenario_tables,
)

_MOST_OWN_SOILS = 20_000  # each needs hazard curves of its own


@dataclass(frozen=True)
class ScenarioDamage:
    name: str
    by_building: dict[str, Floats]
    tables: dict[str, pd.DataFrame]
    plan: Plan | None

    def total(self, quantity: str) -> pd.Series:
        """A row of the summary: the mean and the spread over the branches."""
        return self.tables["damage_summary"].set_index("quantity").loc[quantity]

    def worst_buildings(self, job: DamageJob, by: str, count: int) -> pd.DataFrame:
        """The rows with the most of a column, worst first."""
        return building_rows(job, self.by_building, np.argsort(-self.by_building[by], kind="stable")[:count])

    def collapse_by_cell_and_type(self) -> pd.DataFrame:
        """A row for each row of the table by cell, and a column for each type; NaN where the cell lacks the type."""
        wide = self.tables["damage_by_cell_type"].pivot(index="cell", columns="type", values="p_collapse")
        return wide.loc[self.tables["damage_by_cell"]["cell"], self.tables["damage_by_type"]["type"]]


@dataclass(frozen=True)
class DamageResult:
    scenarios: tuple[ScenarioDamage, ...]
    rates_by_building: dict[str, Floats]
    rates: dict[str, pd.DataFrame]
    """Both are empty without a [hazard] section."""


def compute(job: DamageJob, run: Run) -> DamageResult:
    pairs = zip(job.scenarios, job.models, strict=True)
    scenarios = tuple(_scenario_damage(job, scenario.name, model, run) for scenario, model in pairs)
    if job.hazard is None:
        return DamageResult(scenarios, {}, {})
    by_building = building_rates(_rates(job, *job.hazard, run))
    return DamageResult(scenarios, by_building, rate_tables(job, by_building))


def _scenario_damage(job: DamageJob, name: str, model: DamageModel, run: Run) -> ScenarioDamage:
    assessment = assess(model, job.buildings.inventory, run.map, _("Damage: {name}", name=name))
    retrofits = retrofit_result(job, model, assessment)
    by_building = building_results(job.buildings.inventory, assessment)
    tables = scenario_tables(job, model, assessment, by_building) | retrofits.tables
    return ScenarioDamage(name, by_building, tables, retrofits.plan)


def _rates(job: DamageJob, hazard_model: HazardModel, model: RateModel, run: Run) -> Floats:
    """Collapses a year, for each row of the inventory."""
    sites, site = _hazard_sites(job)
    pairs, pair = np.unique(site * len(model.types) + job.buildings.inventory.type, return_inverse=True)
    curves = compute_hazard(
        hazard_model, sites, model.measures, levels=integration_levels(model.measures), mapper=run.map
    )
    held, types = np.divmod(pairs, len(model.types))
    return collapse_rates(model, curves.rates, sites.vs30, held, types, run.map)[pair]


def _hazard_sites(job: DamageJob) -> tuple[Sites, Integers]:
    """Each cell once for every soil that its buildings stand on, and each row's index into those."""
    cell, vs30 = job.buildings.inventory.cell, job.buildings.inventory.places.vs30
    soils, soil = np.unique(vs30, return_inverse=True)
    _keys, first, site = np.unique(cell * len(soils) + soil, return_index=True, return_inverse=True)
    sites = job.sites.take(cell[first])
    if np.count_nonzero(vs30[first] != sites.vs30) <= _MOST_OWN_SOILS:
        return replace(sites, vs30=vs30[first]), site
    message = _(
        "The buildings have over {most:,} soils of their own, so the yearly collapse rate uses each cell's soil. "
        "Round their vs30 to fewer values.",
        most=_MOST_OWN_SOILS,
    )
    warn(message)
    held, site = np.unique(cell, return_inverse=True)
    return job.sites.take(held), site
