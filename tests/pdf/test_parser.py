"""The content parser finds the same operators as qpdf's."""

import base64
import zlib

import pikepdf
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from grisaille.pdf import content
from tests import pictures

SEGMENTS = {"m", "l", "c", "v", "y", "h", "re"}
WITH_NUMBERS = {"g", "G", "rg", "RG", "k", "K", "sc", "SC", "cm", "Tm", "Td", "w"}
REAL_FILES = sorted(pictures.DATA.glob("*pdf/*.pdf"))


def ours(data):
    found = [(at.operator.decode(), at.operands) for at in content.instructions(data) if at.operator != content.PATH]
    return [(name, content.numbers(operands) if name in WITH_NUMBERS else None) for name, operands in found]


def theirs(data):
    with pikepdf.new() as pdf:
        found = [(str(one.operator), one.operands) for one in pikepdf.parse_content_stream(pdf.make_stream(data))]
        return [
            (name.replace("INLINE IMAGE", "BI"), list(map(float, operands)) if name in WITH_NUMBERS else None)
            for name, operands in found
            if name not in SEGMENTS
        ]


@pytest.mark.skipif(not REAL_FILES, reason="the real PDFs are not in ../shared/data")
@pytest.mark.parametrize("path", REAL_FILES, ids=lambda path: path.stem)
def test_on_real_files(path):
    with pikepdf.open(path) as pdf:
        for page in pdf.pages:
            page.contents_coalesce()
        streams = [one for one in pdf.objects if isinstance(one, pikepdf.Stream) and "/BBox" in one]
        streams += [page.Contents for page in pdf.pages if "/Contents" in page]
        assert streams
        for data in {stream.read_bytes() for stream in streams}:
            assert ours(data) == theirs(data)


def literal(data):
    return b"(" + data.replace(b"\\", b"\\\\").replace(b"(", b"\\(").replace(b")", b"\\)") + b")"


TRICKY = st.lists(
    st.sampled_from(
        [b" EI ", b"\nEI\nQ q 1 0 0 rg ", b"1 0 0 rg", b"%", b"(", b")", b"\\", b">", b"\0", b"\xff", b"BI"]
    ),
    min_size=1,
    max_size=8,
).map(b"".join)
SPACE = st.sampled_from([b" ", b"\n", b"\r\n", b"\t", b"\0", b"\f", b" % 0 1 0 rg (\n"])
NUMBER = st.sampled_from([b"0", b"1", b".5", b"-.25", b"+3", b"4.", b"0012.50"])
STRING = st.one_of(
    TRICKY.map(literal),
    TRICKY.map(lambda data: b"(a(" + literal(data) + b")rg)"),
    TRICKY.map(lambda data: b"<" + data.hex().encode() + b">"),
)
NAME = st.sampled_from([b"/F1", b"/rg", b"/A#20B", b"/EI", b"/1", b"/a.b-c+d"])


@st.composite
def operations(draw):
    def numbers(count):
        return [draw(NUMBER) for _ in range(count)]

    words = draw(
        st.sampled_from(
            [
                lambda: [*numbers(3), b"rg"],
                lambda: [*numbers(4), b"K"],
                lambda: [*numbers(6), b"cm"],
                lambda: [*numbers(2), b"m", *numbers(6), b"c", b"h", *numbers(4), b"re", b"f*"],
                lambda: [draw(NAME), b"cs", *numbers(1), draw(NAME), b"scn"],
                lambda: [
                    b"BT",
                    draw(STRING),
                    b"'",
                    b"[",
                    draw(STRING),
                    *numbers(1),
                    draw(STRING),
                    b"]TJ",
                    b"T*",
                    b"ET",
                ],
                lambda: [draw(NAME), b"<</K", draw(STRING), b"/B", b"true", b"/N[null]>>BDC", b"EMC"],
            ]
        )
    )()
    return b"".join(word + draw(SPACE) for word in words)


@settings(max_examples=300)
@given(st.lists(operations(), min_size=1, max_size=6).map(b"".join))
def test_on_any_valid_stream(data):
    assert ours(data) == theirs(data)


ENCODINGS = {
    b"": lambda data: data,
    b"/F /AHx": lambda data: data.hex().encode() + b">",
    b"/Filter [/ASCII85Decode]": lambda data: b"EI\n!!!" + base64.a85encode(data, wrapcol=7) + b"~>",
    b"/F /Fl": lambda data: zlib.compress(data, 0),
    b"/F /RL": lambda data: (
        b"".join(bytes([0, byte]) for byte in data[:3]) + bytes([len(data[:99]) - 1]) + data[:99] + b"\x80"
    ),
}


@settings(max_examples=200)
@given(TRICKY, st.sampled_from(list(ENCODINGS)), operations())
def test_an_inline_image_ends_where_its_data_does(data, encoding, after):
    image = b"BI /Width %d /H 1 /BPC 8 /CS /G %s ID %s\nEI" % (len(data), encoding, ENCODINGS[encoding](data))
    assert content.instructions(image + b"\n" + after)[0].end == len(image)
    assert ours(image + b"\n" + after)[1:] == theirs(after)


@settings(max_examples=300)
@given(st.lists(st.one_of(TRICKY, operations(), st.sampled_from([b"BI", b" ID ", b"<<", b"/F /Fl", b"/L 999"]))))
def test_on_any_bytes_it_goes_forward(parts):
    data = b"".join(parts)
    places = [place for at in content.instructions(data) for place in (at.start, at.end)]
    assert [0, *places, len(data)] == sorted([0, *places, len(data)])


@pytest.mark.parametrize(("operands", "length"), [(b"(ab)", 2), (rb"[ (\000\025) -12 (\)) ]", 3), (b"[<00150016>]", 4)])
def test_the_length_of_strings_leaves_out_their_syntax(operands, length):
    assert content.string_length(operands) == length
