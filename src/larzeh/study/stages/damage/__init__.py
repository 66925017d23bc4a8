"""The [damage] stage: damage and its consequences by scenario, the yearly collapse rate, and retrofits."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from larzeh.arrays import Integers
from larzeh.damage.assessment import assess
from larzeh.damage.fragility import STATE_COLUMNS
from larzeh.damage.retrofit_plan import Plan
from larzeh.damage.yearly_rate import collapse_rates, integration_levels
from larzeh.geo.sites import Sites
from larzeh.i18n import _
from larzeh.notices import warn
from larzeh.report.blocks import Chapter
from larzeh.study.outputs import LayerOutput, Output, TableOutput, file_stems
from larzeh.study.stage import Run, Stage
from larzeh.study.stages.damage.job import DamageJob, prepare
from larzeh.study.stages.damage.retrofits import retrofit_result
from larzeh.study.stages.damage.section import DamageSection
from larzeh.study.stages.damage.tables import rate_tables, scenario_tables

_MOST_TYPE_FIELDS = 1000  # a GeoPackage takes 2,000 columns
_MOST_OWN_SOILS = 20_000  # each needs hazard curves of its own
_LAYER_COLUMNS = ("id", "type", *STATE_COLUMNS, "p_collapse", "deaths_day", "deaths_night", "repair_cost")


@dataclass(frozen=True)
class ScenarioDamage:
    name: str
    tables: dict[str, pd.DataFrame]
    plan: Plan | None

    def total(self, quantity: str) -> pd.Series:
        """A row of the summary: the mean and the spread over the branches."""
        return self.tables["damage_summary"].set_index("quantity").loc[quantity]

    def collapse_by_cell_and_type(self) -> pd.DataFrame:
        """A row for each row of the table by cell, and a column for each type; NaN where the cell lacks the type."""
        wide = self.tables["damage_by_cell_type"].pivot(index="cell", columns="type", values="p_collapse")
        return wide.loc[self.tables["damage_by_cell"]["cell"], self.tables["damage_by_type"]["type"]]


@dataclass(frozen=True)
class DamageResult:
    scenarios: tuple[ScenarioDamage, ...]
    rates: dict[str, pd.DataFrame]
    """Empty without a [hazard] section."""


def compute(job: DamageJob, run: Run) -> DamageResult:
    scenarios = []
    for scenario, model in zip(job.scenarios, job.models, strict=True):
        assessment = assess(model, job.buildings.inventory, run.map, _("Damage: {name}", name=scenario.name))
        retrofits = retrofit_result(job, model, assessment)
        tables = scenario_tables(job, model, assessment) | retrofits.tables
        scenarios.append(ScenarioDamage(scenario.name, tables, retrofits.plan))
    return DamageResult(tuple(scenarios), _rates(job, run))


def _rates(job: DamageJob, run: Run) -> dict[str, pd.DataFrame]:
    if job.hazard is None:
        return {}
    from larzeh.hazard.curves import compute_hazard

    hazard_model, model = job.hazard
    sites, site = _hazard_sites(job)
    pairs, pair = np.unique(site * len(model.types) + job.buildings.inventory.type, return_inverse=True)
    curves = compute_hazard(
        hazard_model, sites, model.measures, levels=integration_levels(model.measures), mapper=run.map
    )
    held, types = np.divmod(pairs, len(model.types))
    return rate_tables(job, collapse_rates(model, curves.rates, sites.vs30, held, types, run.map)[pair])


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


def outputs(job: DamageJob, result: DamageResult) -> Iterator[Output]:
    for name in result.scenarios[0].tables if result.scenarios else ():
        frames = [scenario.tables[name] for scenario in result.scenarios]
        frame = pd.concat(frames, ignore_index=True)
        names = np.array([scenario.name for scenario in result.scenarios], dtype=object)
        frame.insert(0, "scenario", np.repeat(names, [len(each) for each in frames]))
        yield TableOutput(name, frame)
    for name, frame in result.rates.items():
        yield TableOutput(name, frame)

    layers = file_stems(["collapse_rate", *(scenario.name for scenario in result.scenarios)])
    if result.rates:
        yield LayerOutput("damage_cells", result.rates["collapse_rate_by_cell"], job.cell_shapes, layers[0])
    for scenario, layer in zip(result.scenarios, layers[1:], strict=True):
        by_type = scenario.collapse_by_cell_and_type().reset_index(drop=True)
        by_type.columns = [f"p_collapse_{stem}" for stem in file_stems(list(by_type))]
        cells = pd.concat([scenario.tables["damage_by_cell"], by_type.iloc[:, :_MOST_TYPE_FIELDS]], axis=1)
        yield LayerOutput("damage_cells", cells, job.cell_shapes, layer)
        if job.buildings.file.has_positions:
            yield LayerOutput("damage_buildings", _building_layer(scenario), job.building_shapes, layer)


def _building_layer(scenario: ScenarioDamage) -> pd.DataFrame:
    frame = scenario.tables["damage_by_building"].filter(items=_LAYER_COLUMNS)
    if scenario.plan is None:
        return frame
    planned = scenario.tables["retrofit_plan"].set_index(scenario.plan.rows)
    return frame.assign(retrofit=planned["retrofit"].reindex(frame.index, fill_value=""), retrofit_rank=planned["rank"])


def chapter(job: DamageJob, result: DamageResult) -> Chapter:
    from larzeh.report.chapters.damage import damage_chapter

    return damage_chapter(job, result)


STAGE: Stage[DamageJob, DamageResult] = Stage(
    name="damage", section=DamageSection, prepare=prepare, compute=compute, outputs=outputs, chapter=chapter
)
