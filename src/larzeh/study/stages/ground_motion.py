"""[ground_motion]: the weighted models and the measures that the later stages use."""

from dataclasses import dataclass
from pathlib import Path

from pydantic import Field

from larzeh.errors import InputError, Problems, located
from larzeh.gmm import DEFAULT_WEIGHTS, MODELS, get_model
from larzeh.gmm.measures import Measure, parse_measure
from larzeh.gmm.model import Model, SiteTerm
from larzeh.gmm.model_set import ModelSet
from larzeh.i18n import _
from larzeh.io.own_model import load_own_model
from larzeh.io.sections import Section
from larzeh.logic_tree import checked_weights
from larzeh.notices import warn
from larzeh.report.chapters.ground_motion import ground_motion_chapter
from larzeh.study.stage import Stage, Study
from larzeh.text import fold


class GroundMotionSection(Section):
    models: dict[str, float] = Field(default=DEFAULT_WEIGHTS, min_length=1)
    imts: list[str] = Field(default=["PGA"], min_length=1)
    site_term: SiteTerm = "published"
    n_sigma: float = Field(default=0.0, ge=-4, le=4)
    odd_mechanism: bool = True
    own_models: dict[str, Path] = Field(default_factory=dict)


@dataclass(frozen=True)
class GroundMotion:
    model_set: ModelSet
    measures: tuple[Measure, ...]


def prepare(section: GroundMotionSection, study: Study) -> GroundMotion:
    problems = Problems()
    models: list[Model] = []
    measures: list[Measure] = []
    for name in section.models:
        with problems.catching(), located(key=f"models.{name}"):
            model = _model(name, section)
            if any(model.name == earlier.name for earlier in models):
                raise InputError(_("{name} is listed twice. Keep one.", name=model.name))
            models.append(model)
    for text in section.imts:
        with problems.catching(), located(key="imts"):
            measures.append(parse_measure(text))
    measures = list(dict.fromkeys(measures))
    with problems.catching(), located(key="imts"):
        ModelSet(tuple(models), ()).require(measures)
    with problems.catching():
        weights = checked_weights(section.models.values(), key="models")
    problems.raise_any()

    model_set = ModelSet(tuple(models), tuple(weights.tolist()), section.n_sigma)
    model_set.warn_of_choices(measures)
    if "models" not in section.model_fields_set:
        warn(_("The models and weights are larzeh's defaults, informed by the PGA of only five Iranian earthquakes."))
    for name in section.own_models:
        if name not in section.models:
            warn(_("The model {name} has no weight under 'models', so it is not used.", name=name))
    if section.site_term == "linear" and not any(model.nonlinear_site for model in models):
        warn(_('site_term = "linear" changes nothing, since none of the models has a nonlinear site term.'))
    return GroundMotion(model_set, tuple(measures))


def _model(name: str, section: GroundMotionSection) -> Model:
    if name not in section.own_models:
        return get_model(name, section.site_term, odd_mechanism=section.odd_mechanism)
    if fold(name) in map(fold, MODELS):
        raise InputError(_("{name} is the name of a built-in model. Give yours another.", name=name))
    return load_own_model(section.own_models[name], name)


STAGE: Stage[GroundMotion, None] = Stage(
    name="ground_motion",
    section=GroundMotionSection,
    prepare=prepare,
    chapter=lambda inputs, _result: ground_motion_chapter(inputs.model_set, inputs.measures),
)
