"""A private copy of a document, in which the plug-in may hide layers, flatten and move in time."""

from __future__ import annotations

import time
from typing import Any, Collection

from . import nodes
from .color_space import ColorSpace
from .pixels import Pixels, frame_of
from .qt import QtCore, QtGui

_DRAWING_SECONDS = 2


def wait_until_drawn(document: Any) -> None:
    """Krita draws new shapes a moment later, from its event loop. Until then their layer looks empty."""
    if document is None or document.rootNode() is None:
        return
    deadline = time.monotonic() + _DRAWING_SECONDS
    vectors = [node for node in nodes.below(document.rootNode()) if node.type() == "vectorlayer" and node.shapes()]
    document.waitForDone()
    while any(node.bounds().isEmpty() for node in vectors) and time.monotonic() < deadline:
        QtCore.QCoreApplication.processEvents(QtCore.QEventLoop.ProcessEventsFlag.ExcludeUserInputEvents)
        time.sleep(0.01)
        document.waitForDone()


class Snapshot:
    """It shares its pixels with the document until either changes, so taking one costs next to nothing."""

    def __init__(self, document: Any) -> None:
        document.waitForDone()
        self.document = document.clone()
        self.document.setBatchmode(True)
        self.document.waitForDone()
        self._twins = {nodes.identity(node): node for node in nodes.below(self.document.rootNode())}

    def twin(self, node: Any) -> Any:
        return self._twins[nodes.identity(node)]

    def by_identity(self, identity: str) -> Any:
        return self._twins[identity]

    def refresh(self) -> None:
        self.document.refreshProjection()
        self.document.waitForDone()

    def go_to(self, frame: int) -> None:
        if frame != self.document.currentTime():
            self.document.setCurrentTime(frame)
            self.document.waitForDone()

    def show_only(self, chosen: Collection[Any]) -> None:
        """Hides all but these layers, what is in them and the groups around them."""
        around = {nodes.identity(one) for node in chosen for one in (node, *nodes.ancestors(node))}
        inside = {nodes.identity(one) for node in chosen for one in nodes.below(node)}
        layers = {key: twin for key, twin in self._twins.items() if nodes.is_layer(twin) and key not in inside}
        changed = [twin for key, twin in layers.items() if twin.visible() != (key in around)]
        for twin in changed:
            twin.setVisible(not twin.visible())
        for twin in map(self.twin, chosen):
            lowest = next(sibling for sibling in nodes.children(twin.parentNode()) if sibling.visible())
            if twin.inheritAlpha() and nodes.identity(lowest) == nodes.identity(twin):  # nothing to inherit from
                twin.setInheritAlpha(False)
                changed.append(twin)
        if self.document.backgroundColor().alpha():
            self.document.setBackgroundColor(QtGui.QColor(0, 0, 0, 0))
            changed.append(self.document)
        if changed:
            self.refresh()

    def canvas(self, selection: Any) -> Pixels:
        return Pixels(self.document.pixelData, self.document.bounds(), ColorSpace.of(self.document), selection)

    def flattened(self, selection: Any) -> tuple[Any, dict[int, Pixels]]:
        """One layer in the place of all, and its picture at each time at which any of them had a new one.

        Unlike the canvas, it has no onion skins.
        """
        self.document.flatten()
        self.document.waitForDone()
        layer = next(filter(nodes.is_layer, nodes.children(self.document.rootNode())))
        bounds, space = self.document.bounds(), ColorSpace.of(layer)
        frames = {
            frame: Pixels(frame_of(layer, frame), bounds, space, selection)
            for frame in nodes.keyframes(self.document, layer)
        }
        return layer, frames or {0: Pixels(layer.pixelData, bounds, space, selection)}

    def close(self) -> None:
        self._twins.clear()
        self.document.setModified(False)
        self.document.close()
