"""Writes a form's changes into a study file, keeping the user's comments and layout."""

import tomllib
from collections.abc import Mapping
from copy import deepcopy
from itertools import pairwise
from pathlib import Path
from typing import Any

import tomlkit
from tomlkit.exceptions import TOMLKitError

from larzeh.errors import Problems, located
from larzeh.io.files import read_text
from larzeh.io.saving import whole_file
from larzeh.io.toml import strict_toml
from larzeh.web.study_settings import Settings, Steps


def read_changes(settings: Settings, typed: Mapping[str, str]) -> dict[Steps, Any]:
    """The new value at each place whose field was changed; None where it was cleared."""
    problems = Problems()
    changes = {}
    for control in (control for group in settings.groups for control in group.fields):
        text = typed.get(control.name, control.default).strip()
        if text != control.default.strip():
            steps, read = settings.places[control.name]
            with problems.catching(), located(key=control.name):
                changes[steps] = read(text) if text else None
    problems.raise_any()
    return changes


def write_changes(path: Path, document: Mapping[str, Any], changes: Mapping[Steps, Any]) -> None:
    """`document` is the file as `read_toml` reads it."""
    wanted = deepcopy(dict(document))
    _apply(wanted, changes)
    try:
        kept = tomlkit.parse(strict_toml(read_text(path)))
        _apply(kept, changes)
        text = kept.as_string()
        faithful = tomllib.loads(text) == wanted
    except (TOMLKitError, tomllib.TOMLDecodeError):
        faithful = False
    # Should an edit in place ever read differently, the values matter more than the comments.
    write_text(path, text if faithful else tomlkit.dumps(wanted))


def write_text(path: Path, text: str) -> None:
    with whole_file(path) as temporary:
        temporary.write_text(text, encoding="utf-8")


def _apply(document: Any, changes: Mapping[Steps, Any]) -> None:
    for steps, value in changes.items():
        table = document
        for step, following in pairwise(steps):
            if isinstance(step, int) and step == len(table):
                table.append({})
            elif isinstance(step, str) and step not in table:
                table[step] = [{}] if isinstance(following, int) else {}
            table = table[step]
        if value is None:
            del table[steps[-1]]
        else:
            table[steps[-1]] = value
    if any(steps[:2] == ("ground_motion", "models") for steps in changes) and not document["ground_motion"]["models"]:
        del document["ground_motion"]["models"]
    if any(steps[:2] == ("damage", "retrofits") for steps in changes):
        retrofits = document["damage"]["retrofits"]
        for index in reversed(range(len(retrofits))):
            if isinstance(retrofits[index], dict) and not set(retrofits[index]) - {"name"}:
                del retrofits[index]
        if not retrofits:
            del document["damage"]["retrofits"]
