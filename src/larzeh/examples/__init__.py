"""The example studies. Each is a folder here."""

import shutil
from pathlib import Path

from larzeh.errors import InputError, suggest
from larzeh.i18n import _

EXAMPLES = ("tehran-shaking", "ardabil-spectrum", "tehran-collapse", "qazvin-survey", "tehran-parcels")


def example_folder(name: str) -> Path:
    if name not in EXAMPLES:
        raise InputError(_("There is no example called '{name}'.", name=name) + " " + suggest(name, EXAMPLES))
    return Path(__file__).parent / name


def copy_example(name: str, folder: Path) -> Path:
    """Copy an example's files into `folder`, replacing none that differs; return its study file."""
    home = example_folder(name)
    copies = {path: folder / path.relative_to(home) for path in sorted(home.rglob("*")) if path.is_file()}
    if any(path.is_file() for path in (folder, *folder.parents)):
        raise InputError(_("An example goes in a folder, but this is a file. Name a folder."), file=folder)
    for source, target in copies.items():
        if target.exists() and (target.is_dir() or target.read_bytes() != source.read_bytes()):
            raise InputError(_("The example would replace this file. Choose another folder."), file=target)
    for source, target in copies.items():
        target.parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(source, target)  # not its mode: the install folder may be read-only
    return folder / "study.toml"
