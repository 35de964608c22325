"""Each way in which a PDF can show a color ends gray, and as light as it was."""

import io
import struct
import zlib

import numpy as np
import pikepdf
import pytest
from pikepdf import Dictionary, Name, Stream
from PIL import Image, ImageCms

from tests.command_line.test_color_tags import ADOBE
from tests.harm.grays import lab
from tests.pdf import poppler
from tests.pdf.building import HELVETICA, add_page, blend, form, image

RGB, AREA, PLACE = Name.DeviceRGB, "100 100 300 300 re f", "300 0 0 300 100 100 cm /It Do"
RED, GREEN, BLUE = (200, 40, 30), (40, 190, 60), (30, 60, 180)
PIXELS = np.array([[RED, GREEN], [BLUE, (250, 220, 90)]], np.uint8).repeat(16, 0).repeat(16, 1)
SPOT = [Name.Separation, Name("/Brand Blue"), Name.DeviceCMYK, blend([0, 0, 0, 0], [1, 0.6, 0, 0])]
CALIBRATED = [
    Name.CalRGB,
    {
        "/WhitePoint": [0.9505, 1, 1.089],
        "/Gamma": [1.5] * 3,
        "/Matrix": [0.4124, 0.2126, 0.0193, 0.3576, 0.7152, 0.1192, 0.1805, 0.0722, 0.9505],
    },
]
CORNERS = [0, 600, 0, 600]


def filled(space, values):
    return f"/It cs {values} scn {AREA}", {"ColorSpace": {"/It": space}}


def placed(thing, before=""):
    return f"{before} {PLACE}", {"XObject": {"/It": thing}}


def shaded(shading):
    return "100 100 300 300 re W n /It sh", {"Shading": {"/It": shading}}


def encoded(kind, mode="RGB"):
    stored = io.BytesIO()
    Image.fromarray(PIXELS).convert(mode).save(stored, kind)
    return stored.getvalue()


def profile(pdf):
    return [Name.ICCBased, Stream(pdf, ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes(), N=3)]


def calculator(pdf, program, inputs):
    return Stream(pdf, program, FunctionType=4, Domain=[0, 1] * inputs, Range=[0, 1] * 3)


def axial(space=RGB, function=None, kind=2, coords=(100, 0, 400, 0)):
    function = function or blend([0.1, 0.1, 0.6], [1, 0.9, 0.3])
    return Dictionary(ShadingType=kind, ColorSpace=space, Coords=list(coords), Function=function)


def mesh(pdf, kind, data, **traits):
    traits = {"Decode": CORNERS + [0, 1] * 3, "BitsPerFlag": 8, **traits}
    return shaded(
        Stream(pdf, data, ShadingType=kind, ColorSpace=RGB, BitsPerCoordinate=8, BitsPerComponent=8, **traits)
    )


def patch(pdf, kind):
    edge = [40, 40, 40, 80, 40, 130, 40, 170, 80, 170, 130, 170, 170, 170, 170, 130, 170, 80, 170, 40, 130, 40, 80, 40]
    inner = [80, 80, 80, 130, 130, 130, 130, 80] * (kind == 7)
    return mesh(pdf, kind, bytes([0, *edge, *inner, *RED, 230, 120, 60, 250, 200, 90, 220, 90, 90]))


def tiles(pdf, content, paint_type):
    traits = {"PatternType": 1, "TilingType": 1, "BBox": [0, 0, 40, 40], "XStep": 40, "YStep": 40, "Resources": {}}
    return {"Pattern": {"/It": Stream(pdf, content, PaintType=paint_type, **traits)}}


def type_3(pdf):
    glyph = Stream(pdf, b"1000 0 d0 0.8 0.1 0.1 rg 0 0 900 900 re f")
    font = Dictionary(Type=Name.Font, Subtype=Name.Type3, FontBBox=[0, 0, 1000, 1000], CharProcs={"/a": glyph})
    font.FontMatrix, font.FirstChar, font.LastChar, font.Widths = [0.001, 0, 0, 0.001, 0, 0], 97, 97, [1000]
    font.Encoding = Dictionary(Differences=[97, Name.a])
    return "BT /It 200 Tf 100 100 Td (aa) Tj ET", {"Font": {"/It": pdf.make_indirect(font)}}


def luminosity_mask(pdf):
    group = form(pdf, "0.2 0.9 0.3 rg 100 100 150 300 re f", Group=Dictionary(S=Name.Transparency, CS=RGB))
    state = Dictionary(SMask=Dictionary(S=Name.Luminosity, G=group))
    return f"/It gs 0.3 0.4 0.7 rg {AREA}", {"ExtGState": {"/It": state}}


