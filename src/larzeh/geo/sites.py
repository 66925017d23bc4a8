"""The places at which a study computes shaking."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Self

import numpy as np
from numpy.typing import ArrayLike

from larzeh.arrays import Floats, Integers, Objects
from larzeh.geo.projection import arc_km, earth_centred_km

if TYPE_CHECKING:
    from shapely import Geometry

    from larzeh.geo.mesh import Mesh


@dataclass(frozen=True, eq=False)
class Sites:
    """Points in WGS84, in the user's order, with their ground.

    `vs30` is in m/s. `z2pt5` is the depth in km to a shear-wave velocity of 2.5 km/s, and NaN where
    unknown. Sites that are the centres of cells have a `mesh` and the `outline` that it fills.
    """

    ids: Objects
    lon: Floats
    lat: Floats
    vs30: Floats
    z2pt5: Floats
    mesh: Mesh | None = None
    outline: Geometry | None = None

    @classmethod
    def at(cls, lon: ArrayLike, lat: ArrayLike, vs30: ArrayLike, z2pt5: ArrayLike | None = None) -> Self:
        """Sites numbered from 1. The arguments broadcast."""
        given = (lon, lat, vs30, np.nan if z2pt5 is None else z2pt5)
        lon, lat, vs30, z2pt5 = (np.array(values, dtype=float).ravel() for values in np.broadcast_arrays(*given))
        ids = np.array([str(number + 1) for number in range(len(lon))], dtype=object)
        return cls(ids, lon, lat, vs30, z2pt5)

    def __len__(self) -> int:
        return len(self.lon)

    @cached_property
    def shapes(self) -> Objects:
        """Each site's cell, or else its point, as shapely geometry in longitude and latitude."""
        return self.shapes_of(slice(None))

    @cached_property
    def lon_lat(self) -> Floats:
        """A row for each site."""
        return np.column_stack([self.lon, self.lat])

    def shapes_of(self, which: slice | Integers) -> Objects:
        """Some of `shapes`. A shape takes many times the memory of the rest of a site."""
        import shapely

        if self.mesh is None:
            return np.asarray(shapely.points(self.lon[which], self.lat[which]))
        return self.mesh.take(which).polygons()

    def take(self, which: slice | Integers) -> Sites:
        """Some of the sites, as plain points."""
        return Sites(self.ids[which], self.lon[which], self.lat[which], self.vs30[which], self.z2pt5[which])

    def nearest(self, lon: ArrayLike, lat: ArrayLike) -> tuple[Integers, Floats]:
        """The index of the site nearest to each point, and its distance in km."""
        from scipy.spatial import KDTree

        tree = KDTree(earth_centred_km(self.lon, self.lat))
        chord_km, index = tree.query(earth_centred_km(np.ravel(lon), np.ravel(lat)))
        return np.asarray(index), arc_km(np.asarray(chord_km))

    def locate(self, lon: ArrayLike, lat: ArrayLike, within_km: float = 0.0) -> Integers:
        """The cell that holds each point, or else the nearest site `within_km`, or else -1."""
        lon, lat = np.ravel(lon), np.ravel(lat)
        index = np.full(len(lon), -1) if self.mesh is None else self.mesh.locate(lon, lat)
        outside = index < 0
        if outside.any():
            nearest, away_km = self.nearest(lon[outside], lat[outside])
            index[outside] = np.where(away_km <= within_km, nearest, -1)
        return index
