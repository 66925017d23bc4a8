"""The tables and layers of the hazard stage."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import pandas as pd

from larzeh.arrays import Floats
from larzeh.hazard.curves import Hazard
from larzeh.logic_tree import weighted_quantiles
from larzeh.study.outputs import LayerOutput, Output, RasterOutput, TableOutput
from larzeh.study.stages.hazard.job import HazardJob
from larzeh.study.stages.hazard.results import HazardResult, Target

Axis = dict[str, Any]


def outputs(job: HazardJob, result: HazardResult) -> Iterator[Output]:
    hazard = result.hazard
    tables = {"hazard_curves": _curves(job, hazard.rates, {"site": job.sites.ids})}
    tables |= _branch_curves(job, hazard) | _maps(job, result) | _spectra(job, hazard)
    tables |= _disaggregations(job, result.targets) | {"source_rates": _source_rates(job)}
    yield from (TableOutput(name, frame) for name, frame in tables.items())
    if job.return_periods and len(job.sites) > 1:
        yield from _layers(job, hazard)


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


def _branch_curves(job: HazardJob, hazard: Hazard) -> dict[str, pd.DataFrame]:
    branches, sites = job.model.branches, {"site": job.sites.ids[hazard.detailed]}
    if len(branches) == 1:
        return {}
    weights = [branch.weight for branch in branches]
    axis = {"branch": [branch.name for branch in branches], "weight": weights}
    tables = {"hazard_curves_branches": _curves(job, hazard.branch_rates, sites, axis)}
    if job.quantiles:
        rates = weighted_quantiles(hazard.branch_rates, weights, job.quantiles, axis=1).swapaxes(0, 1)
        tables["hazard_curves_quantiles"] = _curves(job, rates, sites, {"quantile": job.quantiles})
    return tables


def _maps(job: HazardJob, result: HazardResult) -> dict[str, pd.DataFrame]:
    hazard = result.hazard
    sites = {"site": job.sites.ids, "lon": job.sites.lon, "lat": job.sites.lat}
    years = {"return_period": _years(job.return_periods)}

    def table(motions: Floats, *axes: Axis) -> pd.DataFrame:
        return _long([sites, *axes, years], {str(each): motions[..., i, :] for i, each in enumerate(job.measures)})

    tables = {"hazard_map": table(hazard.motion)}
    if len(names := [model.name for model in job.model.ground_motion.models]) > 1:
        tables["hazard_map_models"] = table(hazard.model_motion, {"model": names})
    if job.quantiles:
        tables["hazard_map_quantiles"] = table(hazard.quantile_motion, {"quantile": job.quantiles})
    if result.choices:
        level, name, weight, motions = zip(*result.choices, strict=True)
        axes: list[Axis] = [
            {"site": job.sites.ids[hazard.detailed]},
            {"level": level, "choice": name, "weight": weight},
            years,
        ]
        by_site = np.stack(motions, axis=1)
        tables["hazard_sensitivity"] = _long(axes, {str(each): by_site[:, :, i] for i, each in enumerate(job.measures)})
    return tables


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
    yield LayerOutput("hazard_map", pd.DataFrame({"site": sites.ids} | fields), lambda: sites.shapes)
    if mesh is not None:
        bands = {name: mesh.raster(values) for name, values in fields.items()}
        yield RasterOutput("hazard_map", bands, mesh.west_m, mesh.north_m, mesh.cell_m, mesh.crs)
