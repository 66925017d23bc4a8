"""ASCII files of the Engineering Strong-Motion database and ITACA: lines of KEY: value, then one number a line."""

from itertools import takewhile

from larzeh.errors import InputError
from larzeh.i18n import _
from larzeh.io.records.values import declared_values, factor_to_g, header_number, not_acceleration
from larzeh.records.motion import Motion, is_vertical

_HEADER_SEARCH_LINES = 80


def detect(lines: list[str]) -> bool:
    return any(line.startswith(("SAMPLING_INTERVAL_S:", "NDATA:")) for line in lines[:_HEADER_SEARCH_LINES])


def read(lines: list[str]) -> list[Motion]:
    header = [line.partition(":") for line in takewhile(lambda line: ":" in line or not line.strip(), lines)]
    fields = {key.strip(): value.strip() for key, _colon, value in header}
    rows = {key.strip(): row for row, (key, _colon, _value) in enumerate(header, 1)}
    for key in ("DATA_TYPE", "UNITS", "NDATA", "SAMPLING_INTERVAL_S"):
        if not fields.get(key):
            raise InputError(_("The header has no value for {key}. Get the file again.", key=key), row=rows.get(key))
    if fields["DATA_TYPE"].upper() != "ACCELERATION":
        raise not_acceleration(fields["DATA_TYPE"], rows["DATA_TYPE"])
    count, dt_s = (header_number(fields[key], rows[key]) for key in ("NDATA", "SAMPLING_INTERVAL_S"))
    values = declared_values(lines[len(header) :], len(header) + 1, max(int(count), 0))
    stream = fields.get("STREAM", "")
    return [
        Motion(
            values * factor_to_g(fields["UNITS"], rows["UNITS"]),
            dt_s,
            component=stream,
            vertical=is_vertical(stream),
            uncorrected=not fields.get("LOW_CUT_FREQUENCY_HZ"),
            origin=" ".join(filter(None, map(fields.get, ("EVENT_ID", "NETWORK", "STATION_CODE", "LOCATION")))),
        )
    ]
