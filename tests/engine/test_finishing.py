"""Smoothing, levels and white paper, on arrays."""

import numpy as np
import pytest
from PIL import Image, ImageDraw, ImageFont
from scipy import ndimage

import grisaille
from grisaille import catalog
from grisaille.color import srgb
from grisaille.finishing import layout, lettering
from grisaille.finishing.smoothing import Smoother
from grisaille.numerics.arrays import to_unit, with_depth
from grisaille.numerics.picture import Picture
from tests import charts, pictures
from tests.harm import skies
from tests.pictures import GREEN, RED, levels_apart

SLIDE, PHOTO_IN_SLIDE = pictures.slide(), np.s_[156:394, 526:764]
FINISHES = [{"smooth": True}, {"levels": 2}, {"levels": 5, "dither": False}, {"white_paper": True}]


@pytest.mark.parametrize("seed", range(3))
def test_a_darkened_sky_stays_smooth(seed):
    clean, is_sky = skies.pale_sky(seed), np.s_[:220]
    (rough, full), (damage, kept) = (skies.damage_and_darkening(clean, is_sky, blues=-30, smooth=one) for one in (0, 1))
    assert damage <= 1.3 < rough
    assert kept >= 0.8 * full > 5


@pytest.mark.parametrize("width", [61, 64])
def test_an_edge_between_colors_of_one_lightness_stays_sharp_and_has_no_halo(width):
    picture = pictures.patches((70, 125, 200), (185, 105, 70), size=width)
    rough, smooth = (grisaille.to_gray(picture, blues=-30, smooth=one)[30].astype(float) for one in (False, True))
    assert smooth[width + 1] - smooth[width - 2] >= 0.85 * (rough[-1] - rough[0]) > 30
    assert rough[0] - 2 <= smooth.min() <= smooth.max() <= rough[-1] + 2


def test_smoothing_keeps_a_hairline_of_color_and_gray_detail():
    picture = pictures.patches(GREEN, (0, 0, 0), size=80)
    picture[:, 30], picture[:, 80:] = RED, pictures.photo(size=(80, 80))[..., 1:2]
    rough, smooth = (grisaille.to_gray(picture, strength=0, reds=-30, smooth=one) for one in (False, True))
    assert levels_apart(rough, smooth) <= 0.15 * levels_apart(rough[0, 30], rough[0, 10])


@pytest.mark.parametrize("count", [2, 3, 4, 16, 256])
@pytest.mark.parametrize("name", pictures.PHOTOS[:4])
def test_a_photo_is_dithered_with_its_tone_kept(name, count):
    photo = pictures.photo(name)
    result, gray = grisaille.to_gray(photo, levels=count), grisaille.to_gray(photo)
    assert set(np.unique(result)) <= set(np.floor(np.linspace(0, 255, count) + 0.5))
    seen, wanted = (ndimage.gaussian_filter(srgb.decode(to_unit(one)), 5) for one in (result, gray))
    assert np.abs(seen - wanted).mean() < 0.01


@pytest.mark.parametrize("method", catalog.METHODS, ids=lambda method: method.id)
def test_without_dither_it_is_a_value_study(method):
    gray, study = (grisaille.to_gray(SLIDE, method.id, **more) for more in ({}, {"levels": 3, "dither": False}))
    assert np.array_equal(study, np.array([0, 128, 255])[np.digitize(gray, [64, 192])])


@pytest.mark.parametrize("count", [2, 4, 16])
@pytest.mark.parametrize("kind", ["png", "jpg"])
def test_fills_get_distinct_and_even_tones(kind, count):
    chart = charts.drawn("bars", 4)
    result = ndimage.uniform_filter(grisaille.to_gray(chart.pixels(kind), levels=count).astype(float), 4)
    tones = [result[ndimage.binary_erosion(chart.mask(own), iterations=14)] for own in chart.series]
    assert max(map(np.ptp, tones)) < 1
    assert np.diff(np.sort([255, *(own[0] for own in tones)])).min() >= 15


def test_a_hatch_survives_two_levels():
    chart = charts.drawn("bars", 8).pixels()
    plain, hatched = (grisaille.to_gray(chart, levels=2, patterns=mode) for mode in ("off", "all"))
    assert (np.unique(hatched).tolist(), (plain != hatched).mean() > 0.01) == ([0, 255], True)


