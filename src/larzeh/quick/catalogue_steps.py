"""The options that `larzeh catalogue` shares with a study's [catalogue] section."""

import math
from itertools import pairwise
from pathlib import Path
from typing import Any, Literal, Self, get_args

import numpy as np
from pydantic import Field, field_validator, model_validator

from larzeh.errors import InputError, suggest
from larzeh.hazard.catalogue_cleaning import DUPLICATE_KM, DUPLICATE_S, Circle, Cleaning, Polygon
from larzeh.hazard.catalogue_fit import FitSettings
from larzeh.hazard.catalogue_magnitudes import Conversion
from larzeh.hazard.completeness import CompleteSince
from larzeh.hazard.max_magnitude import Estimator
from larzeh.hazard.recurrence import Method
from larzeh.i18n import _
from larzeh.io.coordinates import check_lon_lat
from larzeh.io.dates import Calendar
from larzeh.io.numbers import parse_number
from larzeh.io.sections import CrsKey, Section
from larzeh.text import fold


class FileOptions(Section):
    sheet: str | None = None
    calendar: Calendar = "auto"
    magnitude_type: str | None = None


class _Relation(Section):
    type: str = Field(min_length=1)
    slope: float = Field(gt=0, le=3)
    intercept: float = Field(ge=-10, le=10)
    range: tuple[float, float] | None = None

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if self.range and self.range[0] >= self.range[1]:
            raise InputError(_("Give the lower limit first."), key="range")
        return self


class _Since(Section):
    year: float = Field(ge=-5000, le=2200)
    magnitude: float = Field(ge=0, le=9.5)


class Steps(Section):
    centre: tuple[float, float] | None = None
    radius_km: float | None = Field(default=None, gt=0, le=3000)
    polygon: list[tuple[float, float]] | Path | None = None
    crs: CrsKey = None
    max_depth_km: float | None = Field(default=None, gt=0, le=800)
    duplicate_s: float = Field(default=DUPLICATE_S, gt=0, le=86_400)
    duplicate_km: float = Field(default=DUPLICATE_KM, gt=0, le=1000)
    conversions: list[_Relation] = Field(default_factory=list)
    decluster: Literal["gardner_knopoff", "uhrhammer", "none"] = "gardner_knopoff"
    foreshocks: bool = True
    min_magnitude: float | None = Field(default=None, ge=0, le=9)
    completeness: list[_Since] = Field(default_factory=list)
    historical: _Since | None = None
    end_year: float | None = Field(default=None, ge=1500, le=2200)
    fit: list[Method] = Field(default=list(FitSettings.methods))
    max_magnitude: float | Estimator = FitSettings.max_magnitude
    largest_magnitude_sd: float = Field(default=FitSettings.largest_magnitude_sd, ge=0, le=1)

    @field_validator("fit", mode="before")
    @classmethod
    def _one_method(cls, given: Any) -> Any:
        return [given] if isinstance(given, str) else given

    @field_validator("max_magnitude", mode="before")
    @classmethod
    def _number_or_estimator(cls, given: Any) -> Any:
        if given in get_args(Estimator):
            return given
        if isinstance(given, str) and given[:1].isalpha():
            raise InputError(
                _("{value!r} is not allowed here.", value=given) + " " + suggest(given, get_args(Estimator))
            )
        value = parse_number(str(given))
        if not 0 < value <= 10:
            raise InputError(_("{value:g} is not a possible magnitude. Give Mmax in Mw.", value=value))
        return value

    @model_validator(mode="after")
    def _agree(self) -> Self:
        if (self.centre is None) != (self.radius_km is None):
            raise InputError(_("Give both {first} and {second}, or neither.", first="centre", second="radius_km"))
        if self.centre is not None and self.polygon is not None:
            raise InputError(_("Give either {first} or {second}.", first="centre", second="polygon"))
        ranges = sorted((fold(each.type), *(each.range or (-math.inf, math.inf))) for each in self.conversions)
        for (kind, _low, high), (next_kind, low, _high) in pairwise(ranges):
            if kind == next_kind and low < high:
                message = _("Two relations for {type} overlap. Give each its own range.", type=kind)
                raise InputError(message, key="conversions")
        return self

    def cleaning(self) -> Cleaning:
        relations = (
            Conversion(each.type, each.slope, each.intercept, *(each.range or (-math.inf, math.inf)))
            for each in self.conversions
        )
        return Cleaning(
            region=self._region(),
            max_depth_km=self.max_depth_km,
            conversions=tuple(relations),
            windows=None if self.decluster == "none" else self.decluster,
            foreshocks=self.foreshocks,
            duplicate_s=self.duplicate_s,
            duplicate_km=self.duplicate_km,
        )

    def fitting(self) -> FitSettings:
        return FitSettings(
            methods=tuple(dict.fromkeys(self.fit)),
            min_magnitude=self.min_magnitude,
            completeness=tuple(CompleteSince(each.magnitude, each.year) for each in self.completeness),
            historical=CompleteSince(self.historical.magnitude, self.historical.year) if self.historical else None,
            end_year=self.end_year,
            max_magnitude=self.max_magnitude,
            largest_magnitude_sd=self.largest_magnitude_sd,
        )

    def _region(self) -> Circle | Polygon | None:
        if self.centre is not None and self.radius_km is not None:
            check_lon_lat(*self.centre, "centre")
            return Circle(*self.centre, self.radius_km)
        return None if self.polygon is None else _polygon(self.polygon, self.crs)


def _polygon(given: list[tuple[float, float]] | Path, crs: str | None) -> Polygon:
    import shapely

    from larzeh.io.layers import read_layer

    if isinstance(given, Path):
        shapes = np.asarray(read_layer(given, kind="polygon", crs=crs).geometry)
        shape = shapely.union_all(shapely.make_valid(shapes))
    else:
        check_lon_lat([lon for lon, _lat in given], [lat for _lon, lat in given], "polygon")
        shape = shapely.Polygon(given if len(given) > 2 else None)
    if shape.geom_type != "Polygon" or shape.is_empty or not shape.is_valid or shape.interiors:
        message = _("The region must be one polygon with no holes, whose outline does not cross itself. Redraw it.")
        raise InputError(message, key="polygon")
    return Polygon(np.array(shape.exterior.coords)[:-1])