def inline(header, data):
    return f"300 0 0 300 100 100 cm BI /W 2 /H 1 /BPC 8 {header} ID {bytes(data).decode('latin-1')} EI", {}


CONSTRUCTS = {
    "fill": lambda pdf: (f"0.8 0.1 0.1 rg {AREA}", {}),
    "stroke": lambda pdf: ("0.1 0.3 0.8 RG 60 w 100 100 m 400 400 l S", {}),
    "both": lambda pdf: ("0.1 0.3 0.8 RG 1 0.7 0.2 rg 60 w 100 100 300 300 re B", {}),
    "text": lambda pdf: ("BT /F 300 Tf 0.1 0.1 0.8 rg 50 200 Td (Hi \\(1 0 0 rg) Tj ET", HELVETICA),
    "comment": lambda pdf: (f"0.8 % 1 0 0 rg (\n0.1 0.1 rg {AREA}", {}),
    "CMYK": lambda pdf: (f"0.1 0.8 0.7 0 k {AREA}", {}),
    "ICC": lambda pdf: filled(profile(pdf), "0.2 0.6 0.3"),
    "indexed image beyond sRGB": lambda pdf: placed(
        image(
            pdf,
            [0, 1],
            (2, 1),
            [Name.Indexed, [Name.ICCBased, Stream(pdf, ADOBE, N=3)], 1, bytes([60, 150, 60, 245, 30, 30])],
        )
    ),
    "Lab": lambda pdf: filled([Name.Lab, {"/WhitePoint": [0.9505, 1, 1.089]}], "50 40 -30"),
    "calibrated": lambda pdf: filled(CALIBRATED, "0.7 0.3 0.1"),
    "calibrated image": lambda pdf: placed(image(pdf, PIXELS, (32, 32), CALIBRATED)),
    "indexed": lambda pdf: filled([Name.Indexed, RGB, 1, bytes([*RED, *BLUE])], "1"),
    "spot": lambda pdf: filled(SPOT, "0.8"),
    "DeviceN": lambda pdf: filled([Name.DeviceN, [Name.A, Name.B], RGB, calculator(pdf, b"{ 0.2 }", 2)], "0.8 0.3"),
    "named like its family": lambda pdf: (
        f"/DeviceRGB cs 0.8 0.1 0.1 sc {AREA}",
        {"ColorSpace": {"/DeviceRGB": RGB, "/Pattern": [Name.Pattern]}},
    ),
    "image": lambda pdf: placed(image(pdf, PIXELS, (32, 32), RGB)),
    "16-bit image": lambda pdf: placed(image(pdf, PIXELS.repeat(2, axis=2), (32, 32), RGB, 16)),
    "inverted image": lambda pdf: placed(image(pdf, 255 - PIXELS, (32, 32), RGB, Decode=[1, 0] * 3)),
    "ICC image": lambda pdf: placed(image(pdf, PIXELS, (32, 32), profile(pdf))),
    "JPEG": lambda pdf: placed(image(pdf, encoded("JPEG"), (32, 32), RGB, Filter=Name.DCTDecode)),
    "JPEG 2000": lambda pdf: placed(image(pdf, encoded("JPEG2000"), (32, 32), RGB, Filter=Name.JPXDecode)),
    "CMYK image": lambda pdf: placed(image(pdf, [200, 30, 0, 0, 0, 180, 160, 20], (2, 1), Name.DeviceCMYK)),
    "indexed image": lambda pdf: placed(image(pdf, [0x01], (2, 1), [Name.Indexed, RGB, 1, bytes([*RED, *GREEN])], 4)),
    "spot image": lambda pdf: placed(image(pdf, [90, 255], (2, 1), SPOT)),
    "soft-masked image": lambda pdf: placed(
        image(pdf, PIXELS, (32, 32), RGB, SMask=image(pdf, [255] * 16 + [0] * 16, (32, 1), Name.DeviceGray))
    ),
    "color-keyed image": lambda pdf: placed(
        image(pdf, PIXELS, (32, 32), RGB, Mask=[190, 210, 30, 50, 20, 40]), f"0.2 g {AREA}"
    ),
    "stencil": lambda pdf: placed(
        Stream(pdf, b"\x0f", Subtype=Name.Image, Width=8, Height=1, ImageMask=True), "0.8 0.1 0.1 rg"
    ),
    "inline image": lambda pdf: inline("/CS /RGB", [*RED, 32, 69, 73]),
    "packed inline image": lambda pdf: inline("/CS /RGB /F /Fl", zlib.compress(bytes([*RED, *GREEN]))),
    "predicted inline image": lambda pdf: inline(
        "/CS /RGB /F /Fl /DP << /Predictor 15 /Colors 3 /Columns 2 >>", zlib.compress(bytes([0, *RED, *GREEN]))
    ),
    "indexed inline image": lambda pdf: inline("/CS [/I /RGB 1 <c8281e28be3c>]", [0, 1]),
    "axial gradient": lambda pdf: shaded(axial()),
    "radial gradient": lambda pdf: shaded(axial(kind=3, coords=(250, 250, 0, 250, 250, 150))),
    "spot gradient": lambda pdf: shaded(axial(SPOT, blend([0], [1]))),
    "field": lambda pdf: shaded(
        Dictionary(
            ShadingType=1, ColorSpace=RGB, Matrix=[300, 0, 0, 300, 100, 100], Function=calculator(pdf, b"{ 0.2 }", 2)
        )
    ),
    "triangles": lambda pdf: mesh(pdf, 4, bytes([0, 40, 40, *RED, 0, 170, 40, 250, 200, 90, 0, 40, 170, 230, 90, 90])),
    "triangles with a function": lambda pdf: mesh(
        pdf,
        4,
        struct.pack("12B", 0, 40, 40, 0, 0, 170, 40, 255, 0, 40, 170, 128),
        Decode=[*CORNERS, 0, 1],
        Function=blend([0.1, 0.1, 0.6], [1, 0.9, 0.3]),
    ),
    "lattice": lambda pdf: mesh(
        pdf, 5, bytes([40, 40, *RED, 170, 40, *RED, 40, 170, 250, 200, 90, 170, 170, 230, 90, 90]), VerticesPerRow=2
    ),
    "Coons patch": lambda pdf: patch(pdf, 6),
    "tensor patch": lambda pdf: patch(pdf, 7),
    "gradient pattern": lambda pdf: (
        f"/Pattern cs /It scn {AREA}",
        {"Pattern": {"/It": Dictionary(PatternType=2, Shading=axial())}},
    ),
    "tiles": lambda pdf: (f"/Pattern cs /It scn {AREA}", tiles(pdf, b"0.8 0.1 0.1 rg 0 0 30 40 re f", 1)),
    "hatching": lambda pdf: (
        f"/P cs 0.8 0.1 0.1 /It scn {AREA}",
        {"ColorSpace": {"/P": [Name.Pattern, RGB]}, **tiles(pdf, b"0 0 30 40 re f", 2)},
    ),
    "Type 3 glyph": type_3,
    "form": lambda pdf: placed(form(pdf, "0.8 0.1 0.1 rg 0 0 1 1 re f")),
    "form in the caller's color": lambda pdf: placed(form(pdf, "0 0 1 1 re f"), "0.8 0.1 0.1 rg"),
    "luminosity mask": luminosity_mask,
}


