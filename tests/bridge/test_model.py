"""The dialogs' model, without an editor or a worker."""

import json
from dataclasses import replace
from unittest.mock import Mock

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from grisaille import catalog
from grisaille.bridge import history, value_study
from grisaille.bridge.engine import GrisailleError
from grisaille.bridge.model import DialogModel
from grisaille.bridge.preset_bar import for_picture
from grisaille.bridge.recipe import Recipe
from grisaille.bridge.scopes import DocumentFacts, LayerFacts, ScopeFacts
from grisaille.catalog import presets
from grisaille.catalog.parameters import Choice, Number, Switch

AUTO, CONTRAST = catalog.method("auto"), catalog.method("contrast")
RED, GREEN, BLUE = (1.0, 0.0, 0.0), (0.0, 0.6, 0.0), (0.0, 0.0, 1.0)
PINS = ((RED, 20),)


def facts(is_one_plain_layer=True, **of_layers):
    return DocumentFacts({"picture": ScopeFacts(), "layers": ScopeFacts(**of_layers)}, is_one_plain_layer)


def offered(method=AUTO, values=None, **options):
    model = DialogModel(method, values, painting_colors=lambda: (RED, GREEN))
    model.offer(facts(**options))
    return model


def test_a_layer_is_added_unless_the_user_has_chosen_otherwise():
    model = offered()
    assert (model.scope, model.replaces) == ("layers", False)
    model.set_one("replace", True)
    assert offered(values=json.loads(json.dumps(model.remembered()))).replaces


def test_a_forced_answer_is_explained_and_is_not_remembered_as_a_choice():
    model = offered(values={"replace": True}, replace_refusal="“Ink” is locked.")
    assert (model.replaces, model.obstacle("replace"), model.remembered()["replace"]) == (
        False,
        "“Ink” is locked.",
        True,
    )
    assert offered(copy_refusal="It floats.").replaces


def test_a_scope_that_is_refused_is_grayed_out_and_none_is_an_error():
    model = offered(refusal="No layer is selected.")
    model.set_one("scope", "layers")
    assert (model.scope, model.choice_obstacles("scope")) == ("picture", {"layers": "No layer is selected."})
    with pytest.raises(GrisailleError, match="gray already"):
        model.offer(DocumentFacts(dict.fromkeys(("picture", "layers"), ScopeFacts("It is gray already."))))


def test_the_worst_document_gets_a_few_short_sentences():
    layers = tuple(LayerFacts(f"Layer {n}", blends=True, tints=True, is_flattened=True) for n in range(9))
    model = offered(catalog.method("adaptive"), {"replace": True}, layers=layers, others_show=True, is_shared=True)
    assert (model.notice.text.count(". "), len(model.notice.text) < 200) == (2, True)
    assert "each color gets one gray" in model.notice.detail
    model.set_one("replace", False)
    assert "plain pixels" not in model.notice.text


@pytest.mark.parametrize(
    ("method", "values", "idle"),
    [
        ("adaptive", {}, {"strength"}),
        ("adaptive", {"formula": "coloroid"}, {"weight_a", "weight_b"}),
        ("apparent", {"predictor": "fairchild", "k1": 0, "k2": 0}, {"adapting_luminance", "p"}),
        ("color2gray", {"auto_theta": True}, {"theta"}),
    ],
)
def test_a_control_that_does_nothing_is_grayed_out(method, values, idle):
    model = offered(catalog.method(method), values)
    assert {one.name for one in model.method.plain_parameters if model.obstacle(one.name)} == idle


def test_settings_that_clash_are_a_problem_until_they_are_undone():
    model = offered()
    model.set({"pins": [("#dd8452", 30), ("#dd8453", 70)]})
    assert "cannot both hold" in model.problem
    assert len(model.pin_rows) == 2
    model.undo()
    assert not model.problem


def test_stored_values_keep_every_digit_and_every_pair():
    pairs = ((RED, GREEN), (BLUE, RED))
    model = offered(CONTRAST, {"sigma": 0.012345, "lighter": pairs})
    model.set_one("iterations", 9)
    assert model.recipe().settings == {**CONTRAST.defaults(), "sigma": 0.012345, "iterations": 9, "lighter": pairs}
    model.set_one("lighter", True)
    assert model.recipe().settings["lighter"] == ((RED, GREEN),)


def test_a_slider_is_one_step_until_it_rests(monkeypatch):
    model, now = offered(), [0.0]
    monkeypatch.setattr(history.time, "monotonic", lambda: now[0])
    for now[0], strength in ((0, 0.6), (0.2, 0.7), (0.4, 0.8), (5, 0.9)):
        model.set_one("strength", strength)
    seen = []
    while model.can_undo:
        model.undo()
        seen.append(model.value("strength"))
    assert seen == [0.8, 0.5]


def test_pins_belong_to_a_picture_or_to_a_preset():
    last = {**AUTO.defaults(), "strength": 0.7, "pins": PINS}
    assert DialogModel(AUTO, for_picture(AUTO, last, {})).recipe().settings == {**last, "pins": ()}
    assert for_picture(AUTO, last, {"pins": ((GREEN, 80),)})["pins"] == ((GREEN, 80),)
    DialogModel(AUTO, last).presets.save("House colors")
    assert for_picture(AUTO, last, {})["pins"] == PINS


