"""OpenQuake fragility models (NRML 0.4 and 0.5)."""

import math
from collections.abc import Mapping
from xml.etree.ElementTree import Element, SubElement

from larzeh.damage.fragility import STATES, Fragility, Lognormal, Tabulated
from larzeh.errors import InputError, Problems, located, suggest
from larzeh.gmm.measures import parse_measure
from larzeh.i18n import _
from larzeh.io import units
from larzeh.io.files import FilePath
from larzeh.io.numbers import parse_number
from larzeh.io.xml import read_xml
from larzeh.notices import warn


def read_fragility_model(path: FilePath, states: Mapping[str, str] | None = None) -> dict[str, Fragility]:
    """The curves by function id. `states` gives the file's limit state for each of larzeh's damage states."""
    model = read_xml(path).find("{*}fragilityModel")
    functions = [] if model is None else _functions(model)
    if model is None or not functions:
        raise InputError(_("There is no fragilityFunction here. Give a fragility model in NRML."), file=path)
    with located(file=path):
        limit_states = _limit_states((model.findtext("{*}limitStates") or "").split(), states or {}, path)
    curves: dict[str, Fragility] = {}
    problems = Problems()
    for function in functions:
        name = function.get("id", "").strip()
        with problems.catching(), located(file=path, key=name or "id"):
            if not name or name in curves:
                raise InputError(_("Each fragilityFunction needs an id of its own."))
            curves[name] = _fragility(function, limit_states)
    problems.raise_any()
    return curves


def _functions(model: Element) -> list[Element]:
    """The functions in the layout of NRML 0.5. In 0.4 they are <ffs>, and the format is the whole model's."""
    functions = model.findall("{*}fragilityFunction")
    for old in model.iterfind("{*}ffs"):
        shape = old.get("type", "lognormal").replace("lognormal", "logncdf")
        function = Element(
            "fragilityFunction", id=old.findtext("{*}taxonomy", ""), format=model.get("format", ""), shape=shape
        )
        for levels in old.iterfind("{*}IML"):
            limit = {"noDamageLimit": old.get("noDamageLimit", "0")}
            SubElement(function, "imls", limit | levels.attrib, imt=levels.get("IMT", "")).text = levels.text
        for curve in old.iterfind("{*}ffc"):
            for params in curve.iterfind("{*}params"):
                SubElement(function, "params", params.attrib, ls=curve.get("ls", ""))
        for curve in old.iterfind("{*}ffd"):
            SubElement(function, "poes", ls=curve.get("ls", "")).text = curve.findtext("{*}poEs")
        functions.append(function)
    return functions


def _limit_states(listed: list[str], chosen: Mapping[str, str], path: FilePath) -> list[str]:
    """The file's name for each of STATES. A state that the file lacks takes the next heavier one's curve."""
    by_lower_case = {name.lower(): name for name in listed}
    if not chosen and set(by_lower_case) <= set(STATES):
        chosen = by_lower_case
    elif not chosen and len(listed) == len(STATES):
        chosen = dict(zip(STATES, listed, strict=True))
        message = _(
            "{file}: the limit states {states} are read as slight, moderate, extensive and complete damage. Only a "
            "share of complete damage is collapse.",
            file=path,
            states=", ".join(listed),
        )
        warn(message)
    for name in chosen.values():
        if name not in listed:
            raise InputError(_("There is no limit state '{name}'.", name=name) + " " + suggest(name, listed))
    if "complete" not in chosen:
        raise InputError(
            _(
                "The limit states are: {states}. Say which stand for slight, moderate, extensive and complete damage "
                "with the key fragility_states.",
                states=", ".join(listed),
            )
        )
    if missing := [state for state in STATES if state not in chosen]:
        message = _(
            "{file} has no curve for these states, so no building is put in them: {states}.",
            file=path,
            states=", ".join(missing),
        )
        warn(message)
    return [next(chosen[heavier] for heavier in STATES[index:] if heavier in chosen) for index in range(len(STATES))]


def _fragility(function: Element, limit_states: list[str]) -> Fragility:
    imls = _child(function, "imls")
    measure = parse_measure(imls.get("imt", ""))
    unit = imls.get("imlUnit") or measure.unit
    scale = units.factor(unit, measure.unit)
    if scale is None:
        message = _("'{unit}' is not a unit of {measure}. Use {own}.", unit=unit, measure=measure, own=measure.unit)
        raise InputError(message)
    no_damage_below = scale * _attribute(imls, "noDamageLimit", 0.0)
    if function.get("format") == "discrete":
        levels = tuple(scale * level for level in _numbers(imls))
        probabilities = tuple(_numbers(_child(function, "poes", state)) for state in limit_states)
        if any(len(curve) != len(levels) for curve in probabilities):
            raise InputError(_("Each list of poes must be as long as the list of imls ({count}).", count=len(levels)))
        return Tabulated(measure, levels, probabilities, no_damage_below)
    if function.get("format") != "continuous" or function.get("shape", "logncdf") != "logncdf":
        raise InputError(_("The format must be 'discrete', or 'continuous' with the shape 'logncdf'."))
    medians, betas = zip(*(_lognormal(_child(function, "params", state)) for state in limit_states), strict=True)
    limits = (scale * _attribute(imls, "minIML", 0.0), scale * _attribute(imls, "maxIML", math.inf))
    if limits[0] >= limits[1]:
        raise InputError(_("minIML must be less than maxIML."))
    return Lognormal(measure, tuple(scale * median for median in medians), betas, limits, no_damage_below)


def _lognormal(params: Element) -> tuple[float, float]:
    """The median and beta, from OpenQuake's arithmetic mean and standard deviation."""
    mean, deviation = _attribute(params, "mean", 0.0), _attribute(params, "stddev", 0.0)
    if mean <= 0 or deviation <= 0:
        raise InputError(_("The limit state '{name}' needs a positive mean and stddev.", name=params.get("ls")))
    variance = math.log1p((deviation / mean) ** 2)
    return mean * math.exp(-variance / 2), math.sqrt(variance)


def _child(function: Element, tag: str, state: str | None = None) -> Element:
    found = [child for child in function.findall(f"{{*}}{tag}") if state is None or child.get("ls") == state]
    if len(found) != 1:
        element = f"<{tag}>" if state is None else f'<{tag} ls="{state}">'
        raise InputError(_("The function needs exactly one {element}.", element=element))
    return found[0]


def _attribute(element: Element, name: str, default: float) -> float:
    text = element.get(name)
    return default if text is None else parse_number(text, key=name)


def _numbers(element: Element) -> tuple[float, ...]:
    return tuple(parse_number(word.rstrip(",")) for word in (element.text or "").split())
