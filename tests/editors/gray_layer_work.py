"""Working with a gray layer. Each editor's test file runs all of these, with its own `artist`."""

import numpy as np
import pytest

import grisaille
from grisaille.bridge import update
from tests.pictures import levels_apart

BOTH_SCOPES = pytest.mark.parametrize("scope", ["picture", "layers"])
ROUNDING = 2  # levels: a look is kept as a table


def fresh_conversion(artist, scope, mapping):
    return mapping.apply(artist.artwork()) if scope == "picture" else artist.artwork(mapping)[..., 0]


def assert_shows(artist, scope, mapping):
    assert levels_apart(artist.canvas()[..., :3], fresh_conversion(artist, scope, mapping)[..., None]) <= ROUNDING


def gray_of_paper(artist, scope):
    return artist.cover if scope == "picture" else "Paper (Auto)"


@BOTH_SCOPES
def test_a_working_afternoon(artist, scope):
    artist.begin()
    first, first_layers = artist.canvas(), artist.layers()
    look = grisaille.fit(first)
    artist.convert(scope)
    assert_shows(artist, scope, look)
    layers = artist.layers()

    def update_after(*steps):
        for step in steps:
            step()
        artist.choose("Paper")
        artwork = artist.color_layers()
        artist.update()
        assert_shows(artist, scope, look)
        assert (artist.layers(), artist.active()) == (layers, ["Paper"])
        assert all(np.array_equal(pixels, artwork[name]) for name, pixels in artist.color_layers().items())

    update_after(lambda: artist.paint("Paper", "#ffd020"))
    assert levels_apart(artist.artwork(), first) > 100
    update_after(lambda: artist.mask("Bird"), lambda: artist.set_opacity("Bird", 80), lambda: artist.show("Bird"))
    update_after(lambda: artist.crop(20, 10, 260, 120))
    assert levels_apart(artist.canvas()[..., 0], fresh_conversion(artist, scope, grisaille.fit(artist.artwork()))) > 4
    update_after(lambda: artist.scale(390, 180))
    blues = artist.edit()
    assert blues < -10
    look = grisaille.fit(first, blues=blues)
    assert_shows(artist, scope, look)
    saved = artist.save()

    for _ in range(20):
        artist.undo()
        if artist.layers().keys() == first_layers.keys():
            break
    assert (artist.layers(), levels_apart(artist.canvas(), first)) == (first_layers, 0)

    artist.open(saved)
    reopened = artist.canvas()
    update_after(lambda: artist.paint("Paper", "#2040c0"))
    artist.undo()
    assert (artist.layers(), levels_apart(artist.canvas(), reopened)) == (layers, 0)
    artist.edit(refit=True)
    assert_shows(artist, scope, grisaille.fit(artist.artwork(), blues=blues))


@BOTH_SCOPES
def test_painting_on_the_gray_is_never_discarded_without_asking(artist, scope):
    artist.begin()
    artist.convert(scope)
    gray, clean, layers = gray_of_paper(artist, scope), artist.canvas(), artist.layers()
    artist.paint(gray, "#000000")
    painted, strokes = artist.canvas(), artist.pixels_of(gray)
    artist.update(update.CANCEL)
    assert np.array_equal(artist.canvas(), painted)
    artist.update(update.KEEP)
    assert np.array_equal(artist.canvas(), clean)
    assert artist.layers() == {**layers, f"{gray} (painted)": False}
    assert (artist.pixels_of(f"{gray} (painted)"), artist.active()) == (strokes, [gray])
    artist.undo()
    assert (artist.layers(), levels_apart(artist.canvas(), painted)) == (layers, 0)
    artist.scale(240, 160)
    artist.update(update.DISCARD)
    assert artist.layers() == layers


@BOTH_SCOPES
def test_the_selection_follows_a_crop_and_a_scale(artist, scope):
    artist.begin()
    artist.select(100, 40, 120, 100)
    artist.convert(scope)
    artist.deselect()
    artist.crop(60, 20, 200, 150)
    artist.scale(400, 300)
    artist.open(artist.save())
    artist.update()
    shown, artwork = artist.canvas()[..., :3], artist.artwork()[..., :3]
    assert np.ptp(shown[44:236, 84:316], axis=2).max() <= 1
    is_outside = np.ones(shown.shape[:2], bool)
    is_outside[35:245, 75:325] = False
    assert levels_apart(shown[is_outside], artwork[is_outside]) <= 1


@BOTH_SCOPES
def test_repeat_updates_what_it_has_made_and_converts_no_gray(artist, scope):
    artist.begin()
    look = grisaille.fit(artist.canvas())
    artist.convert(scope)
    layers = artist.layers()
    artist.paint("Paper", "#ffd020")
    for chosen in (("Paper", "Front"), (gray_of_paper(artist, scope),)):
        artist.choose(*chosen)
        artist.repeat()
        assert artist.layers() == layers
        assert_shows(artist, scope, look)


def test_a_second_conversion_takes_over_from_the_first(artist):
    artist.begin()
    artist.convert("layers")
    shown, count = artist.canvas(), len(artist.layers())
    artist.convert("layers")
    assert np.array_equal(artist.canvas(), shown)
    assert artist.layer_count() == count + 2


@BOTH_SCOPES
def test_a_document_with_a_record_of_format_1_opens_and_updates(artist, scope):
    artist.open_saved(f"record-1-{scope}")
    before, layers = artist.canvas(), artist.layers()
    artist.update(answer_if_asked=update.DISCARD)
    assert artist.layers() == layers
    assert np.abs(artist.canvas().astype(int) - before).mean() < 8
    assert (np.ptp(artist.canvas()[..., :3], axis=2) > 1).any(axis=0).sum() == (30 if scope == "picture" else 0)
    shown = artist.canvas()
    artist.update()
    assert np.array_equal(artist.canvas(), shown)
