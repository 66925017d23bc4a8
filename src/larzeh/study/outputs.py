"""The files that a stage leaves in the run folder."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from larzeh.arrays import Floats

if TYPE_CHECKING:
    from pandas import DataFrame


@dataclass(frozen=True)
class TableOutput:
    """NAME.csv, and the frame that `larzeh.run` returns under NAME."""

    name: str
    frame: "DataFrame"

    def write(self, folder: Path) -> None:
        from larzeh.io.writers import write_csv

        write_csv(self.frame, folder / f"{self.name}.csv")


@dataclass(frozen=True)
class LayerOutput:
    """A layer of NAME.gpkg. `geometry` is a shapely array in WGS84, or a function that makes it when needed."""

    name: str
    frame: "DataFrame"
    geometry: Any
    layer: str = ""

    def write(self, folder: Path) -> None:
        from larzeh.io.gis_writers import write_layer

        geometry = self.geometry() if callable(self.geometry) else self.geometry
        write_layer(folder / f"{self.name}.gpkg", self.layer or self.name, self.frame, geometry)


@dataclass(frozen=True)
class RasterOutput:
    """NAME.tif, with row 0 of each band at the north."""

    name: str
    bands: Mapping[str, Floats]
    west_m: float
    north_m: float
    cell_m: float
    crs: str

    def write(self, folder: Path) -> None:
        from larzeh.io.gis_writers import write_raster

        path = _with_parents(folder / f"{self.name}.tif")
        write_raster(path, dict(self.bands), self.west_m, self.north_m, self.cell_m, self.crs)


@dataclass(frozen=True)
class FileOutput:
    """Any other file. `name` has its suffix, and may have a subfolder: "etabs/cell-1.txt"."""

    name: str
    writer: Callable[[Path], object]

    def write(self, folder: Path) -> None:
        self.writer(_with_parents(folder / self.name))


Output = TableOutput | LayerOutput | RasterOutput | FileOutput


def _with_parents(path: Path) -> Path:
    path.parent.mkdir(parents=True, exist_ok=True)
    return path


def file_stems(names: list[str]) -> list[str]:
    """Users' names made safe as file names on any system, and distinct even where letter case is ignored."""
    reserved = {"con", "prn", "aux", "nul", *(f"{port}{digit}" for port in ("com", "lpt") for digit in range(10))}
    taken: set[str] = set()
    stems = []
    for name in names:
        base = "".join(letter if letter.isalnum() or letter == "_" else "-" for letter in name).strip("-")[:60] or "_"
        stem, copy = base, 1
        while stem.lower() in taken or stem.lower() in reserved:
            copy += 1
            stem = f"{base}-{copy}"
        taken.add(stem.lower())
        stems.append(stem)
    return stems
