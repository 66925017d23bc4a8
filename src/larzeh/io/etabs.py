"""The two-column response spectrum that ETABS and SAP2000 import as a function from a file."""

from pathlib import Path

from larzeh.arrays import Floats


def write_etabs(path: Path, periods_s: Floats, sa_g: Floats) -> None:
    """Write a period and an acceleration in g on each line, with no header or byte-order mark to skip."""
    lines = (f"{period:.4f}\t{sa:.6f}\n" for period, sa in zip(periods_s, sa_g, strict=True))
    path.write_text("".join(lines), encoding="ascii", newline="\r\n")
