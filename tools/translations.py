"""Keep the Persian catalogue in step with the source.

python tools/translations.py missing [PATH ...]    print untranslated messages as a JSON object to fill in
python tools/translations.py add AREA FILE.json    put {"English": "Persian"} pairs in locale/fa/AREA.po
python tools/translations.py prune [AREA ...]      drop entries that the source no longer uses, and repeats
"""

import ast
import json
import sys
import tomllib
from pathlib import Path
from string import Formatter

from babel.messages.catalog import Catalog
from babel.messages.extract import extract_from_file
from babel.messages.pofile import read_po, write_po

PACKAGE = Path(__file__).resolve().parents[1] / "src" / "larzeh"
FOLDER = PACKAGE / "locale" / "fa"
HEADER = 'msgid ""\nmsgstr ""\n"Language: fa\\n"\n"Content-Type: text/plain; charset=utf-8\\n"\n\n'


def messages_in(file: Path) -> list[object]:
    if file.suffix == ".py":
        # Not Babel's extractor, which passes over a call nested in another's arguments.
        calls = [node for node in ast.walk(ast.parse(file.read_bytes())) if isinstance(node, ast.Call) and node.args]
        marked = sorted(
            (call for call in calls if getattr(call.func, "id", "") in ("_", "N_")), key=lambda call: call.lineno
        )
        return [node.value for call in marked for node in _alternatives(call.args[0]) if isinstance(node, ast.Constant)]
    if file.suffix == ".html":
        return [entry[1] for entry in extract_from_file("jinja2.ext:babel_extract", file, keywords={"_": None})]
    if file.name == "study.toml":
        study = tomllib.loads(file.read_text(encoding="utf-8"))
        return [study.get("title"), study.get("description")]
    return []


def _alternatives(node: ast.expr) -> list[ast.expr]:
    return [*_alternatives(node.body), *_alternatives(node.orelse)] if isinstance(node, ast.IfExp) else [node]


def source_messages(paths: list[Path]) -> list[str]:
    """Every marked message under the paths, in the order met."""
    files = [file for path in paths for file in (sorted(path.rglob("*")) if path.is_dir() else [path])]
    return list(dict.fromkeys(message for file in files for message in messages_in(file) if isinstance(message, str)))


def fields(message: str) -> set[tuple[str, str | None]]:
    return {(name, spec) for _, name, spec, _ in Formatter().parse(message) if name is not None}


def read_area(path: Path) -> dict[str, str]:
    if not path.exists():
        return {}
    with path.open("rb") as file:
        return {str(entry.id): str(entry.string) for entry in read_po(file) if entry.id and entry.string}


def write_area(path: Path, pairs: dict[str, str]) -> None:
    catalog = Catalog(locale="fa")
    for english, persian in pairs.items():
        catalog.add(english, persian).flags.clear()
    with path.open("wb") as file:
        file.write(HEADER.encode())
        write_po(file, catalog, width=0, omit_header=True)


def translated() -> dict[str, str]:
    return {english: persian for path in sorted(FOLDER.glob("*.po")) for english, persian in read_area(path).items()}


def add(area: str, pairs: dict[str, str]) -> None:
    wrong = [english for english, persian in pairs.items() if not persian or fields(english) != fields(persian)]
    path = FOLDER / f"{area}.po"
    write_area(path, read_area(path) | {english: persian for english, persian in pairs.items() if english not in wrong})
    if wrong:
        sys.exit("Left out, as blank or with other {fields} than the English:\n" + "\n".join(wrong))


def prune(areas: list[str]) -> None:
    unclaimed = set(source_messages([PACKAGE]))
    for path in [FOLDER / f"{area}.po" for area in areas] or sorted(FOLDER.glob("*.po")):
        kept = {english: persian for english, persian in read_area(path).items() if english in unclaimed}
        unclaimed -= set(kept)
        write_area(path, kept)


def main() -> None:
    match sys.argv[1:]:
        case ["missing", *paths]:
            known = translated()
            messages = source_messages([Path(path) for path in paths] or [PACKAGE])
            print(
                json.dumps({message: "" for message in messages if message not in known}, indent=0, ensure_ascii=False)
            )
        case ["add", area, file]:
            add(area, json.loads(Path(file).read_text(encoding="utf-8")))
        case ["prune", *areas]:
            prune(areas)
        case _:
            sys.exit(__doc__)


if __name__ == "__main__":
    main()