@pytest.mark.parametrize("quality", [0, 85])
def test_a_dark_slide_turns_white_and_its_photo_stays_positive(quality):
    slide = pictures.as_jpeg(SLIDE, quality) if quality else SLIDE
    result, gray = grisaille.to_gray(slide, white_paper=True), grisaille.to_gray(slide)
    assert result[230:250, :500].min() == 255
    assert max(result[top : top + 30, :400].min() for top in (40, 120, 156, 192)) < 118
    assert np.diff(np.sort([255, *result[400, [75, 165, 255]]])).min() > 15
    assert (result == gray)[PHOTO_IN_SLIDE].mean() > 0.97


@pytest.mark.parametrize("name", [*pictures.PHOTOS, "hubble_deep_field.jpg", "retina.jpg", "coins.png", "camera.png"])
def test_white_paper_leaves_a_photo_alone(name):
    photo = pictures.photo(name)
    assert np.array_equal(grisaille.to_gray(photo, white_paper=True), grisaille.to_gray(photo))


def test_a_photographed_page_turns_white_into_its_shadowed_corner():
    result = grisaille.to_gray(pictures.photo("page.png"), white_paper=True)
    assert (np.median(result[:, :40]), result[:, :40].min() < 100) == (255, True)


@pytest.mark.parametrize("dtype", ["u1", "u2", "f4"])
def test_a_large_picture_is_finished_like_a_small_one(dtype, monkeypatch):
    monkeypatch.setattr(layout, "LARGE", 3_000_000)
    large = with_depth(SLIDE.repeat(3, axis=0).repeat(3, axis=1), dtype)
    assert large.shape[1] > layout.LONGEST_SIDE
    for finish in FINISHES:
        result, small = grisaille.to_gray(large, **finish), grisaille.to_gray(SLIDE, **finish)
        seen = (
            ndimage.uniform_filter(to_unit(one), size)[size // 2 :: size, size // 2 :: size]
            for one, size in ((result, 24), (small, 8))
        )
        assert (result.dtype, np.abs(np.subtract(*seen)).mean() < 0.02) == (dtype, True)


@pytest.mark.parametrize("finish", FINISHES, ids=str)
def test_odd_pictures_hidden_color_and_threads(finish, monkeypatch):
    for shape in ((1, 1), (1, 40), (40, 1), (40, 40)):
        assert (grisaille.to_gray(np.full(shape, 255, np.uint8), **finish) == 255).all()
    assert grisaille.to_gray(np.zeros((30, 30, 4), np.uint8), **finish).shape == (30, 30)
    first = pictures.with_alpha(SLIDE, 255 * (np.arange(800) < 700))
    second = np.where(first[..., 3:] > 0, first, np.uint8((0, 255, 0, 0)))
    result = grisaille.to_gray(first, **finish)
    monkeypatch.setenv("GRISAILLE_THREADS", "1")
    assert np.array_equal(result[:, :700], grisaille.to_gray(second, **finish)[:, :700])


def test_one_level_is_refused():
    with pytest.raises(ValueError, match="levels must be 0, or a whole number from 2 to 256"):
        grisaille.to_gray(SLIDE, levels=1)


def test_the_gaps_between_bars_are_no_words():
    page = Image.new("1", (800, 1000))
    ImageDraw.Draw(page).text((100, 700), "Hill will fill it", 1, ImageFont.load_default(24))
    is_stroke = np.array(page)
    is_stroke[300:470, 100:160:16] = True
    is_word = lettering.words(is_stroke)
    assert (is_word[:600].any(), is_word[600:][is_stroke[600:]].all()) == (False, True)


def test_a_smoother_that_is_kept_gives_each_gray_as_a_new_one_would():
    picture = Picture.of(pictures.photo("astronaut.png", (203, 117)))
    kept = Smoother(picture)
    for blues in (-30, 30):
        rough = grisaille.to_gray(picture.pixels, blues=blues)
        assert np.array_equal(kept(rough), grisaille.to_gray(picture.pixels, blues=blues, smooth=True))
