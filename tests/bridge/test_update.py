"""What becomes of a gray layer that is made again."""

import json
from dataclasses import replace

import numpy as np
import pytest
from PIL import Image

import grisaille
from grisaille import catalog
from grisaille.bridge import update
from grisaille.bridge.engine import GrisailleError
from grisaille.bridge.gray_layers import GrayLayers, Layer
from grisaille.bridge.recipe import Recipe
from grisaille.bridge.record import Appearance, Area, Record
from grisaille.bridge.steps import finish
from grisaille.methods.runner import Converter
from grisaille.numerics.picture import Picture
from grisaille.worker import strokes
from tests import pictures
from tests.harm import everyday

RECIPE = Recipe.checked("auto", {"blues": -20})
RECORD = Record(RECIPE, "layers", "color", canvas="9 9", checksum="1", appearance=Appearance())
UNTOUCHED = update.GrayState("Gray", RECORD, "9 9", "1", Appearance(), Appearance(), True, True, False)


def decided(state, differs=False, answer=update.KEEP):
    """The decision, and the question if there was one."""
    questions = []

    def compare(place):
        yield None
        return differs

    (decision,) = finish(update.decide([state], compare, lambda question: questions.append(question) or answer))
    return decision, "".join(questions)


@pytest.mark.parametrize(
    ("changes", "differs", "words"),
    [
        ({}, True, ""),
        ({"checksum": "2"}, False, "has been painted on"),
        ({"checksum": "2", "canvas": "5 5"}, False, ""),
        ({"checksum": "2", "canvas": "5 5"}, True, "may have been painted on"),
        ({"appearance": Appearance(masks="own"), "fresh_appearance": Appearance(masks="new")}, False, "has been"),
    ],
)
def test_work_on_a_gray_layer_is_asked_about_and_kept(changes, differs, words):
    decision, question = decided(replace(UNTOUCHED, **changes), differs)
    assert (decision.keeps_copy, bool(question), words in question) == (bool(words), bool(words), True)


def test_the_other_answers():
    painted = replace(UNTOUCHED, checksum="2")
    assert not decided(painted, answer=update.DISCARD)[0].keeps_copy
    with pytest.raises(update.Cancelled):
        decided(painted, answer=update.CANCEL)


@pytest.mark.parametrize("earlier", [Appearance(), None], ids=["format 2", "format 1"])
def test_a_change_of_the_color_layer_follows_and_one_of_the_gray_stays(earlier):
    state = replace(UNTOUCHED, record=replace(RECORD, appearance=earlier))
    state = replace(state, appearance=Appearance(mode="multiply"), fresh_appearance=Appearance(50, masks="new"))
    assert decided(state) == ((False, {"opacity", "masks"}, True, False), "")


@pytest.mark.parametrize(("gray", "color", "shows"), [(False, True, True), (True, True, True), (False, False, False)])
def test_the_gray_comes_back_unless_the_layer_is_off_in_both_forms(gray, color, shows):
    decision, _ = decided(replace(UNTOUCHED, is_visible=gray, is_source_visible=color, would_hide_source=True))
    assert (decision.is_visible, decision.hides_source) == (shows, color)


def test_a_selection_is_never_put_on_a_canvas_of_another_size():
    area = Area.of(2, 1, b"\0\xff")
    assert update.area_now("Gray", area, (1, 1), b"\xff").levels() == b"\xff"
    with pytest.raises(GrisailleError, match="canvas has changed its size"):
        update.area_now("Gray", area, (1, 1), None)


def test_a_record_comes_back_whole_and_one_of_format_1_opens():
    record = replace(RECORD, recipe=replace(RECIPE, look="abc"), area=replace(Area.of(1, 1, b"\1"), holder="7"))
    assert Record.decoded(record.encoded()) == record
    old = {"format": 1, "method": "auto", "settings": {"blues": -20}, "output": "gray", "scope": "picture"}
    old.update(source="", frames="all", run="r", area=[1, 1, record.area.packed])
    assert Record.decoded(json.dumps(old).encode()) == Record(RECIPE, "picture", "", "all", Area.of(1, 1, b"\1"), "r")


def test_the_layer_that_is_meant():
    def layer(name, source=None, run="first", is_visible=True):
        return Layer(None, name, name, is_visible, source and replace(RECORD, source=source, run=run).encoded())

    grays = GrayLayers([layer("a"), layer("A", "a"), layer("b"), layer("B", "b", "second"), layer("c")])
    assert [grays.meant_by([name], may_guess=True) for name in "aAbB"] == list("AABB")
    assert (grays.repeated_by(RECIPE, ["a"]), grays.repeated_by(RECIPE, ["a", "c"])) == ("A", None)
    for name, may_guess in (("c", True), ("a", False)):
        with pytest.raises(GrisailleError, match="Select a gray layer"):
            grays.meant_by([name], may_guess)


PICTURES = {"photo": pictures.photo, "landscape": pictures.landscape, "chart": lambda: everyday.cases()[7].picture}


@pytest.mark.parametrize("method", ["auto", "decolorize", "contrast", "color2gray"])
@pytest.mark.parametrize("name", PICTURES)
def test_a_look_gives_its_grays_to_any_part_of_the_picture(name, method):
    picture, chosen = PICTURES[name](), catalog.method(method)
    look = Converter(Picture(picture)).look(chosen, chosen.defaults())
    assert len(look) < 120_000
    steered = chosen.settings({"blues": -15} if method == "auto" else {})
    approved = grisaille.to_gray(picture, method, **steered)
    for part, most in ((np.s_[:], 0), (np.s_[: len(picture) // 2, 30:], 2)):
        gray = Converter(Picture(picture[part])).mapping(chosen, steered, look).apply(picture[part])
        assert pictures.levels_apart(gray, approved[part]) <= most
    ramp = np.arange(256, dtype=np.uint8)[None]
    kept = Converter(Picture(pictures.colorful())).mapping(chosen, steered, look)
    assert not kept.keeps_neutrals or np.array_equal(kept.apply(ramp), ramp)


def test_a_damaged_look_is_named():
    auto = catalog.method("auto")
    with pytest.raises(ValueError, match="grays cannot be read"):
        Converter(Picture(pictures.colorful())).mapping(auto, auto.defaults(), "bm9uc2Vuc2U=")


@pytest.mark.parametrize("factor", [0.5, 0.8, 1.7])
def test_scaling_is_not_taken_for_a_stroke_and_does_not_hide_one(factor):
    def scaled(pixels):
        return np.array(Image.fromarray(pixels).resize((int(300 * factor), int(200 * factor)), Image.BICUBIC))

    mapping = grisaille.fit(picture := pictures.landscape())
    gray, fresh = np.dstack([mapping.apply(picture)] * 3), np.dstack([mapping.apply(scaled(picture))] * 3)
    assert not strokes.are_in(scaled(gray), fresh)
    gray[20:24, 30:60] -= 20
    assert strokes.are_in(scaled(gray), fresh)
