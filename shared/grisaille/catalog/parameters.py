"""The kinds of parameter that the catalog is made of, each able to check a value."""

from __future__ import annotations

import math
import numbers
import re
from dataclasses import dataclass
from itertools import combinations
from typing import Any, Dict, Tuple, Union

from .patterns import CHOICES

Settings = Dict[str, Any]
Color = Tuple[float, float, float]
Pin = Tuple[Color, float]  # and its L*
_HEX_COLOR = "#?[0-9a-fA-F]{6}"


@dataclass(frozen=True)
class Described:
    name: str
    label: str
    tooltip: str

    @property
    def dashed_name(self) -> str:
        """The spelling of command-line flags and of GIMP's arguments."""
        return self.name.replace("_", "-")

    @property
    def caption(self) -> str:
        return self.label


@dataclass(frozen=True)
class Number(Described):
    default: float
    minimum: float
    maximum: float
    decimals: int = 2
    unit: str = ""
    slider_maximum: float | None = None  # where the useful values end, if before the allowed ones do
    colors: tuple[str, ...] = ()  # one that it stands for, or those along its range

    @property
    def is_whole(self) -> bool:
        return self.decimals == 0

    @property
    def caption(self) -> str:
        return f"{self.label} ({self.unit})" if self.unit else self.label

    @property
    def step(self) -> float:
        """For one press of an arrow key."""
        return max(10.0**-self.decimals, 10.0 ** math.floor(math.log10(self.slider_end / 20)))

    @property
    def slider_end(self) -> float:
        return self.maximum if self.slider_maximum is None else self.slider_maximum

    @property
    def allowed(self) -> str:
        return f"a {'whole ' * self.is_whole}number from {self.minimum:g} to {self.maximum:g}"

    def check(self, value: Any) -> float:
        complaint = f"{self.name} must be {self.allowed}, not {value!r}"
        if isinstance(value, bool) or not isinstance(value, numbers.Real):
            raise TypeError(complaint)
        number = float(value)
        if not self.minimum <= number <= self.maximum or (self.is_whole and not number.is_integer()):
            raise ValueError(complaint)
        return int(number) if self.is_whole else number

    def parse(self, text: str) -> float:
        # A comma is a decimal one, except in what could be "1,000".
        dotted = text if re.fullmatch(r"[1-9]\d*,\d{3}", text) else text.replace(",", ".")
        try:
            number = float(dotted)
        except ValueError:
            raise ValueError(f"{self.name} must be {self.allowed}, not {text!r}") from None
        return self.check(int(number) if number.is_integer() else number)


@dataclass(frozen=True)
class Count(Number):
    """A whole number from 2 on, or 0 for no limit."""

    @property
    def allowed(self) -> str:
        return f"0, or a whole number from 2 to {self.maximum:g}"

    def check(self, value: Any) -> float:
        if super().check(value) == 1:
            raise ValueError(f"{self.name} must be {self.allowed}, not 1")
        return int(value)


@dataclass(frozen=True)
class Switch(Described):
    default: bool = False
    allowed = "on or off"
    WORDS = ("on", "true", "yes", "1", "off", "false", "no", "0")

    def check(self, value: Any) -> bool:
        if not (getattr(value, "ndim", 0) == 0 and value in (False, True)):
            raise TypeError(f"{self.name} must be True or False, not {value!r}")
        return bool(value)

    def parse(self, text: str) -> bool:
        if text.lower() not in self.WORDS:
            raise ValueError(f"{self.name} must be {self.allowed}, not {text!r}")
        return text.lower() in self.WORDS[:4]


@dataclass(frozen=True)
class Choice(Described):
    labels: dict[str, str]  # by value; the first is the default

    @property
    def default(self) -> str:
        return next(iter(self.labels))

    @property
    def allowed(self) -> str:
        return "one of " + ", ".join(self.labels)

    def check(self, value: Any) -> str:
        if not isinstance(value, str) or value not in self.labels:
            raise ValueError(f"{self.name} must be {self.allowed}, not {value!r}")
        return value

    def parse(self, text: str) -> str:
        return self.check(text)


