"""Liquefaction triggering from the SPT (Boulanger & Idriss 2014) and the potential index (Iwasaki et al. 1978)."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from larzeh.i18n import N_
from larzeh.soil.borehole import Assumptions, Borehole, LogLayer, corrected_blows

ATMOSPHERE_KPA = 101.325
DENSEST_BLOWS = 37.0
DEEPEST_M = 34.0
INDEX_DEPTH_M = 20.0
THICKEST_SLICE_M = 2.0

STATUS_NAMES = {
    "liquefies": N_("liquefies"),
    "safe": N_("does not liquefy"),
    "too_dense": N_("too dense"),
    "clay_like": N_("clay-like"),
    "rock": N_("rock"),
    "above_water": N_("above the water table"),
    "too_deep": N_("below the method's range"),
    "no_test": N_("no blow count"),
}
POTENTIAL_NAMES = {
    "very_low": N_("very low"),
    "low": N_("low"),
    "high": N_("high"),
    "very_high": N_("very high"),
    "unknown": N_("unknown"),
}


@dataclass(frozen=True)
class Triggering:
    """The terms of FS = CRR MSF Ksigma / CSR. CRR and FS are infinite in soil too dense to liquefy."""

    overburden_factor: float
    clean_sand_blows: float
    stress_reduction: float
    stress_ratio: float
    resistance_ratio: float
    magnitude_factor: float
    confinement_factor: float

    @property
    def safety_factor(self) -> float:
        return self.resistance_ratio * self.magnitude_factor * self.confinement_factor / self.stress_ratio


@dataclass(frozen=True)
class Settings:
    """`equipment_factor` is the borehole-diameter factor times the sampler factor."""

    clay_like_plasticity_index: float = 7.0
    equipment_factor: float = 1.0


@dataclass(frozen=True)
class Slice:
    """A part of a layer, judged at its middle. `status` is a key of STATUS_NAMES."""

    layer: LogLayer
    top_m: float
    bottom_m: float
    status: str
    total_stress_kpa: float
    effective_stress_kpa: float
    n60: float | None = None
    triggering: Triggering | None = None


def triggering(
    *,
    depth_m: float,
    total_stress_kpa: float,
    effective_stress_kpa: float,
    n60: float,
    fines_pct: float,
    magnitude: float,
    pga_g: float,
) -> Triggering:
    """Compare the cyclic stress of a surface PGA with the soil's resistance, at one depth."""
    stress_atm = effective_stress_kpa / ATMOSPHERE_KPA
    fines = fines_pct + 0.01
    fines_blows = math.exp(1.63 + 9.7 / fines - (15.7 / fines) ** 2)
    blows, overburden = n60 + fines_blows, 1.0
    # CN depends on the corrected count. The iteration contracts, and is settled long before the last pass.
    for _pass in range(100):
        overburden = min(1.7, stress_atm ** -(0.784 - 0.0768 * math.sqrt(min(blows, 46))))
        blows = overburden * n60 + fines_blows
    alpha = -1.012 - 1.126 * math.sin(depth_m / 11.73 + 5.133)
    beta = 0.106 + 0.118 * math.sin(depth_m / 11.28 + 5.142)
    reduction = math.exp(alpha + beta * magnitude)
    resistance = math.inf
    if blows <= DENSEST_BLOWS:
        resistance = math.exp(blows / 14.1 + (blows / 126) ** 2 - (blows / 23.6) ** 3 + (blows / 25.4) ** 4 - 2.8)
    largest_scaling = min(2.2, 1.09 + (blows / 31.5) ** 2)
    confinement = min(0.3, 1 / (18.9 - 2.55 * math.sqrt(min(blows, DENSEST_BLOWS))))
    return Triggering(
        overburden_factor=overburden,
        clean_sand_blows=blows,
        stress_reduction=reduction,
        stress_ratio=0.65 * pga_g * total_stress_kpa / effective_stress_kpa * reduction,
        resistance_ratio=resistance,
        magnitude_factor=1 + (largest_scaling - 1) * (8.64 * math.exp(-magnitude / 4) - 1.325),
        confinement_factor=min(1.1, 1 - confinement * math.log(stress_atm)),
    )


