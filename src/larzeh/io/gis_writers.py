"""Results as GeoPackage layers and GeoTIFF rasters."""

import errno
import re
import shutil
import threading
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from itertools import chain
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from larzeh.arrays import Booleans, Objects
from larzeh.io.grids import cell_text

Piece = tuple[pd.DataFrame, Objects]  # some rows of a layer, and their shapes

# Each piece of a layer is a commit. A run that fails drops its files, so none need outlast a power cut.
_QUICK_COMMITS = {"OGR_SQLITE_SYNCHRONOUS": "OFF", "OGR_SQLITE_JOURNAL": "MEMORY", "OGR_SQLITE_CACHE": "32"}
_settings_lock = threading.Lock()
_NODATA = -9999.0
_GEOMETRY_TYPES = {0: "Point", 1: "LineString", 3: "Polygon", 4: "MultiPoint", 5: "MultiLineString", 6: "MultiPolygon"}


def write_layer(path: Path, name: str, frame: pd.DataFrame, geometry: Objects) -> None:
    """Add a layer of WGS84 shapes, one for each row, to a GeoPackage; one of the same name is replaced."""
    write_layer_pieces(path, name, [(frame, geometry)])


def write_layer_pieces(path: Path, name: str, pieces: Iterable[Piece], every_shape: Objects | None = None) -> None:
    """`write_layer` for rows that come a few at a time. Give `every_shape` if the first piece may lack a kind."""
    if "!" in str(path.absolute()) or ";" in path.name:  # pyogrio would take the path for an address in an archive
        with TemporaryDirectory(prefix="larzeh-") as folder:
            copy = Path(folder) / "layers.gpkg"
            if path.exists():
                shutil.copyfile(path, copy)
            _write_layer(copy, name, pieces, every_shape)
            shutil.copyfile(copy, path)
    else:
        _write_layer(path, name, pieces, every_shape)


def _write_layer(path: Path, name: str, pieces: Iterable[Piece], every_shape: Objects | None) -> None:
    import shapely
    from pyogrio.errors import DataLayerError, DataSourceError
    from pyogrio.raw import write

    kind: dict[str, Any] = {}
    for number, (frame, geometry) in enumerate(pieces):
        if len(frame) != len(geometry):
            raise ValueError(f"The layer {name} has {len(frame)} rows and {len(geometry)} shapes.")
        kind = kind or _layer_kind(geometry if every_shape is None else every_shape)
        taken: set[str] = set()
        fields = [_unique_name(str(column), taken) for column in frame.columns]
        columns = [_field(column) for _name, column in frame.items()]
        try:
            with _quick_commits():
                write(
                    path.absolute(),
                    shapely.to_wkb(geometry, output_dimension=2),
                    [values for values, _missing in columns],
                    fields,
                    field_mask=[missing for _values, missing in columns],
                    layer=re.sub(r"^(?=gpkg|sqlite_|rtree_|\W)", "layer_", name, flags=re.IGNORECASE),
                    driver="GPKG",
                    crs="EPSG:4326",
                    append=number > 0,
                    # Version 1.4 makes the QGIS releases in common use warn on opening.
                    dataset_options={"VERSION": "1.3"},
                    layer_options={"FID": _unique_name("fid", taken), "GEOMETRY_NAME": _unique_name("geom", taken)},
                    **kind,
                )
        except (DataSourceError, DataLayerError) as error:
            raise OSError(errno.ENOSPC if "full" in str(error) else errno.EIO, str(error), str(path)) from error


@contextmanager
def _quick_commits() -> Iterator[None]:
    """GDAL's settings belong to the whole process, so they are put back."""
    from pyogrio import get_gdal_config_option, set_gdal_config_options

    with _settings_lock:
        before = {name: get_gdal_config_option(name) for name in _QUICK_COMMITS}
        set_gdal_config_options(_QUICK_COMMITS)
        try:
            yield
        finally:
            set_gdal_config_options(before)


def _layer_kind(geometry: Objects) -> dict[str, Any]:
    import shapely

    kinds = {_GEOMETRY_TYPES.get(kind, "Unknown") for kind in np.unique(shapely.get_type_id(geometry)) if kind >= 0}
    one_family = len({kind.removeprefix("Multi") for kind in kinds}) == 1
    return {
        "geometry_type": max(kinds, key=len) if one_family else "Unknown",
        "promote_to_multi": one_family and len(kinds) > 1,
    }


def _unique_name(name: str, taken: set[str]) -> str:
    """SQLite does not tell upper from lower case in the names of fields."""
    stem = re.sub(r"[\x00-\x1f]", " ", name).strip() or "field"
    name, copy = stem, 1
    while name.lower() in taken:
        copy += 1
        name = f"{stem}_{copy}"
    taken.add(name.lower())
    return name


def _field(column: pd.Series) -> tuple[NDArray[Any], Booleans | None]:
    """A column's values in a type that GDAL has, and which of them are missing."""
    if column.dtype == object:
        column = column.convert_dtypes()
    missing = column.isna().to_numpy()
    dtype = {"b": np.bool_, "i": np.int64, "u": np.int64, "f": np.float64}.get(column.dtype.kind)
    if dtype is not None:
        return column.to_numpy(dtype=dtype, na_value=0), missing if missing.any() else None
    if isinstance(column.dtype, np.dtype) and column.dtype.kind == "M":
        texts = np.datetime_as_string(column.to_numpy(), unit="s").astype(object)
    elif isinstance(column.dtype, pd.StringDtype):
        texts = column.to_numpy(dtype=object, copy=True)
    else:
        texts = np.array([cell_text(value) for value in column.tolist()], dtype=object)
    texts[missing] = None
    return texts, None


def write_raster(
    path: Path,
    bands: Mapping[str, ArrayLike],
    west_m: float,
    north_m: float,
    cell_m: float,
    crs: Any,
    as_grid: Callable[[ArrayLike], NDArray[Any]] = np.asarray,
) -> None:
    """Write named bands of one shape as a GeoTIFF. Row 0 is the northernmost; NaN becomes no data.

    `as_grid` lays out a band's values. The grids are made one by one, as they are written.
    """
    from rasterio.crs import CRS
    from rasterio.io import MemoryFile
    from rasterio.transform import Affine

    grids = (as_grid(band).astype(np.float32) for band in bands.values())
    first = next(grids)
    height, width = first.shape
    # GDAL only logs a full disk, so Python writes the bytes.
    with MemoryFile() as memory:
        with memory.open(
            driver="GTiff",
            count=len(bands),
            height=height,
            width=width,
            dtype="float32",
            nodata=_NODATA,
            crs=CRS.from_user_input(crs),
            transform=Affine(cell_m, 0, west_m, 0, -cell_m, north_m),
            compress="deflate",
            interleave="band",
        ) as raster:
            for number, values in enumerate(chain([first], grids), 1):
                values[~np.isfinite(values)] = _NODATA
                raster.write(values, number)
            raster.descriptions = tuple(bands)
        Path(path).write_bytes(memory.getbuffer())
