"""Capacity spectrum, fragility, consequences and retrofit."""
