"""The options that `larzeh record` and `larzeh respond` share."""

from typing import Annotated

import typer

from larzeh.cli.number_option import number_option

UnitOption = Annotated[str | None, typer.Option(help="For plain columns: g, cm/s2, m/s2 or g/10.")]
StepOption = Annotated[float | None, number_option(help="For plain columns with no time column: the step in s.")]
SkipOption = Annotated[int, typer.Option(help="For plain columns: header lines to skip, if they hold only numbers.")]
LayoutOption = Annotated[
    str | None, typer.Option(help="For plain columns: rows (one record runs on) or columns (a component each).")
]
BaselineOption = Annotated[int | None, typer.Option(help="Remove a polynomial of this degree: 0 the mean, 1 a line.")]
HighpassOption = Annotated[float | None, number_option(help="Filter out frequencies below this, in Hz.")]
LowpassOption = Annotated[float | None, number_option(help="Filter out frequencies above this, in Hz.")]
PeriodsOption = Annotated[str | None, typer.Option(help="In seconds, such as 0,0.2,1. Period 0 is the PGA.")]
