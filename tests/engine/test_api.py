"""`fit`, `recolor`, `score`, argument checks, and what single methods promise."""

import subprocess
import sys
import tracemalloc

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import grisaille
from tests import pictures
from tests.engine import literal
from tests.pictures import GREEN, RED

PICTURE = pictures.colorful()
GLOBAL = [("auto", {}), ("apparent", {"k1": 0, "k2": 0}), ("color2gray", {}), ("decolorize", {}), ("contrast", {})]
colors = st.tuples(*[st.integers(0, 255)] * 3)


@pytest.mark.parametrize(
    ("image", "arguments", "error", "message"),
    [
        ([[1, 2]], {}, TypeError, "NumPy array or a Pillow image, not list"),
        (np.zeros((2, 2, 3), int), {}, TypeError, "uint8, uint16 or float in 0..1, not int"),
        (np.zeros((2, 2, 5)), {}, ValueError, r"\(H, W, 4\), not \(2, 2, 5\)"),
        (np.zeros((0, 2, 3)), {}, ValueError, "at least one pixel"),
        (PICTURE, {"method": "sepia"}, ValueError, "one of auto, apparent, .* not 'sepia'"),
        (PICTURE, {"theta": 4}, TypeError, "auto has no parameter 'theta'; it takes strength"),
        (PICTURE, {"strength": 2}, ValueError, "from 0 to 1, not 2"),
        (PICTURE, {"strength": np.nan}, ValueError, "not nan"),
        (PICTURE, {"strength": "1"}, TypeError, "not '1'"),
        (PICTURE, {"method": "color2gray", "radius": 1.5}, ValueError, "whole number"),
        (PICTURE, {"method": "adaptive", "stretch": "no"}, TypeError, "True or False"),
        (PICTURE, {"method": "adaptive", "formula": "rgb"}, ValueError, "one of lab, coloroid"),
        (PICTURE, {"method": "contrast", "lighter": [RED, GREEN]}, ValueError, "pairs of colors"),
        (PICTURE, {"method": "contrast", "lighter": [(RED, RED)]}, ValueError, "lighter than itself"),
        (PICTURE, {"method": "contrast", "lighter": [(RED, GREEN), (GREEN, RED)]}, ValueError, "cannot all hold"),
    ],
)
def test_bad_arguments_say_what_came_and_what_is_allowed(image, arguments, error, message):
    with pytest.raises(error, match=message):
        grisaille.to_gray(image, **arguments)


@pytest.mark.parametrize(("method", "parameters"), GLOBAL)
def test_a_mapping_gives_a_color_one_gray_in_pictures_of_any_size(method, parameters):
    photo = pictures.photo(size=(900, 700))
    mapping = grisaille.fit([photo], method, **parameters)
    gray = mapping.apply(photo)
    assert np.array_equal(gray, grisaille.to_gray(photo, method, **parameters))
    assert np.array_equal(gray, mapping.apply(photo))
    assert np.array_equal(gray[100:150, 200:230], mapping.apply(photo[100:150, 200:230]))


@pytest.mark.parametrize("method", ["auto", "color2gray", "decolorize", "contrast"])
def test_a_set_is_fitted_as_a_whole(method):
    pages = [np.full((30, 60, 3), 200, np.uint8)] * 3 + [pictures.patches(RED, GREEN)]
    for order in (pages, pages[::-1]):
        red, green = grisaille.fit(iter(order), method).apply(pictures.patches(RED, GREEN, size=1))[0].astype(int)
        assert abs(red - green) >= 4


def test_a_long_set_takes_no_more_memory_than_a_short_one():
    def peak(count):
        tracemalloc.start()
        grisaille.fit((pictures.colorful(seed=seed) for seed in range(count)), "decolorize")
        try:
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    assert peak(40) < 1.2 * peak(4)


@pytest.mark.parametrize(("method", "parameters"), [("adaptive", {}), ("apparent", {}), ("color2gray", {"radius": 2})])
def test_a_spatial_method_has_no_mapping_and_names_those_that_do(method, parameters):
    with pytest.raises(ValueError, match=r"no color-to-gray mapping.*auto, apparent \(with k1.*decolorize, contrast"):
        grisaille.fit([PICTURE], method, **parameters)


def test_fit_needs_an_image():
    with pytest.raises(ValueError, match="at least one image"):
        grisaille.fit([])


