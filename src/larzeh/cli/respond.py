"""`larzeh respond`"""

from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from larzeh.cli import record_options as shared
from larzeh.cli.number_option import number_option
from larzeh.cli.output import CsvOption, OutOption, SheetOption, save, save_plot, show
from larzeh.i18n import _


def command(
    profile: Annotated[Path, typer.Argument(help="A row for each layer, then one for the half-space.")],
    record: Annotated[Path, typer.Argument(help="The motion of a rock outcrop.")],
    method: Annotated[str, typer.Option(help="linear, eql (equivalent-linear) or iwan (nonlinear).")] = "iwan",
    pga: Annotated[float | None, number_option(help="Scale the record to this PGA, in g.")] = None,
    periods: shared.PeriodsOption = None,
    by_layer: Annotated[bool, typer.Option("--by-layer", help="List strain and PGA with depth instead.")] = False,
    keep_layers: Annotated[bool, typer.Option("--keep-layers", help="Do not subdivide the layers.")] = False,
    viscous_damping: Annotated[float, number_option(help="iwan: the damping ratio at 5 Hz.")] = 0.01,
    unloading: Annotated[str, typer.Option(help="iwan: masing, or mrdf to match the damping curves.")] = "masing",
    strain_ratio: Annotated[float, number_option(help="eql: effective over peak strain.")] = 0.65,
    max_iterations: Annotated[int, typer.Option(help="eql: the most iterations.")] = 200,
    strain_limit: Annotated[float, number_option(help="eql: warn above this strain.")] = 0.004,
    randomise: Annotated[int, typer.Option(help="Also run this many random profiles (Toro 1995).")] = 0,
    seed: Annotated[int, typer.Option(help="The seed of the random profiles.")] = 0,
    sigma_ln: Annotated[float | None, number_option(help="Their scatter of ln Vs; by default the class's.")] = None,
    curves: Annotated[Path | None, typer.Option(help="A table of your own modulus and damping curves.")] = None,
    sheet: SheetOption = None,
    component: Annotated[str | None, typer.Option(help="For a file with several, such as L or T.")] = None,
    unit: shared.UnitOption = None,
    dt: shared.StepOption = None,
    skip_lines: shared.SkipOption = 0,
    layout: shared.LayoutOption = None,
    baseline: shared.BaselineOption = None,
    highpass: shared.HighpassOption = None,
    lowpass: shared.LowpassOption = None,
    plot: Annotated[Path | None, typer.Option(help="Save spectra, strain and PGA with depth as .png.")] = None,
    history: Annotated[Path | None, typer.Option(help="Save the surface acceleration as text.")] = None,
    csv: CsvOption = False,
    out: OutOption = None,
) -> None:
    """The response of a soil profile to a record: the spectrum at its surface."""
    from larzeh.io.numbers import parse_numbers
    from larzeh.io.profiles import read_curves, read_profile
    from larzeh.io.records.plain import PlainFormat
    from larzeh.io.records.writer import write_motion
    from larzeh.quick.respond import Randomisation, analyse, layer_table, outcrop_motion
    from larzeh.records.processing import Processing
    from larzeh.soil.response import METHODS, Analysis
    from larzeh.study.execution import Executor, local_threads

    analysis = Analysis(
        method.lower(), keep_layers, viscous_damping, unloading.lower(), strain_ratio, max_iterations, strain_limit
    )
    randomisation = Randomisation(randomise, seed, sigma_ln)
    periods_s = None if periods is None else parse_numbers(periods, key="--periods")
    column = read_profile(profile, None if curves is None else read_curves(curves), sheet)
    stated, processing = PlainFormat(unit, dt, skip_lines, layout), Processing(baseline, highpass, lowpass)
    motion = outcrop_motion(record, stated, processing, component, pga)
    with local_threads() as backend:
        response, spectrum = analyse(column, motion, analysis, periods_s, randomisation, Executor(backend))
    title = _("{record}: {method} response", record=motion.label, method=_(METHODS[analysis.method]))
    if plot is not None:
        from larzeh.report.chapters.record_plots import response_plot

        save_plot(plot, response_plot(title, motion, response))
    if history is not None:
        save(history, partial(write_motion, response.surface))
    show(layer_table(response) if by_layer else spectrum, csv, out, title)
