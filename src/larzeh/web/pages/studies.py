"""The list of studies, and one study: its settings, its files and its check."""

import hashlib
from dataclasses import replace
from pathlib import Path

from fastapi import APIRouter, Response
from fastapi.responses import RedirectResponse

from larzeh.errors import InputError
from larzeh.examples import EXAMPLES, example_folder
from larzeh.i18n import _, some_names
from larzeh.io.files import read_text, watch_inputs
from larzeh.io.limits import STUDY_BYTES
from larzeh.io.toml import read_toml
from larzeh.notices import warn
from larzeh.study.runner import check_study
from larzeh.web.fields import Field, Group
from larzeh.web.forms import Form, Submitted
from larzeh.web.pages.stored import NamedStudy, TheQueue, TheWorkspace, address
from larzeh.web.responses import page
from larzeh.web.study_edits import read_changes, write_changes, write_text
from larzeh.web.study_settings import Settings
from larzeh.web.workspace import STUDY_FILE, StoredStudy, files_in, title_of

router = APIRouter()


@router.api_route("/studies", methods=["GET", "POST"])
def all_studies(form: Submitted, workspace: TheWorkspace, queue: TheQueue) -> Response:
    hint = _("The study file with the files that it names; or, if they lie in folders, one zip file of them all.")
    form.groups = [Group("", [Field("files", _("The study and its files"), "files", hint)])]
    if form.action:
        with form.attempt():
            example = form.text("example")
            study = workspace.from_example(example) if example else workspace.from_uploads(form.files("files"))
            return RedirectResponse(address(study), 303)
    examples = {name: title_of(example_folder(name) / STUDY_FILE) for name in EXAMPLES}
    return page("studies.html", form=form, workspace=workspace, queue=queue, examples=examples, address=address)


@router.api_route("/studies/{name}", methods=["GET", "POST"])
def one_study(form: Submitted, study: NamedStudy, queue: TheQueue) -> Response:
    saved = False
    if form.action:
        with form.attempt(study.inputs):
            added = _save(form, study)
            saved = True
            form.values.clear()  # the fields now show the file
            _check(study, added, to_run=form.action == "run")
            if form.action == "run":
                return RedirectResponse(address(study, queue.start(study)), 303)
    text, settings = _text_of(study.file), None
    with form.attempt(study.inputs):
        settings = Settings(read_toml(study.file))
    form.problems = list(dict.fromkeys(form.problems))
    form.groups = [*(settings.groups if settings else ()), *_own_groups(text, folded=settings is not None)]
    # A fault of the study file that has a key is shown at its field, not as a fault of some other file.
    own = study.file.relative_to(study.inputs)
    form.problems = [replace(p, file=None) if p.key and p.file == str(own) else p for p in form.problems]
    return page(
        "study.html",
        form=form,
        study=study,
        queue=queue,
        address=address,
        saved=saved,
        digest=_digest(text),
        description=_(str(settings.document.get("description", ""))) if settings else "",
        files=files_in(study.inputs),
    )


def _check(study: StoredStudy, added: list[Path], to_run: bool) -> None:
    """A corrected file sent as "sites (1).csv" must not leave the old one to be run in silence."""
    with watch_inputs() as used:
        check_study(study.file, confine_to=study.inputs)
    if unused := [path.name for path in added if path.resolve() not in used]:
        message = _(
            "The study does not use {names}. To replace a file, give the new one its name; "
            "the study file's is study.toml.",
            names=some_names(unused),
        )
        if to_run:
            raise InputError(message, key="files")
        warn(message)


def _save(form: Form, study: StoredStudy) -> list[Path]:
    """Nothing is written unless all of it can be. Return the files that were added."""
    path, before = study.file, _text_of(study.file)
    if form.values.get("digest", _digest(before)) != _digest(before):
        form.values.clear()
        raise InputError(_("The study file was changed elsewhere. This page now shows it; make your changes again."))
    text = form.values.get("text", before)
    try:
        document = read_toml(path)
    except InputError:
        document = {}
    changes = read_changes(Settings(document), form.values) if document else {}
    uploads = form.files("files")
    ways = [bool(changes), text != before, any(upload.name.lower() == STUDY_FILE for upload in uploads)]
    if sum(ways) > 1:
        message = _("Change the study in one way at a time: by its fields, by its text, or by a new study file.")
        raise InputError(message, key="text")
    if changes:
        write_changes(path, document, changes)
    elif text != before:
        write_text(path, text)
    return study.add_files(uploads)


def _text_of(path: Path) -> str:
    """Blank where it cannot be read; reading the study says why."""
    try:
        return read_text(path, STUDY_BYTES)
    except InputError:
        return ""


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode(errors="replace")).hexdigest()


def _own_groups(text: str, folded: bool) -> list[Group]:
    upload = Field("files", _("Add or replace files"), "files", _("A file replaces the one of the same name."))
    whole = Field("text", STUDY_FILE, "lines", _("Every setting can be changed here."), default=text)
    return [Group(_("Files"), [upload]), Group(_("The study file as text"), [whole], folded=folded)]
