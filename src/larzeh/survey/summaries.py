"""The result tables of a survey."""

from collections.abc import Iterator
from dataclasses import asdict
from typing import Any

import numpy as np
import pandas as pd

from larzeh.arrays import Booleans, Floats, Integers
from larzeh.damage.eras import ERAS, code_era
from larzeh.survey.advice import best_repairs, main_causes, terms
from larzeh.survey.estimates import estimate, sample_mean
from larzeh.survey.forms import Forms
from larzeh.survey.questions import GROUPS, INTENSITIES, KEYS, UNKNOWN
from larzeh.survey.scoring import GRADE_LIMITS, GRADES, MULTIPLIERS, Method, Scores, grade_index, uncapped_ratio
from larzeh.text import plain_digits

ALL = "all"


def _by_intensity(name: str, values: Any) -> dict[str, Any]:
    return {name.format(intensity): values[:, column] for column, intensity in enumerate(INTENSITIES)}


def score_table(forms: Forms, scores: Scores, method: Method) -> pd.DataFrame:
    repairs = best_repairs(forms, method)
    return pd.DataFrame(
        {
            "id": forms.ids,
            **_by_intensity("lr_{}", scores.ratio),
            **_by_intensity("grade_{}", scores.grade),
            **_by_intensity("lr_{}_min", scores.least),
            **_by_intensity("lr_{}_max", scores.greatest),
            "group": forms.group,
            "main_cause": main_causes(forms, method),
            "best_repair": repairs.name,
            **_by_intensity("repaired_lr_{}", repairs.ratio),
            "unknown": forms.unknown_questions(),
            "flags": forms.flags(),
        }
    )


def explanation_table(forms: Forms, method: Method) -> pd.DataFrame:
    """A row for each form and question: the answer, and the factor or term that it gives."""
    found = terms(forms, method)
    answers = {question: forms.keys(question) for question in found}
    answers["height"] = np.array([*KEYS["height"], UNKNOWN], dtype=object)[forms.height()]
    return pd.DataFrame(
        {
            "id": np.repeat(forms.ids, len(found)),
            "question": np.tile(list(found), len(forms)),
            "answer": np.column_stack(list(answers.values())).ravel(),
            "role": np.tile(["factor" if question in MULTIPLIERS else "term" for question in found], len(forms)),
            **_by_intensity("msk_{}", np.stack(list(found.values()), axis=1).reshape(-1, len(INTENSITIES))),
        }
    )


def _groups(forms: Forms, within: Booleans) -> Iterator[tuple[str, Integers]]:
    rows = np.flatnonzero(within)
    group = forms.take(rows).group
    for name in (*GROUPS, UNKNOWN):
        if (group == name).any():
            yield name, rows[group == name]
    if len(rows):
        yield ALL, rows


def _subsets(forms: Forms) -> Iterator[tuple[dict[str, Any], Integers]]:
    """The whole sample, each district's ordinary buildings, and the important ones; each by structural group."""
    districts, district = np.unique(forms.district.astype(str), return_inverse=True)
    scopes = [(ALL, "", np.ones(len(forms), dtype=bool))]
    if districts.tolist() != [""] or forms.important.any():
        # 2 before 10, in either script.
        in_order = sorted(enumerate(districts.tolist()), key=lambda pair: (len(pair[1]), plain_digits(pair[1])))
        scopes += [("district", name, (district == number) & ~forms.important) for number, name in in_order]
    for scope, name, within in [*scopes, ("important", "", forms.important)]:
        for group, rows in _groups(forms, within):
            yield {"scope": scope, "district": name, "group": group, "forms": len(rows)}, rows


def mean_table(forms: Forms, scores: Scores) -> pd.DataFrame:
    """Means and grade counts."""
    grade = scores.grade
    rows = []
    for place, chosen in _subsets(forms):
        for column, intensity in enumerate(INTENSITIES):
            mean = sample_mean(scores.least[chosen, column], scores.greatest[chosen, column])
            counts = {f"count_{name}": int((grade[chosen, column] == name).sum()) for name in (*GRADES, UNKNOWN)}
            rows.append(place | {"msk": intensity} | asdict(mean) | counts)
    return pd.DataFrame(rows)


def era_table(forms: Forms) -> pd.DataFrame:
    """The share of the dated buildings that went up in each era of Standard 2800."""
    era = code_era(forms.year_built)
    rows = []
    for place, chosen in _subsets(forms):
        dated = era[chosen][era[chosen] >= 0]
        if len(dated):
            shares = np.bincount(dated, minlength=len(ERAS)) / len(dated)
            rows.append(place | {"dated": len(dated)} | {f"share_{name}": shares[at] for at, name in enumerate(ERAS)})
    return pd.DataFrame(rows)


def city_table(forms: Forms, scores: Scores, weights: Floats, strata: Integers) -> pd.DataFrame:
    """Estimates for the whole building stock, in which each form stands for `weights` buildings."""
    limit = GRADE_LIMITS[-1]
    collapses = {"collapse_share_min": scores.least >= limit, "collapse_share_max": scores.greatest >= limit}
    rows = []
    for group, members in _groups(forms, np.ones(len(forms), dtype=bool)):
        chosen = np.isin(np.arange(len(forms)), members)
        for column, intensity in enumerate(INTENSITIES):
            mean = estimate(scores.least[:, column], scores.greatest[:, column], chosen, weights, strata)
            shares = {name: np.average(each[:, column], weights=weights * chosen) for name, each in collapses.items()}
            rows.append(
                {"group": group, "forms": len(members), "buildings": weights[members].sum(), "msk": intensity}
                | asdict(mean)
                | shares
            )
    return pd.DataFrame(rows)


def priority_order(forms: Forms, method: Method, ratio: Floats) -> Integers:
    """The worst grade of `ratio` first; within a grade the important buildings; then by ratio, past 1 if need be."""
    return np.lexsort((-uncapped_ratio(forms, method).sum(axis=1), -ratio, ~forms.important, -grade_index(ratio)))
