"""The tables and layers that the damage stage leaves in the run folder."""

from collections.abc import Iterator
from functools import partial

import numpy as np
import pandas as pd

from larzeh import spill
from larzeh.damage.fragility import STATE_COLUMNS
from larzeh.io.gis_writers import Piece
from larzeh.study.outputs import SHAPE_VALUES, LayerOutput, LongLayer, LongTable, Output, TableOutput, file_stems
from larzeh.study.stages.damage.job import DamageJob
from larzeh.study.stages.damage.results import DamageResult, ScenarioDamage
from larzeh.study.stages.damage.tables import Columns, building_rows

_MOST_TYPE_FIELDS = 1000  # a GeoPackage takes 2,000 columns
_LABELS = 6
_LAYER_COLUMNS = (*STATE_COLUMNS, "p_collapse", "deaths_day", "deaths_night", "repair_cost")


def outputs(job: DamageJob, result: DamageResult) -> Iterator[Output]:
    if result.scenarios:
        yield LongTable("damage_by_building", partial(_by_scenario, job, result))
    for name in result.scenarios[0].tables if result.scenarios else ():
        frames = [scenario.tables[name] for scenario in result.scenarios]
        frame = pd.concat(frames, ignore_index=True)
        names = np.array([scenario.name for scenario in result.scenarios], dtype=object)
        frame.insert(0, "scenario", np.repeat(names, [len(each) for each in frames]))
        yield TableOutput(name, frame)
    if result.rates:
        yield LongTable("collapse_rate_by_building", partial(_by_building, job, result.rates_by_building))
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
            features = partial(_building_features, job, scenario)
            yield LongLayer("damage_buildings", features, layer, job.buildings.file.footprints)


def _by_building(job: DamageJob, columns: Columns) -> Iterator[pd.DataFrame]:
    for block in spill.blocks(len(job.buildings.inventory), len(columns) + _LABELS):
        yield building_rows(job, columns, block)


def _by_scenario(job: DamageJob, result: DamageResult) -> Iterator[pd.DataFrame]:
    for scenario in result.scenarios:
        for piece in _by_building(job, {**job.buildings.inventory.amounts, **scenario.by_building}):
            piece.insert(0, "scenario", scenario.name)
            yield piece


def _building_features(job: DamageJob, scenario: ScenarioDamage) -> Iterator[Piece]:
    count = len(job.buildings.inventory)
    columns = {name: scenario.by_building[name] for name in _LAYER_COLUMNS if name in scenario.by_building}
    if scenario.plan is not None:
        planned = scenario.tables["retrofit_plan"].set_index(scenario.plan.rows)
        columns["retrofit"] = planned["retrofit"].reindex(range(count), fill_value="").to_numpy()
        columns["retrofit_rank"] = planned["rank"].reindex(range(count)).to_numpy()
    for block in spill.blocks(count, len(columns) + _LABELS + SHAPE_VALUES):
        yield building_rows(job, columns, block)[["id", "type", *columns]], job.building_shapes(block)