@pytest.mark.parametrize("name", ["red", "Red filter", " no  PRESET "])
def test_a_preset_cannot_take_the_name_of_a_built_in_one(name):
    bar = offered().presets
    bar.save(name)
    assert "is a built-in preset" in bar.message
    assert not presets.file().exists()


def test_a_preset_that_has_such_a_name_already_is_told_apart():
    presets.file().write_text('{"format": 1, "presets": {"Red filter": {"method": "auto", "settings": {"reds": 5}}}}')
    bar = offered().presets
    assert len(set(bar.labels.values())) == len(bar.labels)
    bar.choose("Red filter")
    bar.delete()
    assert list(presets.everything()) == list(presets.LENS_FILTERS)


def test_the_look_stays_under_the_hue_sliders_and_goes_with_any_other_change():
    model = DialogModel(AUTO, edited=replace(Recipe.checked("auto", {}), look="approved"))
    model.set_one("blues", -20)
    assert (model.recipe().look, model.is_shown("refit"), model.is_shown("scope")) == ("approved", True, False)
    for change in ({"refit": True}, {"strength": 0.2}):
        model.set(change)
        assert (model.recipe().look, model.value("refit")) == ("", True)
        model.undo()
    assert model.recipe().look == "approved"


def test_compare_opens_the_settings_of_its_picture():
    model = offered(values={"strength": 0.1, "output": "color", "replace": True})
    model.show_as_compared()
    assert (model.recipe(), model.replaces) == (Recipe.checked("auto", {}), True)


@pytest.mark.parametrize(
    ("of_layers", "is_silent"),
    [
        ({}, True),
        ({"refusal": "None is selected."}, False),
        ({"replace_refusal": "It is locked."}, False),
        ({"layers": (LayerFacts("Words", is_flattened=True),)}, False),
    ],
)
def test_repeat_needs_the_dialog_where_it_would_do_something_else(of_layers, is_silent):
    assert offered(values={"replace": True}, **of_layers).repeat_in({"scope": "layers"}) == is_silent


def test_no_label_is_a_term_of_the_papers():
    for method in catalog.METHODS:
        labels = [text for one in method.parameters for text in (one.caption, *getattr(one, "labels", {}).values())]
        for riddle in ("L*", "Nayatani", "Fairchild", "Coloroid", "Lab", "cd/m²", "Noise", "lost edges"):
            assert not [label for label in labels if riddle in label]


def values_of(parameter):
    if isinstance(parameter, Number):
        return st.integers(0, 9) if parameter.is_whole else st.floats(parameter.minimum - 1, parameter.maximum)
    if isinstance(parameter, (Choice, Switch)):
        return st.sampled_from([*getattr(parameter, "labels", (True, False)), "nonsense"])
    colors = st.sampled_from([RED, (1.0, 0.01, 0.0), GREEN, (0.5, 0.5, 0.5)])
    return st.booleans() | st.lists(st.tuples(colors, colors | st.integers(0, 100)), max_size=3)


@settings(max_examples=150)
@given(st.sampled_from(catalog.METHODS), st.data())
def test_any_sequence_of_edits_is_sound_and_can_be_undone_and_redone(method, data):
    model, calls = offered(method), []
    model.watch(lambda: calls.append(model.problem))
    first, fields = (model.remembered(), model.scope), (*model.fields, *model.more_fields)
    actions = ["set", "set", "set", "undo", "redo", "reset", "preset", "show_as_compared"]
    for action in data.draw(st.lists(st.sampled_from(actions), max_size=14)):
        count = len(calls)
        if action == "set":
            parameter = data.draw(st.sampled_from(fields))
            model.set_one(parameter.name, data.draw(values_of(parameter)))
        elif action == "preset":
            name = data.draw(st.sampled_from(list(model.presets.labels)))
            model.presets.choose(name)
            assert model.presets.current == name
        else:
            getattr(model, action)()
        assert len(calls) > count
        assert not (model.replaces and model.scope == "picture")
        stored = DialogModel(method, json.loads(json.dumps(model.remembered())), painting_colors=lambda: (RED, GREEN))
        assert (stored.remembered(), stored.problem) == (model.remembered(), model.problem)
        if not model.problem:
            assert method.settings(model.recipe().settings) == model.recipe().settings
    last, steps = (model.remembered(), model.scope), 0
    while model.can_undo:
        model.undo()
        steps += 1
    assert (model.remembered(), model.scope) == first
    for _ in range(steps):
        model.redo()
    assert (model.remembered(), model.scope) == last


def test_smoothing_follows_the_picture_until_the_user_sets_it():
    model = offered(values={"smooth": True})
    assert model.recipe().settings["smooth"]  # as Repeat has it
    for is_photo in (False, True):
        model.preview = Mock(is_photo=is_photo, recipe=model.recipe(), is_refused=False)
        assert model.recipe().settings["smooth"] == is_photo
    model.presets.choose("red")
    assert (model.value("smooth"), model.presets.current, model.is_finish_open) == (True, "red", False)
    model.set_one("smooth", False)
    assert not model.remembered()["smooth"]
    model.reset()
    assert model.value("smooth")


def test_patterns_are_added_with_one_click_and_undone():
    model = offered()
    model.add_patterns()
    assert (model.recipe().settings["patterns"], model.is_finish_open) == ("needed", True)
    model.undo()
    assert model.recipe().settings["patterns"] == "off"


def test_black_has_no_negative_value():
    assert value_study.label("Brush", -1e-6) == "Brush 0.0"
