"""What PDF/A and PDF/X promise, and how a converted file keeps those promises or stops making them."""

from __future__ import annotations

import re
from functools import cached_property
from typing import Any

import pikepdf
from pikepdf import Dictionary, Name

from ..files import profiles
from .streams import content_of

_ARCHIVE_PART = re.compile(rb"pdfaid:part\s*(?:=\s*[\"']|>)\s*(\d)")
_PRINT_LABEL = re.compile(rb"\s[\w-]+:GTS_PDFX\w+\s*=\s*(\"[^\"]*\"|'[^']*')|<([\w-]+:GTS_PDFX\w+)[^>]*>[^<]*</\2>")
_PRINT_KEYS = "/GTS_PDFXVersion", "/GTS_PDFXConformance"


class Standard:
    """The standards that a document says it meets."""

    def __init__(self, pdf: pikepdf.Pdf) -> None:
        self._pdf, stream, info = pdf, pdf.Root.get("/Metadata"), pdf.trailer.get("/Info")
        try:
            self._xmp = content_of(stream) if isinstance(stream, pikepdf.Stream) else b""
        except (pikepdf.PdfError, pikepdf.DataDecodingError):
            self._xmp = b""
        self._info = info if isinstance(info, Dictionary) else Dictionary()
        part = _ARCHIVE_PART.search(self._xmp)
        self.is_pdf_a, self.allows_transparency = part is not None, part is None or part[1] != b"1"
        self.is_pdf_x = _PRINT_KEYS[0] in self._info or bool(_PRINT_LABEL.search(self._xmp))

    @cached_property
    def default_rgb(self) -> Any:
        """The space that DeviceRGB must stand for in a PDF/A, whose output intent may be a press."""
        return pikepdf.Array([Name.ICCBased, self._srgb]) if self.is_pdf_a else None

    def add_output_intent(self) -> None:
        """Lets a PDF/A use DeviceGray, which it may only with an output intent."""
        intents = [one for one in self._pdf.Root.get("/OutputIntents", ()) if isinstance(one, Dictionary)]
        if self.is_pdf_a and not any(one.get("/S") == Name.GTS_PDFA1 for one in intents):
            profile = next((one.DestOutputProfile for one in intents if "/DestOutputProfile" in one), self._srgb)
            name = "sRGB" if profile is self._srgb else "Custom"
            intent = Dictionary(Type=Name.OutputIntent, S=Name.GTS_PDFA1, OutputConditionIdentifier=name)
            intent.DestOutputProfile = profile
            self._pdf.Root.OutputIntents = pikepdf.Array([*intents, intent])

    def drop_pdf_x_label(self) -> None:
        for key in _PRINT_KEYS:
            if key in self._info:
                del self._info[key]
        if _PRINT_LABEL.search(self._xmp) and "/Metadata" in self._pdf.Root:
            self._pdf.Root.Metadata.write(_PRINT_LABEL.sub(b"", self._xmp))

    @cached_property
    def _srgb(self) -> Any:
        return pikepdf.Stream(self._pdf, profiles.srgb_version_2(), N=3)
