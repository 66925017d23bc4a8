"""`larzeh damage`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, cast

import typer

from larzeh.cli.output import CsvOption, OutOption, SheetOption, show
from larzeh.i18n import _

if TYPE_CHECKING:
    from larzeh.damage.performance import Method


def command(
    rows: Annotated[Path, typer.Argument(help="A table of building_type, code_level, sa03_g, sa10_g and mw.")],
    method: Annotated[str, typer.Option(help="capacity_spectrum, madrs or coefficient.")] = "capacity_spectrum",
    sheet: SheetOption = None,
    csv: CsvOption = False,
    out: OutOption = None,
) -> None:
    """Performance points, damage states and collapse probabilities of building types."""
    from larzeh.quick.damage import building_damage

    title = _("HAZUS caps collapse at 15%, which may be far too low for Iranian masonry and adobe.")
    show(building_damage(rows, cast("Method", method), sheet=sheet), csv, out, title)
