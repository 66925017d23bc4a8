"""Maximum and design fault displacement: clause 4 and appendix 1 of the guideline.

The relations are those of Wells and Coppersmith (1994), as the guideline prints them.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property

DEFAULT_RETURN_PERIOD = 475.0
DEFAULT_MIN_MAGNITUDE = 4.0
DEFAULT_SHEAR_MODULUS_PA = 3e10

# log10 D = intercept + slope log10 L, with D in m and L in km (clause 4-1).
MAXIMUM_RELATIONS = {
    "strike_slip": (-1.69, 1.16),
    "reverse": (-0.44, 0.42),
    "normal": (-1.98, 1.51),
}


@dataclass(frozen=True)
class DesignRelation:
    """log10 d = slope M + intercept, with d in m, and the magnitudes it was fitted to."""

    slope: float
    intercept: float
    min_magnitude: float
    max_magnitude: float

    def displacement_m(self, magnitude: float) -> float:
        """Evaluate the relation, inside its range or not."""
        return math.pow(10, self.slope * magnitude + self.intercept)


DESIGN_RELATIONS = {
    "strike_slip": DesignRelation(1.03, -7.03, 5.6, 8.1),
    "reverse": DesignRelation(0.29, -1.84, 5.4, 7.4),
    "normal": DesignRelation(0.89, -5.90, 5.2, 7.3),
    "any": DesignRelation(0.82, -5.46, 5.2, 8.1),
}


@dataclass(frozen=True)
class Fault:
    """A fault, and the assumptions under which appendix 1 is applied to it."""

    mechanism: str
    length_km: float
    width_km: float
    slip_mm_yr: float
    b: float
    max_magnitude: float
    return_period: float = DEFAULT_RETURN_PERIOD
    recurrence_law: str = "bounded"
    min_magnitude: float = DEFAULT_MIN_MAGNITUDE
    shear_modulus_pa: float = DEFAULT_SHEAR_MODULUS_PA

    @property
    def relation(self) -> DesignRelation:
        """The relation between magnitude and design displacement for this mechanism."""
        return DESIGN_RELATIONS[self.mechanism]

    @property
    def moment_rate_nm_yr(self) -> float:
        """Shear modulus x slip rate x length x width."""
        return self.shear_modulus_pa * self.slip_mm_yr * self.length_km * self.width_km * 1e3

    @property
    def a_value(self) -> float:
        """The Gutenberg-Richter a-value whose earthquakes release the moment rate.

        The moment rate is the integral, from Mmin to Mmax, of the incremental rate
        b ln(10) 10^(a - b M) times the moment 10^(1.5 M + 9.1) N m.
        """
        growth = (1.5 - self.b) * math.log(10)
        span = self.max_magnitude - self.min_magnitude
        integral = math.exp(growth * self.min_magnitude) * (math.expm1(growth * span) / growth if growth else span)
        return math.log10(self.moment_rate_nm_yr / (self.b * math.log(10) * integral)) - 9.1

    def annual_rate(self, magnitude: float) -> float:
        """Yearly rate of earthquakes above a magnitude, by the doubly bounded law."""
        share = math.pow(10, -self.b * magnitude) - math.pow(10, -self.b * self.max_magnitude)
        return math.pow(10, self.a_value) * max(share, 0.0)

    @cached_property
    def design_magnitude(self) -> float:
        """The magnitude that is exceeded once per return period.

        The plain law is N = 10^(a - b M); the doubly bounded one subtracts 10^(a - b Mmax).
        """
        share = math.pow(10, -self.a_value) / self.return_period
        if self.recurrence_law == "bounded":
            share += math.pow(10, -self.b * self.max_magnitude)
        return -math.log10(share) / self.b

    @property
    def in_range(self) -> bool:
        """Whether the design magnitude lies within its relation's range."""
        return self.relation.min_magnitude <= self.design_magnitude <= self.relation.max_magnitude

    @property
    def design_displacement_m(self) -> float:
        """The design displacement d at bedrock."""
        return self.relation.displacement_m(self.design_magnitude)

    @property
    def max_displacement_m(self) -> float | None:
        """The maximum displacement D at bedrock; clause 4-1 has none for mechanism `any`."""
        if self.mechanism not in MAXIMUM_RELATIONS:
            return None
        intercept, slope = MAXIMUM_RELATIONS[self.mechanism]
        return math.pow(10, intercept + slope * math.log10(self.length_km))

    def with_other_law(self) -> "Fault":
        """The same fault under the recurrence law that was not chosen."""
        other = "plain" if self.recurrence_law == "bounded" else "bounded"
        return replace(self, recurrence_law=other)


