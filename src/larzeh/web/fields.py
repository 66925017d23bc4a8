"""What a form is made of. All text is already translated."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True)
class Field:
    """One control. `name` is the key or column by which the readers name it in their faults.

    With `options`, from value to label, it is a list to choose from. `flag` is the command line's name for it.
    """

    name: str
    label: str
    kind: Literal["number", "text", "code", "lines", "check", "file", "files"] = "number"
    hint: str = ""
    options: Mapping[str, str] | None = None
    suggestions: Sequence[str] = ()
    default: str = ""
    flag: str = ""
    wide: bool = False


@dataclass(frozen=True)
class Group:
    """Fields under a title. A `folded` group opens when it has a value or a fault; `key` takes the faults of all."""

    title: str
    fields: Sequence[Field]
    note: str = ""
    folded: bool = False
    key: str = ""
