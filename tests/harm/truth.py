"""The analysis against known truth: charts, tables, pages, heat maps and PDFs, at several sizes and qualities."""

import io
from collections import Counter
from functools import partial
from itertools import product

import numpy as np
import pypdfium2
from PIL import Image
from scipy.optimize import linear_sum_assignment

from grisaille.analysis import analyze
from grisaille.analysis.palette import LIKELY
from grisaille.numerics.picture import Picture
from tests import pictures
from tests.harm import drawing, everyday, scales, tables, text
from tests.harm.grays import chroma, lab
from tests.harm.measure import Case

QUALITIES = (None, 90, 75)
SAME = 20  # ΔE between an ink and what was found for it; the inks of a palette lie further apart
COLORMAPS = {"viridis": "ordered", "Blues": "ordered", "RdBu": "diverging", "jet": "rainbow", "Spectral": "rainbow"}


def _from_pdf(kind, inks, seed, dpi):
    stored = io.BytesIO()
    everyday.drawn(kind, inks, seed).figure.savefig(stored, format="pdf")
    return np.array(pypdfium2.PdfDocument(stored.getvalue())[0].render(dpi / 72).to_pil().convert("RGB"))


def _resized(draw, factor):
    image = Image.fromarray(draw())
    return np.array(image.resize([round(factor * side) for side in image.size], Image.Resampling.LANCZOS))


def cases(seed):
    """Each has the `kind` of figure, its colored `inks`, the `words` among and on them, and its `colormap`."""
    random, plans = np.random.default_rng(seed), []
    for palette in everyday.PALETTES.values():
        for kind in (*everyday.KINDS, "PDF", "PDF", "table", "page"):
            inks, own = palette[: random.integers(2, 7)], int(random.integers(1000))
            dpi, factor = random.choice([72, 100, 150, 220]), random.choice([0.75, 1, 1.5])
            if kind == "table":
                draw = partial(tables.table, inks, drawing.BLACK, int(random.choice([12, 18, 26])), 2, None)
                plans.append((kind, partial(_resized, draw, factor), inks, inks, None))
            elif kind == "page":
                draw = partial(text.page, [(ink, drawing.WHITE) for ink in inks], drawing.WHITE)
                plans.append((kind, partial(_resized, draw, factor), inks, inks, None))
            else:
                chart = random.choice(everyday.KINDS) if kind == "PDF" else kind
                draw = partial(_from_pdf if kind == "PDF" else everyday.chart, chart, inks, own, dpi)
                plans.append((kind, draw, inks, inks if chart == "pie" else [], None))
    for name, kind in product(COLORMAPS, ("field", "cells", "scatter")):
        draw = partial(scales.heat_map, name, kind, random.choice(["vertical", "bare"]), int(random.integers(1000)))
        plans.append(("heat map", partial(_resized, draw, random.choice([0.75, 1, 1.5])), [], [], COLORMAPS[name]))
    for number, (kind, draw, inks, words, colormap) in enumerate(plans):
        clean, colored = draw(), [ink for ink in inks if chroma(ink) > 10]
        for quality in QUALITIES:
            copy = partial(pictures.as_jpeg, clean, quality) if quality else clean.copy
            name = f"{kind}-{number}-{quality}"
            yield Case(name, copy, kind=kind, quality=quality, inks=colored, words=words, colormap=colormap)


def counts(case):
    """What was there to find, what was found, and what was named wrongly."""
    analysis, inks = analyze(Picture(case.picture)), lab(np.reshape(case.inks, (-1, 3)))
    found = lab(np.reshape([ink.color for ink in analysis.palette.series if ink.confidence >= LIKELY], (-1, 3)))
    distances = np.linalg.norm(inks[:, None] - found, axis=2)
    pairs = [pair for pair in zip(*linear_sum_assignment(np.minimum(distances, 2 * SAME))) if distances[pair] <= SAME]
    words = [lab(one[:2]) for one in analysis.palette.contacts if one.confidence * one.text >= LIKELY]
    is_lettered = np.linalg.norm(inks[:, None] - np.reshape(words, (-1, 3)), axis=2).min(axis=1, initial=np.inf) <= SAME
    kinds = [one.kind for one in analysis.colormaps if one.confidence >= LIKELY]
    return Counter(
        figures=1,
        inks=len(inks),
        found=len(pairs),
        false=len(found) - len(pairs),
        error=sum(abs(inks[true, 0] - found[own, 0]) for true, own in pairs),
        **({"words": len(inks), "read": is_lettered.sum()} if case.words else {"bare": len(inks)}),
        imagined=is_lettered.sum() * (not case.words),
        right_colormap=kinds == [case.colormap] if case.colormap else not kinds,
        photo=analysis.photo.confidence >= LIKELY,
    )


def scores(total):
    """From summed `counts`: shares, but for the mean error in L*."""
    return {
        "series found": total["found"] / max(1, total["inks"]),
        "false series": total["false"] / max(1, total["found"] + total["false"]),
        "error in L*": total["error"] / max(1, total["found"]),
        "text found": total["read"] / max(1, total["words"]),
        "false text": total["imagined"] / max(1, total["bare"]),
        "colormap right": total["right_colormap"] / total["figures"],
        "taken for a photo": total["photo"] / total["figures"],
    }
