"""`larzeh survey`."""

from pathlib import Path
from typing import Annotated

import typer

from larzeh.cli.output import CsvOption, OutOption, SheetOption, show
from larzeh.errors import InputError
from larzeh.i18n import _


def command(
    forms: Annotated[Path, typer.Argument(help="The filled forms: a workbook, a CSV file or a GIS layer.")],
    sheet: SheetOption = None,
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
    scores = score_survey(forms, sheet=sheet, shares=shares, coefficients=coefficients, explain=explain)
    if explain:
        show(scores, csv, out, _("The ratio is the product of the factors times the sum of the terms, and at most 1."))
        return
    readable = scores[["id"]].copy()
    for name in ("lr_7", "lr_8", "lr_9"):
        least, greatest = (scores[f"{name}_{end}"].map("{:.3f}".format) for end in ("min", "max"))
        readable[name] = greatest.where(scores[name].notna(), least + " - " + greatest)
    show(
        scores, csv, out, readable=readable.join(scores[["grade_7", "grade_8", "grade_9", "main_cause", "best_repair"]])
    )
