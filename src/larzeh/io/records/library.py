"""A folder of accelerograms, and the index that gives each one's earthquake, distance and ground."""

from collections import defaultdict
from dataclasses import replace
from pathlib import Path

import numpy as np

from larzeh.arrays import Floats
from larzeh.errors import InputError, Problems
from larzeh.i18n import _, listed, some_names
from larzeh.io.columns import Choice, Id, Integer, Number, Text
from larzeh.io.files import confined
from larzeh.io.records.plain import LAYOUTS, PlainFormat
from larzeh.io.records.plain_header import is_other_quantity
from larzeh.io.records.reader import read_motions
from larzeh.io.tables import Table, read_table
from larzeh.notices import warn
from larzeh.records.motion import Motion, Recording, group_horizontals, is_vertical
from larzeh.text import fold

# In the order of preference, where a row has several and the study names none.
DISTANCES = ("distance_km", "rrup_km", "rjb_km", "repi_km")

_INDEX_NAMES = ("index.csv", "index.xlsx", "index.xls")
_RECORD_SUFFIXES = (".at2", ".v1", ".asc")

_COLUMNS = (
    Id("file", aliases=("filename", "فایل", "نام فایل")),
    Text("recording", aliases=("rsn", "pair", "رکورد", "زوج"), required=False),
    Text("event", aliases=("earthquake", "زلزله", "زمین‌لرزه"), required=False),
    Text("station", aliases=("ایستگاه",), required=False),
    Text("component", aliases=("مؤلفه", "مولفه"), required=False),
    Number("mw", aliases=("magnitude", "بزرگا", "بزرگی"), blank=True, minimum=2, maximum=10),
    Number("distance_km", unit="km", aliases=("فاصله",), required=False, minimum=0, maximum=2000),
    *(Number(name, unit="km", required=False, minimum=0, maximum=2000) for name in DISTANCES[1:]),
    Number("vs30", unit="m/s", blank=True, minimum=50, maximum=4000),
    Number("lowest_usable_hz", unit="Hz", required=False, minimum=0),
    Text("units", aliases=("unit", "واحد"), required=False),
    Number("dt_s", unit="s", aliases=("گام زمانی",), required=False, above=0),
    Integer("skip_lines", default=0, minimum=0),
    Choice("layout", LAYOUTS, required=False),
)


def read_library(folder: Path, index: Path | None = None, distance: str | None = None) -> tuple[Recording, ...]:
    """The horizontal motions, by recording. `distance` names the index's column to choose by.

    With no index, named or in the folder, the folder is taken to hold the user's own choice of rock records.
    """
    if not confined(folder).is_dir():
        raise InputError(_("There is no folder '{folder}'. Check its name.", folder=folder), key="folder")
    files = sorted(path for path in folder.iterdir() if path.is_file())
    index = index or next((path for path in files if path.name.lower() in _INDEX_NAMES), None)
    recordings = _indexed(folder, index, distance) if index else _unindexed(files)
    if not recordings:
        raise InputError(
            _("There is no horizontal record to use. Add AT2, V1 or ASC files, or list others in an index."),
            file=index or folder,
        )
    return tuple(recordings)


def _unindexed(files: list[Path]) -> list[Recording]:
    problems, motions = Problems(), []
    for path in files:
        if path.suffix.lower() in _RECORD_SUFFIXES:
            with problems.catching():
                motions += read_motions(path)
    problems.raise_any()
    if others := [path.name for path in files if path.suffix.lower() not in _RECORD_SUFFIXES]:
        warn(_("Without an index, only AT2, V1 and ASC files are read. Left out: {files}.", files=some_names(others)))
    warn(_("The record folder has no index, so all its horizontal records are used, and taken to be rock motions."))
    return [Recording(Path(group[0].name).stem, group) for group in group_horizontals(motions)]


def _indexed(folder: Path, index: Path, distance: str | None) -> list[Recording]:
    table = read_table(index, _COLUMNS)
    wanted = (distance,) if distance else DISTANCES
    if not any(map(table.has, wanted)):
        raise InputError(
            _("The index has no distance. Add one of these columns: {names}.", names=listed(wanted)), file=index
        )
    distance_km = np.full(len(table), np.nan)
    for name in wanted:
        distance_km = np.where(np.isnan(distance_km), table[name], distance_km)
    described = np.isfinite(table["mw"] + distance_km + table["vs30"])
    usable = described & np.array([not is_other_quantity(unit) for unit in table["units"]])
    if not usable.all():
        warn(
            _(
                "{file}: {count} files are left out, for want of a magnitude, distance or Vs30, or because they hold "
                "no acceleration: {files}.",
                file=index.name,
                count=np.count_nonzero(~usable),
                files=some_names(table["file"][~usable].tolist()),
            )
        )
    problems = Problems()
    members: dict[tuple[str, ...], list[tuple[int, Motion]]] = defaultdict(list)
    for row in np.flatnonzero(usable).tolist():
        with problems.catching():
            for motion in _horizontals(folder, table, row):
                members[_recording_key(table, row, motion)].append((row, motion))
    with problems.catching():
        for group in members.values():
            _check_group(table, [row for row, _motion in group], distance_km)
        table.raise_problems()
    problems.raise_any()
    return [
        _recording(table, group[0][0], [motion for _row, motion in group], distance_km) for group in members.values()
    ]


def _horizontals(folder: Path, table: Table, row: int) -> list[Motion]:
    dt_s = None if np.isnan(table["dt_s"][row]) else float(table["dt_s"][row])
    stated = PlainFormat(table["units"][row] or None, dt_s, int(table["skip_lines"][row]), table["layout"][row] or None)
    motions = read_motions(folder / table["file"][row].replace("\\", "/"), stated)
    if (component := table["component"][row]) and len(motions) == 1:
        motions = [replace(motions[0], component=component, vertical=motions[0].vertical or is_vertical(component))]
    return [motion for motion in motions if not motion.vertical]


def _recording_key(table: Table, row: int, motion: Motion) -> tuple[str, ...]:
    if table["recording"][row]:
        return "recording", table["recording"][row]
    if motion.origin:
        return "header", motion.origin
    if table["event"][row] and table["station"][row]:
        return "station", fold(table["event"][row]), fold(table["station"][row])
    return "file", table["file"][row]


def _check_group(table: Table, rows: list[int], distance_km: Floats) -> None:
    if len(rows) > 2:
        message = _(
            "This is a third horizontal component of one recording. Mark a vertical with V in a column named "
            "component, or give each pair its own name in a column named recording."
        )
        table.reject(rows[2:3], "file", message)
    elif any(values[rows[0]] != values[rows[-1]] for values in (table["mw"], distance_km, table["vs30"])):
        message = _(
            "Its magnitude, distance or Vs30 differs from that of the other component, in row {row}. Make them agree.",
            row=int(table.rows[rows[0]]),
        )
        table.reject(rows[-1:], "file", message)


def _recording(table: Table, row: int, motions: list[Motion], distance_km: Floats) -> Recording:
    lowest_hz = float(table["lowest_usable_hz"][row])
    event, station = table["event"][row], table["station"][row]
    return Recording(
        name=f"{event} - {station}" if event and station else table["recording"][row] or Path(motions[0].name).stem,
        motions=tuple(motions),
        magnitude=float(table["mw"][row]),
        distance_km=float(distance_km[row]),
        vs30=float(table["vs30"][row]),
        event=event,
        station=station,
        lowest_usable_hz=None if np.isnan(lowest_hz) else lowest_hz,
    )
