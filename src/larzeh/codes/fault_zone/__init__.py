"""The BHRC guideline for construction in fault zones (1399 / 2020)."""
