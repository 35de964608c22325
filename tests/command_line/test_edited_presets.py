"""A presets file that someone has edited by hand, or that an earlier release wrote."""

import json

import pytest

from grisaille.catalog import presets


def store(entries, encoding="utf-8"):
    presets.file().write_bytes(json.dumps({"format": 1, "presets": entries}).encode(encoding))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_what_people_type_is_accepted(grisaille_command, encoding):
    typed = {"Strength": "0,3", "white-paper": "on", "pins": "#dd8452=35"}
    store({"a": {"settings": typed}, "b": {"method": "Apparent Grayscale"}}, encoding)
    listed = grisaille_command("presets").out
    assert listed.endswith("a: auto strength=0.3 pins=#dd8452=35 white-paper=True\nb: apparent\n")
    grisaille_command("convert", "photo.png", "-o", "b.png", "--preset", "b")


@pytest.mark.parametrize(
    ("entry", "cause"),
    [
        ({"settings": {"bleus": 3}}, "no parameter “bleus”"),
        ({"settings": {"blues": [3]}}, "blues must be"),
        ({"settings": {"blues": 10**400}}, "far too large"),
        ({"setings": {"blues": 3}}, "not “setings”"),
        ({"method": "otto"}, "no method “otto”"),
        (None, "in braces"),
    ],
)
def test_a_wrong_preset_is_named_and_kept_and_costs_no_other(grisaille_command, entry, cause):
    store({"a": entry, "b": {"method": "auto", "settings": {"blues": 3}}})
    done = grisaille_command("presets", status=2)
    assert done.out.endswith("b: auto blues=3.0\n")
    for said in (done.err, grisaille_command("convert", "photo.png", "-o", "a.png", "--preset", "a", status=2).err):
        assert (f"“a” in {presets.file()}" in said, cause in said, said.count("\n")) == (True, True, 1)
    grisaille_command("presets", "--save", "c")
    assert json.loads(presets.file().read_text())["presets"]["a"] == entry
    grisaille_command("presets", "--delete", "a")
    grisaille_command("presets")


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b'{"presets":\n{"a": {},}}', "near line 2"),
        (b'{"presets": {"a": {}, "A": {}}}', "“A” is there twice"),
        (b'{"presets": {"\xe9": {}}}', "UTF-8"),
        (b'{"preset": {}}', "no “presets”"),
        (b"[" * 100_000, "should look like"),
    ],
    ids=["comma", "twice", "encoding", "misspelled", "deep"],
)
def test_a_file_that_cannot_be_read_names_the_cause_and_stays(grisaille_command, content, cause):
    presets.file().write_bytes(content)
    assert cause in grisaille_command("presets", "--save", "b", status=2).err
    assert presets.file().read_bytes() == content
