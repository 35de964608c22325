"""Finds the operators of a content stream, with their places in its bytes.

Only colors are then spliced in, so text and geometry stay byte for byte. A path is taken in one piece, which is many
times faster than making an object of each of its numbers.
"""

from __future__ import annotations

import re
import zlib
from collections.abc import Iterable
from typing import NamedTuple

PATH, INLINE_IMAGE = b"path", b"BI"

_NAME = rb"/[^\s\0/\[\]()<>{}%]*"
_FLAT_STRING = rb"\([^()\\]*(?:\\.[^()\\]*)*\)"
_OPERAND = rb"[-+.\d\s\0\[\]{}]+|%s|%s|<<|>>|<[\s\da-fA-F]*>|true|false|null|%%[^\r\n]*" % (_NAME, _FLAT_STRING)
_PATH = rb"(?:[-+.\d\s]*(?:re|[mlcvyh])(?![A-Za-z*\d])){1,4000}"
_INSTRUCTION = re.compile(rb"[\s\0]*(?:(%s)|((?:%s)*)([A-Za-z]+\*|d[01]|[A-Za-z]+|['\"])?)" % (_PATH, _OPERAND), re.S)
_NUMBER, _COMMENT = re.compile(rb"[-+]?(?:\d+\.?\d*|\.\d+)"), re.compile(rb"%[^\r\n]*")
_IN_STRING = re.compile(rb"\\.|[()]", re.S)
_ESCAPE, _STRINGS = re.compile(rb"\\(?:[0-7]{1,3}|.)", re.S), re.compile(rb"\(([^)]*)|<([^>]*)")
_NAMES, _SEGMENT = re.compile(_NAME), re.compile(rb"([-+.\d\s]*)(re|[mlcvyh])")
_IMAGE_DATA = re.compile(rb"(?<![A-Za-z/])ID[\s\0]")
_IMAGE_END = re.compile(rb"EI(?=[\s\0]|\Z)(?=[ -~\s]{12}|[ -~\s\0]*\Z)")
_EXACT_IMAGE_END = re.compile(rb"[\s\0]*EI(?![A-Za-z\d])")
_IMAGE_ENTRY = re.compile(
    rb"/(W|H|BPC|CS|F|L|Width|Height|BitsPerComponent|ColorSpace|Filter|Length)(?![A-Za-z])[\s\[]*(\d+|/\w+)"
)
_SHORT_KEYS = {b"BitsPerComponent": b"BPC", b"ColorSpace": b"CS"}  # the others are their first letter
_CHANNELS = {b"/RGB": 3, b"/DeviceRGB": 3, b"/CMYK": 4, b"/DeviceCMYK": 4}
_END_MARKS = {b"/A85": b"~>", b"/ASCII85Decode": b"~>", b"/AHx": b">", b"/ASCIIHexDecode": b">"}
_END_MARKS |= {b"/DCT": b"\xff\xd9", b"/DCTDecode": b"\xff\xd9"}
_SEGMENTS = frozenset((b"m", b"l", b"c", b"v", b"y", b"h", b"re"))
_NO_LETTERS = bytes.maketrans(b"mlcvyh", b"      ")


class Instruction(NamedTuple):
    operator: bytes
    operands: bytes
    start: int
    end: int


def instructions(data: bytes) -> list[Instruction]:
    """Returns the stream's operators in order. A run of path segments counts as one, named PATH."""
    found, match_at, place, start, size = [], _INSTRUCTION.match, 0, -1, len(data)
    while place < size:
        match = match_at(data, place)
        assert match is not None
        (path, operands, operator), place = match.groups(), match.end()
        if path:
            found.append(Instruction(PATH, path, match.start(1), place))
        elif operator is None:  # a string with brackets inside, or a stray byte
            start = match.start(2) if start < 0 else start
            place = _end_of_string(data, place) if data[place : place + 1] == b"(" else place + 1
            continue
        else:
            if start < 0:
                start = match.start(2)
            else:
                operands = data[start : match.start(3)]
            if operator == INLINE_IMAGE:
                start, place = match.start(3), _end_of_image(data, place)
            elif operator in _SEGMENTS:  # with a comment or a zero byte among its numbers
                operator, operands = PATH, _COMMENT.sub(b" ", operands).replace(b"\0", b" ") + operator
            found.append(Instruction(operator, operands, start, place))
        start = -1
    return found


