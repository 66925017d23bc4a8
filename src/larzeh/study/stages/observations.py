"""The [observations] stage: every ground-motion model against recorded motions."""

from collections.abc import Iterator
from dataclasses import asdict, dataclass
from itertools import pairwise
from pathlib import Path

import numpy as np
import pandas as pd
from pydantic import Field

from larzeh.errors import InputError, located
from larzeh.gmm import MODELS
from larzeh.gmm.measures import parse_measure
from larzeh.gmm.model import Component, Model
from larzeh.gmm.residuals import Recorded, fit, likelihood_weights, residuals
from larzeh.i18n import _, listed
from larzeh.io.sections import Section
from larzeh.io.stations import read_stations
from larzeh.notices import warn
from larzeh.report.blocks import Chapter
from larzeh.study.outputs import Output, TableOutput
from larzeh.study.stage import Run, Stage, Study
from larzeh.study.stages import ground_motion

DISTANCE_EDGES_KM = (0, 25, 50, 100, 200, 400, np.inf)


class ObservationsSection(Section):
    file: Path
    sheet: str | None = None
    imt: str = "PGA"
    max_distance_km: float = Field(default=100.0, gt=0)
    leave_out: list[str] = Field(default_factory=list)


@dataclass(frozen=True, eq=False)
class Comparison:
    recorded: Recorded
    models: list[Model]
    rows_given: int
    max_distance_km: float


@dataclass(frozen=True, eq=False)
class Compared:
    records: pd.DataFrame
    by_model: pd.DataFrame
    by_distance: pd.DataFrame


def prepare(section: ObservationsSection, study: Study) -> Comparison:
    with located(key="imt"):
        measure = parse_measure(section.imt)
    recorded, rows = read_stations(section.file, section.sheet, measure, section.max_distance_km, section.leave_out)
    # Sadigh's model is for rock alone, and is here for the PEER tests.
    by_name = {name: kind() for name, kind in MODELS.items() if "vs30" in kind.site_terms}
    if chosen := study.optional(ground_motion.STAGE):
        by_name |= {model.name: model for model in chosen.model_set.models}
    models = [model for model in by_name.values() if model.supports(measure)]
    if not models:
        raise InputError(_("No model gives {measure}. Choose another measure.", measure=measure), key="imt")
    for model in models:
        model.ln_median(recorded.conditions, [measure])  # refuses a table that lacks one of the model's inputs
    if recorded.larger is None and (larger := [model.name for model in models if model.component is Component.LARGER]):
        message = _(
            "Without h1 and h2, these models of the larger component are set against the mean, "
            "and look too high: {models}.",
            models=listed(larger),
        )
        warn(message)
    return Comparison(recorded, models, rows, section.max_distance_km)


def compute(comparison: Comparison, run: Run) -> Compared:
    recorded = comparison.recorded
    records, by_model, by_distance = [], [], []
    for found in (residuals(model, recorded) for model in comparison.models):
        name = {"model": found.model.name}
        place = {"event": recorded.events, "station": recorded.stations, "rjb_km": recorded.rjb_km}
        motion = {"recorded": found.recorded, "median": found.median, "sigma_ln": found.sigma}
        records.append(pd.DataFrame(name | place | motion | {"residual_ln": found.values}))
        by_model.append(name | asdict(fit(found.values, found.sigma, recorded.events)))
        for near_km, far_km in pairwise(DISTANCE_EDGES_KM):
            if (band := (recorded.rjb_km >= near_km) & (recorded.rjb_km < far_km)).any():
                in_band = fit(found.values[band], found.sigma[band], recorded.events[band])
                span = {"from_km": near_km, "to_km": min(far_km, comparison.max_distance_km)}
                by_distance.append(name | span | {key: getattr(in_band, key) for key in ("records", "bias", "scatter")})
    ranked = pd.DataFrame(by_model).sort_values("llh", ignore_index=True)
    ranked["weight"] = likelihood_weights(ranked["llh"].to_numpy())
    return Compared(pd.concat(records, ignore_index=True), ranked, pd.DataFrame(by_distance))


def outputs(comparison: Comparison, compared: Compared) -> Iterator[Output]:
    yield TableOutput("residuals", compared.records)
    yield TableOutput("residuals_by_model", compared.by_model)
    yield TableOutput("residuals_by_distance", compared.by_distance)


def chapter(comparison: Comparison, compared: Compared) -> Chapter:
    from larzeh.report.chapters.observations import observations_chapter

    return observations_chapter(comparison, compared)


STAGE: Stage[Comparison, Compared] = Stage(
    name="observations", section=ObservationsSection, prepare=prepare, compute=compute, outputs=outputs, chapter=chapter
)
