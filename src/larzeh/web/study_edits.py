"""Writes a form's changes into a study file, keeping the user's comments and layout."""

import shutil
import tomllib
from collections.abc import Mapping
from copy import deepcopy
from itertools import count, pairwise
from pathlib import Path
from typing import Any

import tomlkit
from tomlkit.exceptions import TOMLKitError

from larzeh.errors import Problems, located
from larzeh.i18n import _
from larzeh.io.files import read_text
from larzeh.io.run_folder import whole_file
from larzeh.notices import warn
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
        kept = tomlkit.parse(read_text(path))
        _apply(kept, changes)
        text = kept.as_string()
        faithful = tomllib.loads(text) == wanted
    except (TOMLKitError, tomllib.TOMLDecodeError):
        faithful = False
    if not faithful:  # it relies on our reader's forgiveness, as with Persian digits or single backslashes
        text = tomlkit.dumps(wanted)
        copy = next(each for n in count(1) if not (each := path.with_name(f"study-before-edit-{n}.txt")).exists())
        shutil.copyfile(path, copy)
        warn(
            _("The study file had to be written afresh, without its comments. Yours is kept as {name}.", name=copy.name)
        )
    write_text(path, text)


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
    if any(steps[:2] == ("damage", "retrofits") for steps in changes):
        retrofits = document["damage"]["retrofits"]
        for index in reversed(range(len(retrofits))):
            if not set(retrofits[index]) - {"name"}:
                del retrofits[index]
        if not retrofits:
            del document["damage"]["retrofits"]
