"""`larzeh gmm`"""

from pathlib import Path
from typing import Annotated, Any

import typer

from larzeh.cli.output import CsvOption, OutOption, SheetOption, show
from larzeh.i18n import _


def command(
    model: Annotated[str, typer.Argument(help="A name such as KaleEtAl2015Iran, or your own model's .toml file.")],
    rows: Annotated[Path, typer.Argument(help="A table of mag, imt, and the distances and terms the model reads.")],
    imts: Annotated[str | None, typer.Option(help="Measures for a table with no imt column: PGA,SA(1.0).")] = None,
    site_term: Annotated[str, typer.Option(help="published, or linear to switch soil nonlinearity off.")] = "published",
    sheet: SheetOption = None,
    csv: CsvOption = False,
    out: OutOption = None,
) -> None:
    """The median and sigma of a ground-motion model for each row of a table."""
    from larzeh.quick.gmm import ground_motion

    # The function refuses any other text with the nearest choice.
    unchecked_term: Any = site_term
    measures = None if imts is None else imts.replace("،", ",").split(",")
    frame = ground_motion(model, rows, imts=measures, site_term=unchecked_term, sheet=sheet)
    show(frame, csv, out, _("Medians are in g (PGA, SA), cm/s (PGV) or cm (PGD)."))
