"""The report's colours, and how a map's values fall into coloured classes."""

from dataclasses import dataclass

import numpy as np

from larzeh.arrays import Integers
from larzeh.report.blocks import MapField

# Okabe and Ito's set, which colour-blind readers can tell apart, with three more.
PALETTE = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#6a3d9a", "#8c6d31", "#999933", "#555555")
TONES = {"note": "#1f4e79", "good": "#1b6e3c", "warning": "#8a5a00", "bad": "#b02418"}
NO_VALUE = "#d0d0d0"


@dataclass(frozen=True)
class Classes:
    """`index` is each feature's class, or -1 where it has no value. Numbers have `edges`; categories have none."""

    colours: list[str]
    labels: list[str]
    index: Integers
    edges: list[float]


def classify(field: MapField) -> Classes:
    values = np.asarray(field.values)
    return _numbers(field, values.astype(float)) if values.dtype.kind in "fiu" else _categories(field, values)


def _numbers(field: MapField, values: np.ndarray) -> Classes:
    from matplotlib import colormaps, colors, ticker

    known = np.isfinite(values)
    spanned = np.concatenate([values[known], field.limits or ()])  # limits widen the scale; they never clip a value
    low, high = (float(spanned.min()), float(spanned.max())) if spanned.size else (0.0, 1.0)
    if high - low <= 1e-9 * abs(high):
        low, high = (0.0, 1.0) if high == 0 else sorted((0.9 * high, 1.1 * high))
    ticks = ticker.MaxNLocator(10, steps=[1, 2, 2.5, 5, 10]).tick_values(low, high)
    edges = [float(f"{edge:.10g}") for edge in ticks]
    count = len(edges) - 1
    colours = [colors.to_hex(colour) for colour in colormaps[field.colormap](np.linspace(0.06, 0.97, count))]
    index = np.where(known, np.clip(np.searchsorted(edges, values, side="right") - 1, 0, count - 1), -1)
    return Classes(colours, [f"{edges[step]:g} – {edges[step + 1]:g}" for step in range(count)], index, edges)


def _categories(field: MapField, values: np.ndarray) -> Classes:
    names = sorted(set(map(str, values)))
    given = dict(field.colours or {})
    labels = [*given, *(name for name in names if name and name not in given)]
    position = {label: number for number, label in enumerate(labels)}
    colours = [given.get(label, PALETTE[number % len(PALETTE)]) for number, label in enumerate(labels)]
    index = np.fromiter((position.get(str(name), -1) for name in values), np.int64, len(values))
    return Classes(colours, labels, index, [])
