"""From a study file to checked inputs, with all of its faults reported together."""

from contextlib import suppress
from importlib import import_module
from pathlib import Path
from typing import Any

from pydantic import Field

from larzeh.errors import InputError, Problems, located
from larzeh.i18n import _
from larzeh.io.sections import Section, dump_section, parse_section, unknown_key
from larzeh.io.toml import read_toml
from larzeh.study.stage import EarlierStageFailed, Stage, Study
from larzeh.study.stages import SECTIONS

FORMAT = 1


class _Heading(Section):
    format: int = Field(default=FORMAT, ge=1)
    title: str = ""
    description: str = ""
    seed: int = Field(default=0, ge=0)


def load_study(path: Path) -> Study:
    """Read a study file, or the study.toml of a folder, and prepare each of its stages."""
    path = path / "study.toml" if path.is_dir() else path
    document = read_toml(path)
    problems = Problems()
    heading = _Heading()
    with problems.catching(), located(file=path):
        given = {key: value for key, value in document.items() if key in _Heading.model_fields}
        heading = parse_section(_Heading, given, "", path.parent)
    if heading.format > FORMAT:
        message = _("Format {format} needs a newer larzeh. Upgrade it, or write format = 1.", format=heading.format)
        raise InputError(message, file=path, key="format")
    known = [*_Heading.model_fields, *SECTIONS]
    for key in document:
        if key not in known:
            problems.add(unknown_key(key, known), file=path, key=key)

    sections = tuple(name for name in SECTIONS if name in document)
    # The examples' titles and descriptions are in the catalogue; other text passes through unchanged.
    study = Study(path, _(heading.title or path.absolute().parent.name), _(heading.description), heading.seed, sections)
    study.settings.update(heading.model_dump())
    for name in study.sections:
        with problems.catching(), located(file=path, key=name), suppress(EarlierStageFailed):
            _prepare(import_module(f"larzeh.study.stages.{name}").STAGE, document[name], study)
    problems.raise_any()
    if not any(stage.compute or stage.outputs for stage in study.stages):
        message = _("The study has nothing to compute. Add a section such as [[scenarios]], [hazard] or [survey].")
        raise InputError(message, file=path)
    return study


def _prepare(stage: Stage[Any, Any], given: Any, study: Study) -> None:
    settings = parse_section(stage.section, given, stage.name, study.path.absolute().parent)
    study.settings[stage.name] = dump_section(stage.section, settings)
    study.prepared[stage.name] = stage.prepare(settings, study)
    study.stages.append(stage)
