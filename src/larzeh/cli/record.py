"""`larzeh record`"""

from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from larzeh.cli.number_option import number_option
from larzeh.cli.output import CsvOption, OutOption, save, save_plot, show
from larzeh.cli.record_options import (
    BaselineOption,
    HighpassOption,
    LayoutOption,
    LowpassOption,
    PeriodsOption,
    SkipOption,
    StepOption,
    UnitOption,
)


def command(
    files: Annotated[list[Path], typer.Argument(help="PEER AT2, BHRC V1, ESM, or plain columns.")],
    spectrum: Annotated[bool, typer.Option("--spectrum", help="List response spectra in place of the peaks.")] = False,
    periods: PeriodsOption = None,
    damping: Annotated[float | None, number_option(help="The spectrum's damping ratio; 0.05 unless given.")] = None,
    rotd: Annotated[bool, typer.Option("--rotd", help="Add RotD50 and RotD100 of each horizontal pair.")] = False,
    unit: UnitOption = None,
    dt: StepOption = None,
    skip_lines: SkipOption = 0,
    layout: LayoutOption = None,
    baseline: BaselineOption = None,
    highpass: HighpassOption = None,
    lowpass: LowpassOption = None,
    plot: Annotated[Path | None, typer.Option(help="Save a plot of the traces, or of the spectra, as .png.")] = None,
    histories: Annotated[Path | None, typer.Option(help="Save each component, as processed, in this folder.")] = None,
    csv: CsvOption = False,
    out: OutOption = None,
) -> None:
    """Peaks, duration and response spectra of accelerograms."""
    from larzeh.io.numbers import parse_numbers
    from larzeh.io.records.plain import PlainFormat
    from larzeh.io.records.writer import write_motion
    from larzeh.quick.record import load_motions, measures_table, spectra_table
    from larzeh.records.motion import short_labels
    from larzeh.records.processing import Processing
    from larzeh.study.outputs import file_stems

    stated, processing = PlainFormat(unit, dt, skip_lines, layout), Processing(baseline, highpass, lowpass)
    motions = load_motions(_expand_wildcards(files), stated, processing)
    wants_spectra = spectrum or rotd or periods is not None or damping is not None
    if wants_spectra:
        periods_s = None if periods is None else parse_numbers(periods, key="--periods")
        table = spectra_table(motions, periods_s, damping, rotd)
    else:
        table = measures_table(motions)
    if plot is not None:
        from larzeh.report.chapters.record_plots import histories_plot, spectra_plot

        save_plot(plot, spectra_plot(table) if wants_spectra else histories_plot(motions))
    if histories is not None:
        for stem, motion in zip(file_stems(short_labels(motions)), motions, strict=True):
            save(histories / f"{stem}.txt", partial(write_motion, motion))
    show(table, csv, out)


def _expand_wildcards(files: list[Path]) -> list[Path]:
    """Windows leaves *.AT2 for the program to expand."""
    return [match for file in files for match in ("*" in file.name and sorted(file.parent.glob(file.name))) or [file]]
