"""The tables and layers of the hazard stage."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from larzeh import spill
from larzeh.arrays import Floats
from larzeh.hazard.curves import Hazard
from larzeh.io.gis_writers import Piece
from larzeh.logic_tree import weighted_quantiles
from larzeh.study.outputs import SHAPE_VALUES, LongLayer, LongTable, Output, RasterOutput, TableOutput
from larzeh.study.stages.hazard.job import HazardJob
from larzeh.study.stages.hazard.results import HazardResult, Target

Axis = dict[str, Any]

_COLUMNS = 4  # of a long table: a value and its labels


def outputs(job: HazardJob, result: HazardResult) -> Iterator[Output]:
    hazard = result.hazard
    yield _by_site(
        "hazard_curves", hazard.rates, lambda block, rates: _curves(job, rates, {"site": job.sites.ids[block]})
    )
    yield from _branch_curves(job, hazard)
    yield from _maps(job, hazard)
    tables = _sensitivity(job, result) | _spectra(job, hazard)
    tables |= _disaggregations(job, result.targets) | {"source_rates": _source_rates(job)}
    yield from (TableOutput(name, frame) for name, frame in tables.items())
    if job.return_periods and len(job.sites) > 1:
        yield from _layers(job, hazard)


def _by_site(name: str, values: Floats, rows: Callable[[slice, Floats], pd.DataFrame]) -> LongTable:
    """The table of an array with sites on its first axis. `rows` is given a block of the sites and their values."""
    width = _COLUMNS * values[0].size
    return LongTable(name, lambda: (rows(block, values[block]) for block in spill.blocks(len(values), width)))


def _long(axes: Sequence[Axis], values: dict[str, Any]) -> pd.DataFrame:
    """A row for each element of the arrays in `values`; each axis gives the columns that label it."""
    shape = [len(next(iter(axis.values()))) for axis in axes]
    columns: Axis = {}
    for position, axis in enumerate(axes):
        index = np.tile(
            np.repeat(np.arange(shape[position]), np.prod(shape[position + 1 :], dtype=int)),
            np.prod(shape[:position], dtype=int),
        )
        columns |= {name: pd.Series(labels).array.take(index) for name, labels in axis.items()}
    return pd.DataFrame(columns | {name: np.ravel(array) for name, array in values.items()}, copy=False)


def _years(return_periods: Sequence[float]) -> Any:
    years = np.array(return_periods, dtype=float)
    return years.astype(np.int64) if (years % 1 == 0).all() else years


def _curves(job: HazardJob, rates: Floats, *axes: Axis) -> pd.DataFrame:
    levels = {
        "imt": [str(measure) for measure, row in zip(job.measures, job.levels, strict=True) for _level in row],
        "level": np.concatenate(job.levels),
    }
    given = np.arange(rates.shape[-1]) < np.array([len(row) for row in job.levels])[:, None]
    return _long([*axes, levels], {"annual_rate": rates[..., given]})


def _branch_curves(job: HazardJob, hazard: Hazard) -> Iterator[LongTable]:
    branches, ids = job.model.branches, job.sites.ids[hazard.detailed]
    weights = [branch.weight for branch in branches]

    def by_branch(block: slice, rates: Floats) -> pd.DataFrame:
        axis = {"branch": [branch.name for branch in branches], "weight": weights}
        return _curves(job, rates, {"site": ids[block]}, axis)

    def by_quantile(block: slice, rates: Floats) -> pd.DataFrame:
        quantiles = weighted_quantiles(rates, weights, job.quantiles, axis=1).swapaxes(0, 1)
        return _curves(job, quantiles, {"site": ids[block]}, {"quantile": job.quantiles})

    if len(branches) > 1:
        yield _by_site("hazard_curves_branches", hazard.branch_rates, by_branch)
        if job.quantiles:
            yield _by_site("hazard_curves_quantiles", hazard.branch_rates, by_quantile)


def _motions(job: HazardJob, motions: Floats, *axes: Axis) -> pd.DataFrame:
    """A column for each measure, from (*axes, measures, return periods)."""
    columns = {str(each): motions[..., i, :] for i, each in enumerate(job.measures)}
    return _long([*axes, {"return_period": _years(job.return_periods)}], columns)


def _maps(job: HazardJob, hazard: Hazard) -> Iterator[LongTable]:
    def rows(axes: list[Axis], block: slice, motions: Floats) -> pd.DataFrame:
        sites = job.sites.take(block)
        return _motions(job, motions, {"site": sites.ids, "lon": sites.lon, "lat": sites.lat}, *axes)

    yield _by_site("hazard_map", hazard.motion, partial(rows, []))
    if len(names := [model.name for model in job.model.ground_motion.models]) > 1:
        yield _by_site("hazard_map_models", hazard.model_motion, partial(rows, [{"model": names}]))
    if job.quantiles:
        yield _by_site("hazard_map_quantiles", hazard.quantile_motion, partial(rows, [{"quantile": job.quantiles}]))


def _sensitivity(job: HazardJob, result: HazardResult) -> dict[str, pd.DataFrame]:
    if not result.choices:
        return {}
    level, name, weight, motions = zip(*result.choices, strict=True)
    sites, choices = {"site": job.sites.ids[result.hazard.detailed]}, {"level": level, "choice": name, "weight": weight}
    return {"hazard_sensitivity": _motions(job, np.stack(motions, axis=1), sites, choices)}


def _spectra(job: HazardJob, hazard: Hazard) -> dict[str, pd.DataFrame]:
    if len(job.spectral) < 2:
        return {}
    detailed = hazard.detailed
    curves = ["mean", *(model.name for model in job.model.ground_motion.models)]
    curves += [f"quantile {quantile:g}" for quantile in job.quantiles]
    motions = np.hstack(
        [hazard.motion[detailed, None], hazard.model_motion[detailed], hazard.quantile_motion[detailed]]
    )
    axes: list[Axis] = [
        {"site": job.sites.ids[detailed]},
        {"return_period": _years(job.return_periods)},
        {"curve": curves},
        {"period_s": [job.measures[index].period_s for index in job.spectral]},
    ]
    return {"uniform_hazard_spectra": _long(axes, {"sa_g": np.moveaxis(motions[:, :, job.spectral], 3, 1)})}


def _disaggregations(job: HazardJob, targets: Sequence[Target]) -> dict[str, pd.DataFrame]:
    names = np.array([source.name for source in job.model.tree.sources], dtype=object)
    periods_s = [job.measures[index].period_s for index in job.spectral]
    years = dict(zip(job.return_periods, _years(job.return_periods), strict=True))
    pieces: dict[str, list[pd.DataFrame]] = {}

    def add(table: str, target: Target, **columns: Any) -> None:
        labels = {
            "site": job.sites.ids[target.site],
            "imt": str(target.measure),
            "return_period": years[target.return_period],
        }
        pieces.setdefault(table, []).append(pd.DataFrame(labels | columns))

    for target in targets:
        parts = target.parts
        fields = (
            "level",
            "annual_rate",
            "magnitude",
            "distance_km",
            "rjb_km",
            "epsilon",
            "modal_magnitude",
            "modal_distance_km",
        )
        add("design_earthquakes", target, **{field: [getattr(parts, field)] for field in fields})
        bins = dict(zip(("magnitude", "distance_km", "epsilon", "annual_rate"), parts.bins.T, strict=True))
        add("disaggregation", target, **bins, fraction=parts.bins[:, 3] / parts.annual_rate)
        order = np.argsort(-parts.sources[:, 0], kind="stable")[: np.count_nonzero(parts.sources[:, 0])]
        rates, magnitudes, distances_km = parts.sources[order].T
        sources = {"source": names[order], "magnitude": magnitudes, "distance_km": distances_km, "annual_rate": rates}
        add("disaggregation_sources", target, **sources, fraction=rates / parts.annual_rate)
        if target.spectrum:
            add("conditional_spectra", target, period_s=periods_s, sa_g=target.spectrum[0], sigma_ln=target.spectrum[1])
    return {table: pd.concat(frames, ignore_index=True) for table, frames in pieces.items()}


def _source_rates(job: HazardJob) -> pd.DataFrame:
    rows = [
        (branch.name, branch.weight, source.name, magnitude, rate)
        for branch in job.model.source_branches
        for source, rates in zip(job.model.tree.sources, branch.value, strict=True)
        for magnitude, rate in zip(rates.magnitudes.tolist(), rates.annual_rates.tolist(), strict=True)
    ]
    return pd.DataFrame(rows, columns=["branch", "weight", "source", "magnitude", "annual_rate"])


def _layers(job: HazardJob, hazard: Hazard) -> Iterator[Output]:
    sites, mesh = job.sites, job.sites.mesh
    fields = {
        f"{measure} {years:g}": hazard.motion[:, i, j]
        for j, years in enumerate(job.return_periods)
        for i, measure in enumerate(job.measures)
    }

    def features() -> Iterator[Piece]:
        for block in spill.blocks(len(sites), len(fields) + SHAPE_VALUES):
            columns = {name: values[block] for name, values in fields.items()}
            yield pd.DataFrame({"site": sites.ids[block]} | columns), sites.shapes_of(block)

    yield LongLayer("hazard_map", features)
    if mesh is not None:
        yield RasterOutput("hazard_map", fields, mesh)
