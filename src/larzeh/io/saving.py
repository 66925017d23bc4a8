"""Putting a file in its place whole, or not at all."""

import os
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from larzeh.errors import InputError
from larzeh.i18n import _

_MOVE_WAITS_S = (0.02, 0.05, 0.1, 0.3, 0.5)


def move(source: Path, target: Path) -> None:
    """Windows renames nothing that is open, and a virus scanner opens every new file for a moment."""
    for wait_s in _MOVE_WAITS_S:
        with suppress(PermissionError):
            source.replace(target)
            return
        time.sleep(wait_s)
    source.replace(target)


def need_folder(folder: Path) -> None:
    """Refuse a folder that cannot be made because a file has its name, or the name of one above it."""
    for path in (folder, *folder.parents):
        if path.is_file():
            raise InputError(_("Results go in a folder, but this is a file. Name a folder."), file=path)


@contextmanager
def naming(path: Path, hidden: str) -> Iterator[None]:
    """Have a failure name the user's own path, in place of a working one with `hidden` in its name."""
    try:
        yield
    except OSError as error:
        if hidden in str(error.filename):
            raise OSError(error.errno, error.strerror, str(path)) from error
        raise


@contextmanager
def whole_file(path: Path) -> Iterator[Path]:
    """Yield a temporary path that takes `path`'s place if the block ends well."""
    path.parent.mkdir(parents=True, exist_ok=True)
    temporary = path.with_name(f".{path.stem}.{os.getpid()}.partial{path.suffix}")
    try:
        with naming(path, temporary.name):
            yield temporary
            move(temporary, path)
    finally:
        with suppress(OSError):  # it would hide the failure that left the file behind
            temporary.unlink()
