"""Coordinates as users give them, turned into WGS84 longitude and latitude or refused."""

import re
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from larzeh.arrays import Booleans, Floats
from larzeh.errors import InputError
from larzeh.i18n import _
from larzeh.notices import warn
from larzeh.text import plain_digits

if TYPE_CHECKING:
    from pyproj import CRS

# A box round Iran. Its ranges of longitude and latitude do not overlap, so a swap shows.
_IRAN_LON, _IRAN_LAT = (43.0, 64.0), (24.0, 41.0)
_NAMES_A_FILE = re.compile(r"(grids|file|init)\s*=(?!@null\b|epsg:)|PARAMETERFILE|GEOIDMODEL", re.IGNORECASE)


def parse_crs(text: str | int) -> "CRS":
    """A coordinate system from an EPSG code, a name like "UTM 39N", WKT or a PROJ string."""
    from pyproj import CRS
    from pyproj.exceptions import CRSError

    spelled = plain_digits(str(text)).strip()
    if zone := re.fullmatch(r"(?:wgs ?84\W*)?utm[\s_-]*(?:zone)?\s*(\d\d) ?n?", spelled, re.IGNORECASE):
        spelled = f"EPSG:326{zone[1]}"
    try:
        crs = None if _NAMES_A_FILE.search(spelled) else CRS.from_user_input(spelled)
    except CRSError:
        crs = None
    if crs is None or not (crs.is_geographic or crs.is_projected):
        raise InputError(
            _(
                "'{crs}' is not a known coordinate system. Give an EPSG code, such as EPSG:32639 for UTM zone 39N.",
                crs=spelled[:60],
            )
        )
    return crs


def to_wgs84(x: Floats, y: Floats, crs: "CRS") -> tuple[Floats, Floats]:
    from pyproj import Transformer
    from pyproj.exceptions import ProjError

    try:
        lon, lat = Transformer.from_crs(crs, "EPSG:4326", always_xy=True).transform(x.tolist(), y.tolist())
    except ProjError:
        return np.full_like(x, np.inf), np.full_like(y, np.inf)
    return np.array(lon), np.array(lat)


def not_degrees(lon: Floats, lat: Floats) -> Booleans:
    return ~((np.abs(lon) <= 180) & (np.abs(lat) <= 90))


def not_degrees_fault(lon: float, lat: float) -> str:
    if max(abs(lon), abs(lat)) > 1000:
        return _(
            "({x:.10g}, {y:.10g}) looks like metres (UTM), not degrees. Give longitude and latitude, or state the "
            'coordinate system, such as crs = "EPSG:32639" for UTM zone 39N.',
            x=lon,
            y=lat,
        )
    return _(
        "({x:.10g}, {y:.10g}) is no place: longitude lies within 180 degrees of zero and latitude within 90. "
        "Check their order.",
        x=lon,
        y=lat,
    )


def warn_if_swapped(lon: Floats, lat: Floats, label: str) -> None:
    swapped = (lat >= _IRAN_LON[0]) & (lat <= _IRAN_LON[1]) & (lon >= _IRAN_LAT[0]) & (lon <= _IRAN_LAT[1])
    if swapped.any():
        warn(
            _(
                "{label}: longitude and latitude look swapped in {count} of {total} points. The first has longitude "
                "{lon:g} and latitude {lat:g}, which lies in Iran only the other way round.",
                label=label,
                count=int(swapped.sum()),
                total=swapped.size,
                lon=lon[swapped][0],
                lat=lat[swapped][0],
            )
        )


def check_lon_lat(lon: ArrayLike, lat: ArrayLike, label: str) -> None:
    """Refuse coordinates that are not degrees, and warn of swapped ones. `label` is the key that holds them."""
    x, y = np.asarray(lon, dtype=np.float64).ravel(), np.asarray(lat, dtype=np.float64).ravel()
    wrong = not_degrees(x, y)
    if wrong.any():
        raise InputError(not_degrees_fault(x[wrong][0], y[wrong][0]), key=label)
    warn_if_swapped(x, y, label)
