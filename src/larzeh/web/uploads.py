"""Saves uploaded files under their own names, and nowhere but in the given folder."""

import re
import shutil
from collections.abc import Sequence
from pathlib import Path

from starlette.datastructures import UploadFile

from larzeh.errors import InputError
from larzeh.i18n import _

# What Windows forbids, or takes for a device or a drive, is refused everywhere.
_BAD_NAME = re.compile(r'[\x00-\x1f<>:"|?*]|[. ]$|^$|^(con|prn|aux|nul|com\d|lpt\d)(\.|$)', re.IGNORECASE)
_LONGEST_NAME_BYTES = 240


def save_uploads(uploads: Sequence[UploadFile], folder: Path, key: str) -> list[Path]:
    """`key` names the field, for faults."""
    paths = []
    for upload in uploads:
        name = re.split(r"[/\\]", upload.filename or "")[-1]
        if _BAD_NAME.search(name) or len(name.encode(errors="replace")) > _LONGEST_NAME_BYTES:
            raise InputError(_("'{name}' cannot be used as a file's name. Rename the file.", name=name), key=key)
        path = folder / name
        if path.exists():
            raise InputError(_("Two of the files are called '{name}'. Rename one.", name=name), key=key)
        folder.mkdir(parents=True, exist_ok=True)
        with path.open("xb") as file:
            shutil.copyfileobj(upload.file, file)
        paths.append(path)
    return paths
