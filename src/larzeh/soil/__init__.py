"""Soil profiles, site response, liquefaction and the design spectrum."""
