"""`larzeh survey`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from larzeh.cli.output import CsvOption, OutOption, SheetOption, show
from larzeh.errors import InputError
from larzeh.i18n import _, current_language

if TYPE_CHECKING:
    from pandas import DataFrame


def command(
    forms: Annotated[Path, typer.Argument(help="The filled forms: a workbook, a CSV file or a GIS layer.")],
    sheet: SheetOption = None,
    crs: Annotated[str | None, typer.Option(help="The system of x and y, such as EPSG:32639.")] = None,
    share: Annotated[list[str] | None, typer.Option(help="A cost share, such as structure=0.55. Repeat it.")] = None,
    coefficients: Annotated[Path | None, typer.Option(help="A table of your own coefficients.")] = None,
    explain: Annotated[bool, typer.Option("--explain", help="List what each answer adds to the ratio.")] = False,
    csv: CsvOption = False,
    out: OutOption = None,
) -> None:
    """Score survey forms by the Arya method."""
    from larzeh.io.numbers import parse_number
    from larzeh.quick.survey import score_survey

    shares = {}
    for given in share or []:
        part, equals, value = given.partition("=")
        if not equals:
            raise InputError(_("'{value}' names no part. Write it like structure=0.55.", value=given), key="--share")
        shares[part.strip()] = parse_number(value, key="--share")
    scores = score_survey(forms, sheet=sheet, crs=crs, shares=shares, coefficients=coefficients, explain=explain)
    if explain:
        show(scores, csv, out, _("The ratio is the product of the factors times the sum of the terms, and at most 1."))
    else:
        show(scores, csv, out, readable=None if csv else _readable(scores))


def _readable(scores: "DataFrame") -> "DataFrame":
    from larzeh.survey.advice import REPAIR_LABELS
    from larzeh.survey.questions import FIELDS, INTENSITIES
    from larzeh.survey.scoring import GRADE_LABELS, ratio_text

    table = scores[["id"]].assign(
        **{f"lr_{at}": list(map(ratio_text, scores[f"lr_{at}_min"], scores[f"lr_{at}_max"])) for at in INTENSITIES}
    )
    labels = {f"grade_{at}": {key: _(text) for key, text in GRADE_LABELS.items()} for at in INTENSITIES}
    labels["main_cause"] = {name: field.label for name, field in FIELDS.items()} | {"none": ""}
    labels["best_repair"] = {key: _(text) for key, text in REPAIR_LABELS.items()}
    # The keys are English words already, and fit a console better than the labels.
    words = scores[list(labels)]
    return table.join(words if current_language() == "en" else words.replace(labels))
