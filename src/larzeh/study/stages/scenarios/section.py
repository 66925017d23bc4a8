"""The keys of one [[scenarios]] table."""

from pathlib import Path
from typing import Annotated, Literal, Self

from pydantic import Field, field_validator, model_validator

from larzeh.errors import InputError, suggest
from larzeh.geo.surface import TraceAt
from larzeh.hazard.scaling import MAXIMUM_MAGNITUDES
from larzeh.i18n import _
from larzeh.io.numbers import parse_number
from larzeh.io.sections import CrsKey, Section
from larzeh.study.stages.sites.section import WhereKey, one_of, refuse_idle_keys


class ScenarioSection(Section):
    """One fault typed out, or a layer of faults. Beside a layer, the other keys fill what its features lack."""

    name: str | None = Field(default=None, min_length=1)
    name_fa: str | None = Field(default=None, min_length=1)
    trace: list[tuple[float, float]] | None = Field(default=None, min_length=2)
    file: Path | None = None
    layer: str | None = None
    crs: CrsKey = None
    where: WhereKey | None = None
    columns: dict[str, str] = Field(default_factory=dict)
    trace_at: TraceAt = "top_edge"
    magnitude: Annotated[float, Field(ge=3, le=9.5)] | str | None = None
    magnitude_type: Literal["Mw", "Ms"] = "Mw"
    dip: float | None = Field(default=None, gt=0, le=90)
    dip_direction: str | float | None = None
    rake: float | None = Field(default=None, ge=-180, le=360)
    top_km: float | None = Field(default=None, ge=0, le=200)
    width_km: float | None = Field(default=None, gt=0, le=300)
    bottom_km: float | None = Field(default=None, gt=0, le=300)
    hypocentre: tuple[float, float, float] | None = None
    synthetic: bool = False

    @field_validator("magnitude", mode="before")
    @classmethod
    def _number_or_relation(cls, given: object) -> object:
        if not isinstance(given, bool | str) or given in MAXIMUM_MAGNITUDES:
            return given
        try:
            return parse_number(str(given))
        except InputError:
            message = _("'{value}' is neither a magnitude nor a relation that gives one.", value=given)
            raise InputError(f"{message} {suggest(str(given), MAXIMUM_MAGNITUDES)}") from None

    @model_validator(mode="after")
    def _keys_agree(self) -> Self:
        partners: dict[str, tuple[str, ...]] = dict.fromkeys(("layer", "crs", "where", "columns"), ("file",))
        refuse_idle_keys(self, one_of(self, "trace", "file"), partners | {"hypocentre": ("trace",)})
        if isinstance(self.magnitude, str) and self.magnitude_type != "Mw":
            message = _("This key has no effect beside '{other}'. Remove it.", other=self.magnitude)
            raise InputError(message, key="magnitude_type")
        return self
