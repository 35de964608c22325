"""The fit to a palette that is known, not read from pixels."""

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from grisaille.analysis.palette import BLACK, WHITE, Contact, Ink, Palette
from grisaille.core.mapping import Mapping
from grisaille.methods.auto.figure import Figure
from tests.engine import literal
from tests.harm import drawing, grays, text

PAPER = Ink(WHITE, 0.6, is_paper=True)


def fit_palette(palette):
    figure = Figure(palette)
    return Mapping(figure.gray_function(figure.ink_grays(0.5, ()), 1), keeps_neutrals=True)


def lightness(mapping, colors):
    return literal.lightness(mapping.apply(np.array([colors], np.uint8)))[0]


@given(st.lists(st.tuples(*[st.integers(30, 225)] * 3), min_size=2, max_size=6))
def test_clearly_different_colors_end_apart(colors):
    mapping = fit_palette(Palette((PAPER, *(Ink(np.float32(color), 0.03) for color in colors))))
    found, places = lightness(mapping, colors), grays.lab(colors)
    is_different = np.linalg.norm(places[:, None] - places, axis=2) >= 15
    is_colored = grays.chroma(colors) > 12
    assert np.abs(found[:, None] - found)[is_different & is_colored & is_colored[:, None]].min(initial=99) >= 4.5


def test_a_label_keeps_its_contrast():
    colors = drawing.palette("matplotlib", 6)
    inks = tuple(Ink(np.float32(color), 0.05) for color in colors)
    mapping = fit_palette(Palette((PAPER, *inks), contacts=tuple(Contact(BLACK, ink.color) for ink in inks)))
    found, plain = (np.c_[np.zeros(6), fills] for fills in (lightness(mapping, colors), grays.plain()(colors)))
    assert (text.contrast(found) >= 0.95 * np.minimum(text.contrast(plain), 4.5)).all()
    assert np.diff(np.sort(found[:, 1])).min() >= 6


def test_a_palette_that_prints_well_is_left_as_it_is():
    colors = [(0, 30, 110), (240, 150, 0)]
    mapping = fit_palette(Palette((PAPER, *(Ink(np.float32(color), 0.05) for color in colors))))
    assert np.array_equal(lightness(mapping, colors), grays.plain()(colors))
