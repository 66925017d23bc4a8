"""Volume 1 files of the Iran Strong Motion Network (BHRC): three uncorrected components, L, V and T, in g/10."""

import re
from itertools import pairwise

from larzeh.errors import InputError
from larzeh.i18n import _
from larzeh.io.records.values import declared_values, header_number, split_words
from larzeh.notices import warn
from larzeh.records.motion import Motion

_START = re.compile(r"\s*\*\s*VOL(\d)")
_SIZE = re.compile(r"NO\. OF POINTS\s*=\s*(\d+)\s+DURATION\s*=\s*([.\d]+)")
_HEADER_LINES = 27
_COMPONENT_LINE, _STATION_LINE, _SIZE_LINE, _UNIT_LINE, _RATE_LINE = 6, 7, 10, 11, 21


def detect(lines: list[str]) -> bool:
    return any(_START.match(line) for line in lines[:5])


def read(lines: list[str]) -> list[Motion]:
    starts = [index for index, line in enumerate(lines) if _START.match(line)]
    motions = [_read_block(lines[start:end], start + 1) for start, end in pairwise([*starts, len(lines)])]
    if sorted(motion.component for motion in motions) != ["L", "T", "V"]:
        raise InputError(
            _(
                "A BHRC file holds the components L, V and T, but this one has {found}. Get it again.",
                found=", ".join(motion.component for motion in motions),
            )
        )
    return motions


def _read_block(lines: list[str], first_row: int) -> Motion:
    header = (lines + [""] * _HEADER_LINES)[:_HEADER_LINES]
    component = re.match(r"\s*COMP\s+([LVT])", header[_COMPONENT_LINE])
    size = _SIZE.search(header[_SIZE_LINE])
    if "VOL1" not in header[0] or not (component and size and int(size[1]) and "G/10" in header[_UNIT_LINE].upper()):
        raise _unknown_layout(first_row)
    count = int(size[1])
    data = lines[_HEADER_LINES:]
    data = data[: next((index for index, line in enumerate(data) if line.lstrip().startswith("/&")), len(data))]
    values = declared_values(data, first_row + _HEADER_LINES, count)
    duration_s = header_number(size[2], first_row + _SIZE_LINE)
    rate_hz = header_number((split_words(header[_RATE_LINE]) or ["0"])[0], first_row + _RATE_LINE)
    # The duration is rounded, so the sampling rate gives the better step wherever the two agree.
    agree = abs(rate_hz * duration_s - count) <= 1.5
    if rate_hz and not agree:
        message = _(
            "A BHRC header gives {rate:g} samples a second, but {count} points in {duration:g} s. "
            "The step is taken from the points and duration: check it.",
            rate=rate_hz,
            count=count,
            duration=duration_s,
        )
        warn(message)
    return Motion(
        values / 10,
        1 / rate_hz if agree and rate_hz else duration_s / count,
        component=component[1],
        vertical=component[1] == "V",
        uncorrected=True,
        origin=f"{header[0].strip()} {header[_STATION_LINE][:26].strip()}",
    )


def _unknown_layout(row: int) -> InputError:
    return InputError(
        _(
            "Of BHRC's files, only whole Volume 1 (.V1) files from digital instruments can be read, and this header "
            "differs from theirs. Get the file again, or save its accelerations as plain columns."
        ),
        row=row,
    )
