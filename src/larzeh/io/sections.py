"""The base of every section of a study file, and its faults put into plain words."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Annotated, Any, Literal, get_args, get_origin

from pydantic import (
    AliasChoices,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    TypeAdapter,
    ValidationError,
    ValidationInfo,
    field_validator,
    model_validator,
)
from pydantic_core import ErrorDetails

from larzeh.errors import InputError, Problem, suggest
from larzeh.i18n import N_, _
from larzeh.io.numbers import parse_number

# Keys that several sections share, so that each is spelt and read alike in all.
# For a file that may be a workbook or a GeoPackage.
SheetOrLayer = Annotated[str | None, Field(validation_alias=AliasChoices("sheet", "layer"))]
# A bare number is an EPSG code.
CrsKey = Annotated[str | None, BeforeValidator(lambda given: f"EPSG:{given}" if type(given) is int else given)]


@dataclass
class _Context:
    folder: Path
    keys_beside: dict[str, list[str]] = field(default_factory=dict)  # an unknown key -> the keys its table may have


class Section(BaseModel):
    """A table of a study file.

    Unknown keys are refused. Numbers may be typed as text, in Persian digits too. A `Path` comes out joined to the
    study's folder. A validator may raise InputError.
    """

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False, defer_build=True)

    @model_validator(mode="before")
    @classmethod
    def _note_unknown_keys(cls, given: Any, info: ValidationInfo) -> Any:
        if isinstance(given, Mapping) and isinstance(info.context, _Context):
            known = [spec.alias or name for name, spec in cls.model_fields.items()]
            info.context.keys_beside.update({key: known for key in given if key not in known})
        return given

    @field_validator("*", mode="before")
    @classmethod
    def _read_typed_values(cls, given: Any, info: ValidationInfo) -> Any:
        kinds = _leaf_types(cls.model_fields[info.field_name or ""].annotation)
        return _each_leaf(given, _as_number) if kinds and kinds <= {int, float} else given

    @field_validator("*", mode="after")
    @classmethod
    def _join_paths(cls, value: Any, info: ValidationInfo) -> Any:
        if not isinstance(info.context, _Context):
            return value
        folder = info.context.folder
        return _each_leaf(value, lambda leaf: folder / str(leaf).replace("\\", "/") if isinstance(leaf, Path) else leaf)


def _leaf_types(annotation: Any) -> set[Any]:
    origin, arguments = get_origin(annotation), get_args(annotation)
    if origin is Literal:
        return {type(choice) for choice in arguments}
    if origin is Annotated:
        arguments = arguments[:1]
    elif origin in (dict, Mapping):
        arguments = arguments[1:]
    if origin is None:
        return {annotation} - {type(None), Ellipsis}
    return {leaf for argument in arguments for leaf in _leaf_types(argument)}


def _each_leaf(value: Any, change: Any) -> Any:
    if type(value) in (list, tuple):
        return type(value)(_each_leaf(item, change) for item in value)
    if type(value) is dict:
        return {key: _each_leaf(item, change) for key, item in value.items()}
    return change(value)


def _as_number(value: Any) -> Any:
    if isinstance(value, bool):
        raise InputError(_("'{value}' is not a number. Give a number.", value=str(value).lower()))
    if not isinstance(value, str):
        return value
    number = parse_number(value)
    return int(number) if number.is_integer() else number


@cache
def _adapter(kind: Any) -> TypeAdapter[Any]:
    return TypeAdapter(kind)


def parse_section(kind: Any, given: Any, name: str, folder: Path) -> Any:
    """Validate one section as `kind`; raise InputError with every fault under its key."""
    context = _Context(folder)
    try:
        return _adapter(kind).validate_python(given, context=context)
    except ValidationError as error:
        keyed = [(_key_of(fault, given, name), fault) for fault in error.errors()]
    # A key that takes several forms fails once for each: keep the faults of the form that the user meant.
    telling = [key for key, fault in keyed if not fault["type"].endswith("_type")]
    problems = []
    for key, fault in keyed:
        if not (fault["type"].endswith("_type") and any(_lies_in(other, key) for other in telling)):
            problems.extend(_problems(key, fault, context))
    raise InputError(problems)


def dump_section(kind: Any, settings: Any) -> Any:
    """The section with its defaults filled in, as JSON values."""
    return _adapter(kind).dump_python(settings, mode="json", by_alias=True)


def unknown_key(word: str, known: list[str]) -> str:
    return _("Unknown key '{word}'.", word=word) + " " + suggest(word, known)


def _lies_in(key: str, outer: str) -> bool:
    return key == outer or key.startswith((f"{outer}.", f"{outer}["))


def _key_of(fault: ErrorDetails, given: Any, name: str) -> str:
    """The key as the user would write it, counting from 1, without pydantic's names for a union's members."""
    key, steps = name, fault["loc"]
    for position, step in enumerate(steps, 1):
        if isinstance(step, int) and isinstance(given, list) and step < len(given):
            key, given = f"{key}[{step + 1}]", given[step]
        elif isinstance(given, dict) and step in given:
            key, given = f"{key}.{step}", given[step]
        elif fault["type"] == "missing" and position == len(steps) and isinstance(step, str):
            key = f"{key}.{step}"
    return key.removeprefix(".")


_NEEDS_NUMBER = N_("'{value}' is not a number. Give a number.")
_NEEDS_WHOLE = N_("'{value}' is not a whole number. Give a whole number.")
_NEEDS_LIST = N_("'{value}' is not a list. Write the values in square brackets; repeat a table as [[name]].")
_NEEDS_TABLE = N_("'{value}' is not a table. Write its keys under [name], or in braces.")
_NEEDS_BOOLEAN = N_("'{value}' is neither true nor false. Write one of them, without quotes.")
_NEEDS_TEXT = N_("'{value}' is not text. Put it in quotes.")
_WORDING = {
    "missing": N_("A value is missing. Add it."),
    "greater_than": N_("{value} is too small. It must be above {gt:g}."),
    "greater_than_equal": N_("{value} is too small. It must be at least {ge:g}."),
    "less_than": N_("{value} is too large. It must be below {lt:g}."),
    "less_than_equal": N_("{value} is too large. It must be at most {le:g}."),
    "too_short": N_("'{value}' has too few items. Give at least {min_length}."),
    "too_long": N_("'{value}' has too many items. Give at most {max_length}."),
    "string_too_short": N_("A value is missing. Add it."),
    **dict.fromkeys(["float_type", "float_parsing", "finite_number"], _NEEDS_NUMBER),
    **dict.fromkeys(["int_type", "int_parsing", "int_from_float"], _NEEDS_WHOLE),
    **dict.fromkeys(["list_type", "tuple_type"], _NEEDS_LIST),
    **dict.fromkeys(["dict_type", "model_type"], _NEEDS_TABLE),
    **dict.fromkeys(["bool_type", "bool_parsing"], _NEEDS_BOOLEAN),
    **dict.fromkeys(["string_type", "path_type"], _NEEDS_TEXT),
}


def _problems(key: str, fault: ErrorDetails, context: _Context) -> list[Problem]:
    kind, details = fault["type"], fault.get("ctx", {})
    value = str(fault["input"])
    value = value if len(value) <= 80 else f"{value[:77]}..."
    if isinstance(cause := details.get("error"), InputError):
        return [
            Problem(inner.message, inner.file, inner.row, inner.column, _under(key, inner.key))
            for inner in cause.problems
        ]
    if kind == "extra_forbidden":
        word = str(fault["loc"][-1])
        message = unknown_key(word, context.keys_beside.get(word, []))
    elif kind == "literal_error":
        choices = [choice.strip("' ") for choice in details["expected"].replace(" or ", ", ").split(", ")]
        message = _("{value!r} is not allowed here.", value=fault["input"]) + " " + suggest(value, choices)
    elif kind in _WORDING:
        message = _(_WORDING[kind], value=value, **details)
    else:
        message = _("'{value}' cannot be used: {reason}", value=value, reason=cause or fault["msg"])
    return [Problem(message, key=key)]


def _under(key: str, inner: str | None) -> str:
    if not inner or key.endswith(f".{inner}"):
        return key
    return inner if _lies_in(inner, key) else f"{key}.{inner}"
