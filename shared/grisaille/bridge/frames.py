"""Small pictures for dialogs to show, as rows of 8-bit RGB."""

from __future__ import annotations

from dataclasses import dataclass

from .layers import RemoteLayer
from .steps import Steps, part
from .warnings import NO_COLOR

COMPARE_COLUMNS = 4
COMPARE_HINT = "Click a result to open its filter. “Contrast kept” is the share of color differences that stay visible."


@dataclass(frozen=True)
class Frame:
    width: int
    height: int
    rgb: bytes

    @property
    def is_gray(self) -> bool:
        return self.rgb[::3] == self.rgb[1::3] == self.rgb[2::3]

    def beside(self, right: Frame, position: float) -> Frame:
        """This frame up to `position` in 0..1, then a dividing line, then the other."""
        stride, cut = 3 * self.width, 3 * min(max(round(position * self.width) - 1, 0), max(self.width - 2, 0))
        line = b"\xff\xff\xff\0\0\0"[:stride]
        rows = (
            self.rgb[start : start + cut] + line + right.rgb[start + cut + len(line) : start + stride]
            for start in range(0, len(self.rgb), stride)
        )
        return Frame(self.width, self.height, b"".join(rows))


@dataclass(frozen=True)
class Tile:
    id: str  # of a method, or "original" or "ordinary"
    label: str
    caption: str
    frame: Frame


def frames_in(payload: bytes, width: int, height: int) -> list[Frame]:
    size = 3 * width * height
    return [Frame(width, height, payload[start : start + size]) for start in range(0, len(payload), size)]


def tile_size(screen_width: int, screen_height: int) -> tuple[int, int]:
    return min(360, screen_width // (COMPARE_COLUMNS + 1)), min(300, screen_height // 4)


def compare(layer: RemoteLayer, width: int, height: int) -> Steps[list[Tile]]:
    """The original, ordinary gray and every method, each fitting the size."""
    yield from part(layer.upload(), 0, 0.3)
    header, payload = yield from part(layer.engine.request("compare", layer=layer.name, box=[height, width]), 0.3, 1)
    frames = frames_in(payload, header["width"], header["height"])
    return [Tile(frame=frame, **described) for described, frame in zip(header["tiles"], frames)]


def hint_for(tiles: list[Tile]) -> str:
    return NO_COLOR if tiles[0].frame.is_gray else COMPARE_HINT


def comparison_sheet(layer: RemoteLayer) -> Steps[Frame]:
    yield from layer.upload()
    header, payload = yield from layer.engine.request("sheet", layer=layer.name)
    return Frame(header["width"], header["height"], payload)
