"""Inks, masks, layers, metadata and the standards' promises."""

import io
import subprocess
from pathlib import Path

import numpy as np
import pikepdf
import pytest
from pikepdf import Dictionary, Name, Stream
from PIL import Image, ImageCms

from tests.command_line import icc
from tests.conftest import require_programs
from tests.pdf import poppler
from tests.pdf.building import HELVETICA, add_page, bars, blend, document, equally_light, form, image
from tests.pdf.test_constructs import AREA, PLACE, annotated, axial, type_3

CHART, _ = bars(equally_light())
CMYK, LETTERS = Name.DeviceCMYK, "BT /F 200 Tf 110 150 Td (III) Tj ET "
OVERPRINT = {"ExtGState": {"/O": {"/OP": True, "/op": True, "/OPM": 1}}}


def ink(name, full=(0, 1, 0, 0)):
    return [Name.Separation, Name(f"/{name}"), CMYK, blend([0] * 4, list(full))]


def gray_at(result, x, y):
    return int(result.after[0][599 - y, x, 1])


def ghostscript(*words):
    require_programs("gs")
    return subprocess.run(["gs", "-q", "-r72", *words], check=True, capture_output=True).stdout


@pytest.mark.parametrize("black", [1, 0.5])
def test_black_ink_is_one_gray_in_fills_images_and_shadings(converted, black):
    pdf, inks = pikepdf.new(), [0, 0, 0, black]
    resources = {
        "XObject": {"/I": image(pdf, [0, 0, 0, round(255 * black)] * 4, (2, 2), CMYK)},
        "Shading": {"/S": axial(CMYK, blend(inks, inks)), "/T": axial(CMYK, [blend([one], [one]) for one in inks])},
    }
    parts = "q 50 0 0 50 110 110 cm /I Do Q q 200 110 50 50 re W n /S sh Q 300 110 50 50 re W n /T sh"
    add_page(pdf, f"0 0 0 {black} k {AREA} {parts}", **resources)
    assert np.ptp(converted(pdf).after[0][210:490, 110:390]) <= 2


def test_a_cmyk_mask_hides_all_where_it_is_black(converted):
    pdf, fade = pikepdf.new(), axial(CMYK, blend([0] * 4, [0, 0, 0, 1]))
    fade.Extend = [True, True]
    mask = form(pdf, "/S sh", Group=Dictionary(S=Name.Transparency, CS=CMYK), Resources={"/Shading": {"/S": fade}})
    add_page(pdf, "/M gs 0 0 .5 rg 0 0 600 600 re f", ExtGState={"/M": {"/SMask": {"/S": Name.Luminosity, "/G": mask}}})
    assert gray_at(converted(pdf), 500, 300) == 255


@pytest.mark.parametrize("paint", ["0 0 1 0 k", "/V cs 1 scn"])
def test_an_overprinting_ink_leaves_the_text_under_it(converted, paint):
    varnish = {"ColorSpace": {"/V": ink("Varnish", (0.15, 0, 0.1, 0))}}
    content = f"0 0 0 1 k {LETTERS} /O gs {paint} {AREA} 1 g 130 240 20 20 re f"
    result = converted(document(content, **varnish, **OVERPRINT, **HELVETICA))
    assert [gray_at(result, 138, 200), gray_at(result, 138, 250)] == [0, 255]
    assert 180 < gray_at(result, 380, 200) < 250
    assert ("Varnish" in result.said) == ("scn" in paint)


def test_a_cutters_ink_is_kept_and_named(converted):
    result = converted(document(f"{CHART} /C CS 1 SCN 20 20 400 400 re S", ColorSpace={"/C": ink("CutContour")}))
    assert "the ink CutContour seems to guide a cutter" in result.said
    with pikepdf.open(result.path) as gray:
        assert gray.pages[0].Resources.ColorSpace.C[1] == "/CutContour"
        assert b"/C CS 1 SCN" in gray.pages[0].Contents.read_bytes()


def test_the_ink_none_paints_nothing(converted):
    pdf = pikepdf.new()
    resources = {
        "XObject": {"/It": image(pdf, [255], (1, 1), ink("None"))},
        "Shading": {"/S": axial(ink("None"), blend([1], [1]))},
    }
    add_page(pdf, f"/S sh {PLACE}", **resources)
    assert converted(pdf).after[0].min() == 255


