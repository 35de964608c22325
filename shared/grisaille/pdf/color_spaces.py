"""A PDF's color spaces, each as a way from its values to sRGB."""

from __future__ import annotations

import re
from contextlib import suppress
from functools import cached_property
from typing import Any

import numpy as np
import pikepdf
from pikepdf import Name

from ..color import signals, srgb
from ..files import profiles
from ..files.document import FileError
from ..numerics.arrays import Array
from ..numerics.bands import from_bands
from ..numerics.lattice import Lattice
from ..numerics.segments import chebyshev_distance
from . import swatches
from .objects import Color, is_gray
from .streams import content_of, identity

_CHANNELS = {"/DeviceGray": 1, "/CalGray": 1, "/DeviceRGB": 3, "/CalRGB": 3, "/Lab": 3, "/DeviceCMYK": 4}
_SHORT = {
    "/G": "/DeviceGray",
    "/RGB": "/DeviceRGB",
    "/CMYK": "/DeviceCMYK",
    "/I": "/Indexed",
    "/CalCMYK": "/DeviceCMYK",
}
_DEFAULTS = {"/DeviceGray": "/DefaultGray", "/DeviceRGB": "/DefaultRGB", "/DeviceCMYK": "/DefaultCMYK"}
_PRESS_NODES = 16
_DEEPEST = 8
_CUTTING = re.compile(r"cut|crease|perf|\bdie|stanz|\brill", re.I)  # inks that guide a machine, and are not printed
_OTHER_TONE = 0.13  # a gray space that is nearer to the device's, such as a press's, keeps its values
_NEAR_BLACK_INK = 12  # levels
_RICH_BLACKS = 0.005  # of an image: with more, its shadows are darker than black ink alone, and need that room