@dataclass(frozen=True)
class ColorPairs(Described):
    """Pairs of colors. The dialogs offer the first for picking, or the painting colors behind a check box."""

    default: tuple[()] = ()
    allowed = "pairs of colors, each '#rrggbb', three integers in 0..255 or three floats in 0..1"

    def read(self, value: Any) -> tuple[tuple[Color, Color], ...]:
        """Returns the pairs, without asking whether they can hold."""
        try:
            return tuple((_color(first), _color(second)) for first, second in ([] if value is None else value))
        except (TypeError, ValueError):
            raise ValueError(f"{self.name} must be a list of {self.allowed}, not {value!r}") from None

    def check(self, value: Any) -> tuple[tuple[Color, Color], ...]:
        for first, second in (pairs := self.read(value)):
            if first == second:
                raise ValueError(f"{hex_color(first)} cannot be lighter than itself: choose two different colors")
        return pairs

    def parse(self, text: str) -> tuple[tuple[Color, Color], ...]:
        """Colors in hexadecimal, two for each pair: ff0000,009400."""
        colors = re.split(r"[\s,;:>]+", text.strip())
        if len(colors) % 2 or not all(re.fullmatch(_HEX_COLOR, color) for color in colors):
            raise ValueError(f"{self.name} must be two colors such as ff0000,009400, not {text!r}")
        return self.check(list(zip(colors[::2], colors[1::2])))

    def text(self, pairs: tuple[tuple[Color, Color], ...]) -> str:
        return ",".join(hex_color(color) for pair in pairs for color in pair)


@dataclass(frozen=True)
class Pins(Described):
    """Colors, each with the L* that it must get."""

    default: tuple[()] = ()
    allowed = "pairs of a color and an L* from 0 to 100, such as ('#dd8452', 35)"
    flag, example = "pin", "#dd8452=35"
    heading = "Gray of each color, from 0 (black) to 100 (white):"
    NEAR, LEAST_TINT = 24, 8  # levels between two colors, and between the channels of one

    def check(self, value: Any) -> tuple[Pin, ...]:
        level = Number("a pin's gray", "", "", 0, 0, 100)
        try:
            pins = tuple((_color(color), level.check(gray)) for color, gray in ([] if value is None else value))
        except (TypeError, ValueError):
            raise ValueError(f"{self.name} must be a list of {self.allowed}, not {value!r}") from None
        for color, _ in pins:
            if 255 * (max(color) - min(color)) < self.LEAST_TINT:
                raise ValueError(f"{hex_color(color)} cannot be pinned: it is a gray, and grays keep their value")
        for first, second in combinations(pins, 2):
            levels = 255 * max(abs(a - b) for a, b in zip(first[0], second[0]))
            if levels < self.NEAR and abs(first[1] - second[1]) > max(1, levels):
                raise ValueError(
                    f"the pins {self.text((first,))} and {self.text((second,))} cannot both hold, "
                    "because their colors are nearly the same: remove one"
                )
        return pins

    def parse(self, text: str) -> tuple[Pin, ...]:
        words = [re.fullmatch(rf"({_HEX_COLOR})=(\d+\.?\d*)", word) for word in re.split(r"[\s,;]+", text) if word]
        if None in words:
            raise ValueError(f"a pin is a color and an L* from 0 to 100, such as '#dd8452=35', not {text!r}")
        return self.check([(word[1], float(word[2])) for word in words if word])

    def text(self, pins: tuple[Pin, ...]) -> str:
        return ",".join(f"{hex_color(color)}={gray:g}" for color, gray in pins)


@dataclass(frozen=True)
class SeriesPatterns(Pins):
    """Colors, each with the name of the pattern that it must get."""

    flag, example = "pattern", "#dd8452=dots"
    heading = "Pattern of each color:"
    allowed = f"pairs of a color and a pattern, such as ('#dd8452', 'dots'); the patterns are {', '.join(CHOICES)}"

    def check(self, value: Any) -> tuple[Any, ...]:
        names = Choice("", "", "", CHOICES)
        try:
            return tuple((_color(color), names.check(name)) for color, name in ([] if value is None else value))
        except (TypeError, ValueError):
            raise ValueError(f"{self.name} must be a list of {self.allowed}, not {value!r}") from None

    def parse(self, text: str) -> tuple[Any, ...]:
        words = [word.partition("=") for word in re.split(r"[\s,;]+", text) if word]
        if not all(re.fullmatch(_HEX_COLOR, color) and name in CHOICES for color, _, name in words):
            raise ValueError(f"a pattern is chosen like '#dd8452=dots', from {', '.join(CHOICES)}, not like {text!r}")
        return self.check([(color, name) for color, _, name in words])

    def text(self, pins: tuple[Any, ...]) -> str:
        return ",".join(f"{hex_color(color)}={name}" for color, name in pins)


Parameter = Union[Number, Switch, Choice, ColorPairs, Pins]


def hex_color(color: Color) -> str:
    return "#" + "".join(f"{round(channel * 255):02x}" for channel in color)


def _color(value: Any) -> Color:
    if isinstance(value, str):
        if not re.fullmatch(_HEX_COLOR, value):
            raise ValueError(value)
        value = bytes.fromhex(value.lstrip("#"))
    channels = list(value)
    is_8_bit = all(isinstance(channel, numbers.Integral) for channel in channels) or max(channels) > 1
    red, green, blue = (float(channel) / (255 if is_8_bit else 1) for channel in channels)
    if not all(math.isfinite(channel) and 0 <= channel <= 1 for channel in (red, green, blue)):
        raise ValueError(value)
    return red, green, blue