def built(name):
    pdf = pikepdf.new()
    content, resources = CONSTRUCTS[name](pdf)
    add_page(pdf, content, **resources)
    return pdf


def color_spaces(path):
    """Those that are named anywhere, and the operators that imply one."""
    with pikepdf.open(path) as pdf:
        drawn = [one for one in pdf.objects if isinstance(one, Stream) and not {"/Width", "/N"} & set(one.keys())]
        drawn = [one for one in drawn if not {"/FunctionType", "/ShadingType"} & set(one.keys())]
        steps = [step for owner in drawn for step in pikepdf.parse_content_stream(owner)]
        written = b" ".join(
            (one.stream_dict if isinstance(one, Stream) else one).unparse(True)
            for one in pdf.objects
            if isinstance(one, pikepdf.Object)
        )
    families = ("DeviceRGB", "DeviceCMYK", "ICCBased", "Separation", "DeviceN", "Lab", "CalRGB")
    operators = {str(step.operator).lower() for step in steps} & {"rg", "k", "inline image"}
    return operators | {family for family in families if f"/{family}".encode() in written}


@pytest.mark.parametrize("name", CONSTRUCTS)
def test_at_strength_0_it_keeps_its_lightness(converted, name):
    result = converted(built(name), "--strength", 0)
    (before,), (after,) = result.before, result.after
    is_colored = np.ptp(before, axis=2) > 20
    assert is_colored.sum() > 10_000
    error = np.abs(lab(before)[..., 0] - lab(after)[..., 0])
    uses_a_press = "CMYK" in name or "spot" in name  # each viewer has its own idea of one
    assert error[is_colored].mean() < (4 if uses_a_press else 2)
    assert error[~is_colored].mean() < 0.3
    assert result.said == ""


@pytest.mark.parametrize("name", CONSTRUCTS)
def test_it_becomes_device_gray(converted, name):
    result = converted(built(name))
    assert poppler.colored_pixels(result.after[0]) == 0
    assert color_spaces("color.pdf")
    assert color_spaces(result.path) == set()


