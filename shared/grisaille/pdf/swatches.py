"""Has PDFium work out colors: it knows every color space, function and kind of image."""

from __future__ import annotations

import io
from contextlib import closing
from typing import Any

import numpy as np
import pikepdf
import pypdfium2
from pikepdf import Array as List
from pikepdf import Dictionary, Name

from ..numerics.arrays import Array


class Swatch:
    """A page of its own for one thing."""

    def __init__(self) -> None:
        self.pdf = pikepdf.new()

    def copied(self, value: Any) -> Any:
        if isinstance(value, pikepdf.Object) and value.is_indirect:
            return self.pdf.copy_foreign(value)
        if isinstance(value, List):
            return List([self.copied(one) for one in value])
        if isinstance(value, Dictionary):
            return Dictionary({key: self.copied(one) for key, one in value.items()})
        return pikepdf.Object.parse(value.unparse()) if isinstance(value, pikepdf.Object) else value

    def image(self, data: bytes, traits: dict[str, Any]) -> Array:
        """Returns (H, W, 4) pixels from its encoded bytes. What PDFium does not paint is transparent."""
        image = pikepdf.Stream(self.pdf, data)
        for key, value in {**traits, "/Type": Name.XObject, "/Subtype": Name.Image}.items():
            image[key] = self.copied(value)
        size = int(traits["/Width"]), int(traits["/Height"])
        return self._shown(size, b"%d 0 0 %d 0 0 cm /It Do" % size, Dictionary(XObject=Dictionary(It=image)), True)

    def shading(self, size: tuple[int, int], traits: dict[str, Any]) -> Array:
        shading = Dictionary({key: self.copied(value) for key, value in traits.items()})
        return self._shown(size, b"/It sh", Dictionary(Shading=Dictionary(It=shading)), False)

    def _shown(self, size: tuple[int, int], content: bytes, resources: Dictionary, has_alpha: bool) -> Array:
        page = Dictionary(Type=Name.Page, MediaBox=[0, 0, *size], Resources=resources)
        page.Contents = self.pdf.make_stream(content)
        self.pdf.pages.append(pikepdf.Page(page))
        stored = io.BytesIO()
        self.pdf.save(stored, compress_streams=False, stream_decode_level=pikepdf.StreamDecodeLevel.none)
        with closing(pypdfium2.PdfDocument(stored.getvalue())) as document:
            bitmap = document[0].render(
                fill_color=(255, 255, 255, 0 if has_alpha else 255), rev_byteorder=True, no_smoothimage=True
            )
            return np.array(bitmap.to_numpy())


def colors(space: Any, levels: Array, ranges: list[float]) -> Array:
    """Returns the sRGB of (n, channels) values, which are 8-bit steps along the ranges."""
    width = min(len(levels), 4096)
    rows = np.resize(levels.astype(np.uint8), (-(-len(levels) // width) * width, levels.shape[1]))
    traits = {"/Width": width, "/Height": len(rows) // width, "/BitsPerComponent": 8, "/Decode": List(ranges)}
    return Swatch().image(rows.tobytes(), {**traits, "/ColorSpace": space}).reshape(-1, 4)[: len(levels), :3]
