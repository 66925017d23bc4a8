"""Shapefiles and GeoPackages, read by GDAL from a private copy whose content has been checked.

The copy has a plain name and no neighbours, so GDAL can take it for no other format and opens nothing else.
"""

import codecs
import re
import shutil
import sqlite3
import warnings
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
import pyogrio
import shapely
from pyogrio.errors import DataLayerError, DataSourceError

from larzeh.errors import InputError, suggest
from larzeh.i18n import _, listed
from larzeh.io import limits
from larzeh.io.decoding import find_encoding
from larzeh.io.features import Features, unknown_format
from larzeh.io.files import admit, shapefile_sidecars, text_of
from larzeh.io.grids import grid_of_values
from larzeh.text import fold

_SPATIAL_INDEX = re.compile(r'CREATE VIRTUAL TABLE "?[^"(]+"? USING rtree\([\w ,]*\)', re.IGNORECASE)
_STANDARD_VIEWS = ("st_spatial_ref_sys", "spatial_ref_sys", "st_geometry_columns", "geometry_columns")


def read_shapefile(path: Path, file: str) -> Features:
    parts = {sidecar.suffix.lower(): sidecar for sidecar in shapefile_sidecars(path)}
    for suffix in (".shx", ".dbf"):
        if suffix not in parts:
            raise InputError(
                _(
                    "The shapefile's {suffix} file is missing. Keep its .shp, .shx, .dbf and .prj together.",
                    suffix=suffix,
                ),
                file=file,
            )
    with _private_folder(file) as folder:
        for suffix, source in ((".shp", path), (".shx", parts[".shx"]), (".dbf", parts[".dbf"])):
            shutil.copyfile(source, folder / f"layer{suffix}")
        # Latin-1 hands over the bytes as they are; a shapefile's own word on its encoding is often absent or wrong.
        headers, columns, geometry, _crs = _read(folder / "layer.shp", file, encoding="ISO-8859-1")
        if (
            int.from_bytes((folder / "layer.dbf").read_bytes()[4:8], "little")
            != (parts[".shx"].stat().st_size - 100) // 8
        ):
            raise InputError(_("The file is damaged or cut short. Save or copy it again."), file=file)
    texts = {*headers, *(value for column in columns if column.dtype == object for value in column if value)}
    stated = parts[".cpg"].read_bytes()[:40].decode("ascii", "ignore") if ".cpg" in parts else ""
    decoded = _decoded([text for text in texts if isinstance(text, str) and not text.isascii()], stated, file)
    columns = [[decoded.get(v, v) for v in column] if column.dtype == object else column for column in columns]
    grid = grid_of_values([decoded.get(header, header) for header in headers], columns, np.arange(len(geometry)) + 1)
    crs = text_of(parts[".prj"].read_bytes(), file).strip() if ".prj" in parts else None
    return Features(grid, geometry, crs or None)


def read_geopackage(path: Path, layer: str | None, kind: str | None, file: str) -> Features:
    with _private_folder(file) as folder:
        copy = Path(shutil.copyfile(path, folder / "layer.gpkg"))
        journal = path.with_name(path.name + "-wal")  # holds the latest edits while QGIS has the file open
        if journal.exists():
            shutil.copyfile(admit(journal), folder / "layer.gpkg-wal")
        _check_database(copy, file)
        shapes = {str(name): str(shape) for name, shape in pyogrio.list_layers(copy) if shape is not None}
        fitting = [name for name, shape in shapes.items() if kind and kind in shape.lower()]
        name = choose_layer(list(shapes) if layer is not None or not fitting else fitting, layer, file)
        headers, columns, geometry, crs = _read(copy, file, layer=name)
    grid = grid_of_values(headers, columns, np.arange(len(geometry)) + 1)
    return Features(grid, geometry, None if crs is None or "undefined" in crs[:60].lower() else crs)


def choose_layer(names: list[str], layer: str | None, file: str) -> str:
    if not names:
        raise unknown_format(file)
    if layer is None:
        if len(names) > 1:
            raise InputError(
                _("The file has several layers: {names}. Name one, or export it alone.", names=listed(names)), file=file
            )
        return names[0]
    for name in sorted(names, key=lambda name: name != layer):
        if fold(name) == fold(layer):
            return name
    raise InputError(_("There is no layer '{layer}'.", layer=layer) + " " + suggest(layer, names), file=file)


@contextmanager
def _private_folder(file: str) -> Iterator[Path]:
    with TemporaryDirectory(prefix="larzeh-", ignore_cleanup_errors=True) as folder, warnings.catch_warnings():
        warnings.filterwarnings("ignore", module="pyogrio")  # they name the copy, and concern measures and styles
        try:
            yield Path(folder)
        except (DataSourceError, DataLayerError, sqlite3.Error, UnicodeError):
            raise InputError(_("The file is damaged or cut short. Save or copy it again."), file=file) from None


def _read(path: Path, file: str, **options: str) -> tuple[list[str], list[Any], Any, str | None]:
    about = pyogrio.read_info(path, force_feature_count=True, **options)
    limits.check_table_size(about["features"], len(about["fields"]), file)
    meta, ids, shapes, columns = pyogrio.raw.read(
        path, force_2d=True, return_fids=True, datetime_as_string=True, **options
    )
    headers, columns = list(meta["fields"]), list(columns)
    if about["fid_column"] not in ("", "fid"):  # a GeoPackage may use the user's id as its key
        headers, columns = [about["fid_column"], *headers], [ids, *columns]
    return headers, columns, shapely.from_wkb(shapes, on_invalid="fix"), meta["crs"]


def _check_database(path: Path, file: str) -> None:
    """Views and virtual tables can make SQLite open other files, or compute without end."""
    with closing(sqlite3.connect(path)) as database:
        entries = database.execute("SELECT name, type, rootpage, sql FROM sqlite_master").fetchall()
        for name, kind, page, sql in entries:
            if kind == "view" and name in _STANDARD_VIEWS:
                database.execute(f"DROP VIEW {name}")
            elif kind == "view" or (kind == "table" and not page and not _SPATIAL_INDEX.fullmatch(sql or "")):
                raise InputError(
                    _("'{name}' is a view or a link to other data. Export the layer to a new GeoPackage.", name=name),
                    file=file,
                )
    if "gpkg_contents" not in {entry[0] for entry in entries}:
        raise unknown_format(file)


def _decoded(texts: list[str], stated: str, file: str) -> dict[str, str]:
    """The real text of each string that was read as Latin-1."""
    stored = [text.encode("latin-1") for text in texts]
    with suppress(UnicodeDecodeError):
        # A field of fixed width may end in the middle of a letter, which the incremental decoder lets pass.
        as_utf8 = [codecs.getincrementaldecoder("utf-8")().decode(data) for data in stored]
        if not texts or not "".join(as_utf8).isascii():
            return dict(zip(texts, as_utf8, strict=True))
    page = re.search(r"\b(125[013-8]|720)\b", stated.lower().replace("cp", ""))
    encoding = f"cp{page[1]}" if page else find_encoding(b"\n".join(sorted(stored)), file)
    return {text: data.decode(encoding, "replace") for text, data in zip(texts, stored, strict=True)}
