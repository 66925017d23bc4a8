"""`larzeh check`."""

from pathlib import Path
from typing import Annotated

import typer

from larzeh.cli.console import printable
from larzeh.i18n import _, listed


def command(study: Annotated[Path, typer.Argument(help="The study file.")]) -> None:
    """Check a study and all its inputs without computing."""
    from larzeh.study.runner import check_study

    checked = check_study(study)
    print(printable(_("{study} is ready to run: {sections}.", study=study, sections=listed(checked.sections))))
