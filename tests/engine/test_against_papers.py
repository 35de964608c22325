"""The fast methods against literal readings of their papers, and against published values and results."""

import warnings

import numpy as np
import pytest
from PIL import Image

import grisaille
from grisaille.color import coloroid
from grisaille.numerics import poisson, pyramid
from tests import pictures
from tests.engine import literal
from tests.pictures import DATA, GREEN, RED, needs_benchmark_pictures

SMALL = [pictures.photo(name, (37, 30)) for name in pictures.PHOTOS[:3]] + [pictures.colorful(31, 36)]


def distance(picture, method, **parameters):
    rgb = picture / 255
    ours = literal.lightness(grisaille.to_gray(rgb, method, **parameters))
    return np.abs(ours - getattr(literal, method)(rgb, **parameters)).mean()


@pytest.mark.parametrize(
    ("method", "parameters", "most"),
    [
        ("apparent", {}, 0.02),
        ("apparent", {"k1": 0, "k2": 0, "adapting_luminance": 300}, 0.02),
        ("apparent", {"predictor": "vcc", "p": 0.25, "k1": 2, "k2": 1, "k3": 1, "k4": 0.6}, 0.02),
        ("apparent", {"predictor": "fairchild", "p": 1, "k1": 0, "k4": 1}, 0.05),
        ("apparent", {"p": 0}, 0.02),
        ("color2gray", {}, 0.2),
        ("color2gray", {"theta": 200, "alpha": 25}, 0.5),
        ("color2gray", {"radius": 1}, 0.02),
        ("color2gray", {"radius": 4, "theta": 270, "alpha": 8}, 0.02),
        ("color2gray", {"radius": 20}, 0.02),
        ("adaptive", {}, 0.02),
        ("adaptive", {"weight_a": 0.6, "weight_b": 0.2, "stretch": True}, 0.02),
        ("adaptive", {"formula": "coloroid"}, 0.02),
        ("adaptive", {"formula": "coloroid", "strength": 20}, 0.05),
    ],
    ids=str,
)
def test_mean_distance_from_the_literal_reading(method, parameters, most):
    assert max(distance(picture, method, **parameters) for picture in SMALL) <= most


@pytest.mark.parametrize(
    ("method", "parameters"),
    [("decolorize", {}), ("decolorize", {"effect": 0.9, "scale": 8, "noise": 0.01}), ("contrast", {})],
    ids=str,
)
def test_the_sampling_methods_stay_near_their_literal_readings(method, parameters):
    photos = [pictures.photo(name, (300, 240)) for name in pictures.PHOTOS]
    assert np.median([distance(photo, method, **parameters) for photo in photos]) <= 1


def test_apparent_across_many_bands():
    assert distance(pictures.photo(size=(701, 403)), "apparent", k3=1, k4=1) <= 0.02


@pytest.mark.parametrize("gains", [{"k2": 0}, {}, {"k3": 2, "k4": 2}])
def test_apparent_shows_no_seam_between_strips(monkeypatch, gains):
    tall = pictures.photo(size=(90, 1333)) / 255
    in_strips = grisaille.to_gray(tall, "apparent", **gains)
    monkeypatch.setattr(pyramid, "_STRIP_ROWS", len(tall))
    assert np.abs(in_strips - grisaille.to_gray(tall, "apparent", **gains)).max() < 1e-4


def test_color2gray_is_exact_on_a_palette():
    picture = np.asarray(Image.fromarray(SMALL[0]).quantize(12).convert("RGB"))
    assert distance(picture, "color2gray", alpha=30) <= 0.002


def test_a_sampled_window_stays_near_the_whole_one(monkeypatch):
    from grisaille.numerics import window

    picture = pictures.photo(size=(160, 120))
    whole = grisaille.to_gray(picture / 255, "color2gray", radius=30)
    offsets = window._offsets
    monkeypatch.setattr(window, "_offsets", lambda reach, most: offsets(reach, 150))
    sampled = grisaille.to_gray(picture / 255, "color2gray", radius=30)
    assert 0 < np.abs(literal.lightness(whole) - literal.lightness(sampled)).mean() <= 0.5


def test_automatic_theta_follows_the_spread_or_else_is_45():
    def is_like(picture, theta):
        automatic = grisaille.to_gray(picture, "color2gray", auto_theta=True, theta=200)
        return pictures.levels_apart(automatic, grisaille.to_gray(picture, "color2gray", theta=theta)) <= 1

    lavender_to_olive = np.linspace([110, 130, 220], [130, 140, 40], 60).astype(np.uint8)[None]
    assert is_like(lavender_to_olive, 112)
    assert not is_like(lavender_to_olive, 200)
    assert is_like(pictures.patches((191, 126, 146), (162, 143, 91), (71, 158, 144), (113, 147, 197)), 45)


