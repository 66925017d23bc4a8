"""Results as GeoPackage layers and GeoTIFF rasters."""

import errno
import re
import shutil
from collections.abc import Mapping
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from larzeh.arrays import Booleans, Objects
from larzeh.io.grids import cell_text

_NODATA = -9999.0
_GEOMETRY_TYPES = {0: "Point", 1: "LineString", 3: "Polygon", 4: "MultiPoint", 5: "MultiLineString", 6: "MultiPolygon"}


def write_layer(path: Path, name: str, frame: pd.DataFrame, geometry: Objects) -> None:
    """Add a layer of WGS84 shapes, one for each row, to a GeoPackage; one of the same name is replaced."""
    if "!" in str(path.absolute()) or ";" in path.name:  # pyogrio would take the path for an address in an archive
        with TemporaryDirectory(prefix="larzeh-") as folder:
            copy = Path(folder) / "layers.gpkg"
            if path.exists():
                shutil.copyfile(path, copy)
            _write_layer(copy, name, frame, geometry)
            shutil.copyfile(copy, path)
    else:
        _write_layer(path, name, frame, geometry)


def _write_layer(path: Path, name: str, frame: pd.DataFrame, geometry: Objects) -> None:
    import shapely
    from pyogrio.errors import DataLayerError, DataSourceError
    from pyogrio.raw import write

    if len(frame) != len(geometry):
        raise ValueError(f"The layer {name} has {len(frame)} rows and {len(geometry)} shapes.")
    kinds = {_GEOMETRY_TYPES.get(kind, "Unknown") for kind in np.unique(shapely.get_type_id(geometry)) if kind >= 0}
    one_family = len({kind.removeprefix("Multi") for kind in kinds}) == 1
    taken: set[str] = set()
    fields = [_unique_name(str(column), taken) for column in frame.columns]
    columns = [_field(column) for _name, column in frame.items()]
    try:
        write(
            path.absolute(),
            shapely.to_wkb(geometry, output_dimension=2),
            [values for values, _missing in columns],
            fields,
            field_mask=[missing for _values, missing in columns],
            layer=re.sub(r"^(?=gpkg|sqlite_|rtree_|\W)", "layer_", name, flags=re.IGNORECASE),
            driver="GPKG",
            geometry_type=max(kinds, key=len) if one_family else "Unknown",
            promote_to_multi=one_family and len(kinds) > 1,
            crs="EPSG:4326",
            # Version 1.4 makes the QGIS releases in common use warn on opening.
            dataset_options={"VERSION": "1.3"},
            layer_options={"FID": _unique_name("fid", taken), "GEOMETRY_NAME": _unique_name("geom", taken)},
        )
    except (DataSourceError, DataLayerError) as error:
        raise OSError(errno.ENOSPC if "full" in str(error) else errno.EIO, str(error), str(path)) from error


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
    else:
        texts = np.array([cell_text(value) for value in column.tolist()], dtype=object)
    texts[missing] = None
    return texts, None


def write_raster(
    path: Path, bands: Mapping[str, ArrayLike], west_m: float, north_m: float, cell_m: float, crs: Any
) -> None:
    """Write named bands of one shape as a GeoTIFF. Row 0 is the northernmost; NaN becomes no data."""
    from rasterio.crs import CRS
    from rasterio.io import MemoryFile
    from rasterio.transform import Affine

    values = np.stack([np.asarray(band, dtype=np.float32) for band in bands.values()])
    values[~np.isfinite(values)] = _NODATA
    count, height, width = values.shape
    # GDAL only logs a full disk, so Python writes the bytes.
    with MemoryFile() as memory:
        with memory.open(
            driver="GTiff",
            count=count,
            height=height,
            width=width,
            dtype="float32",
            nodata=_NODATA,
            crs=CRS.from_user_input(crs),
            transform=Affine(cell_m, 0, west_m, 0, -cell_m, north_m),
            compress="deflate",
            interleave="band",
        ) as raster:
            raster.write(values)
            raster.descriptions = tuple(bands)
        Path(path).write_bytes(memory.read())
