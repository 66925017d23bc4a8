"""Soil profiles, and the user's own modulus and damping curves."""

from collections.abc import Mapping

import numpy as np

from larzeh.arrays import Integers
from larzeh.errors import InputError
from larzeh.i18n import _
from larzeh.io.columns import Choice, Id, Number, Text
from larzeh.io.tables import Source, Table, read_table
from larzeh.notices import warn
from larzeh.soil.curves import MOST_DAMPING, SoilCurve, elastic, named_curve
from larzeh.soil.profile import Bedrock, Layer, Profile
from larzeh.text import fold, plain_digits

_HALF_SPACE = {fold(word) for word in ("halfspace", "bedrock", "نیم‌فضا", "سنگ بستر")}
_LINEAR = {fold(word) for word in ("linear", "elastic", "خطی", "")}
# Curves start where soil is still linear. One that starts later was probably typed in percent.
_LATEST_FIRST_STRAIN = 5e-5
_LEAST_FIRST_G_GMAX = 0.9

_PROFILE_COLUMNS = (
    Number("thickness_m", unit="m", aliases=("ضخامت", "ضخامت لایه"), blank=True, minimum=0, maximum=2000),
    Number("vs_m_s", unit="m/s", aliases=("vs", "سرعت موج برشی"), minimum=20, maximum=5000),
    Number("unit_weight_kn_m3", unit="kN/m3", aliases=("unit weight", "وزن مخصوص"), minimum=8, maximum=35),
    Text("curve", aliases=("منحنی",), blank=True),
    Number("damping", unit="fraction", aliases=("میرایی",), required=False, minimum=0, maximum=MOST_DAMPING),
)
_CURVE_COLUMNS = (
    Id("curve", aliases=("منحنی",), unique=False),
    Number("strain", unit="fraction", aliases=("کرنش", "کرنش برشی"), above=0, maximum=0.5),
)
_WIDE_COLUMNS = (
    Number("g_gmax", unit="fraction", aliases=("G/Gmax", "نسبت مدول"), blank=True, above=0, maximum=1),
    Number("damping", unit="fraction", aliases=("میرایی",), blank=True, minimum=0, maximum=MOST_DAMPING),
)
_LONG_COLUMNS = (Choice("property", {"g_gmax": ("G/Gmax",), "damping": ()}), Number("value", minimum=0, maximum=1))


def read_profile(source: Source, curves: Mapping[str, SoilCurve] | None = None, sheet: str | None = None) -> Profile:
    """One row a layer from the surface down, and a last row for the half-space. `curves` are the user's own."""
    known = {fold(name): curve for name, curve in (curves or {}).items()}
    soils: list[SoilCurve] = []

    def check(table: Table) -> None:
        names, thickness = [fold(name) for name in table["curve"]], table["thickness_m"]
        last = len(table) - 1
        if names[last] not in _HALF_SPACE and (thickness[last] > 0 or np.isnan(thickness[last]) == bool(names[last])):
            table.reject([last], "curve", _("The last row must be the rock below. Add a row whose curve is halfspace."))
        elif last == 0:
            table.reject([last], "curve", _("There is no soil above the half-space. Add a row for each layer."))
        for row in range(last):
            if names[row] in _HALF_SPACE:
                table.reject([row], "curve", _("Only the last row can be the half-space. Delete the rows below it."))
                continue
            if not thickness[row] > 0:
                table.reject([row], "thickness_m", _("A layer needs a thickness above 0. Give one, or delete the row."))
            try:
                soils.append(_curve(table["curve"][row], float(table["damping"][row]), known))
            except InputError as error:
                table.reject([row], "curve", error.problems[0].message)

    table = read_table(source, _PROFILE_COLUMNS, sheet=sheet, check=check, name=_("the profile"))
    thickness, vs, weight, damping = (
        table[name].tolist() for name in ("thickness_m", "vs_m_s", "unit_weight_kn_m3", "damping")
    )
    if vs[-1] < vs[-2]:
        warn(_("{file}: the half-space is slower than the layer above it. Check its Vs.", file=table.file))
    bedrock = Bedrock(vs[-1], weight[-1]) if np.isnan(damping[-1]) else Bedrock(vs[-1], weight[-1], damping[-1])
    return Profile(tuple(map(Layer, thickness, vs, weight, soils)), bedrock)


def _curve(name: str, damping: float, known: dict[str, SoilCurve]) -> SoilCurve:
    """Layers that name the same curve share one object, which lets the solvers treat them together."""
    key = fold(name)
    if key not in known and key in _LINEAR:
        if np.isnan(damping):
            raise InputError(_("Name the layer's curve, or give its damping to make it linear."))
        return elastic(damping)
    if key not in known:
        known[key] = named_curve(plain_digits(name))
    return known[key] if np.isnan(damping) else known[key].with_small_strain_damping(damping)


def read_curves(source: Source, sheet: str | None = None) -> dict[str, SoilCurve]:
    """Curves by name, from the columns curve, strain, g_gmax and damping, or curve, property, strain and value."""
    curves: dict[str, SoilCurve] = {}

    def check(table: Table) -> None:
        if table.has("property"):
            for name in ("g_gmax", "damping"):
                table[name] = np.where(table["property"] == name, table["value"], np.nan)
            table.reject(table["g_gmax"] == 0, "value", _("G/Gmax must be above 0."))
            table.reject(table["damping"] > MOST_DAMPING, "value", _("Give damping as a fraction, not in percent."))
        keys = np.array([fold(name) for name in table["curve"]])
        for key in dict.fromkeys(keys):
            rows = np.flatnonzero(keys == key)
            name = table["curve"][rows[0]]
            modulus, damping = (rows[np.isfinite(table[column][rows])] for column in ("g_gmax", "damping"))
            if min(modulus.size, damping.size) < 2:
                table.reject(rows[:1], "curve", _("A curve needs two or more points of both G/Gmax and damping."))
                continue
            _check_shape(table, modulus, damping)
            strain = table["strain"]
            curves[name] = SoilCurve(
                name, strain[modulus], table["g_gmax"][modulus], strain[damping], table["damping"][damping]
            )

    read_table(
        source,
        lambda headers: _CURVE_COLUMNS + (_LONG_COLUMNS if "property" in map(fold, headers) else _WIDE_COLUMNS),
        sheet=sheet,
        check=check,
        name=_("the curves"),
    )
    return curves


def _check_shape(table: Table, modulus: Integers, damping: Integers) -> None:
    strain, g_gmax = table["strain"], table["g_gmax"]
    column = "value" if table.has("value") else "g_gmax"
    for rows in (modulus, damping):
        table.reject(rows[1:][np.diff(strain[rows]) <= 0], "strain", _("A curve's strains must rise from row to row."))
    table.reject(modulus[1:][np.diff(g_gmax[modulus]) > 0], column, _("G/Gmax cannot rise with strain."))
    if strain[modulus[0]] > _LATEST_FIRST_STRAIN:
        message = _(
            "A curve must start at a strain of {most:.5f} or less. If the strains are in percent, "
            "name the column 'strain (%)'.",
            most=_LATEST_FIRST_STRAIN,
        )
        table.reject(modulus[:1], "strain", message)
    if g_gmax[modulus[0]] < _LEAST_FIRST_G_GMAX:
        table.reject(modulus[:1], column, _("G/Gmax must start near 1. Add a point at a smaller strain."))