@pytest.mark.parametrize("kind", ["calibrated", "ICC"])
def test_a_default_gray_keeps_its_tone(converted, kind):
    pdf = pikepdf.new()
    linear = [Name.CalGray, {"/WhitePoint": [0.9505, 1, 1.089], "/Gamma": 1}]
    if kind == "ICC":
        linear = [Name.ICCBased, Stream(pdf, icc.linear_gray(), N=1)]
    content = (
        ".2 g 10 10 50 50 re f q 50 0 0 50 100 10 cm /I Do Q 50 0 0 50 200 10 cm BI /W 1 /H 1 /BPC 8 /CS /G ID 3 EI"
    )
    add_page(
        pdf, content, ColorSpace={"/DefaultGray": linear}, XObject={"/I": image(pdf, [51], (1, 1), Name.DeviceGray)}
    )
    result = converted(pdf)
    assert [gray_at(result, x, 30) for x in (30, 120, 220)] == pytest.approx([124] * 3, abs=2)
    assert result.said == ""


def test_transfer_functions_leave_no_color(converted):
    transfers = [blend([0], [one]) for one in (1, 0.3, 0.3, 1)]
    result = converted(document(f"/T gs .5 g {AREA}", ExtGState={"/T": {"/TR": transfers}}))
    assert poppler.colored_pixels(result.after[0]) == 0
    assert gray_at(result, 200, 200) == pytest.approx(70, abs=4)
    assert result.said == ""


def test_a_type_3_font_from_a_graphics_state_turns_gray(converted):
    pdf = pikepdf.new()
    font = type_3(pdf)[1]["Font"]["/It"]
    add_page(pdf, "/G gs BT 100 100 Td (aa) Tj ET", ExtGState={"/G": {"/Font": [font, 200]}})
    result = converted(pdf)
    assert poppler.colored_pixels(result.before[0]) > 0 == poppler.colored_pixels(result.after[0])
    assert result.said == ""


def test_hard_stops_stay_sharp_and_even(converted):
    colors, count = ([0.1, 0.1, 0.6], [1, 0.9, 0.3]), 100
    stripes = Dictionary(
        FunctionType=3, Domain=[0, 1], Bounds=[n / count for n in range(1, count)], Encode=[0, 1] * count
    )
    stripes.Functions = [blend(colors[n % 2], colors[n % 2]) for n in range(count)]
    result = converted(document("/S sh", Shading={"/S": axial(function=stripes, coords=(0, 0, 600, 0))}))
    row = result.after[0][300, :, 1].reshape(50, 2, 6)[..., 1:5]
    assert (np.ptp(row, axis=(0, 2)) == 0).all()
    assert row[0, 1, 0] - row[0, 0, 0] > 150


def test_entries_that_stand_for_nothing_are_passed_over(converted):
    pdf = pikepdf.new()
    own = image(pdf, [200, 40, 30], (1, 1), Name.DeviceRGB, SMask=Name("/None"))
    add_page(pdf, f"/G gs {PLACE}", XObject={"/It": own}, ExtGState={"/G": Name("/None")})
    result = converted(pdf)
    assert (result.said, poppler.colored_pixels(result.after[0])) == ("", 0)
    assert 80 < gray_at(result, 200, 200) < 120


@pytest.mark.parametrize("starts_on", [False, True])
def test_a_layer_over_a_flattened_part_can_still_be_switched(converted, starts_on):
    pdf = pikepdf.new()
    layer = pdf.make_indirect(Dictionary(Type=Name.OCG, Name="Answers"))
    pdf.Root.OCProperties = Dictionary(OCGs=[layer], D={"/OFF": [] if starts_on else [layer]})
    content = f"0 .8 1 rg {AREA} q /M gs 1 1 0 rg {AREA} Q /OC /L BDC 0 g 150 150 50 50 re f EMC"
    add_page(pdf, content, ExtGState={"/M": {"/BM": Name.Multiply}}, Properties={"/L": layer})
    result = converted(pdf)
    with pikepdf.open(result.path) as gray:
        gray.Root.OCProperties.D.OFF = list(gray.Root.OCProperties.OCGs) if starts_on else []
        gray.save("switched.pdf")
    assert (gray_at(result, 170, 170) == 0) == starts_on
    assert (poppler.pages("switched.pdf")[0][429, 170, 1] == 0) != starts_on


