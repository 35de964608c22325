"""`convert_file` and `check_file` do what the commands do."""

import json
import os
from pathlib import Path

import pytest

import grisaille
from tests.pdf import building

CHART, _ = building.bars(building.equally_light())


@pytest.fixture(autouse=True)
def paper(grisaille_command):
    building.document(CHART, CHART).save("paper.pdf")


@pytest.mark.parametrize(
    ("options", "flags"),
    [
        ({}, ()),
        ({"method": "decolorize", "color": True}, ("--method", "decolorize", "--color")),
        ({"blues": -20, "quality": 40, "strip": True}, ("--blues", -20, "--quality", 40, "--strip")),
    ],
)
def test_a_picture_is_converted_as_by_the_command(grisaille_command, options, flags):
    assert grisaille.convert_file("photo.png", Path("ours.jpg"), **options) == []
    grisaille_command("convert", "photo.png", "-o", "theirs.jpg", *flags)
    assert Path("ours.jpg").read_bytes() == Path("theirs.jpg").read_bytes()


@pytest.mark.parametrize("pages", ["2-", [2]])
def test_a_pdf_is_converted_and_checked(pages):
    grisaille.convert_file("paper.pdf", "gray.pdf", pages=pages, consistent=True)
    assert {merge["page"] for merge in grisaille.check_file("gray.pdf")["merges"]} == {1}
    assert not grisaille.check_file("gray.pdf", pages=pages)["lost"]


@pytest.mark.parametrize("name", ["photo.png", "paper.pdf"])
def test_check_file_returns_what_the_json_has(grisaille_command, name):
    found = grisaille.check_file(name)
    assert [found] == json.loads(grisaille_command("check", name, "--json", status=int(found["lost"])).out)


@pytest.mark.parametrize(
    ("words", "options", "error", "message"),
    [
        (("photo.png", "paper.pdf"), {}, grisaille.FileError, "exists already"),
        (("photo.png", "photo.png"), {"force": True}, ValueError, "photo.png"),
        (("paper.pdf", "gray.pdf"), {"pages": [3]}, grisaille.FileError, "there is no page 3"),
        (("photo.png", "gray.jpg"), {"quality": 0}, ValueError, "quality must be"),
        (("missing.png", "gray.jpg"), {}, OSError, "missing.png"),
    ],
)
def test_a_failure_names_its_cause_and_writes_nothing(words, options, error, message):
    with pytest.raises(error, match=message):
        grisaille.convert_file(*words, **options)
    assert sorted(os.listdir()) == ["paper.pdf", "photo.png"]
