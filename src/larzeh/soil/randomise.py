"""Random velocity profiles about a base profile (Toro 1995)."""

from dataclasses import dataclass, replace

import numpy as np

from larzeh.arrays import Floats
from larzeh.soil.profile import Layer, Profile

CUT_AT_SIGMAS = 2.0
# Thinner layers carry no wave of interest, and would force a tiny time step.
_THINNEST_LAYER_M = 0.25


@dataclass(frozen=True)
class ToroClass:
    least_vs30: float
    sigma_ln: float
    near_correlation: float
    correlation_length_m: float
    deep_correlation: float
    depth_exponent: float

    def correlations(self, mid_depth_m: Floats) -> Floats:
        """Between each layer and the next: (1 - rho_d) rho0 exp(-t / Delta) + rho_d, rho_d = rho200 (z / 200)^b."""
        depth = np.minimum((mid_depth_m[1:] + mid_depth_m[:-1]) / 2, 200)
        deep = self.deep_correlation * (depth / 200) ** self.depth_exponent
        return (1 - deep) * self.near_correlation * np.exp(-np.diff(mid_depth_m) / self.correlation_length_m) + deep


_CLASSES = (
    ToroClass(750, 0.36, 0.95, 3.4, 0.42, 0.063),
    ToroClass(360, 0.27, 0.97, 3.8, 1.00, 0.293),
    ToroClass(180, 0.31, 0.99, 3.9, 0.98, 0.344),
    ToroClass(0, 0.37, 0.00, 5.0, 0.50, 0.744),
)


def toro_class(vs30: float) -> ToroClass:
    return next(each for each in _CLASSES if vs30 > each.least_vs30)


def toro_profiles(
    profile: Profile, count: int, seed: int, vs30: float, sigma_ln: float | None = None, vary_layers: bool = False
) -> list[Profile]:
    """Profiles whose Vs is lognormal about the base profile's, and correlated from layer to layer.

    The default `sigma_ln` describes a whole site class, and is too wide for a site with measured Vs. The depth and
    the bedrock do not vary. A profile depends on the seed and its own place in the list, not on `count`.
    """
    site_class = toro_class(vs30)
    sigma = site_class.sigma_ln if sigma_ln is None else sigma_ln
    profiles = []
    for index in range(count):
        generator = np.random.default_rng([seed, index])
        median = replace(profile, layers=_random_layers(profile, generator)) if vary_layers else profile
        deviates = _cut_normal(len(median.layers), generator)
        for below, correlation in enumerate(site_class.correlations(median.mid_depth_m), start=1):
            deviates[below] = correlation * deviates[below - 1] + np.sqrt(1 - correlation**2) * deviates[below]
        velocities = (median.vs_m_s * np.exp(sigma * deviates)).tolist()
        layers = tuple(replace(layer, vs_m_s=vs) for layer, vs in zip(median.layers, velocities, strict=True))
        profiles.append(replace(median, layers=layers))
    return profiles


def _cut_normal(count: int, generator: np.random.Generator) -> Floats:
    """Normal deviates cut at two sigmas, and then widened so that their standard deviation is again 1."""
    from scipy.special import ndtr, ndtri

    inside = ndtr(CUT_AT_SIGMAS) - ndtr(-CUT_AT_SIGMAS)
    variance = 1 - 2 * CUT_AT_SIGMAS * np.exp(-(CUT_AT_SIGMAS**2) / 2) / np.sqrt(2 * np.pi) / inside
    deviates: Floats = ndtri(ndtr(-CUT_AT_SIGMAS) + inside * generator.random(count)) / np.sqrt(variance)
    return deviates


def _random_layers(profile: Profile, generator: np.random.Generator) -> tuple[Layer, ...]:
    """Boundaries from a Poisson process of rate 1.98 (z + 10.86)^-0.89 per metre; soil from each layer's middle."""
    rate, offset_m, exponent = 1.98, 10.86, 1 - 0.89
    top, bottom = offset_m**exponent, (profile.depth_m + offset_m) ** exponent
    uniform = np.sort(generator.uniform(top, bottom, generator.poisson(rate / exponent * (bottom - top))))
    boundaries = [0.0]
    for depth in (uniform ** (1 / exponent) - offset_m).tolist():
        if min(depth - boundaries[-1], profile.depth_m - depth) >= _THINNEST_LAYER_M:
            boundaries.append(depth)
    thickness = np.diff(boundaries, append=profile.depth_m)
    sources = np.searchsorted(profile.top_m, np.array(boundaries) + thickness / 2, side="right") - 1
    return tuple(
        replace(profile.layers[source], thickness_m=each)
        for source, each in zip(sources, thickness.tolist(), strict=True)
    )
