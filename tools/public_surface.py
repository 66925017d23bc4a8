"""Lists all that a user's program may rely on. `python -m tools.public_surface` adds what is new to public.txt."""

import inspect
import tempfile
import warnings
from collections.abc import Iterator
from importlib import import_module
from pathlib import Path
from typing import Any, get_args

import typer.main
from pydantic import BaseModel

import larzeh
from larzeh.cli.main import build_app
from larzeh.notices import collect_warnings
from larzeh.study.stages import SECTIONS
from larzeh.web.app import create_app
from larzeh.web.workspace import Workspace

FOLDER = Path(__file__).resolve().parents[1] / "tests" / "project"
PUBLIC = FOLDER / "public.txt"
FROZEN_STUDIES = sorted((FOLDER / "format-1").glob("*/study.toml"))


def functions() -> Iterator[str]:
    for name in larzeh.__all__:
        yield f"python {name}"
        if inspect.isfunction(function := getattr(larzeh, name)):
            for place, parameter in enumerate(inspect.signature(function).parameters.values(), 1):
                position = f" at {place}" if parameter.kind is parameter.POSITIONAL_OR_KEYWORD else ""
                need = " required" if parameter.default is parameter.empty and position else ""
                yield f"python {name} {parameter.name}{position}{need}"


def commands() -> Iterator[str]:
    group: Any = typer.main.get_command(build_app())
    for name, command in group.commands.items():
        yield f"command {name}"
        yield from (f"command {name} {option}" for parameter in command.params for option in parameter.opts)


def routes() -> Iterator[str]:
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings(action="ignore"):
        paths = create_app(Workspace(Path(folder))).openapi()["paths"]
    yield from (f"route {method.upper()} {path}" for path, methods in paths.items() for method in methods)


def _keys(annotation: Any, key: str) -> Iterator[str]:
    if inspect.isclass(annotation) and issubclass(annotation, BaseModel):
        for name, field in annotation.model_fields.items():
            yield f"key {key}.{field.alias or name}"
            yield from _keys(field.annotation, f"{key}.{field.alias or name}")
    for argument in get_args(annotation):
        yield from _keys(argument, key)


def study_keys() -> Iterator[str]:
    for section in SECTIONS:
        yield from _keys(import_module(f"larzeh.study.stages.{section}").STAGE.section, section)


def result_columns(study: Path) -> Iterator[str]:
    with collect_warnings():
        tables = larzeh.run(study)
    yield from (f"columns {study.parent.name} {name} {column}" for name, frame in tables.items() for column in frame)


def quick_columns() -> Iterator[str]:
    stored = FOLDER / "format-1" / "quick"
    with collect_warnings():
        frames = {
            "gmm": larzeh.ground_motion("KaleEtAl2015Iran", stored / "gmm.csv"),
            "spectrum": larzeh.code_spectrum(zone=1, soil="II"),
            "catalogue": larzeh.read_catalogue(stored / "catalogue.csv"),
            "record": larzeh.record_measures(stored / "pulse.txt", unit="g", dt_s=0.01),
            "respond": larzeh.site_response(stored / "profile.csv", stored / "pulse.txt", unit="g", dt_s=0.01),
            "damage": larzeh.building_damage(stored / "damage.csv"),
            "survey": larzeh.score_survey(stored / "filled-form.xlsx"),
            "parcel": larzeh.check_parcels(stored / "parcel.csv"),
        }
    yield from (f"columns quick {name} {column}" for name, frame in frames.items() for column in frame)


def promised(prefix: str = "") -> set[str]:
    return {line for line in PUBLIC.read_text(encoding="utf-8").splitlines() if line.startswith(prefix)}


if __name__ == "__main__":
    offered = [functions(), commands(), routes(), study_keys(), quick_columns(), *map(result_columns, FROZEN_STUDIES)]
    PUBLIC.write_text(
        "".join(f"{line}\n" for line in sorted(promised().union(*offered))), encoding="utf-8", newline="\n"
    )
