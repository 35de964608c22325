"""Auto holds its fit against the picture, and gives way where that does harm."""

from itertools import combinations

import numpy as np
import pytest
from matplotlib.colors import LinearSegmentedColormap
from PIL import Image, ImageDraw, ImageFont
from scipy import ndimage

import grisaille
from grisaille.color import srgb
from grisaille.core.mapping import Mapping
from grisaille.methods.auto.retreat import Retreat
from grisaille.methods.auto.verification import Triples
from grisaille.numerics.paper import Grid
from grisaille.numerics.picture import Picture
from tests import pictures
from tests.engine import literal
from tests.harm import drawing, everyday, grays, pixels, real, skin

BLUE, TWIN = (70, 110, 200), (70, 110, 212)


def moving(color, change, reach):
    """Plain gray, but for the colors around one."""

    def gray(stored):
        distances = np.abs(255 * srgb.encoded_planes(stored).T - color).max(axis=1)
        return srgb.ordinary_gray(stored) + change * (distances <= reach)

    return gray


def verified(picture, *faults):
    def fitted(stored):
        return srgb.ordinary_gray(stored) + sum(fault(stored) - srgb.ordinary_gray(stored) for fault in faults)

    whole = Picture(picture)
    grid = Grid(whole, picture.size)
    retreat = Retreat(Triples.of(whole, grid).joined(Triples.in_gradients(whole, grid)), fitted, srgb.ordinary_gray)
    return Mapping(fitted).apply(picture), Mapping(retreat.gray_function()).apply(picture)


def stripes(*colors, widths):
    """Above a red and a green patch."""
    row = np.resize(np.repeat(np.uint8(colors), widths, axis=0), (240, 3))
    return np.vstack([np.tile(row, (120, 1, 1)), pictures.patches(pictures.RED, pictures.GREEN, size=120)])


@pytest.mark.parametrize(
    ("picture", "fault"),
    [
        (stripes(BLUE, TWIN, widths=10), moving(TWIN, 0.3, 4)),
        (stripes(drawing.WHITE, BLUE, widths=(10, 2)), moving(BLUE, 0.45, 4)),
    ],
    ids=["invented edges", "faded strokes"],
)
def test_a_harmful_fit_gives_way_there_and_keeps_its_gain_elsewhere(picture, fault):
    before, after = verified(picture, fault, moving(pictures.RED, -0.2, 4))
    assert pixels.shares(picture, before).is_harmed
    assert not pixels.shares(picture, after).is_harmed
    np.testing.assert_allclose(after[-1], before[-1], atol=1)


def test_a_harmless_fit_is_kept_whole():
    before, after = verified(stripes(BLUE, TWIN, widths=10), moving(pictures.RED, -0.2, 4))
    np.testing.assert_array_equal(after, before)


def test_a_pin_holds_though_it_fades_a_line():
    picture = drawing.line_chart([BLUE, pictures.RED], 2, 0)
    gray = grisaille.fit([picture], pins=[("#466ec8", 92)]).apply(pictures.patches(BLUE))
    assert literal.lightness(gray[0, 0]) == pytest.approx(92, abs=0.5)


@pytest.mark.parametrize("count", [1, 9])
def test_decorative_boxes_under_black_text_are_not_darkened(count):
    fills = drawing.colors("f9d5d3 d5e8d4 dae8fc ffe6cc e1d5e7 fff2cc f8cecc b1ddf0 d0cee2")[:count]
    page = Image.new("RGB", (720, 420), "white")
    for place, fill in enumerate(fills):
        left, top, pen = 30 + place % 3 * 230, 30 + place // 3 * 130, ImageDraw.Draw(page)
        pen.rectangle((left, top, left + 190, top + 90), fill, "black", 2)
        pen.text((left + 16, top + 20), f"Step {place} of the\nwhole procedure", "black", ImageFont.load_default(18))
    darkening = grays.plain()(fills) - grays.auto(np.array(page))(fills)
    assert darkening.max() <= 3


@pytest.mark.parametrize("alpha", [90, 150])
def test_translucent_series_stand_apart_as_they_look_on_paper(alpha):
    fills = drawing.palette("matplotlib", 4)
    picture = pictures.with_alpha(drawing.filled_chart("bars", fills, 0), alpha)
    picture[(picture[..., :3] == 255).all(axis=2), 3] = 0
    stored = grisaille.fit([picture]).apply(np.uint8([fills]))[0]
    on_paper = literal.lightness(pixels.on_white(stored, alpha) / 255)
    assert np.diff(np.sort([*on_paper, 100])).min() >= 5


@pytest.mark.parametrize("ground", [drawing.WHITE, (150, 190, 230), (79, 143, 74)])
@pytest.mark.parametrize("color", [(200, 40, 40), (0, 140, 60), (240, 200, 40), (160, 112, 160)])
def test_a_fade_stays_even_under_one_mapping_for_all_its_frames(color, ground):
    frames = np.full((11, 180, 320, 3), ground, np.uint8)
    frames[:, 120:], frames[:, 20:70, 220:280] = (200, 90, 70), (70, 110, 200)
    frames[:, 30:90, 40:130] = np.linspace(color, ground, 11).round()[:, None, None]
    mapping = grisaille.fit(list(frames))
    fade = np.array([mapping.apply(frame)[50, 80] for frame in frames], float)
    assert np.abs(fade - np.linspace(fade[0], fade[-1], 11)).max() <= 6


