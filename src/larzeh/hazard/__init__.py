"""Scenario and probabilistic hazard."""
