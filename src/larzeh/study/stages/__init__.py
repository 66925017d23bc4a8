"""The stages of a study, in the order that they run. Each is the module named like its section."""

SECTIONS = (
    "sites",
    "ground_motion",
    "scenarios",
    "catalogue",
    "hazard",
    "boreholes",
    "records",
    "site_spectrum",
    "liquefaction",
    "buildings",
    "damage",
    "survey",
    "parcels",
    "foundation",
    "observations",
)
