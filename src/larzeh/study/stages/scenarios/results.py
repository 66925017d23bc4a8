"""The tables, layers and rasters of the scenarios."""

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import shapely
from numpy.typing import ArrayLike

from larzeh.arrays import Objects
from larzeh.codes.standard2800 import soil_types
from larzeh.geo.mesh import Mesh
from larzeh.geo.sites import Sites
from larzeh.gmm.measures import PGA, sa
from larzeh.hazard.scenario_spectra import TRANSECT_KM, TRANSECT_VS30, CodeComparison
from larzeh.study.outputs import FileOutput, LayerOutput, Output, TableOutput, file_stems
from larzeh.study.stages.scenarios.computing import ScenarioJob, Shaking, Spectra
from larzeh.study.stages.scenarios.reading import ENVELOPE

_PACKAGE = "shaking"
_GOVERNING = "governing"


def outputs(job: ScenarioJob, shaking: Shaking) -> Iterator[Output]:
    """Everything that the stage leaves in the run folder."""
    sites, names = job.sites, _names(job)
    measures = [str(measure) for measure in job.measures]
    motions = [*shaking.motion, shaking.envelope]
    columns = {name: np.concatenate([each[index] for each in motions]) for index, name in enumerate(measures)}
    yield TableOutput("shaking", _per_scenario(sites, [*names, ENVELOPE], columns))
    yield TableOutput("governing_fault", _per_site(sites, dict(zip(measures, names[shaking.governing], strict=True))))
    columns = {
        name: np.concatenate([getattr(each, name) for each in shaking.distances]) for name in vars(shaking.distances[0])
    }
    yield TableOutput("scenario_distances", _per_scenario(sites, list(names), columns))
    yield TableOutput("scenario_ruptures", _ruptures(job))
    if shaking.featured_spectra and shaking.transect_spectra:
        featured = {"site": shaking.featured.ids, "vs30": shaking.featured.vs30}
        yield TableOutput("scenario_spectra", _spectra(shaking.featured_spectra, names, pd.DataFrame(featured)))
        places = pd.DataFrame(product(TRANSECT_VS30, TRANSECT_KM), columns=["soil_type", "distance_km"])
        yield TableOutput("near_fault_spectra", _spectra(shaking.transect_spectra, names, places))
    yield from _layers(job, shaking)
    if shaking.comparison:
        yield from _against_code(job, shaking.comparison)
    yield from _rasters(job, shaking)


def _names(job: ScenarioJob) -> Objects:
    return np.array([scenario.name for scenario in job.scenarios], dtype=object)


def _per_site(sites: Sites, columns: dict[str, Any]) -> pd.DataFrame:
    return pd.DataFrame({"site": sites.ids, "lon": sites.lon, "lat": sites.lat} | columns, copy=False)


def _per_scenario(sites: Sites, names: Sequence[str], columns: dict[str, Any]) -> pd.DataFrame:
    repeated = sites.take(np.tile(np.arange(len(sites)), len(names)))
    return _per_site(repeated, {"scenario": np.repeat(np.array(names, dtype=object), len(sites))} | columns)


def _ruptures(job: ScenarioJob) -> pd.DataFrame:
    shape = ("strike", "dip", "dip_azimuth", "length_km", "width_km", "top_km", "bottom_km")
    return pd.DataFrame(
        {"number": number, "scenario": scenario.name, "magnitude": scenario.magnitude, "rake": scenario.rake}
        | {name: getattr(scenario.surface, name) for name in shape}
        | {"synthetic": scenario.synthetic}
        for number, scenario in enumerate(job.scenarios, 1)
    )


def _spectra(spectra: Spectra, names: Objects, places: pd.DataFrame) -> pd.DataFrame:
    """A row for each place, scenario and period."""
    place, scenario, period = np.indices((len(places), len(names), len(spectra.periods_s))).reshape(3, -1)
    frame = places.iloc[place].reset_index(drop=True)
    frame = frame.assign(
        scenario=names[scenario], period_s=spectra.periods_s[period], sa_g=spectra.sa_g[scenario, period, place]
    )
    return frame if spectra.code_g is None else frame.assign(code_g=spectra.code_g[period, place])


def _against_code(job: ScenarioJob, comparison: CodeComparison) -> Iterator[Output]:
    sites, worst, ratio = job.sites, comparison.worst, comparison.worst_ratio
    shortest_s, longest_s = comparison.exceeded_periods_s()
    columns = {
        "soil_type": soil_types(sites.vs30),
        "exceeds": ratio > 1,
        "ratio": ratio,
        "period_s": comparison.periods_s[worst[0]],
        "scenario": _names(job)[comparison.governing[worst]],
        "sa_g": comparison.envelope_g[worst],
        "code_g": comparison.code_g[worst],
        "from_period_s": shortest_s,
        "to_period_s": longest_s,
    }
    frame = _per_site(sites, columns)
    yield TableOutput("code_exceedance", frame)
    yield LayerOutput(_PACKAGE, frame, lambda: sites.shapes, "code_exceedance")
    measures = [str(sa(period_s) if period_s else PGA) for period_s in comparison.periods_s.tolist()]
    yield TableOutput("raised_spectrum", _per_site(sites, dict(zip(measures, comparison.raised_g, strict=True))))


def _layers(job: ScenarioJob, shaking: Shaking) -> Iterator[Output]:
    sites, names = job.sites, _names(job)
    measures = [str(measure) for measure in job.measures]
    governing = {f"{_GOVERNING}_{name}": names[row] for name, row in zip(measures, shaking.governing, strict=True)}
    columns = {"vs30": sites.vs30} | dict(zip(measures, shaking.envelope, strict=True)) | governing
    yield LayerOutput(_PACKAGE, _per_site(sites, columns), lambda: sites.shapes, ENVELOPE)
    for stem, motion, found in zip(file_stems(list(names)), shaking.motion, shaking.distances, strict=True):
        columns = {"vs30": sites.vs30} | vars(found) | dict(zip(measures, motion, strict=True))
        yield LayerOutput(_PACKAGE, _per_site(sites, columns), lambda: sites.shapes, f"scenario_{stem}")

    surfaces = [scenario.surface for scenario in job.scenarios]
    lines = np.array([shapely.LineString(surface.top_edge()) for surface in surfaces])
    yield LayerOutput(_PACKAGE, _ruptures(job), lines, "faults")
    if sites.outline is not None:
        yield LayerOutput(_PACKAGE, pd.DataFrame({"cells": [len(sites)]}), np.array([sites.outline]), "outline")


def _rasters(job: ScenarioJob, shaking: Shaking) -> Iterator[Output]:
    """One band a file, because QGIS opens a file of many bands as a false-colour picture."""
    if (mesh := job.sites.mesh) is None:
        return
    folders = file_stems([ENVELOPE, _GOVERNING, *_names(job)])
    for folder, values in zip(folders, [shaking.envelope, shaking.governing + 1, *shaking.motion], strict=True):
        for measure, row in zip(job.measures, values, strict=True):
            stem = str(measure).replace("(", "_").removesuffix(")")
            yield FileOutput(f"rasters/{folder}/{stem}.tif", partial(_write_grid, mesh, str(measure), row))


def _write_grid(mesh: Mesh, name: str, values: ArrayLike, path: Path) -> None:
    """The grid is made only now, so that a run holds one at a time."""
    from larzeh.io.gis_writers import write_raster

    write_raster(path, {name: mesh.raster(values)}, mesh.west_m, mesh.north_m, mesh.cell_m, mesh.crs)
