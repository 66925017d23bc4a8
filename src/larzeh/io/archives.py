"""Zip archives, opened within limits and unpacked nowhere but in the given folder."""

import re
import shutil
import stat
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path, PurePosixPath
from typing import IO
from zipfile import ZIP_DEFLATED, ZIP_STORED, BadZipFile, ZipFile, ZipInfo

from larzeh.errors import InputError
from larzeh.i18n import _
from larzeh.io import limits
from larzeh.io.files import FilePath, admit

ZIP_SIGNATURE = b"PK\x03\x04"

_ENCRYPTED, _UTF8_NAME = 0x1, 0x800
_WINDOWS_DEVICE = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\..*)?", re.IGNORECASE)


@contextmanager
def open_zip(source: Path | IO[bytes], file: FilePath) -> Iterator[ZipFile]:
    """Open an archive whose stated sizes are within the limits; zipfile never yields more than a stated size."""
    try:
        with ZipFile(source) as archive:
            members = archive.infolist()
            size = sum(member.file_size for member in members)
            if size > limits.UNPACKED_BYTES or len(members) > limits.ARCHIVE_MEMBERS:
                raise InputError(
                    _(
                        "The archive unpacks to {size:,.0f} MB in {count:,} files; the limits are {most_size:,.0f} MB "
                        "and {most_count:,} files. Keep only what the study needs.",
                        size=size / 1e6,
                        count=len(members),
                        most_size=limits.UNPACKED_BYTES / 1e6,
                        most_count=limits.ARCHIVE_MEMBERS,
                    ),
                    file=file,
                )
            # Other methods are expanded in memory without a bound.
            if any(m.flag_bits & _ENCRYPTED or m.compress_type not in (ZIP_STORED, ZIP_DEFLATED) for m in members):
                raise InputError(
                    _("The archive has a password or an unusual compression. Make an ordinary zip file."), file=file
                )
            yield archive
    except (BadZipFile, zlib.error, EOFError, NotImplementedError, UnicodeDecodeError):
        raise InputError(_("The file is damaged or cut short. Save or copy it again."), file=file) from None


def unpack_zip(path: FilePath, folder: Path) -> list[Path]:
    """Unpack an archive into `folder` and return its files. Nothing that is already there is overwritten."""
    with open_zip(admit(path), path) as archive:
        targets = [(member, _target(member, folder, path)) for member in archive.infolist() if _is_content(member)]
        for member, target in targets:
            try:
                target.parent.mkdir(parents=True, exist_ok=True)
                with archive.open(member) as packed, target.open("xb") as unpacked:
                    shutil.copyfileobj(packed, unpacked)
            except OSError as error:
                raise InputError(
                    _(
                        "'{name}' cannot be unpacked ({reason}). Check for repeated names and for free disk space.",
                        name=_name(member),
                        reason=error.strerror,
                    ),
                    file=path,
                ) from None
    return [target for _member, target in targets]


def _is_content(member: ZipInfo) -> bool:
    name = _name(member)
    return bool(name) and not name.endswith(("/", ".DS_Store")) and "__MACOSX/" not in name


def _name(member: ZipInfo) -> str:
    name = member.filename
    if not member.flag_bits & _UTF8_NAME and not name.isascii():
        stored = name.encode("cp437", "replace")
        try:
            name = stored.decode("utf-8")
        except UnicodeDecodeError:
            name = stored.decode("cp720")  # the code page in which Persian Windows names zip members
    return name.replace("\\", "/")


def _target(member: ZipInfo, folder: Path, file: FilePath) -> Path:
    name = PurePosixPath(_name(member))
    odd = any(not part.strip(". ") or ":" in part or _WINDOWS_DEVICE.fullmatch(part) for part in name.parts)
    if (
        odd
        or name.is_absolute()
        or stat.S_ISLNK(member.external_attr >> 16)
        or not (folder / name).resolve().is_relative_to(folder.resolve())
    ):
        raise InputError(
            _("The member '{name}' is a link or points outside the archive. Zip the files themselves.", name=name),
            file=file,
        )
    return folder / name
