"""Scoring survey forms."""

from collections.abc import Mapping
from os import PathLike
from pathlib import Path

import pandas as pd

from larzeh.io.survey_forms import read_coefficients, read_forms
from larzeh.io.tables import Source
from larzeh.survey.questions import PUBLISHED_COEFFICIENTS
from larzeh.survey.scoring import PUBLISHED_SHARES, Method, score
from larzeh.survey.summaries import explanation_table, score_table


def survey_method(shares: Mapping[str, float] | None, coefficients: str | PathLike[str] | None) -> Method:
    table = PUBLISHED_COEFFICIENTS if coefficients is None else read_coefficients(Path(coefficients))
    return Method(table, PUBLISHED_SHARES | dict(shares or {}))


def score_survey(
    forms: Source,
    *,
    sheet: str | None = None,
    crs: str | None = None,
    shares: Mapping[str, float] | None = None,
    coefficients: str | PathLike[str] | None = None,
    explain: bool = False,
) -> pd.DataFrame:
    """Score survey forms by the completed Arya method: each building's damage ratio and grade at MSK 7, 8 and 9.

    `forms` is a file, a frame or a list of dictionaries. `shares` changes the cost shares of "structure", "floor",
    "projections" or "facade"; `coefficients` is a table whose rows replace the published ones. With `explain`, the
    result has a row for each form and question, with the factor or term that its answer gives. `crs` is the
    system of projected coordinates.
    """
    method = survey_method(shares, coefficients)
    filled = read_forms(forms, sheet, crs)
    return explanation_table(filled, method) if explain else score_table(filled, score(filled, method), method)
