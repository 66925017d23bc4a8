"""Geometry: local projections, meshes, sites, fault surfaces and distances to them."""
