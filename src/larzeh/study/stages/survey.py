"""The [survey] stage: Arya scores, the sample's and the city's statistics, and a priority list."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
import shapely
from pydantic import Field

from larzeh.arrays import Floats, Integers
from larzeh.damage.intensity import Conversion, conversion_named
from larzeh.errors import InputError, located
from larzeh.geo.sites import Sites
from larzeh.gmm.measures import PGA
from larzeh.i18n import _, is_right_to_left
from larzeh.io.sections import CrsKey, Section, SheetOrLayer
from larzeh.io.survey_forms import read_forms, weighted_by_strata
from larzeh.io.writers import write_workbook
from larzeh.quick.survey import survey_method
from larzeh.report.blocks import Chapter
from larzeh.study.outputs import FileOutput, LayerOutput, Output, TableOutput
from larzeh.study.stage import Run, Stage, Study
from larzeh.survey import summaries
from larzeh.survey.forms import Forms
from larzeh.survey.questions import INTENSITIES
from larzeh.survey.scoring import Method, Scores, score

# A building further than this from every site has no known ground.
NEAREST_SITE_KM = 2.0


class SurveySection(Section):
    file: Path
    sheet: SheetOrLayer = None
    crs: CrsKey = None
    shares: dict[str, float] = Field(default_factory=dict)
    coefficients: Path | None = None
    strata: Path | None = None
    intensity_conversion: str = "regression"
    synthetic: bool = False


@dataclass(frozen=True, eq=False)
class Survey:
    forms: Forms
    method: Method
    strata: Integers | None  # None where the forms have no weights
    conversion: Conversion
    vs30: Floats | None  # under each building, where the study has scenarios
    outline: shapely.Geometry | None
    synthetic: bool


@dataclass(frozen=True, eq=False)
class SurveyResult:
    scores: Scores
    buildings: pd.DataFrame
    means: pd.DataFrame
    eras: pd.DataFrame
    city: pd.DataFrame | None
    priority: pd.DataFrame


def prepare(section: SurveySection, study: Study) -> Survey:
    method = survey_method(section.shares, section.coefficients)
    with located(key="intensity_conversion"):
        conversion = conversion_named(section.intensity_conversion)
    forms = read_forms(section.file, section.sheet, section.crs)
    strata = None if np.isnan(forms.weight).all() else np.zeros(len(forms), dtype=np.int64)
    if section.strata is not None:
        if strata is not None:
            raise InputError(_("The forms have weights of their own. Give those or strata, not both."), key="strata")
        forms, strata = weighted_by_strata(forms, section.strata)
    vs30 = outline = None
    if study.has("scenarios"):
        # Imported here, so that a survey alone does not wait for the compiled geometry.
        from larzeh.study.stages import scenarios

        job = study.inputs(scenarios.STAGE)
        job.model_set.require([PGA])
        vs30, outline = _ground_under(forms, job.sites), job.sites.outline
    return Survey(forms, method, strata, conversion, vs30, outline, section.synthetic)


def _ground_under(forms: Forms, known: Sites) -> Floats | None:
    placed = ~np.isnan(forms.lon)
    site = np.full(len(forms), -1)
    site[placed] = known.locate(forms.lon[placed], forms.lat[placed], NEAREST_SITE_KM)
    message = _(
        "A building with no coordinates, or over {distance:g} km from every site, gets no scenario intensity.",
        distance=NEAREST_SITE_KM,
    )
    forms.warn_about(site < 0, message)
    return np.where(site < 0, np.nan, known.vs30[site]) if (site >= 0).any() else None


def _scenario_columns(survey: Survey, vs30: Floats, scores: Scores, study: Study) -> pd.DataFrame:
    """Each building under the scenario that shakes it hardest."""
    from larzeh.hazard.scenario import envelope, scenario_shaking
    from larzeh.study.stages import scenarios

    forms, placed = survey.forms, ~np.isnan(vs30)
    points = Sites.at(forms.lon[placed], forms.lat[placed], vs30[placed])
    job = study.inputs(scenarios.STAGE)
    models, earthquakes = job.model_set, job.scenarios
    pga_g, governing = np.full(len(forms), np.nan), np.full(len(forms), -1)
    motion = np.concatenate([scenario_shaking(earthquake, points, models, [PGA]) for earthquake in earthquakes])
    pga_g[placed], governing[placed] = envelope(motion)
    intensity = survey.conversion.mmi(pga_g)
    below, above = intensity < INTENSITIES[0], intensity > INTENSITIES[-1]
    forms.warn_about(below, _("The scenario's intensity is below MSK 7. The ratio at 7 is given, which is too high."))
    forms.warn_about(above, _("The scenario's intensity is above MSK 9. The ratio at 9 is given, which is too low."))
    felt = scores.at(intensity)
    return pd.DataFrame(
        {
            "scenario": np.array([*(earthquake.name for earthquake in earthquakes), ""], dtype=object)[governing],
            "scenario_pga_g": pga_g,
            "scenario_msk": intensity,
            "scenario_msk_range": np.select([below, above, placed], ["below", "above", "within"], ""),
            "scenario_lr": felt.ratio,
            "scenario_lr_min": felt.least,
            "scenario_lr_max": felt.greatest,
            "scenario_grade": felt.grade,
        }
    )


def compute(survey: Survey, run: Run) -> SurveyResult:
    forms = survey.forms
    scores = score(forms, survey.method)
    buildings = summaries.score_table(forms, scores, survey.method)
    buildings = buildings.assign(district=forms.district, important=forms.important, lon=forms.lon, lat=forms.lat)
    ranked_by = buildings["lr_8_max"]
    if survey.vs30 is not None:
        buildings = buildings.join(_scenario_columns(survey, survey.vs30, scores, run.study))
        ranked_by = buildings["scenario_lr_max"].fillna(ranked_by)
    if survey.synthetic:
        buildings["synthetic"] = True
    priority = buildings.iloc[summaries.priority_order(forms, survey.method, ranked_by.to_numpy())]
    priority.insert(0, "rank", np.arange(1, len(forms) + 1))
    city = None if survey.strata is None else summaries.city_table(forms, scores, forms.weight, survey.strata)
    means, eras = summaries.mean_table(forms, scores), summaries.era_table(forms)
    return SurveyResult(scores, buildings, means, eras, city, priority.reset_index(drop=True))


def outputs(survey: Survey, result: SurveyResult) -> Iterator[Output]:
    yield TableOutput("survey_scores", result.buildings)
    yield TableOutput("survey_terms", summaries.explanation_table(survey.forms, survey.method))
    yield TableOutput("survey_means", result.means)
    if len(result.eras):
        yield TableOutput("survey_eras", result.eras)
    if result.city is not None:
        yield TableOutput("survey_city", result.city)
    sheets = {"priority": result.priority}
    yield FileOutput("survey_priority.xlsx", partial(write_workbook, sheets, right_to_left=is_right_to_left()))
    placed = result.buildings.dropna(subset="lon")
    if len(placed):
        yield LayerOutput("survey_scores", placed, partial(shapely.points, placed[["lon", "lat"]].to_numpy()))


def chapter(survey: Survey, result: SurveyResult) -> Chapter:
    from larzeh.report.chapters.survey import survey_chapter

    return survey_chapter(survey, result)


STAGE: Stage[Survey, SurveyResult] = Stage(
    name="survey", section=SurveySection, prepare=prepare, compute=compute, outputs=outputs, chapter=chapter
)