@pytest.mark.parametrize(
    ("color", "expected"), [(RED, 67.77), (GREEN, 58.47), ((0, 0, 255), 43.89), ((100, 149, 237), 69.04)]
)
def test_apparent_lightness_of_known_colors(color, expected):
    gray = grisaille.to_gray(pictures.patches(color) / 255, "apparent")
    assert literal.lightness(gray) == pytest.approx(expected, abs=0.03)


@pytest.mark.parametrize("predictor", ["vac", "vcc"])
def test_nayatanis_model_against_colour_science(predictor):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        import colour

    rgb = np.random.default_rng(0).uniform(0.1, 0.7, (1, 200, 3))
    xyz = literal.xyz(rgb)
    uv, white = (colour.xy_to_Luv_uv(colour.XYZ_to_xy(one)) for one in (xyz, literal.WHITE))
    factor = colour.HelmholtzKohlrausch_effect_object_Nayatani1997(uv, white, 65, predictor.upper())
    gray = grisaille.to_gray(rgb, "apparent", predictor=predictor, adapting_luminance=65, k1=0, k2=0)
    assert literal.lightness(gray) == pytest.approx(np.clip(factor * literal.lab(rgb)[..., 0], 0, 100), abs=0.05)


@pytest.mark.parametrize(
    ("color", "angle", "saturation", "lightness"),
    [
        (RED, 0.2, 40.7, 46.1),
        (GREEN, 92.7, 18.2, 46),
        ((100, 149, 237), -129, 52.4, 55.1),
        ((230, 200, 40), 49.5, 53.2, 76.3),
    ],
)
def test_coloroid_coordinates_of_known_colors(color, angle, saturation, lightness):
    found = coloroid.from_pixels(np.array([color], np.uint8))
    assert (found.angle[0], found.lightness[0]) == pytest.approx((angle, lightness), abs=0.1)
    assert found.saturation[0] == pytest.approx(saturation, abs=2)


@pytest.mark.parametrize("shape", [(601, 523), (263, 1031), (1, 300_007)])
def test_padding_an_awkward_size_does_not_change_the_poisson_solution(shape, monkeypatch):
    planes = 50 * np.random.default_rng(0).random((2, *shape), np.float32)

    def solve():
        return poisson.integrate(lambda rows: planes[:, rows], lambda a, b: np.cbrt(((b - a) ** 3).sum(axis=0)), shape)

    padded = solve()
    monkeypatch.setattr(poisson, "_WORTH_PADDING", np.inf)
    exact = solve()
    assert np.ptp(padded - exact) < 1e-3 * np.ptp(exact)


@needs_benchmark_pictures
@pytest.mark.parametrize(("method", "folder", "most"), [("decolorize", "decolorize", 1.5), ("contrast", "lu", 3.0)])
def test_distance_from_the_published_results(method, folder, most):
    distances = []
    for name, picture in pictures.benchmark_pictures().items():
        if (published := DATA / "published" / folder / name).exists():
            theirs = literal.lightness(np.asarray(Image.open(published).convert("L")))
            distances.append(np.abs(literal.lightness(grisaille.to_gray(picture, method)) - theirs).mean())
    assert len(distances) >= 23
    assert np.median(distances) <= most


@needs_benchmark_pictures
@pytest.mark.parametrize(
    ("method", "parameters", "e_score", "drift"),
    [("auto", {"strength": 0}, 0.790, 0), ("apparent", {"k1": 0, "k2": 0}, 0.813, 2.6), ("decolorize", {}, 0.894, 7.6)],
)
def test_scores_match_the_reference_figures(method, parameters, e_score, drift):
    found = [
        grisaille.score(one, grisaille.to_gray(one, method, **parameters))
        for one in pictures.benchmark_pictures().values()
    ]
    assert np.mean([scores.e_score for scores in found]) == pytest.approx(e_score, abs=0.005)
    assert np.mean([scores.drift for scores in found]) == pytest.approx(drift, abs=0.15)


@needs_benchmark_pictures
def test_contrast_reaches_its_e_score():
    found = [grisaille.score(one, grisaille.to_gray(one, "contrast")) for one in pictures.benchmark_pictures().values()]
    assert np.mean([scores.e_score for scores in found]) >= 0.89
