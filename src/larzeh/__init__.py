"""Earthquake hazard and risk for Iranian cities.

The names in `__all__` are the public API. Every submodule is private and may change between releases.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from larzeh.errors import InputError
from larzeh.i18n import language
from larzeh.notices import LarzehWarning

if TYPE_CHECKING:
    from larzeh.quick.catalogue import read_catalogue
    from larzeh.quick.damage import building_damage
    from larzeh.quick.gmm import ground_motion
    from larzeh.quick.parcel import check_parcels
    from larzeh.quick.record import record_measures
    from larzeh.quick.respond import site_response
    from larzeh.quick.spectrum import code_spectrum
    from larzeh.quick.survey import score_survey
    from larzeh.study.api import check, run

__version__ = "0.1.0"

__all__ = [
    "InputError",
    "LarzehWarning",
    "building_damage",
    "check",
    "check_parcels",
    "code_spectrum",
    "ground_motion",
    "language",
    "read_catalogue",
    "record_measures",
    "run",
    "score_survey",
    "site_response",
]

# Imported on first use, so that `larzeh --help` does not wait for pandas and numba.
_HOMES = {
    "building_damage": "quick.damage",
    "check": "study.api",
    "check_parcels": "quick.parcel",
    "code_spectrum": "quick.spectrum",
    "ground_motion": "quick.gmm",
    "read_catalogue": "quick.catalogue",
    "record_measures": "quick.record",
    "run": "study.api",
    "score_survey": "quick.survey",
    "site_response": "quick.respond",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'larzeh' has no attribute {name!r}")
    return getattr(import_module(f"larzeh.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
