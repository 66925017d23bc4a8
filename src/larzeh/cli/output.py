"""How a quick command shows its table and saves its files."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from larzeh.cli.console import printable, say
from larzeh.errors import InputError
from larzeh.i18n import _, is_right_to_left

if TYPE_CHECKING:
    from pandas import DataFrame

    from larzeh.report.blocks import Plot, Report

MOST_ROWS_SHOWN = 200

CsvOption = Annotated[bool, typer.Option("--csv", help="Print only CSV.")]
OutOption = Annotated[Path | None, typer.Option("--out", help="Also save the table, as .csv or .xlsx.")]
SheetOption = Annotated[str | None, typer.Option("--sheet", help="The workbook's sheet, or the GeoPackage's layer.")]

_inputs: ContextVar[dict[Path, str]] = ContextVar("command_inputs")


@contextmanager
def guarding_inputs() -> Iterator[None]:
    """Note what the command reads, so that `save` can refuse to write over it."""
    from larzeh.io.files import watch_inputs

    with watch_inputs() as seen:
        _inputs.set(seen)
        yield


def save(path: Path, write: Callable[[Path], object]) -> None:
    """Have `write` make the file whole or not at all."""
    from larzeh.io.saving import need_folder, whole_file

    if path.resolve() in _inputs.get({}):
        raise InputError(_("This is one of the inputs. Choose another name for the result."), file=path)
    if path.is_dir():
        raise InputError(_("This is a folder. Name a file."), file=path)
    need_folder(path.parent)
    with whole_file(path) as temporary:
        write(temporary)
    say(_("Saved {file}", file=path))


def need_suffix(path: Path, *suffixes: str) -> str:
    if path.suffix.lower() not in suffixes:
        raise InputError(_("Give the file a name that ends in {suffixes}.", suffixes=" / ".join(suffixes)), file=path)
    return path.suffix.lower()


def save_plot(path: Path, plot: "Plot") -> None:
    need_suffix(path, ".png")
    save(path, lambda temporary: temporary.write_bytes(plot.png()))


def save_report(path: Path, report: "Report") -> None:
    if need_suffix(path, ".html", ".docx") == ".docx":
        from larzeh.report.word import write_word

        save(path, lambda temporary: write_word(report, temporary))
    else:
        from larzeh.report.html import render_html

        save(path, lambda temporary: temporary.write_text(render_html(report), encoding="utf-8"))


def show(
    frame: "DataFrame", csv: bool = False, out: Path | None = None, title: str = "", readable: "DataFrame | None" = None
) -> None:
    """Print a result as CSV or as a table, and save it if asked. `readable` is a narrower form for the screen."""
    from larzeh.io.writers import csv_text, write_csv, write_workbook

    if out is not None and need_suffix(out, ".csv", ".xlsx") == ".csv":
        save(out, lambda temporary: write_csv(frame, temporary))
    elif out is not None:
        save(out, lambda temporary: write_workbook({"larzeh": frame}, temporary, is_right_to_left()))
    if csv:
        # stdout makes its own line endings.
        sys.stdout.write(csv_text(frame).replace("\r\n", "\n"))
        sys.stdout.flush()
    else:
        _print_table(frame if readable is None else readable, title)


def _cell_text(value: Any) -> str:
    if isinstance(value, bool):
        return _("yes") if value else _("no")
    if isinstance(value, float):
        return "" if value != value else f"{value:.0f}" if 1e5 <= abs(value) < 1e15 else f"{value:.5g}"
    return "" if value is None else printable(str(value))


def _print_table(frame: "DataFrame", title: str) -> None:
    from rich import box
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    for name, kind in zip(frame.columns, frame.dtypes, strict=True):
        table.add_column(Text(printable(str(name))), justify="right" if kind.kind in "fiu" else "left", no_wrap=True)
    for row in frame.head(MOST_ROWS_SHOWN).itertuples(index=False):
        table.add_row(*(Text(_cell_text(value)) for value in row))
    if title:
        print(printable(title))
    # Wide enough that no number is ever cut short.
    Console(width=10_000).print(table)
    if len(frame) > MOST_ROWS_SHOWN:
        say(_("The first {shown} of {count:,} rows. Add --csv for all.", shown=MOST_ROWS_SHOWN, count=len(frame)))
