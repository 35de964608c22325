"""Between a layer's color space and sRGB."""

from __future__ import annotations

import struct
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

from grisaille.bridge.engine import GrisailleError
from grisaille.bridge.protocol import Layout

SRGB_PROFILE = "sRGB-elle-V2-srgbtrc.icc"
_IS_LINEAR = {SRGB_PROFILE: False, "sRGB built-in": False, "sRGB IEC61966-2.1": False, "sRGB-elle-V2-g10.icc": True}
_DTYPES = {"U8": "u1", "U16": "u2", "F16": "f2", "F32": "f4"}


@dataclass(frozen=True)
class ColorSpace:
    model: str
    depth: str
    profile: str

    @classmethod
    def of(cls, node_or_document: Any) -> ColorSpace:
        return cls(node_or_document.colorModel(), node_or_document.colorDepth(), node_or_document.colorProfile())

    @property
    def dtype(self) -> str:
        return _DTYPES[self.depth]

    @property
    def for_worker(self) -> ColorSpace:
        """This space if the worker reads it as it is, and else one that Krita can convert it to."""
        if self.model == "RGBA" and self.profile in _IS_LINEAR:
            return self
        return ColorSpace("RGBA", "F32", SRGB_PROFILE)

    @property
    def layout(self) -> Layout:
        # Krita stores integers as BGRA, and floats as RGBA.
        return Layout(self.dtype, "BGRA" if self.depth.startswith("U") else "RGBA", _IS_LINEAR[self.profile])

    @property
    def black_ink_layout(self) -> Layout:
        """For a CMYK space: its own pixels, with a gray in black ink alone."""
        return Layout(self.dtype, "CMYKA", black_ink=_grays_of_black_ink(self.profile))

    def convert(self, pixels: bytes, width: int, height: int, target: ColorSpace) -> bytes:
        """By way of a scratch document, so that the user's own is never touched."""
        if target == self:
            return pixels
        from krita import Krita

        krita = Krita.instance()
        for space in (self, target):
            if space.profile not in krita.profiles(space.model, space.depth):  # Krita would crash on it
                raise GrisailleError(
                    f"Krita cannot convert the color profile “{space.profile}” for a plug-in: "
                    "choose another with Image ▸ Convert Image Color Space."
                )
        scratch = krita.createDocument(1, 1, "Grisaille", self.model, self.depth, self.profile, 72.0)
        try:
            scratch.setBatchmode(True)
            layer = scratch.createNode("pixels", "paintlayer")
            layer.setPixelData(pixels, 0, 0, width, height)
            scratch.rootNode().addChildNode(layer, None)
            scratch.setColorSpace(target.model, target.depth, target.profile)
            return bytes(layer.pixelData(0, 0, width, height))
        finally:
            scratch.setModified(False)
            scratch.close()


@lru_cache(maxsize=None)
def _grays_of_black_ink(profile: str) -> tuple[float, ...]:
    """Returns the encoded gray of 52 even steps from no black ink to all."""
    inks = b"".join(bytes([0, 0, 0, black, 255]) for black in range(0, 256, 5))
    colors = ColorSpace("CMYKA", "U8", profile).convert(
        inks, len(inks) // 5, 1, ColorSpace("RGBA", "F32", SRGB_PROFILE)
    )
    return tuple(0.21 * red + 0.72 * green + 0.07 * blue for red, green, blue, _ in struct.iter_unpack("4f", colors))
