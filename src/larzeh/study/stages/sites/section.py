"""The keys of [sites]."""

from pathlib import Path
from typing import Annotated, Literal, Self

from pydantic import Field, field_validator, model_validator

from larzeh.errors import InputError
from larzeh.i18n import _
from larzeh.io.numbers import parse_number
from larzeh.io.sections import CrsKey, Section, SheetOrLayer
from larzeh.study.code import CodeSection

# Wide enough for any ground, and narrow enough to catch km/s, cm/s, and a basin depth in metres.
LEAST_VS30, GREATEST_VS30 = 50, 4000
GREATEST_Z2PT5_KM = 15

Vs30 = Annotated[float, Field(ge=LEAST_VS30, le=GREATEST_VS30)]
WhereKey = dict[str, str | int | float | list[str | int | float]]


def one_of(section: Section, *keys: str) -> str:
    """Which one of these keys the section has."""
    given = [key for key in keys if key in section.model_fields_set]
    if len(given) != 1:
        raise InputError(_("Give one, and only one, of these keys: {keys}.", keys=", ".join(keys)))
    return given[0]


def refuse_idle_keys(section: Section, chosen: str, partners: dict[str, tuple[str, ...]]) -> None:
    """Refuse a key that would do nothing beside `chosen`, since the user believes that it does something."""
    for key, useful_with in partners.items():
        if key in section.model_fields_set and chosen not in useful_with:
            raise InputError(_("This key has no effect beside '{other}'. Remove it.", other=chosen), key=key)


class Vs30Source(Section):
    """A file that says what Vs30 is where."""

    polygons: Path | None = None
    raster: Path | None = None
    points: Path | None = None
    boreholes: Path | None = None
    layer: SheetOrLayer = None
    crs: CrsKey = None
    column: str | None = None
    band: int = Field(default=1, ge=1)
    holds: Literal["vs30", "tehran_soil_type"] = "vs30"
    correlations: list[str] | None = Field(default=None, min_length=1)
    within_km: float = Field(default=2.0, gt=0, le=100)
    elsewhere: Vs30 | None = None
    synthetic: bool = False

    @property
    def kind(self) -> str:
        return one_of(self, "polygons", "raster", "points", "boreholes")

    @property
    def path(self) -> Path:
        return Path(getattr(self, self.kind))

    @model_validator(mode="after")
    def _keys_agree(self) -> Self:
        partners = {
            "layer": ("polygons", "points", "boreholes"),
            "column": ("polygons", "points"),
            "band": ("raster",),
            "holds": ("polygons", "points", "raster"),
            "correlations": ("boreholes",),
            "within_km": ("points", "boreholes"),
        }
        refuse_idle_keys(self, self.kind, partners)
        return self


class SitesSection(Section):
    """A table of sites, a boundary with a cell size, or one site."""

    file: Path | None = None
    boundary: Path | None = None
    cell_m: float | None = Field(default=None, gt=0, le=200_000)
    layer: SheetOrLayer = None
    crs: CrsKey = None
    where: WhereKey | None = None
    id: str | int = "1"
    lon: float | None = None
    lat: float | None = None
    vs30: Vs30 | Vs30Source | None = None
    z2pt5: float | None = Field(default=None, ge=0, le=GREATEST_Z2PT5_KM)
    code: CodeSection | None = None
    spectra: list[str | int] = Field(default=[], max_length=12)

    @field_validator("vs30", mode="before")
    @classmethod
    def _read_typed_number(cls, given: object) -> object:
        return parse_number(given) if isinstance(given, str) else given

    @model_validator(mode="after")
    def _keys_agree(self) -> Self:
        chosen = one_of(self, "file", "boundary", "lon")
        partners: dict[str, tuple[str, ...]] = dict.fromkeys(("layer", "crs", "where"), ("file", "boundary"))
        refuse_idle_keys(self, chosen, partners | {"cell_m": ("boundary",), "lat": ("lon",), "id": ("lon",)})
        needed = {"boundary": "cell_m", "lon": "lat"}.get(chosen)
        if needed and getattr(self, needed) is None:
            raise InputError(_("A value is missing. Add it."), key=needed)
        return self