def test_a_link_keeps_a_gray_box(converted):
    assert 100 < gray_at(converted(annotated("Link", C=[0, 1, 1], Border=[0, 0, 4])), 200, 100) < 250


def test_a_page_with_transparency_prints_in_black_ink_only(converted):
    pdf = pikepdf.new()
    shadow = image(pdf, [60, 70, 90], (1, 1), Name.DeviceRGB, SMask=image(pdf, [128], (1, 1), Name.DeviceGray))
    add_page(pdf, f"{CHART} /A gs {CHART} {PLACE}", XObject={"/It": shadow}, ExtGState={"/A": {"/ca": 0.5}})
    *colored, black = map(float, ghostscript("-sDEVICE=inkcov", "-o", "-", converted(pdf).path).split()[:4])
    assert colored == [0, 0, 0]
    assert black > 0


def test_strip_removes_what_the_images_say_too(converted):
    pdf, stored, exif = pikepdf.new(), io.BytesIO(), Image.Exif()
    exif[315] = "Secret Author"
    Image.new("L", (16, 16), 90).save(stored, "JPEG", exif=exif, comment="Secret place")
    photo = image(pdf, stored.getvalue(), (16, 16), Name.DeviceGray, Filter=Name.DCTDecode)
    photo.Metadata = pdf.make_stream(b"<x>Secret Author</x>")
    add_page(pdf, PLACE, XObject={"/It": photo})
    for flags, count in (((), 3), (("--strip",), 0)):
        result = converted(pdf, *flags)
        with pikepdf.open(result.path) as gray:
            own = gray.pages[0].Resources.XObject.It
            assert (own.read_raw_bytes() + (own.Metadata.read_bytes() if "/Metadata" in own else b"")).count(
                b"Secret"
            ) == count
        assert gray_at(result, 200, 200) == 90


def test_a_usage_rights_signature_is_removed_and_named(converted):
    pdf = document(CHART)
    pdf.Root.Perms = Dictionary(UR3=Dictionary(Type=Name.Sig))
    result = converted(pdf)
    assert "usage-rights signature" in result.said
    assert b"/UR3" not in Path(result.path).read_bytes()


def labelled(pdf, description):
    pdf.Root.Metadata = pdf.make_stream(
        b'<x:xmpmeta xmlns:x="adobe:ns:meta/"><rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#">'
        b'<rdf:Description rdf:about="" xmlns:pdfaid="http://www.aiim.org/pdfa/ns/id/" '
        b'xmlns:pdfxid="http://www.npes.org/pdfx/ns/id/" %s/></rdf:RDF></x:xmpmeta>' % description
    )
    return pdf


@pytest.mark.parametrize("flags", [(), ("--color",)])
def test_a_pdf_a_gets_the_output_intent_that_device_colors_need(converted, flags):
    with pikepdf.open(converted(labelled(document(CHART), b'pdfaid:part="1"'), *flags).path) as gray:
        (intent,) = gray.Root.OutputIntents
        profile = ImageCms.ImageCmsProfile(io.BytesIO(intent.DestOutputProfile.read_bytes()))
        assert ("/DefaultRGB" in gray.pages[0].Resources.get("/ColorSpace", {})) == bool(flags)
    colors = Image.frombytes("RGB", (3, 1), bytes([200, 40, 30, 40, 190, 60, 128, 128, 128]))
    shown = ImageCms.profileToProfile(colors, profile, ImageCms.createProfile("sRGB"))
    assert profile.profile.version < 3
    assert np.abs(np.array(shown, int) - np.array(colors)).max() <= 1


@pytest.mark.parametrize(
    ("content", "flags", "is_kept"),
    [(CHART, (), True), (CHART, ("--color",), False), (f"/O gs 0 0 1 0 k {AREA}", (), False)],
)
def test_a_pdf_x_keeps_its_promises_or_loses_its_label(converted, content, flags, is_kept):
    pdf = labelled(document(content, **OVERPRINT), b'pdfxid:GTS_PDFXVersion="PDF/X-3:2002"')
    pdf.docinfo["/GTS_PDFXVersion"] = "PDF/X-3:2002"
    result = converted(pdf, *flags)
    with pikepdf.open(result.path) as gray:
        assert ("/GTS_PDFXVersion" in gray.docinfo) == (b"PDFX" in gray.Root.Metadata.read_bytes()) == is_kept
    assert ("no longer labelled as PDF/X" in result.said) != is_kept
