"""Measures and spectra of accelerogram files."""

import os
from collections.abc import Iterable, Sequence
from dataclasses import asdict, replace

import numpy as np
import pandas as pd

from larzeh.errors import InputError, Problems, located
from larzeh.i18n import _, listed
from larzeh.io.files import FilePath
from larzeh.io.records.plain import PlainFormat
from larzeh.io.records.reader import read_motions
from larzeh.notices import warn
from larzeh.records.measures import measure
from larzeh.records.motion import Motion, group_horizontals
from larzeh.records.processing import Processing


def record_measures(
    files: FilePath | Iterable[FilePath],
    *,
    spectrum: bool = False,
    periods: Sequence[float] | None = None,
    damping: float | None = None,
    rotd: bool = False,
    unit: str | None = None,
    dt_s: float | None = None,
    skip_lines: int = 0,
    layout: str | None = None,
    baseline: int | None = None,
    highpass_hz: float | None = None,
    lowpass_hz: float | None = None,
) -> pd.DataFrame:
    """Return a row for each component of each file, with its peaks, Arias intensity and durations.

    With `spectrum`, `periods`, `damping` (0.05 unless given) or `rotd`, return `file`, `component`, `period_s` and
    `psa_g` instead; `rotd` adds RotD50 and RotD100 of each horizontal pair. `unit`, `dt_s`, `skip_lines` and `layout`
    describe files of plain columns. `baseline` is the degree of a polynomial to remove before filtering.
    """
    stated, processing = PlainFormat(unit, dt_s, skip_lines, layout), Processing(baseline, highpass_hz, lowpass_hz)
    motions = load_motions([files] if isinstance(files, str | os.PathLike) else files, stated, processing)
    if spectrum or rotd or periods is not None or damping is not None:
        return spectra_table(motions, periods, damping, rotd)
    return measures_table(motions)


def load_motions(files: Iterable[FilePath], stated: PlainFormat, processing: Processing) -> list[Motion]:
    """Every component of the files, processed. Each is named by its file's name, or its path where names repeat."""
    paths = [os.fspath(file) for file in files]
    if not paths:
        raise InputError(_("Name one record file or more."))
    names_repeat = len(set(map(os.path.basename, paths))) < len(set(paths))
    problems, motions = Problems(), []
    for path in paths:
        with problems.catching(), located(file=path):
            for motion in read_motions(path, stated):
                motions.append(processing.apply(replace(motion, name=path) if names_repeat else motion))
    problems.raise_any()
    if raw := dict.fromkeys(motion.name for motion in motions if motion.uncorrected):
        warn(
            _(
                "These records are uncorrected: {names}. Their velocity, displacement and long periods are not "
                "dependable until they are filtered, for instance with --highpass 0.1.",
                names=listed(raw),
            )
        )
    return motions


def measures_table(motions: Sequence[Motion]) -> pd.DataFrame:
    return pd.DataFrame(
        {"file": motion.name, "component": motion.component, "npts": motion.acceleration_g.size, "dt_s": motion.dt_s}
        | asdict(measure(motion))
        | {"vertical": motion.vertical, "synthetic": motion.synthetic}
        for motion in motions
    )


def spectra_table(
    motions: Sequence[Motion], periods: Sequence[float] | None, damping: float | None = None, rotd: bool = False
) -> pd.DataFrame:
    from larzeh.records import spectra  # numba loads only when a spectrum is wanted

    damping = 0.05 if damping is None else damping
    periods_s = spectra.checked_periods(spectra.DEFAULT_PERIODS_S if periods is None else periods, damping)
    curves = [(each.name, each.component, spectra.response_spectrum(each, periods_s, damping)) for each in motions]
    for first, second in _pairs(motions) if rotd else ():
        name = " + ".join(dict.fromkeys([first.name, second.name]))
        median, largest = spectra.rotd(first, second, periods_s, damping)
        curves += [(name, "RotD50", median), (name, "RotD100", largest)]
    files, components, values = zip(*curves, strict=True)
    return pd.DataFrame(
        {
            "file": np.repeat(files, periods_s.size),
            "component": np.repeat(components, periods_s.size),
            "period_s": np.tile(periods_s, len(curves)),
            "psa_g": np.concatenate(values),
        }
    )


def _pairs(motions: Sequence[Motion]) -> list[tuple[Motion, ...]]:
    """Pairs by their headers. Two files of plain columns, given alone, are a pair on the user's word."""
    groups = group_horizontals(motions)
    alone = [group[0] for group in groups if len(group) == 1]
    if len(groups) == len(alone) == 2 and not any(motion.origin for motion in alone):
        return [tuple(alone)]
    message = _(
        "RotD50 needs both horizontal components of a recording. These have no partner: {names}.",
        names=listed(motion.label for motion in alone or motions),
    )
    if len(alone) == len(groups):
        raise InputError(message)
    if alone:
        warn(message)
    return [group for group in groups if len(group) == 2]
