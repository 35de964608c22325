"""Questions about Krita's tree of layers and masks."""

from __future__ import annotations

from functools import partial
from typing import Any, Collection, Iterable, Iterator

from .qt import QtCore, sip

_ACTIVATION_LOOKS, _LOOK_MILLISECONDS = 20, 15
COLORING_MASKS = ("filtermask", "colorizemask")


def owned(wrappers: Iterable[Any]) -> list[Any]:
    """Hands listed nodes to Python. Krita would never free them, nor the pixels that they hold."""
    found = list(wrappers)
    for node in found:
        sip.transferback(node)
    return found


def children(node: Any) -> list[Any]:
    return owned(node.childNodes())


def below(node: Any) -> Iterator[Any]:
    """Every layer and mask inside, from the bottom up, a group before its content."""
    for child in children(node):
        yield child
        yield from below(child)


def ancestors(node: Any) -> Iterator[Any]:
    """From its parent up to the document's root."""
    while (node := node.parentNode()) is not None:
        yield node


def identity(node: Any) -> str:
    """The same in a snapshot of the document."""
    return node.uniqueId().toString()


def is_layer(node: Any) -> bool:
    return node.type().endswith("layer")


def is_group(node: Any) -> bool:
    return node.type() == "grouplayer"


def has_own_pixels(node: Any) -> bool:
    return is_layer(node) and node.type() not in ("grouplayer", "filterlayer")


def is_shown(node: Any) -> bool:
    return all(one.visible() for one in (node, *ancestors(node)))


def blends(node: Any) -> bool:
    return node.blendingMode() != "normal" or node.opacity() < 255


def masks(node: Any) -> list[Any]:
    """Those that change how the layer looks."""
    return [one for one in children(node) if not is_layer(one) and one.type() != "selectionmask" and one.visible()]


def has_live_filter(node: Any) -> bool:
    return any(mask.type() in COLORING_MASKS for mask in masks(node))


def is_animated(node: Any) -> bool:
    return any(one.animated() for one in (node, *below(node)))


def keyframes(document: Any, node: Any) -> list[int]:
    """The times at which a paint layer gets a new picture."""
    if not node.animated():
        return []
    return [time for time in range(document.animationLength() + 1) if node.hasKeyframeAtTime(time)]


def is_one_plain_layer(document: Any) -> bool:
    layers = [node for node in below(document.rootNode()) if is_layer(node)]
    if len(layers) != 1 or layers[0].type() != "paintlayer" or document.backgroundColor().alpha():
        return False
    return not (masks(layers[0]) or blends(layers[0]) or layers[0].layerStyleToAsl())


def outline(document: Any) -> list[object]:
    """Changes whenever what a dialog would offer or say might."""
    traits = ("name", "visible", "locked", "opacity", "blendingMode", "animated")
    return [
        (identity(node), node.bounds().isEmpty(), *(getattr(node, trait)() for trait in traits))
        for node in below(document.rootNode())
    ]


def copy_appearance(source: Any, target: Any) -> None:
    """For nodes of a snapshot: Krita makes an undo step of some of these."""
    for trait in ("opacity", "blendingMode", "inheritAlpha", "visible", "colorLabel", "locked"):
        getattr(target, f"set{trait[0].upper()}{trait[1:]}")(getattr(source, trait)())
    if source.layerStyleToAsl():
        target.setLayerStyleFromAsl(source.layerStyleToAsl())


def keep_active(document: Any, node: Any, added: Collection[str]) -> None:
    """Keeps it the layer that is painted on. Krita activates the added ones later, once its event loop is idle."""

    def look(looks_left: int) -> None:
        if document.rootNode() is None or node.parentNode() is None:
            return
        active = document.activeNode()
        if active is not None and identity(active) in added and identity(active) != identity(node):
            document.setActiveNode(node)
        if looks_left:
            QtCore.QTimer.singleShot(_LOOK_MILLISECONDS, partial(look, looks_left - 1))

    look(_ACTIVATION_LOOKS)
