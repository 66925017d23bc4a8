"""Values of a GeoTIFF or an Esri ASCII grid at given places."""

import re
import shutil
import warnings
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from larzeh.arrays import Floats
from larzeh.errors import InputError, located
from larzeh.i18n import _
from larzeh.io import limits
from larzeh.io.coordinates import parse_crs
from larzeh.io.files import FilePath, admit, read_text

_TIFF_SIGNATURES = (b"II*\x00", b"MM\x00*", b"II+\x00", b"MM\x00+")
_WINDOW_CELLS = 1024


def sample_raster(
    path: FilePath, lon: ArrayLike, lat: ArrayLike, band: int = 1, crs: str | int | None = None
) -> Floats:
    """The value of the cell that holds each WGS84 place; NaN outside the raster and where it has no data.

    `crs` serves a raster that states none.
    """
    import rasterio
    from rasterio.errors import NotGeoreferencedWarning, RasterioError

    found = admit(path)
    with found.open("rb") as stream:
        head = stream.read(16)
    # The driver is fixed by the content: left to itself GDAL would open a VRT, which can name any file or address.
    if head.startswith(_TIFF_SIGNATURES):
        driver = "GTiff"
    elif re.match(rb"\s*ncols\s", head, re.IGNORECASE):
        driver = "AAIGrid"
    else:
        raise InputError(_("This is no raster that can be read. Export it as GeoTIFF."), file=path)
    with TemporaryDirectory(prefix="larzeh-", ignore_cleanup_errors=True) as folder, warnings.catch_warnings():
        warnings.simplefilter("ignore", NotGeoreferencedWarning)
        # In a folder of its own, GDAL finds no overview or mask file to follow.
        copy = Path(shutil.copyfile(found, Path(folder) / "raster.tif"))
        if found.with_suffix(".tfw").exists():
            shutil.copyfile(admit(found.with_suffix(".tfw")), copy.with_suffix(".tfw"))
        try:
            with located(file=path), rasterio.open(copy, driver=driver) as raster:
                stated = raster.crs.to_wkt() if raster.crs else None
                if stated is None and found.with_suffix(".prj").exists():
                    stated = read_text(found.with_suffix(".prj"))
                _check(raster, band)
                x, y = _in_raster_system(raster, np.ravel(lon), np.ravel(lat), stated or crs)
                return _sample(raster, band, x, y).reshape(np.shape(lon))
        except RasterioError:
            raise InputError(_("The file is damaged or cut short. Save or copy it again."), file=path) from None


def _check(raster: Any, band: int) -> None:
    if not 1 <= band <= raster.count:
        raise InputError(_("There is no band {band}. Choose one from 1 to {count}.", band=band, count=raster.count))
    if raster.transform.is_identity or raster.transform.is_degenerate:
        raise InputError(_("The raster does not say where it lies. Export it as a georeferenced GeoTIFF."))
    height, width = raster.block_shapes[band - 1]
    if height * width * raster.count > limits.RASTER_BLOCK_CELLS:
        raise InputError(_("The raster is stored in blocks too large to read. Export it as a tiled GeoTIFF."))


def _in_raster_system(raster: Any, lon: Any, lat: Any, crs: str | int | None) -> tuple[Floats, Floats]:
    from pyproj import Transformer

    if crs is None:
        if max(map(abs, raster.bounds)) > 361:
            raise InputError(
                _("The raster is not in degrees and states no coordinate system (CRS). Export it with one.")
            )
        return lon.astype(np.float64), lat.astype(np.float64)
    x, y = Transformer.from_crs("EPSG:4326", parse_crs(crs), always_xy=True).transform(lon.tolist(), lat.tolist())
    return np.array(x), np.array(y)


def _sample(raster: Any, band: int, x: Floats, y: Floats) -> Floats:
    """Read only the windows that hold places, so that memory does not grow with the raster."""
    inverse = ~raster.transform
    with np.errstate(invalid="ignore"):
        across = np.floor(inverse.a * x + inverse.b * y + inverse.c)
        down = np.floor(inverse.d * x + inverse.e * y + inverse.f)
    inside = np.flatnonzero((across >= 0) & (across < raster.width) & (down >= 0) & (down < raster.height))
    columns, rows = across[inside].astype(np.int64), down[inside].astype(np.int64)
    windows = rows // _WINDOW_CELLS * raster.width + columns // _WINDOW_CELLS
    order = np.argsort(windows)
    values = np.full(len(x), np.nan)
    for group in np.split(order, np.flatnonzero(np.diff(windows[order])) + 1) if len(order) else []:
        row, column = rows[group], columns[group]
        cells = raster.read(band, window=((row.min(), row.max() + 1), (column.min(), column.max() + 1)), masked=True)
        values[inside[group]] = cells[row - row.min(), column - column.min()].astype(np.float64).filled(np.nan)
    values[~np.isfinite(values)] = np.nan
    values *= raster.scales[band - 1]
    values += raster.offsets[band - 1]
    return values
