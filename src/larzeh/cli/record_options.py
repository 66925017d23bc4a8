"""The options that `larzeh record` and `larzeh respond` share."""

from typing import Annotated, Any

import typer

UnitOption = Annotated[str | None, typer.Option(help="For plain columns: g, cm/s2, m/s2 or g/10.")]
StepOption = Annotated[str | None, typer.Option("--dt", help="For plain columns with no time column: the step in s.")]
SkipOption = Annotated[int, typer.Option(help="For plain columns: header lines to skip, if they hold only numbers.")]
LayoutOption = Annotated[
    str | None, typer.Option(help="For plain columns: rows (one record runs on) or columns (a component each).")
]
BaselineOption = Annotated[int | None, typer.Option(help="Remove a polynomial of this degree: 0 the mean, 1 a line.")]
HighpassOption = Annotated[str | None, typer.Option(help="Filter out frequencies below this, in Hz.")]
LowpassOption = Annotated[str | None, typer.Option(help="Filter out frequencies above this, in Hz.")]
PeriodsOption = Annotated[str | None, typer.Option(help="In seconds, such as 0,0.2,1. Period 0 is the PGA.")]


def given_numbers(**typed: tuple[str | None, str]) -> dict[str, Any]:
    """Parse each (text, option) that was given, so that the others keep the defaults of whatever takes them."""
    from larzeh.io.numbers import parse_number

    return {name: parse_number(text, key=option) for name, (text, option) in typed.items() if text is not None}
