"""Charts with legends, drawn by Matplotlib, and where each series and each key lies in them."""

import io
from typing import NamedTuple

import matplotlib
import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image

KINDS = ("bars", "areas", "pie", "map", "lines", "scatter")
COLORS = [*matplotlib.colormaps["tab10"].colors[:7], *matplotlib.colormaps["tab10"].colors[8:]]
COLORS += ["#1b3a8a", "#f5d33f", "#0d6b57"]
SIZE, DPI = (6.4, 4.4), 150


class Chart(NamedTuple):
    figure: Figure
    series: list  # the artists of each
    keys: list

    def saved(self, kind):
        stored = io.BytesIO()
        self.figure.savefig(stored, format=kind, **({"pil_kwargs": {"quality": 90}} if kind == "jpg" else {}))
        return stored.getvalue()

    def pixels(self, kind="png"):
        return np.array(Image.open(io.BytesIO(self.saved(kind))).convert("RGB"))

    def mask(self, artists):
        """Returns where these show."""
        before = self.pixels().astype(int)
        colors = [(one, one.get_alpha()) for one in artists]
        for one, _ in colors:
            one.set_alpha(0)
        change = np.abs(self.pixels() - before).max(axis=2)
        for one, alpha in colors:
            one.set_alpha(alpha)
        return change > 0.7 * np.quantile(change[change > 0], 0.7)


def drawn(kind, count, seed=0, colors=COLORS):
    figure, random = Figure(SIZE, DPI), np.random.default_rng(seed)
    FigureCanvasAgg(figure)
    axes, colors, x = figure.add_axes((0.08, 0.08, 0.7, 0.86)), colors[:count], np.linspace(0, 10, 60)
    if kind == "bars":
        places = np.arange(2) * (count + 1)
        series = [list(axes.bar(places + n, random.uniform(3, 9, 2), 0.9, color=c)) for n, c in enumerate(colors)]
    elif kind == "areas":
        heights = [2 + np.sin(x * random.uniform(0.3, 0.9) + n) * 0.6 for n in range(count)]
        series = [[one] for one in axes.stackplot(x, heights, colors=colors)]
    elif kind == "pie":
        series = [[one] for one in axes.pie(random.uniform(2, 4, count), colors=colors)[0]]
    elif kind == "map":
        series, corners = [[] for _ in colors], np.mgrid[:7, :5].transpose(1, 2, 0) + random.normal(0, 0.13, (7, 5, 2))
        for cell, n in zip(np.ndindex(6, 4), random.permutation(24) % count):
            outline = corners[tuple((cell + np.array([(0, 0), (1, 0), (1, 1), (0, 1)])).T)]
            series[n] += axes.fill(*outline.T, facecolor=colors[n], edgecolor="white")
    elif kind == "lines":
        series = [axes.plot(x, n + 0.8 * np.sin(x * random.uniform(0.4, 1) + n), color=c) for n, c in enumerate(colors)]
    else:
        spots = random.permutation(np.mgrid[:18, :12].reshape(2, -1).T) + random.uniform(-0.15, 0.15, (216, 2))
        series = [[axes.scatter(*spots[18 * n : 18 * n + 18].T, 45, color=c)] for n, c in enumerate(colors)]
    names = [f"Group {n + 1}" for n in range(count)]
    legend = figure.legend([own[0] for own in series], names, loc="center right", frameon=False)
    return Chart(figure, series, list(legend.legend_handles))
