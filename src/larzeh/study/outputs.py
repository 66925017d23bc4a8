"""The files that a stage leaves in the run folder."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from larzeh.arrays import Floats, Objects

if TYPE_CHECKING:
    from pandas import DataFrame

    from larzeh.geo.mesh import Mesh
    from larzeh.io.gis_writers import Piece

# A shape takes about as much memory as this many values of a table do while they are written.
SHAPE_VALUES = 16


@dataclass(frozen=True)
class TableOutput:
    """NAME.csv, and the frame that `larzeh.run` returns under NAME."""

    name: str
    frame: "DataFrame"

    def write(self, folder: Path) -> None:
        from larzeh.io.writers import write_csv

        write_csv(self.frame, folder / f"{self.name}.csv")


@dataclass(frozen=True)
class LongTable:
    """A TableOutput that grows with the sites or buildings. `pieces` makes its rows, some at a time, when needed."""

    name: str
    pieces: Callable[[], Iterable["DataFrame"]]

    @property
    def frame(self) -> "DataFrame":
        import pandas as pd

        return pd.concat(self.pieces(), ignore_index=True)

    def write(self, folder: Path) -> None:
        from larzeh.io.writers import write_csv_pieces

        write_csv_pieces(self.pieces(), folder / f"{self.name}.csv")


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
class LongLayer:
    """A LayerOutput made as a LongTable is. `every_shape` is needed only where the shapes may differ in kind."""

    name: str
    pieces: Callable[[], Iterable["Piece"]]
    layer: str = ""
    every_shape: Objects | None = None

    def write(self, folder: Path) -> None:
        from larzeh.io.gis_writers import write_layer_pieces

        write_layer_pieces(folder / f"{self.name}.gpkg", self.layer or self.name, self.pieces(), self.every_shape)


@dataclass(frozen=True)
class RasterOutput:
    """NAME.tif. Each band has a value for each cell of the mesh, to which `offset` is added."""

    name: str
    bands: Mapping[str, Floats]
    mesh: "Mesh"
    offset: int = 0

    def write(self, folder: Path) -> None:
        from larzeh.io.gis_writers import write_raster

        path, mesh = _with_parents(folder / f"{self.name}.tif"), self.mesh
        write_raster(
            path,
            self.bands,
            mesh.west_m,
            mesh.north_m,
            mesh.cell_m,
            mesh.crs,
            lambda values: mesh.raster(values) + self.offset,
        )


@dataclass(frozen=True)
class FileOutput:
    """Any other file. `name` has its suffix, and may have a subfolder: "etabs/cell-1.txt"."""

    name: str
    writer: Callable[[Path], object]

    def write(self, folder: Path) -> None:
        self.writer(_with_parents(folder / self.name))


Output = TableOutput | LongTable | LayerOutput | LongLayer | RasterOutput | FileOutput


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
