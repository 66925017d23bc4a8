"""What a reader of the damage chapter must know about how its figures were found."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from larzeh.damage.assessment import DamageModel
from larzeh.damage.cautions import has_hazus_curves
from larzeh.i18n import N_, _

if TYPE_CHECKING:
    from larzeh.study.stages.damage.job import DamageJob

_METHODS = {
    "capacity_spectrum": N_("the HAZUS capacity-spectrum method"),
    "madrs": N_("the MADRS method of FEMA 440"),
    "coefficient": N_("the coefficient method of FEMA 440"),
}


def damage_assumptions(job: DamageJob) -> list[str]:
    notes = [_("Damage is from shaking alone. Fault rupture, liquefaction, landslide and fire are not counted.")]
    notes += _curves(job)
    for model in job.models[:1]:
        notes += [*_tree(job, model), *_consequences(job, model)]
    if job.hazard:
        message = N_(
            "The yearly rate uses the mean hazard at each cell's site, the uniform hazard spectrum, and the duration "
            "of a magnitude {magnitude:g} earthquake."
        )
        notes.append(_(message, magnitude=job.section.hazard_magnitude))
    return notes


def _curves(job: DamageJob) -> Iterator[str]:
    method, types = job.section.method, job.buildings.types
    dampings: dict[float, list[str]] = {}
    for building in types:
        if building.fragility.measure is None:
            dampings.setdefault(building.damping_pct(method), []).append(building.name)
    if dampings:
        used = "; ".join(f"{', '.join(names)}: {damping:g}%" for damping, names in sorted(dampings.items()))
        yield _(
            "Performance points are found by {method}. The elastic damping is {used}.",
            method=_(_METHODS[method]),
            used=used,
        )
    if dampings and method == "capacity_spectrum":
        yield _(
            "There is no agreed table of elastic damping for HAZUS. The defaults are those that best reproduce "
            "Porter's published loss functions."
        )
    if any(building.fragility.measure is not None for building in types):
        yield _(
            "Curves in a measure of shaking need no performance point, so capacity curves and damping do not affect "
            "them."
        )
    if any(map(has_hazus_curves, types)):
        yield _("HAZUS's curves already hold the scatter of ground motion.")


def _tree(job: DamageJob, model: DamageModel) -> Iterator[str]:
    if job.section.tree.rupture_positions:
        yield _(
            "The rupture is {length:.0f} km long. Its position runs from 0 at the fault's west end, or its south end "
            "if it runs nearer north, to 1 at the other.",
            length=model.tree.ruptures[0].value.surface.length_km,
        )
    if len(model.tree.sigmas) == 1 and any(building.curve_source == "matrix" for building in model.types):
        yield _("Curves fitted to a matrix hold no scatter of ground motion, and this tree adds none.")
    if any(soil.value for soil in model.tree.soils):
        yield _("Unless it is given, the weaker soil is the next NEHRP class down: Vs30 of 1130, 560, 270 or 150 m/s.")
    if len(model.tree.weights) > 1:
        yield _(
            "Every building is on the same branch at once, which widens the spread of the totals. The PGA shown is "
            "the geometric mean over the branches."
        )


def _consequences(job: DamageJob, model: DamageModel) -> Iterator[str]:
    amounts = job.buildings.inventory.amounts
    if "occupants_night" in amounts:
        text = _(
            "The displaced are the residents of completely damaged homes and {share:.0%} of those in extensively "
            "damaged apartments.",
            share=model.displaced_share,
        )
        yield text + " " + _("That share is unverified.") if job.section.displaced_share is None else text
    elif "occupants_day" not in amounts:
        yield _("The inventory has no occupants, so casualties are not computed.")
    if "value" not in amounts:
        yield _("The inventory has no values, so the repair cost is not computed.")
    elif any(building.nonstructural for building in model.types):
        yield _(
            "HAZUS prices the structure and the other parts separately, so a completely damaged building can cost "
            "less than its value to repair. The value of such buildings is given beside the repair cost; do not add "
            "them."
        )
