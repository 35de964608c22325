"""What gray layers remember. Krita's layers hold no data for a plug-in, so the document does, by each layer's id."""

from __future__ import annotations

import hashlib
import zlib
from dataclasses import replace
from typing import Any

from grisaille.bridge.gray_layers import GrayLayers, Layer
from grisaille.bridge.record import Appearance, Area, Record
from grisaille.bridge.update import area_now

from . import nodes
from .color_space import ColorSpace
from .pixels import Pixels, frame_of
from .qt import QtCore

_LOOK = "grisaille-look-"  # every update leaves a record behind, and they all share one look
_HOLDER_NAME = "Selection of this gray"


def gray_layers(document: Any) -> GrayLayers[Any]:
    known = set(document.annotationTypes())
    return GrayLayers(
        Layer(
            node,
            nodes.identity(node),
            node.name(),
            node.visible(),
            _read(document, node) if _key(node) in known else None,
        )
        for node in nodes.below(document.rootNode())
        if nodes.is_layer(node)
    )


def write(document: Any, node: Any, record: Record) -> None:
    """It stays when the layer goes, since Undo may bring that back."""
    if look := record.recipe.look.encode("ascii"):
        record = replace(record, recipe=replace(record.recipe, look=_LOOK + hashlib.sha256(look).hexdigest()[:16]))
        document.setAnnotation(record.recipe.look, "The grays of Grisaille's layers", QtCore.QByteArray(look))
    record = replace(record, canvas=canvas_of(document, node), checksum=checksum(document, node))
    document.setAnnotation(_key(node), "The settings of a Grisaille layer", QtCore.QByteArray(record.encoded()))


def canvas_of(document: Any, node: Any) -> str:
    return f"{document.width()} {document.height()} {ColorSpace.of(node)}"


def checksum(document: Any, node: Any) -> str:
    """Returns one for a paint layer's pixels, in all its frames."""
    readers = [frame_of(node, time) for time in nodes.keyframes(document, node)]
    bounds = document.bounds() if readers else node.bounds()
    return " ".join(
        str(Pixels(one, bounds, ColorSpace.of(node), None).checksum()) for one in readers or [node.pixelData]
    )


def appearance(document: Any, node: Any, margin: int = 0) -> Appearance:
    """Masks are not looked at within the margin of the canvas."""
    bounds = document.bounds().adjusted(margin, margin, -margin, -margin)

    def described(mask: Any) -> str:
        own = Pixels(mask.pixelData, bounds, ColorSpace.of(node), None).checksum()
        return f"{mask.type()} {mask.visible()} {own};"

    style = node.layerStyleToAsl() or ""
    return Appearance(
        round(node.opacity() / 2.55, 1),
        "" if node.blendingMode() == "normal" else node.blendingMode(),
        "".join(described(mask) for mask in nodes.children(node) if mask.type() != "selectionmask"),
        "inherits alpha" * node.inheritAlpha() + f" {zlib.crc32(style.encode())}" * bool(style),
    )


def area_of(selection: Any, document: Any) -> Area | None:
    size = document.width(), document.height()
    return None if selection is None else Area.of(*size, bytes(selection.pixelData(0, 0, *size)))


def hold(area: Area, selection: Any, gray: Any, workshop: Any) -> Area:
    """Gives a layer that is not yet in the document an inactive local selection, which follows a crop or a scale."""
    mask = workshop.createSelectionMask(_HOLDER_NAME)
    gray.addChildNode(mask, None)
    mask.setSelection(selection.duplicate())
    workshop.waitForDone()
    mask.setVisible(False)
    return replace(area, holder=nodes.identity(mask))


def selection_of(document: Any, gray: Any, record: Record) -> Any:
    """Returns the selection that a layer was made with, on the canvas as it is now."""
    if record.area is None:
        return None
    from krita import Selection

    size = document.width(), document.height()
    holder = next((mask for mask in nodes.children(gray) if nodes.identity(mask) == record.area.holder), None)
    area = area_now(gray.name(), record.area, size, holder and bytes(holder.pixelData(0, 0, *size)))
    selection = Selection()
    selection.setPixelData(area.levels(), 0, 0, *size)
    return selection


def _read(document: Any, node: Any) -> bytes:
    stored = bytes(document.annotation(_key(node)))
    start = stored.find(f'"{_LOOK}'.encode()) + 1
    if not start:
        return stored
    key = stored[start : stored.find(b'"', start)]
    return stored.replace(key, bytes(document.annotation(key.decode("ascii", "replace"))))


def _key(node: Any) -> str:
    return f"grisaille-{nodes.identity(node).strip('{}')}"
