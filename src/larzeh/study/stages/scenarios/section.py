"""The keys of one [[scenarios]] table."""

from pathlib import Path
from typing import Literal, Self

from pydantic import Field, model_validator

from larzeh.geo.surface import TraceAt
from larzeh.study.section import Section
from larzeh.study.stages.sites.section import WhereKey, one_of, refuse_idle_keys


class ScenarioSection(Section):
    """One fault typed out, or a layer of faults. Beside a layer, the other keys fill what its features lack."""

    name: str | None = Field(default=None, min_length=1)
    name_fa: str | None = Field(default=None, min_length=1)
    trace: list[tuple[float, float]] | None = Field(default=None, min_length=2)
    file: Path | None = None
    layer: str | None = None
    crs: str | int | None = None
    where: WhereKey | None = None
    trace_at: TraceAt = "top_edge"
    magnitude: float | None = Field(default=None, ge=3, le=9.5)
    magnitude_type: Literal["Mw", "Ms"] = "Mw"
    dip: float | None = Field(default=None, gt=0, le=90)
    dip_direction: str | float | None = None
    rake: float | None = Field(default=None, ge=-180, le=360)
    top_km: float | None = Field(default=None, ge=0, le=200)
    width_km: float | None = Field(default=None, gt=0, le=300)
    bottom_km: float | None = Field(default=None, gt=0, le=300)
    hypocentre: tuple[float, float, float] | None = None
    illustrative: bool = False

    @model_validator(mode="after")
    def _keys_agree(self) -> Self:
        partners: dict[str, tuple[str, ...]] = dict.fromkeys(("layer", "crs", "where"), ("file",))
        refuse_idle_keys(self, one_of(self, "trace", "file"), partners | {"hypocentre": ("trace",)})
        return self