@pytest.mark.parametrize("tone", skin.TONES)
@pytest.mark.parametrize("backdrop", [None, *skin.BACKDROPS])
def test_skin_keeps_its_lightness_in_every_crop(tone, backdrop):
    portrait = skin.portrait(tone, backdrop)
    for crop in ("whole", "head", "flag"):
        face = portrait[skin.FACE]
        assert np.median(abs(grays.auto(portrait[skin.CROPS[crop]])(face) - grays.plain()(face))) <= 3, crop


def test_a_stacked_area_of_14_lists_them_all_for_pinning():
    inks = everyday.PALETTES["tab20"][:14]
    listed = 255 * grisaille.fit([everyday.chart("area", inks, 0)]).series
    assert np.abs(listed[:, None] - inks).max(axis=2).min(axis=0).max() <= 3


def test_at_most_3_of_the_78_hard_and_real_pictures_are_harmed():
    if not real.FOLDER.is_dir():
        pytest.skip("the real pictures are not in ../shared/data")
    paths = [
        path for name in ("real", "hard") for path in (pictures.DATA / name).glob("*-*") if "photo" not in path.name
    ]
    found = {path.name: pixels.of_auto(pixels.load(path)) for path in paths}
    assert len(found) == 78
    assert len(harmed := [name for name, shares in found.items() if shares.is_harmed]) <= 3, harmed
    assert sum(shares.rescued for shares in found.values()) >= 0.8 * 0.774  # the second is the last release's sum


def test_a_smooth_color_field_moves_less_between_axes_where_it_may_be_data():
    field, axes = pictures.colorful(300, 400, seed=2)[150:], drawing.new_axes()
    axes.imshow(field, aspect="auto")
    alone, plotted = (
        abs(grays.auto(one)(field) - grays.plain()(field)).mean() for one in (field, drawing.rendered(axes))
    )
    assert plotted < 0.6 * alone


@pytest.mark.parametrize("ink", ["ff0000", "e000e0", "0000ff"])
def test_a_soft_line_is_no_paler_than_its_ink_has_moved(ink):
    axes = drawing.new_axes()
    for place, color in enumerate((f"#{ink}", "#009400", "#808000")):
        axes.plot(np.sin(np.linspace(0, 30, 300) + place) + 3 * place, color=color, linewidth=1.5)
    picture = drawing.rendered(axes)
    blend = np.rint(np.linspace(drawing.colors(ink)[0], drawing.WHITE, 9)).astype(np.uint8)
    change = grays.auto(picture)(blend) - grays.plain()(blend)
    assert (change[1:] <= max(change[0], 0) + 1).all()


def test_a_scale_that_runs_on_into_black_gets_no_cliff():
    stops = ["#000000", "#5800a0", "#0000ff", "#00ffff", "#00ff00", "#00ff00", "#ffff00", "#ff0000"]
    scale, axes = LinearSegmentedColormap.from_list("", stops), drawing.new_axes()
    field = np.random.default_rng(0).normal(0.65, 0.13, (40, 40))
    axes.figure.colorbar(axes.imshow(field, cmap=scale, vmin=0, vmax=1, interpolation="nearest"))
    along = scale(np.linspace(0, 1, 128), bytes=True)[:, :3]
    assert np.abs(np.diff(grays.auto(drawing.rendered(axes))(along))).max() < 10


def test_an_edge_that_plain_gray_loses_between_overlapping_fills_comes_back():
    axes, random = drawing.new_axes(), np.random.default_rng(1)
    for shift in (1, 0, -1):
        axes.hist(random.normal(shift, 1, 1000), np.arange(-4, 5), alpha=0.5)
    picture = drawing.rendered(axes)
    colors, counts = np.unique(picture.reshape(-1, 3), axis=0, return_counts=True)
    fills = colors[(counts > 1500) & (np.ptp(colors, axis=1) > 20)]
    places = [(picture == fill).all(axis=2) for fill in fills]
    lightness, plain = grays.auto(picture)(fills), grays.plain()(fills)
    gaps = [
        abs(lightness[a] - lightness[b])
        for a, b in combinations(range(len(fills)), 2)
        if abs(plain[a] - plain[b]) < 5 and (ndimage.binary_dilation(places[a], iterations=2) & places[b]).sum() > 40
    ]
    assert min(gaps) >= 8


@pytest.mark.parametrize("light", [0.55, 0.7, 0.85])
def test_a_lit_surface_beside_its_colorbar_gets_no_bands(light):
    scale = LinearSegmentedColormap.from_list("", ["#0018ff", "#20a070", "#80ff18", "#e0d004", "#ff9000"], 64)
    values = np.linspace(0, 1, 360)
    picture = np.full((400, 520, 3), 255, np.uint8)
    picture[20:380, 440:490] = scale(values, bytes=True)[:, None, :3]
    picture[20:380, 30:400] = 255 * scale(values)[:, None, :3] * np.linspace(light, light + 0.15, 370)[:, None]
    for column in (picture[20:380:6, 200], picture[20:380:6, 460]):
        change = grays.auto(picture)(column) - grays.plain()(column)
        assert np.abs(change[2:-2] - (change[:-4] + change[4:]) / 2).max() < 4


def test_a_fit_that_ripples_a_gradient_gives_way():
    picture = np.tile(np.linspace((20, 40, 220), (60, 220, 60), 600).astype(np.uint8), (200, 1, 1))

    def ripple(stored):
        return srgb.ordinary_gray(stored) + 0.03 * np.sin(srgb.encoded_planes(stored)[1] * 130)

    before, after = (gray - grisaille.to_gray(picture, strength=0).astype(int) for gray in verified(picture, ripple))
    assert np.ptp(before) >= 14
    assert np.ptp(after) <= 0.6 * np.ptp(before)
