"""`larzeh run`."""

from pathlib import Path
from typing import Annotated

import typer

from larzeh.cli.console import printable, progress_bar, say
from larzeh.i18n import _


def command(
    study: Annotated[Path, typer.Argument(help="The study file.")],
    out: Annotated[
        Path | None, typer.Option(help="The folder for results. By default, `results` by the study.")
    ] = None,
    no_report: Annotated[bool, typer.Option("--no-report", help="Write tables and layers only.")] = False,
    workers: Annotated[int | None, typer.Option(help="Cores to use. By default, all.")] = None,
    scheduler: Annotated[str | None, typer.Option(help="The address of a Dask scheduler to run on.")] = None,
) -> None:
    """Run a study: tables, GIS layers and a report."""
    from larzeh.study.runner import run_study

    out = out or (study if study.is_dir() else study.parent) / "results"
    with progress_bar() as progress:
        finished = run_study(
            study, out, report=not no_report, workers=workers, scheduler=scheduler, progress=progress, tables=False
        )
    if finished.resumed_chunks:
        say(_("Resumed an interrupted run: {count} finished chunks were used again.", count=finished.resumed_chunks))
    print(printable(_("Results: {folder}", folder=out)))
    if not no_report:
        print(printable(_("Report: {file}", file=out / "report.html")))
