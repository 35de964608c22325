"""A reduced copy of what the canvas shows below Grisaille's gray layers. Every pixel counts, so thin lines stay."""

from __future__ import annotations

import zlib
from contextlib import ExitStack, closing
from typing import Any, Callable

from grisaille.bridge.layers import Still
from grisaille.bridge.protocol import Layout
from grisaille.bridge.steps import Steps

from . import records
from .qt import Qt, QtGui
from .snapshot import Snapshot

_LONGEST_SIDE = 800
_STRIP_ROWS = 32  # of the picture, about


class CanvasCopy:
    """It is kept in strips, and only those that have changed are reduced again."""

    def __init__(self) -> None:
        self._of: object = None
        self._samples: dict[int, int] = {}  # checksums of one row of each strip, by its top
        self._strips: dict[int, tuple[int, bytes]] = {}  # the checksum of each, and its reduced pixels

    def refreshed(self, document: Any, publish: Callable[[Still], None]) -> Steps[None]:
        """A stroke mostly crosses a sampled row, so it is published before all the other strips have been read."""
        if document.rootNode() is None:
            return
        width, height = document.width(), document.height()
        factor = -(-max(width, height) // _LONGEST_SIDE)
        step, small_width = factor * max(1, _STRIP_ROWS // factor), max(1, width // factor)
        strips = {top: min(step, height - top) for top in range(0, height, step)}
        if (kind := (width, height, document.colorModel(), document.colorDepth(), document.colorProfile())) != self._of:
            self._of, self._samples, self._strips = kind, {}, {}
        with ExitStack() as cleanup:
            if covers := [one.id for one in records.gray_layers(document).covers() if one.is_visible]:
                copy = cleanup.enter_context(closing(Snapshot(document)))
                for cover in covers:
                    copy.by_identity(cover).setVisible(False)
                copy.refresh()
                document = copy.document
            samples = {
                top: zlib.crc32(document.pixelData(0, top + rows // 2, width, 1)) for top, rows in strips.items()
            }
            touched = {top for top in strips if samples[top] != self._samples.get(top)}
            first = {near for top in touched for near in (top - step, top, top + step)} & strips.keys()
            for part in (first, strips.keys() - first):
                for top in sorted(part):
                    if document.rootNode() is None:  # it has been closed meanwhile
                        return
                    checksum = zlib.crc32(document.pixelData(0, top, width, strips[top]))
                    if checksum != self._strips.get(top, (None,))[0]:
                        image = document.projection(0, top, width, strips[top])  # in sRGB, whatever its color space
                        self._strips[top] = checksum, _reduced(image, small_width, max(1, strips[top] // factor))
                    yield 0.0
                self._samples, pixels = samples, b"".join(self._strips[top][1] for top in strips)
                publish(Still(small_width, len(pixels) // (4 * small_width), Layout("u1", "RGBA"), pixels))


def _reduced(image: Any, width: int, height: int) -> bytes:
    image = image.scaled(
        width, height, Qt.AspectRatioMode.IgnoreAspectRatio, Qt.TransformationMode.SmoothTransformation
    )
    image = image.convertToFormat(QtGui.QImage.Format.Format_RGBA8888)
    return bytes(image.constBits().asstring(4 * width * height))
