"""Weighted ground-motion models."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from larzeh.arrays import Floats
from larzeh.errors import Problems
from larzeh.gmm import get_model
from larzeh.gmm.conditions import Conditions
from larzeh.gmm.measures import Measure
from larzeh.gmm.model import Component, Model, Prediction, SiteTerm
from larzeh.i18n import _, listed
from larzeh.logic_tree import checked_weights
from larzeh.notices import warn


@dataclass(frozen=True, eq=False)
class ModelSet:
    """Models with weights that sum to one, and the number of sigmas at which scenarios are taken."""

    models: tuple[Model, ...]
    weights: tuple[float, ...]
    n_sigma: float = 0.0

    @classmethod
    def of(cls, weights: Mapping[str, float], site_term: SiteTerm = "published", n_sigma: float = 0.0) -> "ModelSet":
        """A set of published models, from their names and weights."""
        models = tuple(get_model(name, site_term) for name in weights)
        return cls(models, tuple(checked_weights(weights.values()).tolist()), n_sigma)

    @property
    def reads(self) -> frozenset[str]:
        """The fields of `Conditions` that any of the models reads."""
        return frozenset().union(*(model.reads for model in self.models))

    @property
    def period_range_s(self) -> tuple[float, float]:
        """The shortest and longest period that all the models give."""
        shortest, longest = zip(*(model.period_range_s for model in self.models), strict=True)
        return max(shortest), min(longest)

    def supports(self, measure: Measure) -> bool:
        """Whether every model gives the measure."""
        return all(model.supports(measure) for model in self.models)

    def require(self, measures: Sequence[Measure]) -> None:
        """Refuse the measures that any model lacks, all at once."""
        problems = Problems()
        for model in self.models:
            for measure in measures:
                if not model.supports(measure):
                    problems.add(model.refusal(measure))
        problems.raise_any()

    def ln_motion(self, conditions: Conditions, measures: Sequence[Measure]) -> Floats:
        """A scenario's value: the weighted mean of ln(median) + n sigma, of shape (measures, *conditions)."""
        if not self.n_sigma:
            return self._mean([model.ln_median(conditions, measures) for model in self.models])
        prediction = self.predict(conditions, measures)
        return prediction.ln_median + self.n_sigma * prediction.sigma

    def predict(self, conditions: Conditions, measures: Sequence[Measure]) -> Prediction:
        """The weighted means of the models' ln(median) and of their sigmas."""
        predictions = [model.predict(conditions, measures) for model in self.models]
        return Prediction(
            self._mean([each.ln_median for each in predictions]), self._mean([each.sigma for each in predictions])
        )

    def warn_outside_range(self, conditions: Conditions) -> None:
        """Warn of the inputs that leave any model's range."""
        for model in self.models:
            model.warn_outside_range(conditions)

    def warn_of_choices(self, measures: Sequence[Measure]) -> None:
        """Warn of mixed components, converted magnitudes, and each model's own cautions."""
        larger = [model.name for model in self.models if model.component is Component.LARGER]
        average = [model.name for model in self.models if model.component is not Component.LARGER]
        if larger and average:
            warn(
                _(
                    "Horizontal components are mixed without conversion: the larger component ({larger}) is "
                    "systematically above the average one ({average}).",
                    larger=listed(larger),
                    average=listed(average),
                )
            )
        for model in self.models:
            if model.magnitude_scale == "Ms":
                warn(_("{model} is built on Ms, so Mw is converted to Ms by Scordilis (2006).", model=model.name))
            for caution in model.cautions(measures):
                warn(caution)

    def _mean(self, values: Sequence[Floats]) -> Floats:
        if len(values) == 1:
            return values[0]
        return np.asarray(sum(weight * each for weight, each in zip(self.weights, values, strict=True)))
