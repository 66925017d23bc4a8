"""The keys of [buildings]."""

from pathlib import Path
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from larzeh.damage.performance import MOST_DAMPING_PCT
from larzeh.errors import InputError
from larzeh.i18n import _
from larzeh.io.sections import CrsKey, Section, SheetOrLayer

Positive = Annotated[float, Field(gt=0)]
Fraction = Annotated[float, Field(ge=0, le=1)]
HazusCurves = Literal["hazus", "hazus_pga"]
State = Literal["slight", "moderate", "extensive", "complete"]


class CurvesSection(Section):
    """Lognormal curves from slight to complete damage. The measure "Sd" is the performance point in cm."""

    measure: str
    medians: list[Positive] = Field(min_length=4, max_length=4)
    betas: list[Annotated[float, Field(gt=0, le=3)]] = Field(min_length=4, max_length=4)


class CapacitySection(Section):
    yield_cm: Positive
    yield_g: float = Field(gt=0, le=5)
    ultimate_cm: Positive
    ultimate_g: float = Field(gt=0, le=10)


class TypeSection(Section):
    like: str | None = None
    fragility: CurvesSection | HazusCurves | None = None
    matrix: Path | None = None
    conversion: str | None = None
    capacity: CapacitySection | Annotated[list[CapacitySection], Field(min_length=1)] | None = None
    damping_pct: float | None = Field(default=None, ge=1, le=MOST_DAMPING_PCT)
    collapse_share: Fraction | None = None
    casualty_rates: dict[Literal[State, "collapse"], Annotated[list[Fraction], Field(min_length=4, max_length=4)]] = (
        Field(default_factory=dict)
    )

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.matrix and self.fragility:
            raise InputError(_("Give a matrix or fragility curves, not both."), key="matrix")
        if self.conversion and not self.matrix:
            raise InputError(_("A conversion is used only with a matrix. Add the matrix."), key="conversion")
        for state, rates in self.casualty_rates.items():
            if sum(rates) > 1 + 1e-9:
                message = _("The four rates sum to {total:g}, which is more than all the occupants.", total=sum(rates))
                raise InputError(message, key=f"casualty_rates.{state}")
        return self


class AreaPerPerson(Section):
    day: float | None = Field(default=None, ge=1)
    night: float | None = Field(default=None, ge=1)


class BuildingsSection(Section):
    file: Path
    synthetic: bool = False
    sheet: SheetOrLayer = None
    crs: CrsKey = None
    columns: dict[str, str] = Field(default_factory=dict)
    within_km: float = Field(default=2.0, ge=0)
    structures: dict[str, str] = Field(default_factory=dict)
    occupancy: str = "RES3"
    m2_per_person: AreaPerPerson = AreaPerPerson()
    value_per_m2: Positive | None = None
    currency: str = ""
    fragility: HazusCurves = "hazus"
    types: dict[str, TypeSection] = Field(default_factory=dict)
    mapping: Path | None = None
    fragility_model: Path | None = None
    fragility_states: dict[State, str] = Field(default_factory=dict)
    openquake_amounts: Literal["per_asset", "aggregated"] | None = None
