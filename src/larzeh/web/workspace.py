"""The folder that keeps studies and their runs.

    STUDY/inputs/             the study file and its files, as the user last left them
    STUDY/runs/N/inputs/      a copy, made when the run began
    STUDY/runs/N/results/     what `larzeh run` writes
    STUDY/runs/N/state.json

Uploads land only under `inputs`, so none can pose as a result or as a run's checkpoint.
"""

import json
import shutil
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from filelock import FileLock, Timeout

from larzeh.errors import InputError
from larzeh.examples import copy_example, example_folder
from larzeh.i18n import _, current_language
from larzeh.io.archives import unpack_zip
from larzeh.io.run_folder import RECORD
from larzeh.io.saving import whole_file
from larzeh.io.toml import read_toml
from larzeh.study.outputs import file_stems

STUDY_FILE = "study.toml"


def files_in(folder: Path) -> dict[str, Path]:
    """Every file under a folder by its relative name, the shallowest first. Links are left out."""
    paths = [path for path in folder.rglob("*") if path.is_file() and not path.is_symlink()]
    return {path.relative_to(folder).as_posix(): path for path in sorted(paths, key=lambda p: (len(p.parts), p))}


def study_file(inputs: Path) -> Path:
    """A zipped study may lie some folders down."""
    return min(inputs.rglob(STUDY_FILE), key=lambda path: len(path.parts), default=inputs / STUDY_FILE)


def title_of(path: Path, otherwise: str = "") -> str:
    try:
        return _(str(read_toml(path).get("title") or otherwise))
    except InputError:
        return otherwise


def _read_object(path: Path) -> dict[str, Any]:
    """Empty where the file is absent or damaged."""
    try:
        return dict(json.loads(path.read_bytes()))
    except (OSError, ValueError, TypeError):
        return {}


@dataclass(frozen=True)
class StoredRun:
    folder: Path

    @property
    def number(self) -> int:
        return int(self.folder.name)

    @property
    def inputs(self) -> Path:
        return self.folder / "inputs"

    @property
    def results(self) -> Path:
        return self.folder / "results"

    @property
    def started(self) -> datetime:
        try:
            return datetime.fromisoformat(self.state()["started"])
        except (KeyError, ValueError, TypeError):
            return datetime.fromtimestamp(self.folder.stat().st_mtime, UTC)

    def record(self) -> dict[str, Any]:
        """The results' run.json, which is there only when they are whole."""
        return _read_object(self.results / RECORD)

    def state(self) -> dict[str, Any]:
        return _read_object(self.folder / "state.json")

    def note(self, **changes: object) -> None:
        text = json.dumps(self.state() | changes, indent=2, ensure_ascii=False)
        with whole_file(self.folder / "state.json") as temporary:
            temporary.write_text(text, encoding="utf-8", errors="replace")


@dataclass(frozen=True)
class StoredStudy:
    folder: Path

    @property
    def name(self) -> str:
        return self.folder.name

    @property
    def inputs(self) -> Path:
        return self.folder / "inputs"

    @property
    def file(self) -> Path:
        return study_file(self.inputs)

    @property
    def title(self) -> str:
        return title_of(self.file, self.name)

    def runs(self) -> list[StoredRun]:
        """The latest first."""
        found = [StoredRun(path) for path in self.folder.glob("runs/*") if path.name.isdecimal() and path.is_dir()]
        return sorted(found, key=lambda run: -run.number)

    def new_run(self) -> StoredRun:
        run = StoredRun(self.folder / "runs" / str(1 + max((run.number for run in self.runs()), default=0)))
        with _new_folder(run.folder):
            shutil.copytree(self.inputs, run.inputs, symlinks=True)
            run.note(started=datetime.now(UTC).isoformat(timespec="seconds"), language=current_language())
        return run

    def add_files(self, paths: Sequence[Path]) -> list[Path]:
        """Each takes the place of the one file of its name, or else goes beside the study file. Return the places."""
        present = files_in(self.inputs).values()
        places = []
        for path in paths:
            same = [each for each in present if each.name.lower() == path.name.lower()]
            places.append(same[0] if len(same) == 1 else self.file.with_name(path.name))
            with whole_file(places[-1]) as temporary:
                shutil.copyfile(path, temporary)
        return places


@dataclass(frozen=True)
class Workspace:
    folder: Path

    def studies(self) -> list[StoredStudy]:
        """The latest first."""
        found = [path for path in self.folder.glob("*/inputs") if path.is_dir()]
        return [StoredStudy(path.parent) for path in sorted(found, key=lambda path: -path.stat().st_mtime_ns)]

    def from_example(self, name: str) -> StoredStudy:
        example_folder(name)
        with self._new_study(name) as study:
            copy_example(name, study.inputs)
        return study

    def from_uploads(self, paths: Sequence[Path]) -> StoredStudy:
        """A study file with its files, or one zip archive of them all."""
        zipped = len(paths) == 1 and paths[0].suffix.lower() == ".zip"
        main = paths[0] if zipped else _main_file(paths)
        with self._new_study(main.stem) as study:
            if zipped:
                main = _main_file(unpack_zip(main, study.inputs))
            else:
                for path in paths:
                    shutil.copyfile(path, study.inputs / path.name)
                main = study.inputs / main.name
            main.rename(main.with_name(STUDY_FILE))
        return study

    @contextmanager
    def _new_study(self, name: str) -> Iterator[StoredStudy]:
        stem = file_stems([name])[0]
        folder, copy = self.folder / stem, 1
        while folder.exists():
            copy += 1
            folder = self.folder / f"{stem}-{copy}"
        with _new_folder(folder):
            study = StoredStudy(folder)
            study.inputs.mkdir()
            yield study


@contextmanager
def _new_folder(folder: Path) -> Iterator[None]:
    """Make a folder that stays only if the block ends well."""
    folder.mkdir(parents=True)
    try:
        yield
    except BaseException:
        shutil.rmtree(folder, ignore_errors=True)
        raise


def _main_file(paths: Sequence[Path]) -> Path:
    tomls = [path for path in paths if path.suffix.lower() == ".toml"]
    candidates = [path for path in tomls if path.name.lower() == STUDY_FILE] or tomls
    if not candidates:
        raise InputError(_("There is no study file, ending in .toml, among these. Add it."), key="files")
    if len(candidates) > 1:
        raise InputError(_("There are several study files. Name just one of them study.toml."), key="files")
    return candidates[0]


@contextmanager
def open_workspace(folder: Path) -> Iterator[Workspace]:
    """Only one app may use a workspace: a run that it does not know of can then be taken as cut off."""
    if any(path.is_file() for path in (folder, *folder.parents)):
        raise InputError(_("A workspace is a folder, but this is a file. Name a folder."), file=folder)
    folder.mkdir(parents=True, exist_ok=True)
    lock = FileLock(folder / ".lock", blocking=False)
    try:
        lock.acquire()
    except Timeout:
        message = _("larzeh is already serving this workspace. Use that window, or give another with --workspace.")
        raise InputError(message, file=folder) from None
    try:
        yield Workspace(folder.resolve())
    finally:
        lock.release()
