"""A PDF's shadings. One with a function gets a sampled function, and a mesh without one gets new corners."""

from __future__ import annotations

from collections.abc import Callable, Hashable
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np
import pikepdf
from pikepdf import Name

from ..analysis.palette import lab_of
from ..color import srgb
from ..numerics.arrays import Array
from ..numerics.segments import channel_range
from .color_spaces import ColorSpaces
from .objects import Color
from .streams import Changes, content_of, deflated, identity
from .swatches import Swatch

Convert = Callable[[Array], Array]  # from (n, 3) colors to (n, 1) grays or (n, 3) colors, all from 0 to 1
_STEPS, _GRID = 256, 96
_LEAST_CHROMA, _WIDEST_TURN, _WIDEST_SHADING = 10, 0.5, 32  # the turn in radians, the shading in L*
_HARD_STOP = 6 / 255
_FIELD, _TRIANGLES, _LATTICE, _COONS = 1, 4, 5, 6  # types of shadings
_EXPONENTIAL, _STITCHING = 2, 3  # and of functions


class Shading:
    def __init__(self, dictionary: Any, spaces: ColorSpaces, resources: Any, samples: dict[Hashable, Array]) -> None:
        """Shadings with the same function share their `samples`."""
        self.dictionary, self._pdf, self._samples = dictionary, spaces.pdf, samples
        self.space, self._type = spaces.of(dictionary.ColorSpace, resources), int(dictionary.ShadingType)

    @cached_property
    def has_color(self) -> bool:
        return not self.space.is_gray and bool(channel_range(self.colors).max(initial=0) > 2.5 / 255)

    @cached_property
    def tint(self) -> Color | None:
        """Its middle color, if it only shades one hue, as on the bars of an office chart."""
        if not self.has_color or "/Function" not in self.dictionary or self._type == _FIELD:
            return None
        some = lab_of(255 * self.colors[:: _STEPS // 8])
        hues = some[:, 1] + 1j * some[:, 2]
        is_one = np.abs(hues).min() > _LEAST_CHROMA and np.abs(np.angle(hues / hues[0])).max() < _WIDEST_TURN
        red, green, blue = np.rint(255 * self.colors[_STEPS // 2]).astype(int).tolist()
        return (red, green, blue) if is_one and np.ptp(some[:, 0]) < _WIDEST_SHADING else None

    @cached_property
    def colors(self) -> Array:
        """(n, 3) from 0 to 1, along its function or at its corners."""
        if "/Function" not in self.dictionary:
            low, high = np.reshape([float(value) for value in self.dictionary.Decode][4:], (-1, 2))[
                : self.space.channels
            ].T
            levels = np.array(self._mesh[1], float).reshape(-1, self.space.channels)
            return self.space.colors(low + levels / (2 ** int(self.dictionary.BitsPerComponent) - 1) * (high - low))
        return self._along(self.dictionary.Function, self._domain)

    def changes(self, convert: Convert, functions: dict[Hashable, Any], with_grays: bool = False) -> Changes:
        """Returns its new entries. Shadings that end with the same function share it among the `functions`.

        One that is gray already is converted only `with_grays`.
        """
        if self.space.is_gray and not with_grays:
            return {} if self.dictionary.ColorSpace == Name.DeviceGray else {"/ColorSpace": Name.DeviceGray}
        values = convert(self.colors)
        count = values.shape[1]
        changes: Changes = {"/ColorSpace": Name.DeviceGray if count == 1 else Name.DeviceRGB}
        if "/Background" in self.dictionary:
            ground = self.space.colors(np.array([list(map(float, self.dictionary.Background))]))
            changes["/Background"] = pikepdf.Array(convert(ground)[0].round(4).tolist())
        if "/Function" not in self.dictionary:
            ranges = pikepdf.Array([*list(self.dictionary.Decode)[:4], *[0, 1] * count])
            return {**changes, **deflated(self._with_corners(values)), "/Decode": ranges, "/BitsPerComponent": 8}
        return {**changes, "/Function": self._converted(self.dictionary.Function, self._domain, convert, functions)}

    def _converted(self, function: Any, domain: list[float], convert: Convert, known: dict[Hashable, Any]) -> Any:
        """Returns a sampled function. One with hard stops keeps its pieces, since samples would blur them."""
        if self._has_hard_stop(function):
            pieces = [self._converted(one, _floats(one.Domain), convert, known) for one in function.Functions]
            kept = {key: function[key] for key in ("/FunctionType", "/Domain", "/Bounds", "/Encode")}
            return pikepdf.Dictionary({**kept, "/Functions": pieces})
        values = np.rint(255 * convert(self._along(function, domain))).astype(np.uint8)
        values = values[:2] if len(domain) == 2 and (values == values[0]).all() else values
        key = values.tobytes(), tuple(domain)
        if key not in known:
            size = [len(values)] if len(domain) == 2 else [_GRID, _GRID]
            traits = {"FunctionType": 0, "Domain": domain, "Range": [0, 1] * values.shape[1], "Size": size}
            known[key] = pikepdf.Stream(self._pdf, key[0], BitsPerSample=8, **traits)
        return known[key]

    def _has_hard_stop(self, function: Any) -> bool:
        if isinstance(function, pikepdf.Array) or function.FunctionType != _STITCHING:
            return False
        pieces, encode = list(function.Functions), np.reshape(_floats(function.Encode), (-1, 2)).tolist()
        bounds = [float(function.Domain[0]), *_floats(function.Bounds), float(function.Domain[1])]
        ends = [self._along(one, part)[[0, -1]] for one, part in zip(pieces, encode, strict=False)]
        is_step = [np.abs(first[1] - second[0]).max() > _HARD_STOP for first, second in pairwise(ends)]
        is_narrow = np.diff(bounds) < (bounds[-1] - bounds[0]) / _STEPS
        is_steep = [
            narrow and np.abs(end[1] - end[0]).max() > _HARD_STOP for narrow, end in zip(is_narrow, ends, strict=False)
        ]
        return any(is_step) or any(is_steep) or any(map(self._has_hard_stop, pieces))

    def _along(self, function: Any, domain: list[float]) -> Array:
        """Returns (n, 3) colors from 0 to 1, at even steps through a function's domain."""
        key = identity(function), id(self.space), tuple(domain)
        if key not in self._samples:
            if not isinstance(function, pikepdf.Array) and function.FunctionType == _EXPONENTIAL:
                start, end = np.array(_floats(function.get("/C0", [0]))), np.array(_floats(function.get("/C1", [1])))
                low, high = _floats(function.Domain)
                steps = np.linspace(domain[0], domain[1], _STEPS).clip(low, high) ** float(function.N)
                self._samples[key] = self.space.colors(start + steps[:, None] * (end - start)).astype(np.float32)
            else:
                self._samples[key] = self.space.corrected(self._sampled(function, domain)).reshape(-1, 3) / np.float32(
                    255
                )
        return self._samples[key]

    @cached_property
    def _domain(self) -> list[float]:
        if self._type >= _TRIANGLES:
            return [float(value) for value in self.dictionary.Decode][4:6]
        return [float(value) for value in self.dictionary.get("/Domain", [0, 1] * (1 + (self._type == _FIELD)))]

    def _sampled(self, function: Any, domain: list[float]) -> Array:
        traits = {"/ColorSpace": self.space.for_viewer, "/Function": function, "/Domain": pikepdf.Array(domain)}
        if self._type != _FIELD:
            line = {
                "/ShadingType": 2,
                "/Coords": pikepdf.Array([0, 0, _STEPS - 1, 0]),
                "/Extend": pikepdf.Array([True, True]),
            }
            return Swatch().shading((_STEPS, 1), {**traits, **line})
        # PDFium asks at each pixel's top left corner. The grid stays just within the domain.
        left, right, bottom, top = domain
        across, up = (_GRID - 0.98) / (right - left), (_GRID - 0.98) / (top - bottom)
        matrix = pikepdf.Array([across, 0, 0, up, -0.01 - left * across, 0.99 - bottom * up])
        return Swatch().shading((_GRID, _GRID), {**traits, "/ShadingType": 1, "/Matrix": matrix})[::-1]

    @cached_property
    def _mesh(self) -> tuple[list[tuple[str, int]], list[int]]:
        """Each vertex or patch as the bits of its flag and places, with its number of colors; and their values."""
        shading, data = self.dictionary, content_of(self.dictionary)
        bits = f"{int.from_bytes(data, 'big'):0{8 * len(data)}b}" if data else ""
        flag_size = 0 if self._type == _LATTICE else int(shading.BitsPerFlag)
        point_size, value_size = 2 * int(shading.BitsPerCoordinate), int(shading.BitsPerComponent)
        parts, values, place = [], [], 0
        while place + flag_size < len(bits) and point_size > 0 < value_size:
            points, colors = 1, 1
            if self._type >= _COONS:  # one that goes on from the last shares an edge with it
                is_joined = bool(int(bits[place : place + flag_size], 2) & 3)
                points, colors = (12 if self._type == _COONS else 16) - 4 * is_joined, 4 - 2 * is_joined
            start = place + flag_size + points * point_size
            end = start + colors * self.space.channels * value_size
            if end > len(bits):
                break
            parts.append((bits[place:start], colors))
            values += [int(bits[at : at + value_size], 2) for at in range(start, end, value_size)]
            place = end + -end % 8
        return parts, values

    def _with_corners(self, values: Array) -> bytes:
        corners = ("".join(f"{level:08b}" for level in corner) for corner in np.rint(255 * values).astype(int).tolist())
        parts = (start + "".join(next(corners) for _ in range(colors)) for start, colors in self._mesh[0])
        bits = "".join(part + "0" * (-len(part) % 8) for part in parts)
        return int(bits or "0", 2).to_bytes(len(bits) // 8, "big")


def gray_transfer(pdf: pikepdf.Pdf, functions: Any) -> Any:
    """Returns one transfer function that leaves each gray as light as those for red, green and blue would."""
    unchanged = pikepdf.Dictionary(FunctionType=_EXPONENTIAL, Domain=[0, 1], N=1)
    own = pikepdf.Array([unchanged if isinstance(one, Name) else one for one in list(functions)[:3]])
    line = pikepdf.Dictionary(ShadingType=2, ColorSpace=Name.DeviceRGB, Function=own)
    grays = srgb.ordinary_gray(Shading(line, ColorSpaces(pdf), None, {}).colors)
    traits = {"FunctionType": 0, "Domain": [0, 1], "Range": [0, 1], "Size": [_STEPS], "BitsPerSample": 8}
    return pikepdf.Stream(pdf, np.rint(255 * grays).astype(np.uint8).tobytes(), **traits)


def _floats(values: Any) -> list[float]:
    return [float(value) for value in values]
