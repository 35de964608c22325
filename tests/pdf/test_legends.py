"""A chart's keys go the way of their series."""

import io

import numpy as np
import pikepdf
import pytest
from matplotlib.figure import Figure
from pikepdf import Dictionary, Name
from PIL import Image

from grisaille.color.names import name_of
from tests import pictures
from tests.pdf.building import HELVETICA, bars, document, equally_light, keyed_bars

NEEDED = "--patterns", "needed"
SIX = equally_light(6)


def patches(page, places):
    return [page[596 - y : 604 - y, x - 4 : x + 4, 0].astype(float) for x, y in places]


def are_hatched(page, places):
    return [bool(one.std() > 5) for one in patches(page, places)]


@pytest.mark.parametrize(
    "key", ["500 {y} 10 10 re f", "500 {y} m 500 {y} m 500 {top} l 510 {top} l 510 {y} l h 510 {top} m f"],
    ids=["a rectangle", "as PGF draws one"],
)  # fmt: skip
def test_a_key_is_hatched_if_its_bars_are(converted, key):
    content, places, keys = keyed_bars(SIX, key=key)
    (page,) = converted(document(content, **HELVETICA), *NEEDED).after
    assert are_hatched(page, places) == are_hatched(page, keys)
    assert any(are_hatched(page, keys))


def test_two_charts_with_like_legends_on_one_page_both_get_patterns(converted):
    (lower, first, _), (upper, second, _) = (keyed_bars(SIX, bottom=bottom) for bottom in (30, 330))
    (page,) = converted(document(lower + upper, **HELVETICA), *NEEDED).after
    assert are_hatched(page, first) == are_hatched(page, second)
    assert any(are_hatched(page, first))


def test_a_series_has_one_pattern_on_every_page(converted):
    colors, seen = equally_light(7), {}
    pages = [keyed_bars(own)[0] for own in (colors, [*colors[1:], "0 0 0"])]
    result = converted(document(*pages, **HELVETICA), "--patterns", "all")
    with pikepdf.open(result.path) as written:
        for page, own in zip(written.pages, (colors, colors[1:]), strict=True):
            names = [str(operands[0]) for operands, _ in pikepdf.parse_content_stream(page, "scn")]
            for color, name in zip(own, names, strict=False):
                cell = page.Resources.Pattern[name].read_bytes().partition(b" g ")[2]  # without its gray
                assert seen.setdefault(color, cell) == cell
    assert len(set(seen.values())) == 7


def test_the_outlines_of_bars_are_no_series(converted):
    content, _, _ = keyed_bars(["0.7 0.7 1", "1 0.7 0.7", "0 0.8 0"])
    for fill, outline in (("0.7 0.7 1", "0 0 1"), ("1 0.7 0.7", "0.5 0 0.5"), ("0 0.8 0", "0.45 0.3 0.15")):
        content = content.replace(f"{fill} rg", f"{outline} RG {fill} rg")
    assert converted(document(content.replace("re f", "re B"), **HELVETICA), *NEEDED).said == ""


def test_a_rule_beside_a_chart_is_not_named_as_a_series(converted):
    content, _, _ = keyed_bars(["0 0.6 0", "1 0.7 0.7"])
    rule = "0.8 0.3 0.1 rg 300 205 200 1 re f"
    assert converted(document(content + rule, **HELVETICA), *NEEDED, "--strength=0").said == ""


def test_a_key_that_is_a_sign_of_a_font_has_the_gray_of_its_series_and_a_footnote_mark_does_not(converted):
    pale = ["0.79 1 0.44", "0.93 0.88 0.9"]
    content, places = bars(pale)
    for color, y in zip(pale, (50, 90), strict=True):
        content += f"BT {color} rg /F 120 Tf 160 {y} Td (-) Tj 0 g /F 9 Tf 42 30 Td (Kind) Tj ET "
    content += f"BT {pale[0]} rg /F 60 Tf 60 210 Td (1) Tj ET"
    result = converted(document(content, **HELVETICA))
    assert np.allclose(result.lightness([(180, 83), (180, 123)]), result.lightness(places), atol=0.5)
    assert result.after[0][345:390, 60:95].min() < 160


def test_overlapping_histograms_get_outlines_on_pale_fills(converted):
    axes, random = Figure((600 / 72,) * 2).add_subplot(), np.random.default_rng(0)
    for number in range(4):
        axes.hist(random.normal(number, 1.5, 600), 30, alpha=0.5, label=f"Kind {number}")
    axes.legend()
    result = converted(of_figure(axes.figure), *NEEDED)
    with pikepdf.open(result.path) as written:
        dashes = [str(own[0]) for own, _ in pikepdf.parse_content_stream(written.pages[0], "d") if len(own[0])]
    assert (result.said, len(set(dashes))) == ("", 3)
    assert np.median(result.after[0][480:520, 280:340]) > 150


def of_figure(figure):
    figure.savefig(stored := io.BytesIO(), format="pdf")
    return pikepdf.open(stored)


