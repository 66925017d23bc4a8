"""Pick some of the features of a layer, or rows of a table, by their attributes."""

import json
from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import TypeAlias

import numpy as np

from larzeh.arrays import Booleans
from larzeh.errors import InputError, suggest
from larzeh.i18n import _
from larzeh.io.tables import Table
from larzeh.text import fold, plain_digits

Wanted: TypeAlias = str | int | float
Where: TypeAlias = Mapping[str, Wanted | Sequence[Wanted]]


def rows_where(table: Table, where: Where | None) -> Booleans:
    """The rows in which each named attribute has the value given, or one of the values given.

    Every value must be found, so that a misspelt district cannot drop out of a city unnoticed.
    """
    chosen = np.ones(len(table), dtype=np.bool_)
    for attribute, wanted in (where or {}).items():
        cells = _attribute(table, attribute)
        keys = np.array([_key(cell) for cell in cells])
        values = [wanted] if isinstance(wanted, str | int | float) else wanted
        for value in values:
            if _key(str(value)) not in keys:
                message = _(
                    "Nothing in {file} has '{value}' as its '{attribute}'.",
                    file=table.file,
                    value=value,
                    attribute=attribute,
                )
                raise InputError(f"{message} {suggest(str(value), filter(None, cells))}", key="where")
        chosen &= np.isin(keys, [_key(str(value)) for value in values])
    if not chosen.any():
        raise InputError(_("Nothing in {file} meets all the conditions. Remove one.", file=table.file), key="where")
    return chosen


def _attribute(table: Table, attribute: str) -> list[str]:
    """A column's cells, or the values of a key inside a column of JSON, as OpenStreetMap's `tags` is."""
    headers = list(table.typed.columns)
    for header in headers:
        if fold(header) == fold(attribute):
            return list(table.typed[header])
    for header in headers:
        nested = [_json_object(cell) for cell in table.typed[header]]
        if any(attribute in tags for tags in nested):
            return [str(tags.get(attribute, "")) for tags in nested]
    message = _("{file} has no attribute '{attribute}'.", file=table.file, attribute=attribute)
    raise InputError(f"{message} {suggest(attribute, headers)}", key="where")


def _json_object(cell: str) -> dict[str, object]:
    if cell.startswith("{"):
        with suppress(ValueError):
            return dict(json.loads(cell))
    return {}


def _key(text: str) -> str:
    """The same for 7, 7.0 and ۷, and for every spelling of a name."""
    try:
        return repr(float(plain_digits(text)))
    except ValueError:
        return fold(text)
