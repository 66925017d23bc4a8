"""Earthquake catalogues: listed as read, cleaned, or reduced to their completeness or recurrence."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any, Literal, cast

import pandas as pd

from larzeh.errors import InputError, Problems
from larzeh.hazard.catalogue_cleaning import clean, warn_of_conversions, warn_of_missing_magnitudes
from larzeh.hazard.catalogue_fit import fit_catalogue
from larzeh.i18n import _
from larzeh.io.catalogues import read_catalogue_file
from larzeh.io.sections import parse_section
from larzeh.io.tables import Source
from larzeh.quick.catalogue_steps import FileOptions, Steps
from larzeh.quick.catalogue_tables import completeness_table, events_table, merged_events_table, recurrence_table

_FIT_KEYS = ("min_magnitude", "completeness", "historical", "end_year", "fit", "max_magnitude", "largest_magnitude_sd")


class _Options(Steps, FileOptions):
    table: Literal["events", "completeness", "recurrence"] = "events"
    to_mw: bool = False


def read_catalogue(files: Source | Sequence[str | PathLike[str]], **options: Any) -> pd.DataFrame:
    """The events of a catalogue as read; or, given several files or any step, merged and with their `mw`.

    The options are the keys of a study's [catalogue] section and of its files, and two more. `to_mw=True` converts
    magnitudes with no other step. `table` is "events", "completeness" or "recurrence". Events are declustered only
    if `decluster` is given, and then only main shocks are listed; the other two tables decluster as a study does.

    >>> events = read_catalogue([{"date": "1382/10/05", "lon": 58.3, "lat": 29.0, "Ms": 6.8}], to_mw=True)
    >>> events.loc[0, ["date", "mw"]].tolist()
    ['2003-12-26', np.float64(6.812)]
    """
    options = {key: value for key, value in options.items() if value is not None}
    given: _Options = parse_section(_Options, options, "", Path())
    if given.table == "events" and (idle := [key for key in _FIT_KEYS if key in options]):
        raise InputError(_("This has no effect on the list of events. Ask for the table 'recurrence'."), key=idle[0])
    problems, catalogues = Problems(), []
    for source in _sources(files):
        with problems.catching():
            catalogues.append(read_catalogue_file(source, **given.model_dump(include=set(FileOptions.model_fields))))
    problems.raise_any()
    if given.table == "events" and len(catalogues) == 1 and not (given.to_mw or options.keys() & Steps.model_fields):
        warn_of_missing_magnitudes(catalogues[0])
        return events_table(catalogues[0])

    steps = given.cleaning()
    if given.table == "events" and "decluster" not in options:
        steps = replace(steps, windows=None)
    catalogue = clean(catalogues, steps)
    warn_of_missing_magnitudes(catalogue.events)
    warn_of_conversions(catalogue.events, steps.conversions)
    if given.table == "events":
        return merged_events_table(catalogue.main_shocks if steps.windows else catalogue.events)
    if given.table == "completeness":
        return completeness_table(
            fit_catalogue(catalogue.main_shocks, catalogue.span, replace(given.fitting(), methods=()))
        )
    return recurrence_table(fit_catalogue(catalogue.main_shocks, catalogue.span, given.fitting()))


def _sources(files: Source | Sequence[str | PathLike[str]]) -> Sequence[Source]:
    """A list of paths is several catalogues; a list of rows is one."""
    if isinstance(files, list | tuple) and files and not isinstance(files[0], Mapping):
        return cast(Sequence[Source], files)
    return [cast(Source, files)]
