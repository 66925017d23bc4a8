"""A run's results appear whole or not at all, and never at the cost of another file.

Results are written in a hidden work folder beside the run folder. A new run folder then appears by one rename. In an
existing one, the previous results move to the work folder and the new ones move in; any failure moves them back.
run.json leaves first and arrives last, so a folder that has it is whole. A journal lets the next run undo a swap that
was killed halfway.
"""

import errno
import hashlib
import json
import os
import shutil
from collections.abc import Collection, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path, PureWindowsPath
from typing import Any

from filelock import FileLock, Timeout

from larzeh.errors import InputError, Problems
from larzeh.i18n import _
from larzeh.io.saving import move, naming, need_folder
from larzeh.notices import warn

RECORD = "run.json"
_WORK = ".larzeh-work"


def file_hash(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


class RunFolder:
    """Write results into `staging`, then `publish` them."""

    def __init__(self, folder: Path, work: Path) -> None:
        self.folder = folder
        self.staging = work / "new"
        self._previous = work / "previous"
        self._journal = work / "journal.json"
        self._chunks = work / "chunks"

    def checkpoints(self, fingerprint: str) -> Path:
        """The folder of finished chunks for these inputs. Chunks of other inputs are dropped."""
        for other in self._chunks.glob("*"):
            if other.name != fingerprint:
                shutil.rmtree(other, ignore_errors=True)
        (self._chunks / fingerprint).mkdir(parents=True, exist_ok=True)
        return self._chunks / fingerprint

    def refuse_to_overwrite(self, names: Collection[str], inputs: Collection[Path]) -> None:
        # As paths, which on Windows are equal whatever their letter case.
        ours = {self.folder / name for name in self._previous_outputs()}
        problems = Problems()
        for name in names:
            path = self.folder / name
            if path.resolve() in inputs:
                problems.add(
                    _("This input has the name of a result. Choose another folder for the results."), file=path
                )
            elif os.path.lexists(path) and path not in ours:
                message = _(
                    "A result would replace this file, which larzeh did not write. Move it, or choose another folder."
                )
                problems.add(message, file=path)
        problems.raise_any()

    def publish(self, record: dict[str, Any], inputs: Collection[Path]) -> list[str]:
        """Put the staged files and their run.json in place; return their names."""
        staged = sorted(path for path in self.staging.rglob("*") if path.is_file())
        outputs = {path.relative_to(self.staging).as_posix(): file_hash(path) for path in staged}
        text = json.dumps(record | {"outputs": outputs}, indent=2, ensure_ascii=False)
        (self.staging / RECORD).write_text(text + "\n", encoding="utf-8", errors="backslashreplace")
        names = [*outputs, RECORD]
        self.refuse_to_overwrite(names, inputs)
        if self.folder.exists():
            self._swap(names, inputs)
        else:
            move(self.staging, self.folder)
        shutil.rmtree(self._chunks, ignore_errors=True)
        return names

    def _previous_outputs(self) -> dict[str, str | None]:
        """What the last run wrote here, with each file's hash."""
        try:
            record = json.loads((self.folder / RECORD).read_text(encoding="utf-8"))
            listed = dict(record["outputs"]) if record["program"] == "larzeh" else None
        except (OSError, ValueError, KeyError, TypeError):
            return {}
        if listed is None:
            return {}
        # The record is a file that anyone can edit: it may not point outside the folder.
        inside = {
            name: digest
            for name, digest in listed.items()
            if not PureWindowsPath(name).anchor and ".." not in PureWindowsPath(name).parts
        }
        return {RECORD: None, **inside}

    def _swap(self, names: list[str], inputs: Collection[Path]) -> None:
        moves: list[tuple[Path, Path]] = []
        edited = []
        for name, digest in self._previous_outputs().items():
            path = self.folder / name
            if not path.is_file() or path.resolve() in inputs:
                continue
            if digest is None or digest == file_hash(path):
                moves.append((path, self._previous / name))
            else:
                edited.append((path, _free_name(path)))
        emptied = {source.parent for source, _target in moves} - {self.folder}
        moves += edited + [(self.staging / name, self.folder / name) for name in names]
        # Relative, so that the journal holds if the project is moved or copied before the next run.
        relative = [[os.path.relpath(path, self._journal.parent) for path in pair] for pair in moves]
        self._journal.write_text(json.dumps(relative), encoding="utf-8")
        try:
            for source, target in moves:
                target.parent.mkdir(parents=True, exist_ok=True)
                move(source, target)
        except BaseException:
            self.undo_unfinished_swap()
            raise
        self._journal.unlink()
        for folder in emptied:
            with suppress(OSError):
                folder.rmdir()
        for path, kept in edited:
            warn(
                _("{name} was changed after the last run. Your copy is kept as {kept}.", name=path.name, kept=kept.name)
            )

    def undo_unfinished_swap(self) -> None:
        work = self._journal.parent
        try:
            moves = [(work / source, work / target) for source, target in json.loads(self._journal.read_bytes())]
        except (FileNotFoundError, ValueError):
            moves = []  # none was begun: the journal is whole before the first move
        for source, target in reversed(moves):
            if target.exists() and not source.exists() and source.parent.is_dir():
                move(target, source)
        self._journal.unlink(missing_ok=True)

    def tidy(self) -> None:
        """Drop all but the finished chunks, and the previous results while a swap is yet to be undone."""
        if not self._journal.exists():
            shutil.rmtree(self.staging, ignore_errors=True)
            shutil.rmtree(self._previous, ignore_errors=True)
        for folder in [*self._chunks.glob("*"), self._chunks]:
            with suppress(OSError):
                folder.rmdir()


def _free_name(path: Path) -> Path:
    copy = 1
    while (candidate := path.with_name(f"{path.stem}.edited-{copy}{path.suffix}")).exists():
        copy += 1
    return candidate


def _work_folder(folder: Path) -> Path:
    """Beside the run folder; inside it where its parent is read-only or on another disk."""
    beside = folder.parent / f".{folder.name}{_WORK}"
    if not os.path.ismount(folder):
        try:
            beside.mkdir(parents=True, exist_ok=True)
            return beside
        except OSError:
            if not folder.is_dir():
                raise
    (folder / _WORK).mkdir(exist_ok=True)
    return folder / _WORK


@contextmanager
def open_run_folder(folder: Path) -> Iterator[RunFolder]:
    folder = folder.resolve()
    need_folder(folder)
    if folder.exists() and not os.access(folder, os.W_OK):
        raise PermissionError(errno.EACCES, os.strerror(errno.EACCES), str(folder))
    with naming(folder, _WORK), _locked(folder) as run_folder:
        yield run_folder


@contextmanager
def _locked(folder: Path) -> Iterator[RunFolder]:
    work = _work_folder(folder)
    lock = FileLock(work / "lock", blocking=False)
    try:
        lock.acquire()
    except Timeout:
        raise InputError(
            _("Another run is writing here. Wait for it, or choose another folder."), file=folder
        ) from None
    run_folder = RunFolder(folder, work)
    try:
        run_folder.undo_unfinished_swap()
        run_folder.tidy()
        run_folder.staging.mkdir()
        yield run_folder
    finally:
        run_folder.tidy()
        lock.release()
        with suppress(OSError):
            (work / "lock").unlink(missing_ok=True)
            work.rmdir()
