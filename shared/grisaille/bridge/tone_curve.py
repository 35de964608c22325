"""What a layer's live filters do to its grays. An editor lets them act on a ramp, and the preview follows that."""

from __future__ import annotations

ROWS = 16
_MOST_STOPS = 256


def ramp(width: int, rows: int) -> bytes:
    """Returns opaque grays from black to white, with four channels of 8 bits."""
    return b"".join(bytes([round(255 * x / max(1, width - 1))] * 3 + [255]) for x in range(width)) * rows


def of(row: bytes, channels: str) -> tuple[int, ...]:
    """Returns a `Display`'s tone curve from one row of the filtered ramp."""
    width = len(row) // 4
    count = min(width, _MOST_STOPS)
    places = (round(stop * (width - 1) / max(1, count - 1)) for stop in range(count))
    return tuple(row[4 * x + channels.index(channel)] for x in places for channel in "RGB")
