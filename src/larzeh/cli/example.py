"""`larzeh example`."""

from pathlib import Path
from typing import Annotated

import typer

from larzeh.cli.console import printable
from larzeh.examples import EXAMPLES, copy_example
from larzeh.i18n import _


def command(
    name: Annotated[str, typer.Argument(help=", ".join(EXAMPLES))],
    folder: Annotated[Path | None, typer.Argument(help="Where to put it. By default, a folder of its name.")] = None,
) -> None:
    """Copy an example study to edit."""
    study = copy_example(name, folder or Path(name))
    print(printable(_("Edit {study}, then run it:", study=study)))
    print(printable(f'  larzeh run "{study}" --out "{study.parent / "results"}"'))
