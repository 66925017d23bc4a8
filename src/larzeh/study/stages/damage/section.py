"""The keys of [damage]."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from larzeh.damage.performance import Method
from larzeh.errors import InputError
from larzeh.i18n import _
from larzeh.io.sections import Section

_Weights = list[float] | None


class TreeSection(Section):
    """A level whose weights are not given has equal ones."""

    rupture_positions: list[Annotated[float, Field(ge=0, le=1)]] | None = Field(default=None, min_length=1)
    position_weights: _Weights = None
    rupture_length_km: float | None = Field(default=None, gt=0, le=1000)
    sigmas: list[Annotated[float, Field(ge=-3, le=3)]] = Field(default=[0.0], min_length=1)
    sigma_weights: _Weights = None
    weaker_soil_weight: float = Field(default=0.0, ge=0, le=1)
    capacity_factors: list[Annotated[float, Field(ge=0.1, le=10)]] | None = Field(default=None, min_length=1)
    capacity_weights: _Weights = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.rupture_positions is None and (self.rupture_length_km or self.position_weights):
            raise InputError(_("A value is missing. Add it."), key="rupture_positions")
        return self


class RetrofitSection(Section):
    name: str | None = None
    type: str
    code_level: Literal["pre", "low", "moderate", "high"] | None = None
    new_type: str | None = None
    cost_per_m2: float | None = Field(default=None, gt=0)

    @model_validator(mode="after")
    def _check(self) -> Self:
        if not (self.code_level or self.new_type):
            raise InputError(_("Give the retrofit a new code_level, a new_type, or both."))
        return self


class DamageSection(Section):
    scenarios: list[str] | None = Field(default=None, min_length=1)
    method: Method = "capacity_spectrum"
    tree: TreeSection = TreeSection()
    displaced_share: float | None = Field(default=None, ge=0, le=1)
    hazard_magnitude: float = Field(default=7.0, ge=4, le=9.5)
    retrofits: list[RetrofitSection] = Field(default_factory=list)
    budget: float | None = Field(default=None, ge=0)
    budget_time: Literal["night", "day"] = "night"
