"""A rainbow becomes one ramp in the copies that people really have, and never at the cost of text."""

from itertools import product

import numpy as np
import pytest
from matplotlib.colors import LightSource
from PIL import Image
from scipy import ndimage, stats

from tests import pictures
from tests.harm import drawing, grays, pixels, scales, text

NAMES, KINDS = ("jet", "turbo", "Spectral", "RdYlGn"), ("field", "cells", "scatter")


def resized(picture, factor):
    image = Image.fromarray(picture)
    return np.array(image.resize([round(factor * side) for side in image.size]))


def assert_is_a_ramp(gray, directions=(1,)):
    assert max(way * stats.spearmanr(gray, np.arange(len(gray)))[0] for way in directions) >= 0.99
    assert np.ptp(gray) > 50


@pytest.mark.parametrize(("seed", "plan"), list(enumerate(product(NAMES, KINDS))))
def test_higher_is_lighter_after_jpeg_and_resizing(seed, plan):
    picture = scales.heat_map(*plan, ("vertical", "horizontal")[seed % 2], seed)
    larger = pictures.as_jpeg(resized(picture, 1.7), 80)
    for copy in (pictures.as_jpeg(picture, 90), pictures.as_jpeg(picture, 70), resized(picture, 0.6), larger):
        assert_is_a_ramp(grays.auto(copy)(scales.ramp(plan[0])))


@pytest.mark.parametrize("ink", drawing.colors("ff0000 8b0000 0000ff 1f77b4 d62728"))
@pytest.mark.parametrize(("seed", "plan"), list(enumerate(zip(NAMES, (*KINDS, "field")))))
def test_a_heading_in_one_of_the_scales_colors_stays_readable(seed, plan, ink):
    gray, pair = grays.auto(scales.heat_map(*plan, "vertical", seed, ink)), np.array([[ink, drawing.WHITE]])
    assert text.contrast(gray(pair)) >= 0.95 * min(4.5, *text.contrast(grays.plain()(pair)))
    assert_is_a_ramp(gray(scales.ramp(plan[0])), directions=(1, -1))


@pytest.mark.parametrize(("seed", "name"), list(enumerate(["jet", "turbo", "rainbow"])))
def test_a_rainbow_under_relief_shading_becomes_a_ramp(seed, name):
    random = np.random.default_rng(seed)
    heights = sum(
        part * ndimage.zoom(random.random(shape), 400 // shape[0]) for part, shape in ((1, (4, 5)), (0.05, (40, 50)))
    )
    values = (heights - heights.min()) / np.ptp(heights)
    light = 0.45 + 0.55 * LightSource().hillshade(heights, vert_exag=60)
    picture = np.uint8(scales.ramp(name, values.ravel()).reshape(400, 500, 3) * light[..., None])
    by_plain, by_auto = (
        stats.spearmanr(fit(picture)(picture).ravel(), values.ravel())[0] for fit in (grays.plain, grays.auto)
    )
    assert by_plain < 0.8
    assert by_auto > 0.95


def beside_a_photo(name, photo):
    return np.hstack([scales.heat_map(name, "field", "bare", 0), pictures.photo(photo, (480, 480))])


@pytest.mark.parametrize("photo", ["chelsea.png", "ihc.png", "motorcycle_left.png"])
@pytest.mark.parametrize("name", ["jet", "turbo"])
def test_a_rainbow_beside_a_photo_becomes_a_ramp(name, photo):
    picture = pictures.as_jpeg(beside_a_photo(name, photo), 90)
    assert_is_a_ramp(grays.auto(picture)(scales.ramp(name)), directions=(1, -1))


def test_a_ramp_that_would_spoil_the_photo_beside_it_is_rejected_whole():
    picture, ramp = beside_a_photo("Spectral", "coffee.png"), scales.ramp("Spectral")
    assert np.abs(grays.auto(picture)(ramp) - grays.plain()(ramp)).max() <= 1
    assert not pixels.of_auto(picture).is_harmed


def test_a_ramp_that_would_fade_the_fine_streaks_of_its_field_is_rejected_whole():
    values = np.tile(np.linspace(0.1, 0.2, 400), (300, 1))
    values[:, ::12], values[280:] = 0.36, np.linspace(0, 1, 400)
    field = scales.ramp("jet", values.ravel()).reshape(300, 400, 3)
    assert_is_a_ramp(grays.auto(field[280:])(scales.ramp("jet")))
    assert np.abs(grays.auto(field)(field) - grays.plain()(field)).max() <= 1


@pytest.mark.parametrize("name", ["jet", "turbo", "rainbow"])
def test_a_ramp_has_no_step_that_would_show_as_a_ring(name):
    gray = grays.auto(scales.heat_map(name, "field", "vertical", 0))(scales.ramp(name))
    assert np.abs(np.diff(gray)).max() <= 1.2
