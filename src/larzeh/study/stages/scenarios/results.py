"""The tables, layers and rasters of the scenarios."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from itertools import product
from typing import Any

import numpy as np
import pandas as pd
import shapely

from larzeh import spill
from larzeh.arrays import Objects
from larzeh.codes.standard2800 import soil_types
from larzeh.geo.sites import Sites
from larzeh.gmm.measures import PGA, sa
from larzeh.hazard.scenario_spectra import TRANSECT_KM, TRANSECT_VS30, CodeComparison
from larzeh.io.gis_writers import Piece
from larzeh.study.outputs import (
    SHAPE_VALUES,
    LayerOutput,
    LongLayer,
    LongTable,
    Output,
    RasterOutput,
    TableOutput,
    file_stems,
)
from larzeh.study.stages.scenarios.computing import ScenarioJob, Shaking, Spectra
from larzeh.study.stages.scenarios.reading import ENVELOPE

Columns = dict[str, Any]

_PLACE_COLUMNS = 3
_PACKAGE = "shaking"
_GOVERNING = "governing"


def outputs(job: ScenarioJob, shaking: Shaking) -> Iterator[Output]:
    """Everything that the stage leaves in the run folder."""
    sites, names = job.sites, _names(job)
    motions = [_by_measure(job, motion) for motion in (*shaking.motion, shaking.envelope)]
    yield LongTable("shaking", partial(_per_scenario, sites, [*names, ENVELOPE], motions))
    governing = partial(_governing, job, shaking)
    yield LongTable("governing_fault", partial(_rows, sites, len(job.measures), governing))
    found = [vars(each) for each in shaking.distances]
    yield LongTable("scenario_distances", partial(_per_scenario, sites, list(names), found))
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


def _by_measure(job: ScenarioJob, rows: Iterable[Any], prefix: str = "") -> Columns:
    return {f"{prefix}{measure}": row for measure, row in zip(job.measures, rows, strict=True)}


def _governing(job: ScenarioJob, shaking: Shaking, block: slice, prefix: str = "") -> Columns:
    return _by_measure(job, _names(job)[shaking.governing[:, block]], prefix)


def _part(columns: Columns, block: slice) -> Columns:
    return {name: values[block] for name, values in columns.items()}


def _per_site(sites: Sites, block: slice, columns: Columns) -> pd.DataFrame:
    return pd.DataFrame({"site": sites.ids[block], "lon": sites.lon[block], "lat": sites.lat[block]} | columns)


def _rows(sites: Sites, width: int, columns_of: Callable[[slice], Columns]) -> Iterator[pd.DataFrame]:
    """A row for each site, in pieces. `columns_of` gives about `width` columns for a block of the sites."""
    for block in spill.blocks(len(sites), width + _PLACE_COLUMNS):
        yield _per_site(sites, block, columns_of(block))


def _features(sites: Sites, width: int, columns_of: Callable[[slice], Columns]) -> Iterator[Piece]:
    """`_rows`, with their shapes."""
    for block in spill.blocks(len(sites), width + SHAPE_VALUES):
        yield _per_site(sites, block, columns_of(block)), sites.shapes_of(block)


def _per_scenario(sites: Sites, names: Sequence[str], tables: Sequence[Columns]) -> Iterator[pd.DataFrame]:
    for name, columns in zip(names, tables, strict=True):
        for piece in _rows(sites, len(columns), partial(_part, columns)):
            piece.insert(_PLACE_COLUMNS, "scenario", name)
            yield piece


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
    sites, periods = job.sites, len(comparison.periods_s)
    measures = [str(sa(period_s) if period_s else PGA) for period_s in comparison.periods_s.tolist()]

    def exceedance(block: slice) -> Columns:
        some, worst = comparison.take(block), comparison.worst
        rows, ratio, governing = worst.row[block], worst.ratio[block], worst.governing[block]
        at = (rows, np.arange(len(rows)))
        shortest_s, longest_s = some.exceeded_periods_s()
        return {
            "soil_type": soil_types(sites.vs30[block]),
            "exceeds": ratio > 1,
            "ratio": ratio,
            "period_s": some.periods_s[rows],
            "scenario": _names(job)[governing],
            "sa_g": some.envelope_g[at],
            "code_g": some.code_g[at],
            "from_period_s": shortest_s,
            "to_period_s": longest_s,
        }

    def raised(block: slice) -> Columns:
        return dict(zip(measures, comparison.take(block).raised_g, strict=True))

    yield LongTable("code_exceedance", partial(_rows, sites, periods, exceedance))
    yield LongLayer(_PACKAGE, partial(_features, sites, periods, exceedance), "code_exceedance")
    yield LongTable("raised_spectrum", partial(_rows, sites, periods, raised))


def _layers(job: ScenarioJob, shaking: Shaking) -> Iterator[Output]:
    sites, names = job.sites, _names(job)

    def envelope(block: slice) -> Columns:
        governing = _governing(job, shaking, block, f"{_GOVERNING}_")
        return {"vs30": sites.vs30[block]} | _by_measure(job, shaking.envelope[:, block]) | governing

    yield LongLayer(_PACKAGE, partial(_features, sites, 2 * len(job.measures), envelope), ENVELOPE)
    for stem, motion, found in zip(file_stems(list(names)), shaking.motion, shaking.distances, strict=True):
        columns = {"vs30": sites.vs30} | vars(found) | _by_measure(job, motion)
        yield LongLayer(_PACKAGE, partial(_features, sites, len(columns), partial(_part, columns)), f"scenario_{stem}")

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
    for folder, values in zip(folders, [shaking.envelope, shaking.governing, *shaking.motion], strict=True):
        for measure, row in zip(job.measures, values, strict=True):
            stem = str(measure).replace("(", "_").removesuffix(")")
            # Scenarios are numbered from 1, as in scenario_ruptures.csv.
            offset = int(values is shaking.governing)
            yield RasterOutput(f"rasters/{folder}/{stem}", {str(measure): row}, mesh, offset)