@given(colors, colors)
def test_contrast_obeys_the_users_order(lighter, darker):
    if np.abs(np.subtract(lighter, darker)).max() > 40:
        picture = np.vstack([PICTURE[:, :48], pictures.patches(lighter, darker)])
        gray = grisaille.to_gray(picture / 255, "contrast", lighter=[(lighter, darker)])
        assert gray[-1, 0] > gray[-1, -1]


def test_contrast_keeps_a_thin_line_on_a_large_picture():
    page = np.full((3000, 4000, 3), RED, np.uint8)
    page[1500] = GREEN
    gray = grisaille.to_gray(page, "contrast")
    assert abs(int(gray[1500, 0]) - int(gray[0, 0])) > 100


@given(colors)
def test_decolorize_keeps_grays_and_the_order_of_shades_and_is_continuous(color):
    mapping = grisaille.fit([PICTURE], "decolorize")
    levels = np.arange(256, dtype=np.uint8)[None]
    assert np.array_equal(mapping.apply(levels), levels)
    lifted = np.linspace(0, 0.5, 200)[None, :, None] + np.array(color) / 510  # the same hue and saturation
    steps = np.diff(mapping.apply(lifted))
    assert 0 <= steps.min() <= steps.max() < 0.01


def test_decolorize_finds_an_axis_when_no_pair_differs_in_luminance():
    picture = np.array([[(0.587043, 0, 0.5)] * 20 + [(0, 0.298936, 0.5)] * 20] * 20)
    assert np.ptp(grisaille.to_gray(picture, "decolorize")) > 0.2


def test_recolor_has_the_grays_lightness_and_gives_up_only_chroma():
    random = np.random.default_rng(0)
    image, gray = random.random((40, 40, 4)), random.random((40, 40))
    result = grisaille.recolor(image, gray)
    before, after = literal.lab(image[..., :3]), literal.lab(result[..., :3])
    assert after[..., 0] == pytest.approx(literal.lightness(gray), abs=0.02)
    assert np.array_equal(result[..., 3], image[..., 3])
    kept = (after[..., 1] + 1j * after[..., 2]) / (before[..., 1] + 1j * before[..., 2])
    assert np.abs(kept.imag).max() < 0.01
    touches_the_gamut = np.abs(result[..., :3] - 0.5).max(axis=2) > 0.47
    assert kept.real[~touches_the_gamut] == pytest.approx(1, abs=0.01)


def test_recolor_with_the_pictures_own_lightness_gives_the_picture():
    assert pictures.levels_apart(grisaille.recolor(PICTURE, grisaille.to_gray(PICTURE / 255, strength=0)), PICTURE) == 0
    with pytest.raises(ValueError, match=r"height and width, \(40, 56\), not the shape \(3, 3\)"):
        grisaille.recolor(PICTURE, np.zeros((3, 3)))


def test_scores_of_known_cases():
    picture = pictures.patches(RED, GREEN)
    merged = grisaille.score(picture, grisaille.to_gray(picture, strength=0))
    assert (merged.ccpr, merged.ccfr, merged.e_score) == (0, 1, 0)
    # 127 and 152 are 9.6 L* apart, which passes 9 of the 15 thresholds.
    partly = grisaille.score(picture, pictures.patches([127] * 3, [152] * 3)[..., 0])
    assert (partly.ccpr, partly.drift) == pytest.approx((9 / 15, 4.85), abs=0.06)
    assert grisaille.score(pictures.patches(RED, RED), pictures.patches([0] * 3, [255] * 3)[..., 0]).ccfr == 0


def test_the_editors_side_never_imports_numpy():
    modules = "grisaille.catalog, grisaille.disk.paths, grisaille.disk.atomic_write, grisaille.bridge.preview"
    subprocess.run([sys.executable, "-c", f"import sys, {modules}; sys.exit('numpy' in sys.modules)"], check=True)


def test_color2gray_gives_a_color_one_gray_at_every_size_and_depth():
    colors = np.random.default_rng(0).integers(0, 256, (700, 700, 3), np.uint8)
    colors[0, :8] = 255 * np.array(list(np.ndindex(2, 2, 2)))
    mapping = grisaille.fit([pictures.photo("coffee.png")], "color2gray")
    large = mapping.apply(colors)
    assert np.array_equal(large[:100], mapping.apply(colors[:100]))
    error = np.abs(large - mapping.apply(colors * np.uint16(257)) / 257)
    assert error.mean() < 0.3
    assert error.max() < 0.52
