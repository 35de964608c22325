"""Charts as people draw them: with legends, grids, panels and markers, in their programs' own colors and sizes."""

from functools import cache, partial

import numpy as np
from matplotlib import colormaps
from matplotlib.figure import Figure

from tests.harm.drawing import colors, rendered, unit
from tests.harm.measure import Case

KINDS = ("bars", "stack", "area", "lines", "scatter", "pie")
PALETTES = {
    **{
        name.lower(): [tuple(round(255 * level) for level in color) for color in colormaps[name].colors]
        for name in ("tab10", "tab20", "Set1", "Set2", "Set3", "Dark2", "Paired", "Pastel1", "Accent")
    },
    "office": colors("4472c4 ed7d31 a5a5a5 ffc000 5b9bd5 70ad47"),
    "google": colors("4285f4 ea4335 fbbc04 34a853 ff6d01 46bdc6"),
    "matlab": colors("0072bd d95319 edb120 7e2f8e 77ac30 4dbeee"),
    "vega": colors("4c78a8 f58518 e45756 72b7b2 54a24b eeca3b"),
    "okabe-ito": colors("e69f00 56b4e9 009e73 f0e442 0072b2 d55e00"),
    "ggplot2": colors("f8766d b79f00 00ba38 00bfc4 619cff f564e3"),
}


def chart(kind, inks, seed, dpi=100, on_panel=False):
    return rendered(drawn(kind, inks, seed, dpi, on_panel))


def drawn(kind, inks, seed, dpi=100, on_panel=False):
    random, axes = np.random.default_rng(seed), Figure(figsize=(6.4, 4.4), dpi=dpi).subplots()
    axes.set(title="Results by group", axisbelow=True)
    if kind == "pie":
        names = [f"Part {n}" for n in range(len(inks))]
        axes.pie(random.uniform(1, 3, len(inks)), colors=list(map(unit, inks)), labels=names, autopct="%.0f%%")
        return axes
    if on_panel:
        axes.set_facecolor("#ebebeb")
        axes.grid(color="white")
    x, base, part = np.arange(5), np.zeros(5), 0.8 / len(inks)
    width, points, area = random.choice([1, 1.5, 2.5]), random.choice([12, 40, 200]), random.choice([12, 30])
    for n, ink in enumerate(inks):
        y, style = random.uniform(1, 4, 5), {"color": unit(ink), "label": f"Series {n}"}
        if kind == "bars":
            axes.bar(x + n * part, y, part, **style)
        elif kind == "stack":
            axes.bar(x, y, bottom=base, **style)
        elif kind == "area":
            axes.fill_between(x, base, base + y, **style)
        elif kind == "lines":
            axes.plot(random.normal(size=points).cumsum(), linewidth=width, **style)
        else:
            axes.scatter(*random.normal(size=(2, 40)) + 2 * random.normal(size=(2, 1)), s=area, **style)
        base += y
    axes.legend()
    return axes


@cache
def cases():
    """Every kind in every palette."""
    found = []
    for name, palette in PALETTES.items():
        for kind in KINDS:
            seed = len(found)
            random = np.random.default_rng([seed, 1])
            inks, dpi = palette[: random.integers(2, 7)], random.choice([80, 100, 130, 170])
            draw = partial(chart, kind, inks, seed, dpi, on_panel=name == "ggplot2" or random.random() < 0.15)
            found.append(Case(f"everyday-{kind}-{name}-{len(inks)}", draw, flat=inks))
    return found
