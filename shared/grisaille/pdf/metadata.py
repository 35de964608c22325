"""Removes what a PDF says about its author, its making and the cameras behind its images."""

from __future__ import annotations

import pikepdf
from pikepdf import Dictionary, Name

_KEYS = "/Metadata", "/PieceInfo", "/PTEX.InfoDict", "/PTEX.FileName"
_START_OF_SCAN, _COMMENT = 0xDA, 0xFE
_DESCRIBING = {*range(0xE1, 0xEE), 0xEF, _COMMENT}  # every application segment but JFIF's and Adobe's, which decode


def strip(pdf: pikepdf.Pdf) -> None:
    if "/Info" in pdf.trailer:
        del pdf.trailer.Info
    for one in pdf.objects:
        if not isinstance(one, Dictionary | pikepdf.Stream):
            continue
        for key in _KEYS:
            if key in one:
                del one[key]
        filters = one.get("/Filter") if isinstance(one, pikepdf.Stream) else None
        names = list(filters) if isinstance(filters, pikepdf.Array) else [filters]
        if names[-1:] == [Name.DCTDecode]:
            parameters = one.get("/DecodeParms")
            if isinstance(parameters, pikepdf.Array):
                parameters = parameters[-1] if len(parameters) else None
            one.write(_bare_jpeg(_jpeg(pdf, one, names[:-1])), filter=Name.DCTDecode, decode_parms=parameters)


def _jpeg(pdf: pikepdf.Pdf, image: pikepdf.Stream, wrappers: list[Name]) -> bytes:
    data = image.read_raw_bytes()
    return pikepdf.Stream(pdf, data, Filter=wrappers).read_bytes() if wrappers else data


def _bare_jpeg(data: bytes) -> bytes:
    kept, place = [data[:2]], 2
    while place + 4 <= len(data) and data[place] == 0xFF and data[place + 1] not in (_START_OF_SCAN, 0xFF):
        end = place + 2 + int.from_bytes(data[place + 2 : place + 4], "big")
        if data[place + 1] not in _DESCRIBING:
            kept.append(data[place:end])
        place = end
    return b"".join([*kept, data[place:]])