def numbers(operands: bytes) -> list[float]:
    try:
        return list(map(float, operands.split()))
    except ValueError:
        return list(map(float, _NUMBER.findall(_NAMES.sub(b" ", _COMMENT.sub(b" ", operands)))))


def name(operands: bytes) -> bytes:
    """Returns the last name among the operands, as it is written."""
    names = _NAMES.findall(_COMMENT.sub(b" ", operands) if b"%" in operands else operands)
    return names[-1] if names else b""


def inline_parts(written: bytes) -> tuple[bytes, bytes]:
    """Returns the header and the data of an inline image."""
    header = _IMAGE_DATA.search(written)
    return (written[2 : header.start()], written[header.end() : -2]) if header else (b"", b"")


def outline(path: bytes) -> list[float]:
    """Returns the x and y of its corners and control points, in turn."""
    if b"re" not in path:
        return numbers(path.translate(_NO_LETTERS))
    points = []
    for operands, operator in _SEGMENT.findall(path):
        values = numbers(operands)
        if operator == b"re" and len(values) == 4:
            x, y, width, height = values
            values = [x, y, x + width, y, x + width, y + height, x, y + height, x, y]
        points += values[: len(values) // 2 * 2]
    return points


def spliced(data: bytes, edits: Iterable[tuple[int, int, bytes]]) -> bytes:
    """Returns the data with the edits. Each is a start, an end, and what takes their place."""
    parts, done = [], 0
    for start, end, new in sorted(edits, key=lambda edit: edit[:2]):
        parts += [data[done:start], b" ", new, b" "]
        done = end
    return b"".join([*parts, data[done:]])


def _end_of_string(data: bytes, place: int) -> int:
    depth = 0
    for match in _IN_STRING.finditer(data, place):
        depth += (match[0] == b"(") - (match[0] == b")")
        if not depth:
            return match.end()
    return len(data)


def _end_of_image(data: bytes, place: int) -> int:
    """Returns the place after an inline image's EI. Its data may hold an EI too, so the search starts beyond that."""
    header = _IMAGE_DATA.search(data, place)
    if header is None:
        return len(data)
    found = reversed(_IMAGE_ENTRY.findall(data, place, header.start()))
    entries = {_SHORT_KEYS.get(key, key if key.isupper() else key[:1]): value for key, value in found}
    data_end = _end_of_data(data, header.end(), entries)
    end = _EXACT_IMAGE_END.match(data, data_end) or _IMAGE_END.search(data, max(header.end(), data_end - 1))
    return end.end() if end else len(data)


def _end_of_data(data: bytes, start: int, entries: dict[bytes, bytes]) -> int:
    """Returns where an inline image's data ends, or else a place before that."""
    sizes = {key: int(value) for key, value in entries.items() if value.isdigit()}
    encoding = entries.get(b"F")
    if b"L" in sizes:
        return start + sizes[b"L"]
    if encoding is None:
        row_bits = sizes.get(b"W", 1) * _CHANNELS.get(entries.get(b"CS", b""), 1) * sizes.get(b"BPC", 1)
        return start + sizes.get(b"H", 1) * ((row_bits + 7) // 8)
    if mark := _END_MARKS.get(encoding):
        found = data.find(mark, start)
        return start if found < 0 else found + len(mark)
    if encoding in (b"/RL", b"/RunLengthDecode"):
        place = start
        while place < len(data) and data[place] != 128:
            place += 2 + (data[place] if data[place] < 128 else 0)
        return place + 1 if place < len(data) else start
    return _end_of_deflated(data, start) if encoding in (b"/Fl", b"/FlateDecode") else start


def _end_of_deflated(data: bytes, start: int) -> int:
    inflater, step = zlib.decompressobj(), 4096
    for place in range(start, len(data), step):
        try:
            inflater.decompress(data[place : place + step])
        except zlib.error:
            break
        if inflater.eof:
            return min(place + step, len(data)) - len(inflater.unused_data)
    return start


def string_length(operands: bytes) -> int:
    """Returns about how many bytes the strings among these operands hold."""
    plain = _ESCAPE.sub(b".", operands) if b"\\" in operands else operands
    return sum(len(literal) + len(digits) // 2 for literal, digits in _STRINGS.findall(plain))