def annotated(subtype, **traits):
    pdf = pikepdf.new()
    page = add_page(pdf, "BT /F 40 Tf 110 120 Td (Words) Tj ET", **HELVETICA)
    traits = {name: value(pdf) if callable(value) else value for name, value in traits.items()}
    page.Annots = [pdf.make_indirect(Dictionary(Subtype=Name(f"/{subtype}"), Rect=[100, 100, 300, 160], **traits))]
    return pdf


@pytest.mark.parametrize(
    ("subtype", "traits"),
    [
        ("Highlight", {"C": [1, 1, 0], "QuadPoints": [100, 160, 300, 160, 100, 100, 300, 100]}),
        ("Link", {"C": [1, 0, 0], "Border": [0, 0, 3]}),
        ("Square", {"C": [0, 0, 1], "IC": [0, 0.5, 1, 0]}),
        ("Text", {"C": [1, 1, 0]}),
        ("FileAttachment", {"C": [1, 1, 0], "FS": "notes.txt"}),
        ("FreeText", {"DA": "/Helv 30 Tf 1 0 0 rg", "Contents": "Typed"}),
        ("Stamp", {"AP": lambda pdf: {"/N": form(pdf, f"0 0.6 0 rg {AREA}")}}),
        ("Circle", {"AS": Name.On, "AP": lambda pdf: {"/N": {"/On": form(pdf, f"0 0.6 0 rg {AREA}")}}}),
    ],
)
def test_an_annotation_turns_gray_and_still_shows(converted, subtype, traits):
    result = converted(annotated(subtype, **traits))
    was_colored = np.ptp(result.before[0], axis=2) > 60
    assert poppler.colored_pixels(result.after[0]) == 0
    assert was_colored.any()
    assert subtype in ("Text", "FileAttachment") or np.median(result.after[0][was_colored]) < 230


def test_a_stamp_that_the_viewer_draws_is_named(converted):
    assert "a stamp on page 1 is drawn by the viewer" in converted(annotated("Stamp", Name=Name.Approved)).said


@pytest.mark.parametrize("turn", [90, 180, 270])
def test_a_flattened_part_lies_right_on_a_turned_and_cropped_page(converted, turn):
    pdf, content = pikepdf.new(), f"0.9 0.4 0.2 rg {AREA} /It gs 0.1 0.8 0.9 rg 200 200 m 350 200 l 200 280 l f"
    page = add_page(pdf, content, ExtGState={"/It": {"/BM": Name.Multiply}})
    page.Rotate, page.CropBox = turn, [30, 70, 500, 450]
    result = converted(pdf, "--strength", 0)
    assert "on page 1, a part" in result.said
    assert (np.abs(lab(result.before[0]) - lab(result.after[0]))[..., 0] > 3).sum() < 700  # its edges


def test_a_form_field_stays_one(converted):
    pdf = annotated("Widget", FT=Name.Tx, T="name", V="Ada", DA="/F 20 Tf 0 0 1 rg", MK={"/BG": [1, 0.9, 0.5]})
    pdf.Root.AcroForm = Dictionary(Fields=pdf.pages[0].Annots, NeedAppearances=True, DR=Dictionary(**HELVETICA))
    result = converted(pdf)
    assert poppler.colored_pixels(result.before[0]) > 0 == poppler.colored_pixels(result.after[0])
    with pikepdf.open(result.path) as gray:
        (field,) = gray.Root.AcroForm.Fields
        assert (field.T, field.V, field.objgen) == ("name", "Ada", gray.pages[0].Annots[0].objgen)


@pytest.mark.parametrize("mode", ["Multiply", "Darken", "Hue", "Color", "Saturation", "Difference"])
def test_blended_colors_are_flattened_where_they_meet_and_the_page_is_named(converted, mode):
    pdf = pikepdf.new()
    add_page(pdf, "0 0 1 rg 10 10 50 50 re f")
    content = f"0.9 0.4 0.2 rg {AREA} /It gs 0.1 0.8 0.9 rg 200 200 100 100 re f"
    add_page(pdf, content, ExtGState={"/It": {"/BM": Name(f"/{mode}")}})
    result = converted(pdf, "--strength", 0)
    assert "on page 2, a part" in result.said
    shown = [(23, 179, 202)] if mode == "Hue" else result.before[1][350, 250:251]  # by the standard; Poppler errs there
    assert np.abs(lab(shown)[0, 0] - lab(result.after[1])[310:390, 210:290, 0]).max() < 2
    with pikepdf.open(result.path) as gray:
        ((_, cover),) = gray.pages[1].Resources.XObject.items()
        assert 100 * 300 / 72 <= cover.Width < 103 * 300 / 72