def test_a_scales_hatch_fades_toward_its_middle_and_a_pale_line_over_it_shows(converted):
    axes = Figure((600 / 72,) * 2).add_axes((0, 0.1, 0.9, 0.8), xticks=[], yticks=[])
    axes.pcolormesh(np.tile(np.linspace(-1, 1, 54), (4, 1)), cmap="RdBu_r")
    axes.plot([27, 33], [1, 1], color="cyan", linewidth=4)
    page = converted(of_figure(axes.figure), *NEEDED).after[0][..., 0].astype(int)
    near_middle, halfway = (np.ptp(page[100:300, left : left + 6]) for left in (242, 132))
    assert 15 < near_middle < halfway / 2
    assert page[420, 290] < 190


def test_three_kinds_of_dots_in_close_grays_get_markers_where_bars_would_not(converted):
    def is_marked(draw):
        axes, random = Figure((600 / 72,) * 2).add_subplot(), np.random.default_rng(0)
        for number, color in enumerate(["#8c2d1c", "#2f6fb0", "#7fd07f"]):
            draw(axes, number, random.uniform(0, 1, (2, 20)), color=color, label=f"Kind {number}")
        axes.legend()
        pins = "--pin=#8c2d1c=30", "--pin=#2f6fb0=43", "--pin=#7fd07f=70"
        plain, marked = (converted(of_figure(axes.figure), *pins, *flags).after[0] for flags in ((), NEEDED))
        return not np.array_equal(plain, marked)

    assert is_marked(lambda axes, _, places, **style: axes.scatter(*places, **style))
    assert not is_marked(lambda axes, number, _, **style: axes.bar(number, 1, **style))


def test_no_line_fades_into_the_gray_bands_of_confidence(converted):
    axes = Figure((600 / 72,) * 2).add_axes((0.1, 0.1, 0.8, 0.8), xlim=(0, 10), ylim=(0, 12))
    for _ in range(2):
        axes.fill_between([0, 7], 1, 11, color="#999999", alpha=0.4, linewidth=0)
    for number, color in enumerate(["#f8766d", "#7cae00", "#00bfc4", "#c77cff"]):
        axes.plot([0, 10], [3 + 2 * number] * 2, color=color, linewidth=3)
    band, *lines = converted(of_figure(axes.figure)).lightness([(300, y) for y in (140, 180, 260, 340, 420)])
    assert max(lines) < band - 12


def test_boxes_of_text_in_close_grays_are_no_legend(grisaille_command):
    boxes = (
        f"{gray} g 50 {y} 400 40 re f BT 0 g /F 26 Tf 60 {y + 10} Td (Good old model) Tj ET"
        for gray, y in ((0.87, 400), (0.9, 360), (0.87, 200), (0.9, 160))
    )
    document(" ".join(boxes), **HELVETICA).save("boxes.pdf")
    document(keyed_bars(["0.5 0.5 0.5", "0.53 0.53 0.53"])[0], **HELVETICA).save("bars.pdf")
    assert "too close" not in grisaille_command("check", "boxes.pdf", "--legend").out
    assert "too close" in grisaille_command("check", "bars.pdf", "--legend", status=1).out


def test_a_gray_sky_is_no_legend(grisaille_command):
    page = Image.new("L", (1000, 600), 255)
    page.paste(Image.fromarray(pictures.photo("rocket.jpg", (600, 400))).convert("L"), (200, 120))
    page.save("slide.png")
    assert "too close" not in grisaille_command("check", "slide.png", "--legend").out


def test_explain_does_not_advise_the_patterns_that_it_was_given(grisaille_command):
    document(keyed_bars(SIX)[0], **HELVETICA).save("in.pdf")
    assert "try --patterns" in grisaille_command("explain", "in.pdf").err
    assert grisaille_command("explain", "in.pdf", *NEEDED).err == ""


def test_crosses_and_stars_of_single_strokes_tell_their_series_apart(converted):
    content, strokes = "", ((-3, -3, 3, 3), (-3, 3, 3, -3), (-3, 0, 3, 0), (0, -3, 0, 3))
    for number, color in enumerate(SIX[::3]):
        for x, y in [(60 + 20 * step, 100 + 25 * number + step) for step in range(12)] + [(330, 100 + 14 * number)]:
            lines = (f"{x + a} {y + b} m {x + c} {y + d} l S" for a, b, c, d in strokes[: 2 + 2 * number])
            content += f"{color} RG {' '.join(lines)} "
        content += f"320 {y} m 340 {y} l S BT /F 9 Tf 345 {y - 3} Td (Kind) Tj ET "
    flags = *NEEDED, "--strength=0"
    assert converted(document(f"50 90 m 315 90 l S {content}", **HELVETICA), *flags).said == ""


def test_fields_without_a_form_bring_no_librarys_warning(converted, recwarn):
    pdf = document(bars(SIX)[0])
    pdf.pages[0].Annots = [pdf.make_indirect(Dictionary(Subtype=Name.Widget, Rect=[0, 0, 9, 9], FT=Name.Btn))]
    converted(pdf)
    assert [one.filename for one in recwarn if "grisaille" in one.filename] == []


@pytest.mark.parametrize(
    ("color", "name"),
    [("8b4789", "purple"), ("800080", "purple"), ("984ea3", "purple"), ("e377c2", "pink"), ("a3a500", "olive")],
)
def test_colors_have_their_everyday_names(color, name):
    assert name_of(tuple(level / 255 for level in bytes.fromhex(color))) == name