class ColorSpace:
    def __init__(self, family: str, definition: Any, base: ColorSpace | None) -> None:
        self.family, self.definition, self.base = family, definition, base
        if family == "/ICCBased":
            self.channels = int(definition[1].N)
        elif family == "/DeviceN":
            self.channels = len(definition[1])
        else:
            self.channels = _CHANNELS.get(family, 1)
        self.inks = [str(ink) for ink in definition[1]] if family == "/DeviceN" else []
        self.inks += [str(definition[1])] if family == "/Separation" else []
        self.tone = self._tone()
        self.is_gray = self.channels == 1 and family in ("/DeviceGray", "/CalGray", "/ICCBased") and self.tone is None
        self.is_invisible = bool(self.inks) and set(self.inks) == {"/None"}
        self.is_cutting = family == "/Separation" and bool(_CUTTING.search(self.inks[0]))
        self.is_kept = self.is_invisible or self.is_cutting
        self._is_press = self.channels == 4 and not self.inks
        self._known: dict[tuple[float, ...], tuple[Color, float | None]] = {}

    @cached_property
    def ranges(self) -> list[float]:
        """The least and the most of each value."""
        if self.family == "/Lab":
            return [0, 100, *map(float, self.definition[1].get("/Range", [-100, 100] * 2))]
        if self.family == "/ICCBased" and "/Range" in self.definition[1]:
            return list(map(float, self.definition[1].Range))
        return [0, 255] if self.family == "/Indexed" else [0, 1] * self.channels

    @cached_property
    def signal(self) -> signals.Signal | None:
        """The encoding of calibrated RGB, which PDFium takes for the device's in images."""
        if self.family != "/CalRGB" or not isinstance(self.definition, pikepdf.Array):
            return None
        traits = self.definition[1]
        corners = np.reshape([*map(float, (*traits.WhitePoint, *traits.get("/Matrix", np.eye(3).ravel())))], (4, 3))
        primaries = tuple((corners[:, :2] / corners.sum(axis=1, keepdims=True)).ravel().tolist())
        gamma = float(traits.get("/Gamma", [1] * 3)[1])
        return signals.Signal(primaries if signals.is_usable(primaries) else signals.BT709, gamma)

    @cached_property
    def is_srgb(self) -> bool:
        """Whether it is a gray, or so near to sRGB that 8 bits cannot tell."""
        if self.family == "/ICCBased" and self.channels == 3:
            probes = np.indices((5, 5, 5)).reshape(3, -1).T / 4
            return bool(np.abs(self.colors(probes) - probes).max() < 1.5 / 255)
        return self.is_gray or self.family == "/DeviceRGB"

    @property
    def first_color(self) -> list[float]:
        return [1.0] * self.channels if self.inks else [0, 0, 0, 1] if self._is_press else [0.0] * self.channels

    @property
    def for_viewer(self) -> Any:
        """The definition to hand to PDFium, whose rendering `corrected` then finishes."""
        return Name.DeviceRGB if self.signal else Name.DeviceGray if self.tone is not None else self.definition

    def corrected(self, rendered: Array) -> Array:
        """Returns the sRGB of (..., 3) 8-bit pixels that PDFium has made of an image or a shading."""
        if self.signal is not None:
            return self.signal.to_srgb(rendered)
        if self.tone is not None:
            return np.rint(255 * self.tone).astype(np.uint8)[rendered]
        ramp = self._black_ramp
        if ramp is None or (rendered[..., 1] < ramp[0, 1] - _NEAR_BLACK_INK).mean() > _RICH_BLACKS:
            return rendered
        return self._with_full_black(rendered)

    def color(self, values: list[float]) -> tuple[Color, float | None]:
        """Returns the color, with its gray from 0 to 1 if it is one."""
        key = tuple([*values, *[0.0] * self.channels][: self.channels])
        if key not in self._known:
            if self.family in ("/DeviceRGB", "/DeviceGray"):
                red, green, blue = (min(max(value, 0), 1) for value in key * (3 // self.channels))
            else:
                red, green, blue = self.colors(np.array([key]))[0].tolist()
            color = round(255 * red), round(255 * green), round(255 * blue)
            self._known[key] = color, green if is_gray(color) else None
        return self._known[key]

    def colors(self, values: Array) -> Array:
        """Returns the sRGB of (n, channels) values, as (n, 3) from 0 to 1."""
        low, high = np.reshape(self.ranges, (-1, 2)).T
        unit = np.clip((values - low) / np.maximum(high - low, 1e-9), 0, 1).astype(np.float32)
        if self.signal is not None:
            return np.clip(self.signal.to_srgb(unit), 0, 1)
        if self.tone is not None:
            return np.interp(unit, np.linspace(0, 1, 256), self.tone).repeat(3, axis=1)
        if self.is_gray or self.family in ("/DeviceRGB", "/CalRGB") or self.inks in (["/All"], ["/Black"]):
            return np.broadcast_to(1 - unit if self.inks else unit, (len(unit), 3))
        if self.family == "/Indexed":
            return self._palette[np.minimum(np.rint(255 * unit[:, 0]).astype(np.intp), len(self._palette) - 1)]
        found = self._by_profile(unit) if self.family == "/ICCBased" else None
        if found is None and self._is_press:
            found = np.column_stack([lattice(*unit.T * (_PRESS_NODES - 1)) for lattice in self._press])
        elif found is None:
            found = swatches.colors(self.definition, np.rint(255 * unit), self.ranges) / np.float32(255)
        if self._is_press or "/Black" in self.inks:  # black ink alone is that gray, though no press prints it so dark
            black = 3 if self._is_press else self.inks.index("/Black")
            is_black = ~np.delete(unit, black, axis=1).any(axis=1)
            found[is_black] = 1 - unit[is_black, black, None]
        return found

    def _tone(self) -> Array | None:
        """Returns the sRGB gray of each of 256 levels, for a calibrated gray that is far from the device's."""
        levels = tone = np.linspace(0, 1, 256, dtype=np.float32)
        if self.family == "/CalGray" and isinstance(self.definition, pikepdf.Array):
            tone = srgb.encode(levels ** np.float32(self.definition[1].get("/Gamma", 1)))
        elif self.family == "/ICCBased" and self.channels == 1:
            with suppress(FileError):
                tone = np.clip(profiles.to_srgb(levels[None, :, None], self._profile).ravel(), 0, 1)
        return tone if np.abs(tone - levels).max() > _OTHER_TONE else None

    @cached_property
    def _black_ramp(self) -> Array | None:
        """(256, 3): how PDFium shows black ink alone, from all of it to none."""
        if not (self._is_press or "/Black" in self.inks):
            return None
        levels = np.zeros((256, self.channels))
        levels[:, 3 if self._is_press else self.inks.index("/Black")] = np.arange(255, -1, -1)
        return swatches.colors(self.definition, levels, self.ranges).astype(np.float32)

    def _with_full_black(self, rendered: Array) -> Array:
        """Gives the pixels that look like black ink alone the gray that a fill of that ink gets."""
        ramp, levels = self._black_ramp, np.arange(256)
        assert ramp is not None
        grays = np.interp(levels, np.maximum.accumulate(ramp[:, 1]) + levels * 1e-4, levels)
        inks = ramp[np.rint(grays).astype(np.intp)].astype(np.int16)

        def band(pixels: Array) -> Array:
            off = chebyshev_distance(pixels.astype(np.int16), inks[pixels[..., 1]])
            weight = np.clip(1.25 - off / np.float32(_NEAR_BLACK_INK), 0, 1)[..., None]
            return np.rint(pixels + weight * (grays[pixels[..., 1:2]] - pixels)).astype(np.uint8)

        return from_bands(lambda rows: band(rendered[rows]), rendered.shape, np.uint8)

    @cached_property
    def _palette(self) -> Array:
        assert self.base is not None
        table, count, channels = self.definition[3], int(self.definition[2]) + 1, self.base.channels
        data = content_of(table) if isinstance(table, pikepdf.Stream) else bytes(table)
        levels = np.frombuffer(data[: count * channels].ljust(min(count, 256) * channels, b"\0"), np.uint8)
        low, high = np.reshape(self.base.ranges, (-1, 2)).T
        return self.base.colors(low + levels.reshape(-1, channels) / 255 * (high - low))

    @cached_property
    def _press(self) -> list[Lattice]:
        nodes = np.indices((_PRESS_NODES,) * 4).reshape(4, -1).T * (255 // (_PRESS_NODES - 1))
        colors = swatches.colors(Name.DeviceCMYK, nodes, [0, 1] * 4) / np.float32(255)
        return [Lattice(channel.reshape((_PRESS_NODES,) * 4)) for channel in colors.T]

    @cached_property
    def _profile(self) -> bytes:
        return content_of(self.definition[1])

    def _by_profile(self, unit: Array) -> Array | None:
        """Applies the ICC profile. If that cannot be used, viewers take the values for the device's."""
        try:
            return np.clip(profiles.to_srgb(unit[None], self._profile)[0], 0, 1) if self.ranges[1] == 1 else None
        except FileError:
            return unit if self.channels == 3 else None


class ColorSpaces:
    def __init__(self, pdf: pikepdf.Pdf) -> None:
        self.pdf = pdf
        self._known: dict[object, ColorSpace] = {}

    def of(self, value: Any, resources: Any = None, depth: int = 0) -> ColorSpace:
        """Returns the space of a definition, or of a name among the resources."""
        if depth > _DEEPEST:
            raise ValueError("a color space contains itself")
        if isinstance(value, pikepdf.Array) and len(value) == 1:
            value = value[0]
        family = str(value[0] if isinstance(value, pikepdf.Array) else value)
        family = _SHORT.get(family, family)
        if isinstance(value, Name):
            named = None if resources is None else resources.get("/ColorSpace")
            named = named if isinstance(named, pikepdf.Dictionary) else None
            is_family = family in (*_CHANNELS, "/Pattern")  # which no resource can stand in for
            own = None if named is None else named.get(_DEFAULTS.get(family, "/" if is_family else value))
            if own is not None:
                return self.of(own, resources if family not in _DEFAULTS else None, depth + 1)
            value = Name(family if is_family else "/DeviceGray")
            family = str(value)
        key = identity(value)
        if key not in self._known:
            has_base = family in ("/Indexed", "/Pattern") and isinstance(value, pikepdf.Array)
            base = self.of(value[1], resources, depth + 1) if has_base else None
            if family == "/Indexed" and base is not None:
                value = pikepdf.Array([Name.Indexed, base.definition, value[2], value[3]])
            self._known[key] = ColorSpace(family, value, base)
        return self._known[key]
