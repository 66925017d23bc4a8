"""Accelerograms written out for other programs."""

from pathlib import Path

import numpy as np

from larzeh.records.motion import Motion


def write_motion(motion: Motion, path: Path) -> None:
    """Time and acceleration under one header line, which ETABS, SAP2000, Excel and larzeh itself can all read."""
    quantity = "synthetic " * motion.synthetic + "vertical " * motion.vertical + "acceleration"
    separator = "," if path.suffix.lower() == ".csv" else "\t"
    rows = np.column_stack([motion.times_s, motion.acceleration_g])
    with path.open("w", encoding="ascii", newline="\r\n") as file:
        np.savetxt(file, rows, ("%.7f", "%.6e"), separator, header=f"time (s){separator}{quantity} (g)", comments="")
