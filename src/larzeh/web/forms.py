"""A submitted form: its values and files, and the faults and warnings that come of using them."""

import logging
import os
import re
from collections.abc import AsyncIterator, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Annotated

from fastapi import Depends, Request
from starlette.datastructures import UploadFile

from larzeh.errors import InputError, Problem
from larzeh.i18n import _, is_right_to_left
from larzeh.io.failures import explain_failure
from larzeh.io.files import watch_inputs
from larzeh.io.layers import is_layer
from larzeh.io.limits import STUDY_BYTES
from larzeh.io.numbers import parse_number
from larzeh.notices import collect_warnings
from larzeh.web import limits
from larzeh.web.fields import Field, Group
from larzeh.web.uploads import save_uploads

_MOST_FIELDS = 20_000


@dataclass
class Form:
    """`action` is the button that was pressed, and blank for a page just opened. `folder` lasts for one request."""

    folder: Path
    action: str = ""
    values: dict[str, str] = field(default_factory=dict)
    uploads: dict[str, list[UploadFile]] = field(default_factory=dict)
    groups: Sequence[Group] = ()
    problems: list[Problem] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    @property
    def fields(self) -> dict[str, Field]:
        return {each.name: each for group in self.groups for each in group.fields}

    def shown(self, control: Field) -> str:
        return self.values.get(control.name, control.default)

    def text(self, name: str) -> str | None:
        return self.values.get(name, "").strip() or None

    def number(self, name: str) -> float | None:
        text = self.text(name)
        return None if text is None else parse_number(text, key=name)

    def whole(self, name: str) -> int | None:
        number = self.number(name)
        if number is not None and not number.is_integer():
            message = _("'{value}' is not a whole number. Give a whole number.", value=self.text(name))
            raise InputError(message, key=name)
        return None if number is None else int(number)

    def files(self, name: str) -> list[Path]:
        return save_uploads(self.uploads.get(name, []), self.folder / name, name)

    def file(self, name: str) -> Path | None:
        """The one table or layer of a field. A shapefile's other parts may come with it."""
        paths = self.files(name)
        main = paths if len(paths) < 2 else [path for path in paths if is_layer(path)]
        if paths and len(main) != 1:
            raise InputError(_("Choose one file, or all the parts of one shapefile."), key=name)
        return main[0] if main else None

    @contextmanager
    def attempt(self, home: Path | None = None) -> Iterator[None]:
        """Let the block read only the uploads, or only `home`. Keep its faults and warnings, and carry on."""
        homes = [home] if home else [self.folder / name for name in self.uploads]
        with watch_inputs(home or self.folder), collect_warnings() as warnings:
            try:
                yield
            except Exception as error:
                self.problems += [self._in_own_words(problem) for problem in problems_of(error, homes)]
        self.warnings += [self._with_labels(without_folders(warning, homes)) for warning in warnings]

    def place_of(self, problem: Problem) -> str | None:
        """The name of the field or group where a fault is shown. Faults in a file's rows are only listed."""
        key = problem.key or (None if problem.file else problem.column) or ""
        names = [*self.fields, *(group.key for group in self.groups if group.key)]
        holding = [name for name in names if key == name or key.startswith((f"{name}.", f"{name}["))]
        return max(holding, key=len, default=None)

    def faults_at(self, name: str) -> list[str]:
        return [problem.message for problem in self.problems if self.place_of(problem) == name]

    def label_of(self, name: str) -> str:
        labels = {group.key: group.title for group in self.groups}
        return self.fields[name].label if name in self.fields else labels[name]

    def is_open(self, group: Group) -> bool:
        names = [group.key, *(control.name for control in group.fields)]
        changed = any(self.shown(control) != control.default for control in group.fields)
        return changed or any(map(self.faults_at, names))

    def _in_own_words(self, problem: Problem) -> Problem:
        return replace(problem, message=self._with_labels(problem.message, columns=not problem.file))

    def _with_labels(self, message: str, columns: bool = False) -> str:
        """Messages name the command line's options and a table's columns; here those are fields with labels."""
        labels = {control.flag: control.label for control in self.fields.values() if control.flag}
        if columns:
            labels |= {name: each.label for name, each in self.fields.items() if "_" in name or is_right_to_left()}
        quoted = "«{}»" if is_right_to_left() else "“{}”"
        return re.sub(r"(?<![\w'-])[\w-]+", lambda w: quoted.format(labels[w[0]]) if w[0] in labels else w[0], message)


def problems_of(error: Exception, homes: Sequence[Path]) -> list[Problem]:
    """Any failure as faults to show, with files named as the user knows them."""
    if isinstance(error, InputError):
        more = [Problem(_("... and {count} more.", count=error.omitted))] if error.omitted else []
        problems = [*error.problems, *more]
    elif isinstance(error, OSError | MemoryError):
        problems = [Problem(explain_failure(error))]
    else:
        logging.getLogger("larzeh").error("Unexpected failure", exc_info=error)
        message = _(
            "larzeh failed on this input ({reason}). That is its own fault: please report it, with the details in the "
            "window where it runs.",
            reason=repr(error),
        )
        problems = [Problem(message)]
    return [
        replace(
            each, message=without_folders(each.message, homes), file=each.file and without_folders(each.file, homes)
        )
        for each in problems
    ]


def without_folders(text: str, homes: Sequence[Path]) -> str:
    for home in homes:
        text = text.replace(f"{home}{os.sep}", "")
    return text


async def _read_form(request: Request) -> AsyncIterator[Form]:
    with TemporaryDirectory(prefix="larzeh-", ignore_cleanup_errors=True) as folder:
        form = Form(Path(folder).resolve())
        if request.method != "POST":
            yield form
            return
        bounds = {"max_files": limits.UPLOAD_FILES, "max_fields": _MOST_FIELDS, "max_part_size": STUDY_BYTES}
        async with request.form(**bounds) as sent:
            for name, value in sent.multi_items():
                if isinstance(value, str):
                    form.values[name] = value.replace("\r\n", "\n")
                elif value.filename:
                    form.uploads.setdefault(name, []).append(value)
            form.action = form.values.pop("action", "") or "show"
            yield form


Submitted = Annotated[Form, Depends(_read_form)]
