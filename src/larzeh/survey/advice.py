"""Why a building scored as it did, and which one repair helps it most."""

from dataclasses import dataclass, replace

import numpy as np

from larzeh.arrays import Floats, Objects
from larzeh.i18n import N_
from larzeh.survey.forms import NOT_KNOWN, Forms
from larzeh.survey.questions import INTENSITIES, KEYS
from larzeh.survey.scoring import CARRIED, MULTIPLIERS, Method, uncapped_ratio

# Each repair brings one part up to the sound form of its own kind.
REPAIRS = {
    "ties": (
        "structure",
        dict.fromkeys(["brick_untied", "brick_horizontal_ties", "brick_tied_poor"], "brick_tied")
        | dict.fromkeys(["block_untied", "block_horizontal_ties", "block_tied_poor"], "block_tied"),
    ),
    "bracing": ("structure", {"steel_unbraced": "steel_braced"}),
    "floor": (
        "floor",
        {"jack_arch_poor": "jack_arch", "joist_block_poor": "joist_block", "timber_heavy": "timber_light"},
    ),
    "parapets": ("projections", {"excessive": "sound"}),
}
REPAIR_LABELS = {
    "ties": N_("Add sound horizontal and vertical ties"),
    "bracing": N_("Brace the steel frame"),
    "floor": N_("Make the floors sound"),
    "parapets": N_("Secure parapets and balconies"),
    "none": N_("None of the listed repairs helps"),
}


@dataclass(frozen=True, eq=False)
class Repairs:
    """Each form's best repair, and its ratio afterwards by intensity (the greatest, where answers are unknown)."""

    name: Objects
    ratio: Floats


def best_repairs(forms: Forms, method: Method) -> Repairs:
    """The repair with the lowest mean ratio over the three intensities; ratios above 1 settle a tie."""
    options = [forms, *(forms.changed(*repair) for repair in REPAIRS.values())]
    uncapped = np.stack([uncapped_ratio(option, method) for option in options])
    capped = np.minimum(1, uncapped)
    best = np.lexsort((uncapped.sum(axis=2).round(9), capped.sum(axis=2).round(9)), axis=0)[0]
    return Repairs(np.array(["none", *REPAIRS], dtype=object)[best], capped[best, np.arange(len(forms))])


def terms(forms: Forms, method: Method) -> dict[str, Floats]:
    """Each question's part in the ratio, by (form, intensity), and NaN where it rests on an unknown answer.

    A multiplier's is its coefficient. A building part's is F L / 4. The ratio is the product of the first kind times
    the sum of the second.
    """

    def coefficient(question: str) -> Floats:
        answer = forms.height() if question == "height" else forms.answers[question]
        return np.vstack([method.table(question), np.full(len(INTENSITIES), np.nan)])[answer]

    found = {question: coefficient(question) for question in MULTIPLIERS}
    for part, (other, absent_keys) in CARRIED.items():
        absent = np.where(forms.answers[other] == NOT_KNOWN, np.nan, forms.answered(other, *absent_keys))[:, None]
        found[part] = (method.shares[part] + absent * method.shares[other]) * coefficient(part) / 4
        found[other] = (1 - absent) * method.shares[other] * coefficient(other) / 4
    return found


def main_causes(forms: Forms, method: Method) -> Objects:
    """The question whose answer costs most: with its best answer in its place, the ratio would fall furthest."""
    # The height class is fixed first, so that it changes with its own question and with no other.
    forms = replace(forms, answers={**forms.answers, "height": forms.height()}, storeys=np.full(len(forms), np.nan))
    ratios = [uncapped_ratio(forms, method).sum(axis=1)]
    for question, keys in KEYS.items():
        totals = dict(zip(keys, method.table(question).sum(axis=1), strict=True))
        # Among equals a sound part beats none at all, whose share of the cost would pass to a weaker one.
        best = min(keys, key=lambda key: (totals[key], key == "none"))
        changes = {key: best for key in keys if totals[key] > totals[best]}
        ratios.append(uncapped_ratio(forms.changed(question, changes), method).sum(axis=1))
    causes: Objects = np.array(["none", *KEYS], dtype=object)[np.argmin(np.round(ratios, 9), axis=0)]
    return causes
