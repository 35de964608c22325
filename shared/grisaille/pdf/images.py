"""A PDF's images: their pixels, and what they become."""

from __future__ import annotations

import io
import math
import struct
import zlib
from collections.abc import Callable
from contextlib import suppress
from functools import cached_property
from typing import Any

import numpy as np
import pikepdf
from pikepdf import Name
from PIL import Image as Pillow

from ..analysis.palette import lab_of
from ..files.document import FileError
from ..numerics.arrays import Array
from ..numerics.segments import channel_range, chebyshev_distance
from . import content
from .color_spaces import ColorSpace, ColorSpaces
from .objects import Color
from .streams import DATA, MOST_BYTES, Changes, content_of, deflated
from .swatches import Swatch

Convert = Callable[[Array], Array]  # from (H, W, 3) colors to (H, W) grays or (H, W, 3) colors
_TRAITS = ("/Width", "/Height", "/BitsPerComponent", "/Decode", "/Filter", "/DecodeParms", "/SMaskInData")
_LONG_NAMES = {
    "/W": "/Width", "/H": "/Height", "/BPC": "/BitsPerComponent", "/CS": "/ColorSpace", "/D": "/Decode",
    "/F": "/Filter", "/DP": "/DecodeParms", "/IM": "/ImageMask", "/I": "/Interpolate",
}  # fmt: skip
_LONG_FILTERS = {
    "/AHx": "/ASCIIHexDecode", "/A85": "/ASCII85Decode", "/LZW": "/LZWDecode", "/Fl": "/FlateDecode",
    "/RL": "/RunLengthDecode", "/CCF": "/CCITTFaxDecode", "/DCT": "/DCTDecode",
}  # fmt: skip
_QUALITIES = (92, 85, 75, 60)
_LARGEST_SHADOW, _LARGEST_TEXTURE = 100_000, 1_000_000  # pixels
_GRAIN = 6.0  # in L*, a* and b*
_LEAST_CUT = 0.03  # of an image; rounded corners take less
_SAMPLES = 8192
_SAME_COLOR, _LEAST_SHARE = 4, 0.004  # levels; of an image, for it to have a flat color


def from_inline(pdf: pikepdf.Pdf, written: bytes) -> Any:
    """Returns an inline image as a stream of its own."""
    header, data = content.inline_parts(written)
    stream = pikepdf.Stream(pdf, data, Type=Name.XObject, Subtype=Name.Image)
    for key, value in pikepdf.Object.parse(b"<<" + header + b">>").items():
        key = _LONG_NAMES.get(key, key)
        if key == "/Filter":
            names = value if isinstance(value, pikepdf.Array) else [value]
            value = pikepdf.Array([Name(_LONG_FILTERS.get(str(name), str(name))) for name in names])
        elif key == "/DecodeParms" and not isinstance(value, pikepdf.Array):
            value = pikepdf.Array([value])
        if key not in ("/L", "/Length"):
            stream[key] = value
    return stream