@dataclass(frozen=True)
class Displacement:
    """The displacements that a building is checked against.

    `fault` is kept for the report; `design_given` and `max_given` tell which figures came from
    the user instead. Where the dip or the rake is unknown, each component of the design
    displacement takes the greatest value that it could have.
    """

    bedrock_max_m: float
    bedrock_design_m: float
    cover_factor: float = 1.0
    dip: float | None = None
    rake: float | None = None
    fault: Fault | None = None
    max_given: bool = True
    design_given: bool = True

    @property
    def max_m(self) -> float:
        """D, after the correction for soil cover (clause 4-3)."""
        return self.bedrock_max_m * self.cover_factor

    @property
    def design_m(self) -> float:
        """d, after the correction for soil cover (clause 4-3)."""
        return self.bedrock_design_m * self.cover_factor

    @property
    def design_fault(self) -> Fault | None:
        """The fault, if the design displacement was computed from it."""
        return None if self.design_given else self.fault

    @property
    def direction_known(self) -> bool:
        """Whether the components are exact rather than upper bounds."""
        return self.dip is not None and self.rake is not None

    @cached_property
    def vertical_m(self) -> float:
        """The vertical part of d: d |sin rake| sin dip."""
        return self.design_m * _sine(self.rake) * _sine(self.dip)

    @cached_property
    def strike_slip_m(self) -> float:
        """The part of d along the strike: d |cos rake|."""
        return self.design_m * _cosine(self.rake)

    @cached_property
    def horizontal_m(self) -> float:
        """The horizontal part of d: the strike slip and the heave, d |sin rake| cos dip."""
        if self.rake is None:
            return self.design_m
        return math.hypot(self.strike_slip_m, self.design_m * _sine(self.rake) * _cosine(self.dip))

    def adjusted(self, cover_factor: float | None, return_period: float | None) -> "Displacement":
        """A zone's displacements under one parcel's own soil cover and return period, where it has them."""
        changed = self if cover_factor is None else replace(self, cover_factor=cover_factor)
        if return_period is None or self.design_fault is None:
            return changed
        fault = replace(self.design_fault, return_period=return_period)
        return replace(changed, fault=fault, bedrock_design_m=fault.design_displacement_m)


def fault_displacement(
    fault: Fault | None,
    *,
    max_m: float | None = None,
    design_m: float | None = None,
    cover_factor: float = 1.0,
    dip: float | None = None,
    rake: float | None = None,
) -> Displacement:
    """Take each bedrock displacement as given, or else compute it from the fault.

    >>> round(fault_displacement(Fault("reverse", 58, 22, 0.5, 1.0, 7.2)).design_m, 3)
    0.765
    """
    maximum = fault.max_displacement_m if fault and max_m is None else max_m
    design = fault.design_displacement_m if fault and design_m is None else design_m
    if maximum is None or design is None:
        raise ValueError("each displacement must be given or follow from the fault")
    return Displacement(maximum, design, cover_factor, dip, rake, fault, max_m is not None, design_m is not None)


def _sine(degrees: float | None) -> float:
    return 1.0 if degrees is None else round(abs(math.sin(math.radians(degrees))), 15)


def _cosine(degrees: float | None) -> float:
    return 1.0 if degrees is None else round(abs(math.cos(math.radians(degrees))), 15)
