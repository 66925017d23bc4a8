"""Projection, meshes, fault surfaces and distances."""
