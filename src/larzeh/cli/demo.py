"""`larzeh demo`."""

from pathlib import Path
from typing import Annotated

import typer

from larzeh.cli.console import printable, progress_bar, say
from larzeh.errors import InputError
from larzeh.examples import EXAMPLES, example_folder
from larzeh.i18n import _
from larzeh.notices import collect_warnings

_OUR_MARK = '<meta name="generator" content="larzeh">'


def command(out: Annotated[Path, typer.Option(help="The folder for results.")] = Path("larzeh-demo")) -> None:
    """Run every example, and write a page that links their reports."""
    from larzeh.io.saving import whole_file
    from larzeh.report.html import render_index
    from larzeh.study.runner import run_study

    index = out / "index.html"
    if index.is_file() and _OUR_MARK.encode() not in index.read_bytes():
        message = _("A result would replace this file, which larzeh did not write. Move it, or choose another folder.")
        raise InputError(message, file=index)
    reports = []
    for name in EXAMPLES:
        say(_("Running {name}", name=name))
        with progress_bar() as progress, collect_warnings() as warnings:
            finished = run_study(example_folder(name), out / name, progress=progress, tables=False)
        if warnings:
            say(_("Warnings: {count}. The report lists them.", count=len(warnings)))
        reports.append((name, finished.title, finished.findings))
    with whole_file(index) as temporary:
        temporary.write_text(render_index(_("larzeh's examples"), reports), encoding="utf-8")
    print(printable(_("Report: {file}", file=index.resolve())))