class Image:
    def __init__(self, stream: Any, spaces: ColorSpaces, resources: Any, most_pixels: float) -> None:
        self.stream, self._spaces, self._most_pixels = stream, spaces, most_pixels
        self.space: ColorSpace | None = spaces.of(stream.ColorSpace, resources) if "/ColorSpace" in stream else None
        self.has_color = not (self.space and self.space.is_gray)
        self.pages: set[int] = set()
        self.soft_mask = stream.SMask if isinstance(stream.get("/SMask"), pikepdf.Stream) else None
        self.decoded_share = 1.0  # of its rows; known once its pixels have been asked for
        self._next_pixels: Array | None = None
        filters = stream.get("/Filter")
        last = (filters[-1] if len(filters) else None) if isinstance(filters, pikepdf.Array) else filters
        self._is_lossy = last in (Name.DCTDecode, Name.JPXDecode)
        for one in (stream, self.soft_mask) if self.has_color else ():
            if one is not None and int(one.Width) * int(one.Height) > most_pixels:
                raise FileError(
                    f"it has an image of {int(one.Width) * int(one.Height) / 1e6:.4g} megapixels, and the limit is "
                    f"{most_pixels / 1e6:g}: raise it with --max-megapixels"
                )

    @cached_property
    def is_shadow(self) -> bool:
        """Whether it is a shadow or a veil. Office programs store those as small color images."""
        is_small = int(self.stream.Width) * int(self.stream.Height) < _LARGEST_SHADOW and self.soft_mask is not None
        return is_small and bool(channel_range(self.pixels()[..., :3]).max() <= 2)

    @cached_property
    def is_texture(self) -> bool:
        """Whether it is small and all of one color but for its grain, as the tiles behind a text are."""
        is_small = int(self.stream.Width) * int(self.stream.Height) < _LARGEST_TEXTURE
        return is_small and (not len(self._sample) or bool(lab_of(self._sample).std(axis=0).max() < _GRAIN))

    @cached_property
    def is_cut_out(self) -> bool:
        """Whether its ground shows through a fair part of it. Many a mask is opaque throughout."""
        pixels = self.pixels() if self.soft_mask is not None or self._has_own_alpha else None
        return pixels is not None and pixels.shape[2] == 4 and bool(np.mean(pixels[..., 3] < 128) > _LEAST_CUT)

    def has_flat(self, color: Color) -> bool:
        """Whether a fair part of it has this very color, as a logo's ground or a rasterized series does."""
        is_same = chebyshev_distance(self._sample, np.array(color, np.int16)) <= _SAME_COLOR
        return bool(is_same.sum() > _LEAST_SHARE * len(is_same))

    def has_near(self, color: Color, levels: int) -> bool:
        """Whether any part of it is within so many levels of this color."""
        return bool((chebyshev_distance(self._sample, np.array(color, np.int16)) <= levels).any())

    @cached_property
    def _sample(self) -> Array:
        self._next_pixels = pixels = self.pixels()  # which its conversion is about to need
        places = np.random.default_rng(0).integers(0, pixels.shape[:2], (_SAMPLES, 2))
        some = pixels[places[:, 0], places[:, 1]].astype(np.int16)
        return some if some.shape[1] == 3 else some[some[:, 3] > 16, :3]

    @cached_property
    def _has_own_alpha(self) -> bool:
        is_keyed = isinstance(self.stream.get("/Mask"), pikepdf.Array) and not self._has_palette
        return is_keyed or bool(self.stream.get("/SMaskInData", 0))

    @property
    def _has_palette(self) -> bool:
        """Whether it has at most 256 colors, so that its pixels can stay as they are."""
        is_narrow = self.space is not None and self.space.channels == 1 and not self._is_lossy
        return is_narrow and int(self.stream.get("/BitsPerComponent", 8)) <= 8

    def pixels(self) -> Array:
        """Returns it as 8-bit RGB, with alpha if it has any. What cannot be decoded is white."""
        pixels, self._next_pixels = self._next_pixels, None
        if pixels is not None:
            return pixels
        pixels = self._plain_pixels()
        pixels = self._rendered() if pixels is None else pixels
        if self._has_own_alpha or self.soft_mask is None:
            return pixels
        alpha = Image(self.soft_mask, self._spaces, None, self._most_pixels).pixels()[..., 1]
        if alpha.min() == 255:
            return pixels
        both = Pillow.fromarray(pixels)
        both.putalpha(Pillow.fromarray(alpha).resize(both.size, Pillow.Resampling.BILINEAR))
        return np.asarray(both)

    def _plain_pixels(self) -> Array | None:
        """Returns deflated bytes of gray or RGB, as most images are. Others need a viewer."""
        stream, space = self.stream, self.space
        is_plain = stream.get("/Filter") == Name.FlateDecode and stream.get("/BitsPerComponent") == 8
        if space is None or not (is_plain and space.is_srgb) or "/Decode" in stream or self._has_own_alpha:
            return None
        shape = int(stream.Height), int(stream.Width), space.channels
        with suppress(pikepdf.PdfError, pikepdf.DataDecodingError):
            if 0 < math.prod(shape) < MOST_BYTES // 2 and len(data := content_of(stream)) == math.prod(shape):
                return np.broadcast_to(np.frombuffer(data, np.uint8).reshape(shape), (*shape[:2], 3))
        return None

    def _rendered(self) -> Array:
        traits = {key: self.stream[key] for key in _TRAITS if key in self.stream}
        if self.space is not None:
            traits["/ColorSpace"] = self.space.for_viewer
        if self._has_own_alpha and "/Mask" in self.stream:
            traits["/Mask"] = self.stream.Mask
        pixels = Swatch().image(self.stream.read_raw_bytes(), traits)
        if self.space is not None:
            pixels[..., :3] = self.space.corrected(pixels[..., :3])
        self.decoded_share = self._stored_share() if self._has_own_alpha or pixels[..., 3].any() else 0.0
        pixels[round(self.decoded_share * len(pixels)) :] = 255  # PDFium paints missing rows black
        return pixels if self._has_own_alpha else pixels[..., :3]

    def _stored_share(self) -> float:
        """Returns the share of its rows that its data holds, as far as that can be told without a viewer."""
        stream, filters = self.stream, self.stream.get("/Filter")
        names = list(filters) if isinstance(filters, pikepdf.Array) else [] if filters is None else [filters]
        if self.space is None or self._is_lossy or {Name.CCITTFaxDecode, Name.JBIG2Decode} & set(names):
            return 1.0
        size = 0
        with suppress(zlib.error, pikepdf.PdfError, pikepdf.DataDecodingError):
            if names == [Name.FlateDecode]:
                data, inflater = stream.read_raw_bytes(), zlib.decompressobj()
                for start in range(0, len(data), 1024):
                    size += len(inflater.decompress(data[start : start + 1024]))
            else:
                size = len(content_of(stream))
        row_size = (int(stream.Width) * self.space.channels * int(stream.get("/BitsPerComponent", 8)) + 7) // 8
        return min(1.0, size // row_size / int(stream.Height))

    def changes(self, converter: Callable[[Callable[[], Array]], Convert], is_spatial: bool = False) -> Changes:
        """Returns its new entries and data. The `converter` is given a way to the pixels, to learn from them.

        A conversion that `is_spatial` needs all the pixels, those of a gray or a paletted image too.
        """
        is_spatial &= self.stream.get("/BitsPerComponent") != 1 or self.soft_mask is not None or "/Mask" in self.stream
        if not (self.has_color or is_spatial):
            is_device = self.stream.get("/ColorSpace") == Name.DeviceGray
            return {} if is_device else {"/ColorSpace": Name.DeviceGray}
        if self._has_palette and (not is_spatial or "/Mask" in self.stream):
            return self._with_new_palette(converter(self.pixels))
        pixels = self.pixels()
        if not self.decoded_share:  # another viewer may make more of it
            return {}
        convert = converter(lambda: pixels)
        result = convert(pixels[..., :3])
        changes = {"/ColorSpace": _device(result), "/BitsPerComponent": 8, "/Decode": None, "/Alternates": None}
        changes.update(self._as_jpeg(result) if self._is_lossy else _packed(result))
        if self.stream.get("/SMaskInData", 0):
            changes.update({"/SMask": new(self._spaces.pdf, pixels[..., 3]), "/Mask": None, "/SMaskInData": None})
        elif self._has_own_alpha:  # a stencil, since PDF/A-1 allows no soft mask
            traits = {"Subtype": Name.Image, "ImageMask": True, "Width": pixels.shape[1], "Height": len(pixels)}
            changes["/Mask"] = pikepdf.Stream(
                self._spaces.pdf, np.packbits(pixels[..., 3] < 128, 1).tobytes(), **traits
            )
        elif self.space is not None and (mask := self.soft_mask) is not None and "/Matte" in mask:
            matte = np.array([[self.space.color(list(map(float, mask.Matte)))[0]]], np.uint8)
            alpha = pikepdf.Stream(self._spaces.pdf, mask.read_raw_bytes())
            for key, value in {**dict(mask.items()), "/Matte": (convert(matte).ravel() / 255).tolist()}.items():
                if key != "/Length":
                    alpha[key] = value
            changes["/SMask"] = alpha
        return changes

    def _with_new_palette(self, convert: Convert) -> Changes:
        assert self.space is not None
        most = 2 ** int(self.stream.get("/BitsPerComponent", 8)) - 1
        low, high = map(float, self.stream.get("/Decode", [0, most if self.space.family == "/Indexed" else 1]))
        colors = np.rint(255 * self.space.colors(np.linspace(low, high, most + 1)[:, None])).astype(np.uint8)
        result = convert(colors[None])
        table = pikepdf.String(np.ascontiguousarray(result).tobytes())
        return {"/ColorSpace": pikepdf.Array([Name.Indexed, _device(result), most, table]), "/Decode": None}

    def _as_jpeg(self, pixels: Array) -> Changes:
        """Encodes it as finely as fits in the room that it took."""
        for quality in _QUALITIES:
            stored = io.BytesIO()
            Pillow.fromarray(pixels).save(stored, "JPEG", quality=quality, optimize=pixels.size < 1 << 22)
            if stored.tell() <= 1.1 * int(self.stream.get("/Length", 0)) + 1000:
                break
        return {DATA: stored.getvalue(), "/Filter": Name.DCTDecode, "/DecodeParms": None, "/DL": None}


def new(pdf: pikepdf.Pdf, pixels: Array) -> Any:
    traits = {"/Subtype": Name.Image, "/ColorSpace": _device(pixels), "/BitsPerComponent": 8, **_packed(pixels)}
    image = pikepdf.Stream(pdf, traits.pop(DATA), Width=pixels.shape[1], Height=len(pixels))
    for key, value in traits.items():
        if value is not None:
            image[key] = value
    return image


def stencil(pdf: pikepdf.Pdf, mask: Array) -> Any:
    """Returns an image that paints with the fill color where the mask is true."""
    bits = np.packbits(~mask, axis=1).tobytes()
    return pdf.make_stream(bits, Subtype=Name.Image, ImageMask=True, Width=mask.shape[1], Height=len(mask))


def _device(pixels: Array) -> Name:
    return Name.DeviceGray if pixels.ndim == 2 else Name.DeviceRGB


def _packed(pixels: Array) -> Changes:
    """Encodes it without loss. The data of a PNG file is what a PDF calls Flate with a predictor."""
    stored = io.BytesIO()
    Pillow.fromarray(pixels).save(stored, "PNG", compress_level=4)
    data, place, parts = stored.getbuffer(), 8, []
    while place < len(data):
        size, name = struct.unpack_from(">I4s", data, place)
        parts += [data[place + 8 : place + 8 + size]] * (name == b"IDAT")
        place += size + 12
    rows = pikepdf.Dictionary(Predictor=15, Columns=pixels.shape[1], Colors=1 if pixels.ndim == 2 else 3)
    return {**deflated(b""), DATA: b"".join(parts), "/DecodeParms": rows}