def assess(
    borehole: Borehole, magnitude: float, pga_g: float, assumptions: Assumptions, settings: Settings
) -> list[Slice]:
    """Judge every depth of a log whose water table is known, for a magnitude and a surface PGA."""
    slices = []
    for layer, top_m, bottom_m, exemption in _parts(borehole, settings):
        depth_m = (top_m + bottom_m) / 2
        total_kpa, effective_kpa = map(float, borehole.stresses_kpa(depth_m, assumptions))
        if exemption or layer.spt_n is None:
            slices.append(Slice(layer, top_m, bottom_m, exemption or "no_test", total_kpa, effective_kpa))
            continue
        n60 = corrected_blows(layer.spt_n, depth_m, assumptions.energy_ratio_pct) * settings.equipment_factor
        terms = triggering(
            depth_m=depth_m,
            total_stress_kpa=total_kpa,
            effective_stress_kpa=effective_kpa,
            n60=n60,
            fines_pct=fines_pct(layer),
            magnitude=magnitude,
            pga_g=pga_g,
        )
        status = "too_dense" if math.isinf(terms.safety_factor) else "liquefies" if terms.safety_factor < 1 else "safe"
        slices.append(Slice(layer, top_m, bottom_m, status, total_kpa, effective_kpa, n60, terms))
    return slices


def fines_pct(layer: LogLayer) -> float:
    """Return the logged fines, or the least that the class can have, which gives the lowest resistance."""
    if layer.fines_pct is not None:
        return layer.fines_pct
    return 50.0 if layer.soil in ("silt", "clay") else 0.0


def potential_index(slices: Sequence[Slice]) -> float:
    """Return LPI, the integral over the top 20 m of max(0, 1 - FS) (10 - 0.5 z) dz."""
    index = 0.0
    for part in slices:
        if part.triggering is not None and part.triggering.safety_factor < 1:
            top_m, bottom_m = min(part.top_m, INDEX_DEPTH_M), min(part.bottom_m, INDEX_DEPTH_M)
            index += (1 - part.triggering.safety_factor) * (10 - 0.25 * (top_m + bottom_m)) * (bottom_m - top_m)
    return index


def potential(index: float, limits: tuple[float, float]) -> str:
    """Return the class of an index: very low at zero, then low, high and very high, parted by `limits`."""
    return list(POTENTIAL_NAMES)[sum(index > limit for limit in (0.0, *limits))]


def _parts(borehole: Borehole, settings: Settings) -> Iterator[tuple[LogLayer, float, float, str]]:
    """Cut the layers at the water table and the method's limit, and slice the parts that can liquefy."""
    water_m = borehole.water_table_m
    if water_m is None:
        raise ValueError(f"Borehole {borehole.name} has no water table.")
    for layer in borehole.layers:
        cuts = sorted({depth for depth in (water_m, DEEPEST_M) if layer.top_m < depth < layer.bottom_m})
        for top_m, bottom_m in pairwise((layer.top_m, *cuts, layer.bottom_m)):
            exemption = "above_water" if bottom_m <= water_m else _exemption(layer, top_m, settings)
            count = 1 if exemption else math.ceil((bottom_m - top_m) / THICKEST_SLICE_M - 1e-9)
            for upper_m, lower_m in pairwise(np.linspace(top_m, bottom_m, count + 1).tolist()):
                yield layer, upper_m, lower_m, exemption


def _exemption(layer: LogLayer, top_m: float, settings: Settings) -> str:
    if layer.soil == "rock":
        return "rock"
    if layer.plasticity_index is None:
        clay_like = layer.soil == "clay"
    else:
        # The index is that of the fines. In a sand or gravel they govern only when there are enough of them.
        fine_grained = layer.soil in ("clay", "silt") or fines_pct(layer) >= 50
        clay_like = fine_grained and layer.plasticity_index >= settings.clay_like_plasticity_index
    if clay_like:
        return "clay_like"
    return "too_deep" if top_m >= DEEPEST_M else ""
