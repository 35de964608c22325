"""Figures in which little has a plain ground: bundles of curves, dense text, street maps, a route over clutter."""

import numpy as np
import pytest
from PIL import Image, ImageDraw, ImageFont

from tests.harm import drawing, everyday, grays, scales, text

LABEL = (60, 60, 60)
TEXT_INKS = [[(40, 110, 190), (190, 80, 20)], [(200, 40, 40), (20, 130, 50)]]
MIDDLE_SHADE = 0.925


def bundles(inks, seed):
    """Fifty curves in each ink, so close that they fill areas, and in turns, so that each ink crosses the others."""
    axes, x, random = drawing.new_axes(), np.linspace(-3, 3, 200), np.random.default_rng(seed)
    waves = np.array([np.ones_like(x), np.sin(x), np.cos(x), np.sin(2 * x), np.cos(2 * x)])
    means = random.normal(0, 1, len(waves)) + random.normal(0, 0.4, (len(inks), len(waves)))
    for n in random.permutation(50 * len(inks)) % len(inks):
        axes.plot(x, random.normal(means[n], 0.12) @ waves, color=drawing.unit(inks[n]), linewidth=1.5)
    return drawing.rendered(axes)


def town(fills, seed):
    """Black lanes everywhere, among a few areas of color."""
    page, random = Image.new("RGB", (320, 400), "white"), np.random.default_rng(seed)
    pen = ImageDraw.Draw(page)
    for n, fill in enumerate(fills):
        pen.rectangle((320 * n / len(fills), 0, 320 * (n + 0.8) / len(fills), 90), fill)
    for start in random.uniform((0, 90), page.size, (900, 2)):
        pen.line((*start, *(start + random.uniform(-18, 18, 2))), "black")
    return np.array(page)


def window(inks, whites, seed):
    """Rows in several nearly equal whites, with words in each ink."""
    page, random = Image.new("RGB", (800, 440)), np.random.default_rng(seed)
    pen = ImageDraw.Draw(page)
    for row, top in enumerate(range(0, 440, 20)):
        for column, left in enumerate(range(0, 800, 200)):
            pen.rectangle((left, top, left + 200, top + 20), (whites[(row + column) % len(whites)],) * 3)
            pen.text((left + 8, top + 3), "Content-Encoding: deflate", inks[random.integers(len(inks))], _font(13))
    return np.array(page)


def streets(fills, road, seed):
    """Each fill carries names, and the road's own name fills it from edge to edge."""
    page, random = Image.new("RGB", (720, 520), "white"), np.random.default_rng(seed)
    pen = ImageDraw.Draw(page)
    for n in range(30):
        left, top = 10 + 118 * (n % 6), 10 + 102 * (n // 6)
        pen.rectangle((left, top, left + 108, top + 84), fills[(n + seed) % len(fills)])
        pen.text((left + random.integers(8, 30), top + random.integers(15, 55)), "Elm Park", LABEL, _font(13))
    for top in (99, 303):
        pen.rectangle((0, top, 720, top + 8), road)
        pen.text((random.integers(40, 640), top - 2), "US 41", LABEL, _font(10))
    return np.array(page)


def _font(size):
    return ImageFont.load_default(size)


def with_glossy_route(picture, color, seed):
    """Light along its middle, darker toward its black edges, and shaded from end to end."""
    rows, columns = np.indices(picture.shape[:2])
    along = columns / picture.shape[1]
    across = (rows - picture.shape[0] * (0.55 + 0.25 * np.sin(6 * along + seed))) / 4
    shade = MIDDLE_SHADE + 0.45 * (0.5 - np.abs(across)) + 0.08 * np.sin(90 * along)
    route = np.clip(np.multiply.outer(shade, color), 0, 255)
    return np.where((np.abs(across) < 1.4)[..., None], route * (np.abs(across) < 1)[..., None], picture).astype(
        np.uint8
    )


def least_gap(picture, inks):
    return np.diff(np.sort(grays.auto(picture)(inks))).min()


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize("name", ["vega", "dark2", "ggplot2"])
def test_bundles_of_curves_are_neither_a_scale_nor_text_on_each_other(name, seed):
    inks = everyday.PALETTES[name][:3]
    assert least_gap(bundles(inks, seed), inks) >= 12


@pytest.mark.parametrize("whites", [(255,), (245, 255)])
@pytest.mark.parametrize("inks", TEXT_INKS)
def test_a_page_full_of_text_in_two_inks_is_no_diverging_scale(inks, whites):
    assert least_gap(window(inks, whites, 0), inks) >= 8


@pytest.mark.parametrize("height", [30, 300])
@pytest.mark.parametrize("name", ["RdBu", "bwr", "PuOr"])
def test_a_rough_diverging_field_is_no_text(name, height):
    values = np.random.default_rng(0).normal(0.5, 0.2, 400 * height).clip(0, 1)
    field = np.uint8(scales.ramp(name, values)).reshape(height, 400, 3)
    picture = np.pad(field, ((30, 30), (30, 30), (0, 0)), constant_values=255)
    assert np.abs(grays.auto(picture)(field) - grays.plain()(field)).max() <= 1


@pytest.mark.parametrize("whites", [(235, 240, 240, 247, 247, 252), (235, 239, 240, 241, 246, 247, 248, 252, 252)])
@pytest.mark.parametrize("inks", TEXT_INKS)
def test_rows_in_several_whites_are_paper_and_their_text_keeps_its_contrast(inks, whites):
    picture = window(inks, whites, 0)
    assert text.kept_contrast(grays.auto(picture), [(ink, (240, 240, 240)) for ink in inks]) >= 0.95
    assert least_gap(picture, inks) >= 8


@pytest.mark.parametrize("turn", range(8))
@pytest.mark.parametrize("name", ["pastel1", "set3"])
def test_a_name_that_fills_its_road_stays_readable(name, turn):
    colors = everyday.PALETTES[name][:8]
    road, *fills = colors[-turn:] + colors[:-turn]
    assert text.kept_contrast(grays.auto(streets(fills, road, turn)), [(LABEL, road)]) >= 0.95


@pytest.mark.parametrize(("seed", "color"), [(0, (220, 40, 200)), (1, (210, 30, 30))])
@pytest.mark.parametrize("name", ["tab10", "dark2", "google", "vega"])
def test_the_fills_keep_clear_of_a_glossy_route(name, seed, color):
    fills = everyday.PALETTES[name][:3]
    gray = grays.auto(with_glossy_route(town(fills, seed), color, seed))
    assert np.abs(gray(fills) - gray([np.multiply(color, MIDDLE_SHADE)])).min() >= 6


def test_the_lit_side_of_a_shaded_series_moves_with_its_dark_side():
    pixels = np.full((200, 300, 3), (0, 142, 0), np.uint8)
    pixels[80:120] = np.multiply.outer(np.linspace(1, 0.7, 300).clip(0.72), (215, 113, 0))
    gray = grays.auto(pixels)(pixels[100])
    assert (gray - np.minimum.accumulate(gray)).max() <= 1
    assert gray[0] - gray[-1] >= 8
