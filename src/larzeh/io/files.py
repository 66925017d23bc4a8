"""The gate that every input file passes: it exists, is not too large, lies where it may, and is recorded."""

import hashlib
import os
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from pathlib import Path

from larzeh.errors import InputError, suggest
from larzeh.i18n import _
from larzeh.io import limits
from larzeh.io.decoding import decode
from larzeh.text import fold

FilePath = str | os.PathLike[str]

_SHAPEFILE_SIDECARS = (".shx", ".dbf", ".prj", ".cpg")


@dataclass(frozen=True)
class _Watch:
    folder: Path | None
    seen: dict[Path, str]


_watches: ContextVar[tuple[_Watch, ...]] = ContextVar("input_watches", default=())


@contextmanager
def watch_inputs(confine_to: Path | None = None) -> Iterator[dict[Path, str]]:
    """Record the SHA-256 of every file read in the block, and refuse files outside `confine_to`.

    Blocks nest: an inner one never lifts an outer one's confinement, and both record the files.
    """
    watch = _Watch(None if confine_to is None else Path(confine_to).absolute(), {})
    token = _watches.set((*_watches.get(), watch))
    try:
        yield watch.seen
    finally:
        _watches.reset(token)


def admit(path: FilePath) -> Path:
    """Check and record an input file, with a shapefile's sidecars, and return its resolved path."""
    found = _locate(Path(path))
    with _reading(path):
        limits.check_file_size(found.stat().st_size, limits.FILE_BYTES, path)
        with found.open("rb") as file:
            watches = _watches.get()
            digest = hashlib.file_digest(file, "sha256").hexdigest() if watches else ""
    for watch in watches:
        watch.seen[found] = digest
    if found.suffix.lower() == ".shp":
        for sidecar in shapefile_sidecars(found):
            admit(sidecar)
    return found


def read_bytes(path: FilePath, most_bytes: int = limits.FILE_BYTES) -> bytes:
    found = admit(path)
    with _reading(path):
        limits.check_file_size(found.stat().st_size, most_bytes, path)
        return found.read_bytes()


def read_text(path: FilePath, most_bytes: int = limits.FILE_BYTES) -> str:
    """A text file in any usual encoding, with every line ending turned to a line feed."""
    return text_of(read_bytes(path, most_bytes), path)


def text_of(data: bytes, file: FilePath) -> str:
    text = decode(data, file).rstrip("\x1a")  # DOS programs end a file with Ctrl-Z
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def shapefile_sidecars(path: Path) -> list[Path]:
    """The files that belong to a .shp, whatever the letter case of their names."""
    names = {(path.stem + suffix).lower() for suffix in _SHAPEFILE_SIDECARS}
    return sorted(other for other in path.parent.iterdir() if other.name.lower() in names)


def confined(path: Path) -> Path:
    """Resolve a file or folder, refusing one that lies outside the folder that inputs are confined to."""
    # The spelling is checked before the disk is touched: on Windows, resolving \\host\share contacts the host.
    _confine(_spelled(path), path)
    with _reading(path):
        return _confine(path.resolve(), path)


def _spelled(path: Path) -> Path:
    return Path(os.path.normpath(Path(str(path).replace("\\", "/")).absolute()))


def _locate(path: Path) -> Path:
    found = confined(path)
    with _reading(path):
        if not found.exists():
            found = _respelled(_spelled(path), path)
        if not found.is_file():
            raise InputError(_("This is a folder or a device, not a file. Name the file itself."), file=path)
    return found


def _respelled(spelled: Path, path: Path) -> Path:
    """Follow a path written on Windows, where letter case does not count, or typed with ي for ی."""
    found = Path(spelled.anchor)
    for part in spelled.parts[1:]:
        if not (found / part).exists():
            _confine(found.resolve(), path)
            names = sorted(other.name for other in found.iterdir()) if found.is_dir() else []
            same = [name for name in names if _file_key(name) == _file_key(part)]
            if len(same) != 1:
                kin = [name for name in names if fold(name)[:3] == fold(part)[:3]]
                message = _("There is no such file. Check its name and folder.")
                raise InputError(f"{message} {suggest(part, kin)}" if kin else message, file=path)
            part = same[0]
        found /= part
    return _confine(found.resolve(), path)


def _file_key(name: str) -> str:
    return name.casefold().replace("ي", "ی").replace("ك", "ک")


def _confine(place: Path, path: Path) -> Path:
    for watch in _watches.get():
        if watch.folder and not (place.is_relative_to(watch.folder) or place.is_relative_to(watch.folder.resolve())):
            raise InputError(
                _("The file lies outside the uploaded folder. Upload it too, and give its name alone."), file=path
            )
    return place


@contextmanager
def _reading(path: FilePath) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except (OSError, ValueError, RuntimeError) as error:  # ValueError: a NUL in the name; RuntimeError: a link loop
        raise InputError(
            _(
                "The file cannot be read ({reason}). Close any program that holds it, and check its permissions.",
                reason=getattr(error, "strerror", None) or error,
            ),
            file=path,
        ) from None
