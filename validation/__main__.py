"""Runs every check and writes docs/validation.md. Exits 1 if one fails."""

import os
import sys
from importlib import import_module
from pathlib import Path

from larzeh.notices import collect_warnings
from validation.check import Check

ROOT = Path(__file__).resolve().parents[1]
AREAS = {
    "gmm": "Ground motion",
    "observations": "Recorded motions",
    "standard2800": "Standard 2800",
    "scenario": "Scenarios",
    "catalogue": "Catalogues",
    "hazard": "Hazard",
    "records": "Records",
    "site_response": "Site response",
    "site_spectrum": "Site spectrum",
    "damage": "Damage",
    "bam": "Bam 2003",
    "survey": "Surveys",
    "fault_zone": "Fault zones",
}
INTRODUCTION = """# Validation

Every comparison of larzeh with something outside it. `make validation` computes this table; do not edit it by hand.

A row with a limit is a check, and the command fails if it is exceeded. A row with none is a comparison: the difference
is reported, and no input was tuned to close it. Agreement with another program shows that a method is coded right, not
that it suits Iran; the recorded motions and Bam speak to that. See also [limits](limits.md).

| Area | What | Against | Measured | Limit | Result |
|---|---|---|---|---|---|
"""


def row(area: str, check: Check) -> str:
    result = "" if check.limit is None else "passes" if check.passed else "**FAILS**"
    cells = [area, check.subject, check.against, check.measured, check.limit_text, result]
    return "| " + " | ".join(cell.replace("|", "\\|") for cell in cells) + " |\n"


def main() -> None:
    shared = Path(os.environ.get("LARZEH_SHARED", ROOT.parent / "shared"))
    if not (shared / "data").is_dir():
        sys.exit(f"The table needs the real data, which are not in {shared}. Set LARZEH_SHARED.")
    found = []
    for module, area in AREAS.items():
        print(area, file=sys.stderr)
        with collect_warnings():
            found += [(area, check) for check in import_module(f"validation.{module}").checks(shared)]
    text = INTRODUCTION + "".join(row(area, check) for area, check in found)
    (ROOT / "docs" / "validation.md").write_text(text, encoding="utf-8", newline="\n")
    if failed := [check.subject for _area, check in found if not check.passed]:
        sys.exit("Failed: " + "; ".join(failed))


main()
