"""`larzeh form`."""

from pathlib import Path
from typing import Annotated

import typer

from larzeh.cli.output import need_suffix, save
from larzeh.errors import InputError
from larzeh.i18n import _, language


def command(
    file: Annotated[Path, typer.Argument(help="The .xlsx file to write.")] = Path("survey-form.xlsx"),
    phone: Annotated[
        bool, typer.Option("--phone", help="An XLSForm for KoboToolbox or ODK, in both languages.")
    ] = False,
    english: Annotated[bool, typer.Option("--english", help="The workbook in English, not Persian.")] = False,
) -> None:
    """Write a blank survey form, for Excel or for phones."""
    from larzeh.io.blank_forms import write_form_workbook, write_xlsform

    def write_workbook(path: Path) -> None:
        with language("en" if english else "fa"):
            write_form_workbook(path)

    need_suffix(file, ".xlsx")
    if file.exists():
        raise InputError(_("This file exists, and may hold filled forms. Choose another name."), file=file)
    save(file, write_xlsform if phone else write_workbook)
