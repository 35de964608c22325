"""A PDF's shadings. One with a function gets a sampled function, and a mesh without one gets new corners."""

from __future__ import annotations

from collections.abc import Callable, Hashable
from functools import cached_property
from typing import Any

import numpy as np
import pikepdf
from pikepdf import Name

from ..analysis.palette import lab_of
from ..numerics.arrays import Array
from ..numerics.segments import channel_range
from .marks import Color
from .spaces import Spaces
from .streams import Changes, content_of, deflated, identity
from .swatches import Swatch

Convert = Callable[[Array], Array]  # from (n, 3) colors to (n, 1) grays or (n, 3) colors, all from 0 to 1
_STEPS, _GRID = 256, 96
_LEAST_CHROMA, _WIDEST_TURN, _WIDEST_SHADING = 10, 0.5, 32  # the turn in radians, the shading in L*
_FIELD, _TRIANGLES, _LATTICE, _COONS = 1, 4, 5, 6


class Gradient:
    def __init__(self, shading: Any, spaces: Spaces, resources: Any, samples: dict[Hashable, Array]) -> None:
        """Shadings with the same function share their `samples`."""
        self.shading, self._pdf, self._samples = shading, spaces.pdf, samples
        self.space, self._type = spaces.of(shading.ColorSpace, resources), int(shading.ShadingType)

    @cached_property
    def has_color(self) -> bool:
        return not self.space.is_gray and bool(channel_range(self.colors).max(initial=0) > 2.5 / 255)

    @cached_property
    def tint(self) -> Color | None:
        """Its middle color, if it only shades one hue, as on the bars of an office chart."""
        if not self.has_color or "/Function" not in self.shading or self._type == _FIELD:
            return None
        some = lab_of(255 * self.colors[:: _STEPS // 8])
        hues = some[:, 1] + 1j * some[:, 2]
        is_one = np.abs(hues).min() > _LEAST_CHROMA and np.abs(np.angle(hues / hues[0])).max() < _WIDEST_TURN
        red, green, blue = np.rint(255 * self.colors[_STEPS // 2]).astype(int).tolist()
        return (red, green, blue) if is_one and np.ptp(some[:, 0]) < _WIDEST_SHADING else None

    @cached_property
    def colors(self) -> Array:
        """(n, 3) from 0 to 1, along its function or at its corners."""
        if "/Function" not in self.shading:
            low, high = np.reshape([float(value) for value in self.shading.Decode][4:], (-1, 2))[
                : self.space.channels
            ].T
            levels = np.array(self._mesh[1], float).reshape(-1, self.space.channels)
            return self.space.colors(low + levels / (2 ** int(self.shading.BitsPerComponent) - 1) * (high - low))
        if self._key not in self._samples:
            self._samples[self._key] = self._sampled().reshape(-1, 3) / np.float32(255)
        return self._samples[self._key]

    def changes(self, convert: Convert, functions: dict[Hashable, Any]) -> Changes:
        """Shadings that end with the same function share it among the `functions`."""
        if self.space.is_gray:
            return {} if self.shading.ColorSpace == Name.DeviceGray else {"/ColorSpace": Name.DeviceGray}
        values = convert(self.colors)
        count = values.shape[1]
        changes: Changes = {"/ColorSpace": Name.DeviceGray if count == 1 else Name.DeviceRGB}
        if "/Background" in self.shading:
            ground = self.space.colors(np.array([list(map(float, self.shading.Background))]))
            changes["/Background"] = pikepdf.Array(convert(ground)[0].round(4).tolist())
        if "/Function" not in self.shading:
            ranges = pikepdf.Array([*list(self.shading.Decode)[:4], *[0, 1] * count])
            return {**changes, **deflated(self._with_corners(values)), "/Decode": ranges, "/BitsPerComponent": 8}
        levels = np.rint(255 * values).astype(np.uint8).tobytes()
        key = levels, tuple(self._domain)
        if key not in functions:
            size = [_GRID, _GRID] if self._type == _FIELD else [_STEPS]
            traits = {"FunctionType": 0, "Domain": self._domain, "Range": [0, 1] * count, "Size": size}
            functions[key] = pikepdf.Stream(self._pdf, levels, BitsPerSample=8, **traits)
        return {**changes, "/Function": functions[key]}

    @cached_property
    def _domain(self) -> list[float]:
        if self._type >= _TRIANGLES:
            return [float(value) for value in self.shading.Decode][4:6]
        return [float(value) for value in self.shading.get("/Domain", [0, 1] * (1 + (self._type == _FIELD)))]

    @cached_property
    def _key(self) -> Hashable:
        return identity(self.shading.Function), id(self.space), tuple(self._domain)

    def _sampled(self) -> Array:
        traits = {"/ColorSpace": self.space.definition, "/Function": self.shading.Function}
        traits["/Domain"] = pikepdf.Array(self._domain)
        if self._type != _FIELD:
            line = {
                "/ShadingType": 2,
                "/Coords": pikepdf.Array([0, 0, _STEPS - 1, 0]),
                "/Extend": pikepdf.Array([True, True]),
            }
            return Swatch().shading((_STEPS, 1), {**traits, **line})
        # PDFium asks at each pixel's top left corner. The grid stays just within the domain.
        left, right, bottom, top = self._domain
        across, up = (_GRID - 0.98) / (right - left), (_GRID - 0.98) / (top - bottom)
        matrix = pikepdf.Array([across, 0, 0, up, -0.01 - left * across, 0.99 - bottom * up])
        return Swatch().shading((_GRID, _GRID), {**traits, "/ShadingType": 1, "/Matrix": matrix})[::-1]

    @cached_property
    def _mesh(self) -> tuple[list[tuple[str, int]], list[int]]:
        """Each vertex or patch as the bits of its flag and places, with its number of colors; and their values."""
        shading, data = self.shading, content_of(self.shading)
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
