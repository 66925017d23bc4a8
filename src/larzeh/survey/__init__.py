"""Rapid vulnerability surveys by the Arya method."""
