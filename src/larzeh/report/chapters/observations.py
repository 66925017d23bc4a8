"""The report's chapter on models against recorded motions."""

from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from larzeh.i18n import _
from larzeh.report.blocks import Block, Chapter, Paragraph, Plot, Table

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from larzeh.study.stages.observations import Compared, Comparison

MOST_NAMED_EVENTS = 10


def observations_chapter(comparison: "Comparison", compared: "Compared") -> Chapter:
    recorded, ranked = comparison.recorded, compared.by_model
    best = ranked.iloc[0]
    findings = [
        _(
            "{used} of {given} records of {measure} are compared: those within {distance:g} km that were not left out. "
            "Earthquakes: {events}.",
            used=len(recorded.events),
            given=comparison.rows_given,
            measure=recorded.measure,
            distance=comparison.max_distance_km,
            events=len(set(recorded.events)),
        ),
        _(
            "{model} fits best: the records are on average {factor:.2f} times its median.",
            model=best["model"],
            factor=np.exp(best["bias"]),
        ),
    ]
    header = [_("Model"), _("Bias"), _("Scatter"), _("Between events"), _("Within events"), "LLH", _("Weight")]
    columns = ["bias", "scatter", "between_events", "within_events", "llh", "weight"]
    rows = [
        [row["model"], *(f"{row[name]:.2f}".replace("nan", "–") for name in columns)]
        for row in ranked.to_dict("records")
    ]
    blocks: list[Block] = [
        Paragraph(
            _(
                "A residual is the natural log of a record over the model's median, so a positive bias means that the "
                "model is too low. LLH counts both bias and scatter, and lower is better; the weights follow from it."
            )
        ),
        Table(_("Residuals by model"), header, rows),
        Plot(
            _("Residuals against distance. Black bars are the mean and standard deviation of each band."),
            partial(_draw, compared),
            height_in=0.9 + 1.6 * -(-len(ranked) // 3),
        ),
    ]
    assumptions = [
        _(
            "Every model meets every record, inside its stated range or not. Distant records are biased high, since "
            "weak motions do not trigger an instrument. A few earthquakes cannot settle which model is right."
        )
    ]
    return Chapter(_("Models against records"), findings, blocks, assumptions=assumptions)


def _draw(compared: "Compared", figure: "Figure") -> None:
    names = compared.by_model["model"].tolist()
    panels = figure.subplots(-(-len(names) // 3), 3, sharey=True, squeeze=False).ravel()
    for axes, name in zip(panels, names, strict=False):
        events = compared.records[compared.records["model"] == name].groupby("event", sort=False)
        dots = [axes.scatter(rows["rjb_km"], rows["residual_ln"], s=7, alpha=0.8) for _event, rows in events]
        bands = compared.by_distance[compared.by_distance["model"] == name]
        middle_km = (bands["from_km"] + bands["to_km"]) / 2
        axes.errorbar(middle_km, bands["bias"], bands["scatter"], fmt="s", color="black", markersize=3, linewidth=1)
        axes.axhline(0, color="#555555", linewidth=0.7)
        axes.set_title(name, fontsize=8.5)
    for axes in panels[len(names) :]:
        axes.remove()
    if len(events) <= MOST_NAMED_EVENTS:
        figure.legend(dots, [event for event, _rows in events], loc="outside upper center", ncols=5, frameon=False)
    figure.supxlabel("Rjb (km)", fontsize=9)
    figure.supylabel(_("Residual"), fontsize=9)
