"""The ground-motion models of a study, for the report's inputs and assumptions."""

from collections.abc import Sequence

from larzeh.gmm.measures import Measure
from larzeh.gmm.model_set import ModelSet
from larzeh.i18n import _, listed
from larzeh.report.blocks import Block, Chapter, Paragraph, Table


def ground_motion_chapter(model_set: ModelSet, measures: Sequence[Measure]) -> Chapter:
    models = model_set.models
    choices = Table(
        _("Ground-motion models"),
        [_("Model"), _("Reference"), _("Weight"), _("Horizontal component"), _("Magnitude")],
        [
            [model.name, model.citation, weight, _(model.component.value), model.magnitude_scale]
            for model, weight in zip(models, model_set.weights, strict=True)
        ],
    )
    ranges = Table(
        _("Ranges over which the models hold"),
        [_("Model"), _("Quantity"), _("From"), _("To"), _("Remark")],
        [
            [model.name, each.label, f"{each.low:g}", f"{each.high:g}", "" if each.verified else _("unverified")]
            for model in models
            for each in model.ranges
        ],
    )
    inputs: list[Block] = [choices, ranges, Paragraph(_("Intensity measures: {measures}.", measures=listed(measures)))]
    return Chapter(_("Ground motion"), inputs=inputs, assumptions=_assumptions(model_set, measures))


def _assumptions(model_set: ModelSet, measures: Sequence[Measure]) -> list[str]:
    models = model_set.models
    said = [_("Spectral accelerations are for 5% damping.")] if any(each.kind == "SA" for each in measures) else []
    if any(measure not in model.table.measures for model in models for measure in measures):
        said.append(_("Between a model's tabulated periods, ln(median) and sigma are linear in ln(period)."))
    if len({model.component for model in models}) > 1:
        said.append(_("The models' definitions of the horizontal component are combined without conversion."))
    for model in models:
        said += [_("{model}: {assumption}", model=model.name, assumption=each) for each in model.assumptions()]
    return said
