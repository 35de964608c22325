"""The figures in the screenshots."""

from __future__ import annotations

import numpy as np
from matplotlib.figure import Figure

from grisaille.numerics.arrays import Array
from tests.harm import drawing


def labelled_chart(dpi: int = 100) -> Array:
    figure = Figure(figsize=(3.6, 3), dpi=dpi, layout="constrained")
    colors = ["#f8766d", "#7cae00", "#00bfc4", "#c77cff"]  # ggplot2's defaults
    axes = figure.subplots()
    axes.pie([38, 27, 20, 15], colors=colors, autopct="%d%%", textprops={"size": 12})
    figure.legend(["Oil", "Acrylic", "Ink", "Pastel"], loc="outside right center", frameon=False)
    return drawing.rendered(axes)


def crowded_bars(dpi: int = 100) -> Array:
    figure, random = Figure(figsize=(3.6, 3), dpi=dpi, layout="constrained"), np.random.default_rng(4)
    axes, base = figure.subplots(), np.zeros(3)
    for name in ("Oil", "Acrylic", "Ink", "Pastel", "Chalk", "Pencil", "Gouache"):
        axes.bar(["2024", "2025", "2026"], heights := random.uniform(8, 18, 3), bottom=base, label=name)
        base = base + heights
    figure.legend(loc="outside right center", frameon=False, reverse=True, handleheight=1.4)
    return drawing.rendered(axes)


def crowded_lines(dpi: int = 100) -> Array:
    figure, days = Figure(figsize=(3.6, 3), dpi=dpi, layout="constrained"), np.linspace(0, 9, 80)
    axes = figure.subplots()
    for place, name in enumerate("ABCDEF"):
        axes.plot(days, 0.6 * place + np.sin(0.6 * days + 1.3 * place), label=name)
    figure.legend(loc="outside right center", frameon=False, handlelength=3)
    return drawing.rendered(axes)


def heat_map(colormap: str = "jet", dpi: int = 100) -> Array:
    axes = Figure(figsize=(3.6, 3), dpi=dpi, layout="constrained").subplots()
    y, x = np.mgrid[-2:2:200j, -2.4:2.4:240j]
    heights = np.exp(-((x - 0.9) ** 2) - (y - 0.4) ** 2) - np.exp(-((x + 0.9) ** 2) - (y + 0.4) ** 2)
    axes.figure.colorbar(axes.imshow(heights, cmap=colormap, aspect="auto", vmin=-1, vmax=1), ticks=[-1, 0, 1])
    axes.set(xticks=[], yticks=[])
    return drawing.rendered(axes)


def handout() -> Figure:
    page, months = Figure(figsize=(4.4, 5.15)), np.arange(12)
    page.text(0.08, 0.93, "Visitors to the museum", size=14, color="#e8730c", weight="bold")
    bars, lines = page.subplots(
        2, gridspec_kw={"top": 0.87, "bottom": 0.07, "left": 0.13, "right": 0.96, "hspace": 0.3}
    )
    for place, (name, color) in enumerate({"Adults": "#4e9fd6", "Pupils": "#e67c73", "Groups": "#57ab6a"}.items()):
        bars.bar(
            np.arange(4) + 0.27 * (place - 1),
            np.roll([31, 44, 38, 25], place) - 4 * place,
            0.27,
            color=color,
            label=name,
        )
    bars.set(xticks=range(4), xticklabels=["Spring", "Summer", "Autumn", "Winter"], ylim=(0, 62))
    for place, (name, color) in enumerate({"Paintings": "#d62728", "Prints": "#1f77b4", "Café": "#9467bd"}.items()):
        lines.plot(months + 1, 20 + 9 * np.sin(months / 2 + 2 * place), color=color, linewidth=2.5, label=name)
    lines.set(ylim=(8, 38))
    for axes in (bars, lines):
        axes.legend(ncols=3, frameon=False, loc="upper center", fontsize=9)
    return page
