"""The public functions for study files."""

from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING

from larzeh.i18n import plain
from larzeh.notices import collect_warnings
from larzeh.study.runner import check_study, run_study

if TYPE_CHECKING:
    from pandas import DataFrame


def check(study: str | PathLike[str]) -> list[str]:
    """Read and check all of a study's inputs without computing. Return the warnings; raise InputError on a fault."""
    with collect_warnings() as warnings:
        check_study(Path(study))
    return [plain(warning) for warning in warnings]


def run(
    study: str | PathLike[str],
    out: str | PathLike[str] | None = None,
    *,
    report: bool = True,
    workers: int | None = None,
    scheduler: str | None = None,
    tables: bool = True,
) -> dict[str, "DataFrame"]:
    """Run a study file and return its result tables by name.

    With `out`, also write the run folder there. `workers` is the number of cores to use (all by default), and
    `scheduler` the address of a Dask cluster. `tables=False` returns none, so that a study too large for memory can
    still be written to `out`. Warnings arrive as LarzehWarning; bad input raises InputError.
    """
    folder = None if out is None else Path(out)
    return run_study(Path(study), folder, report=report, workers=workers, scheduler=scheduler, tables=tables).tables
