"""Keeping clone layers linked. Krita turns them into plain layers when their source is removed."""

from __future__ import annotations

from contextlib import closing
from typing import Any, Sequence

from . import nodes
from .history import Change
from .snapshot import Snapshot


def following(document: Any, sources: Sequence[Any]) -> dict[str, list[Any]]:
    """The clones of each of these layers, and of those clones in turn, by the identity of their source."""
    clones = [node for node in nodes.below(document.rootNode()) if node.type() == "clonelayer"]
    found: dict[str, list[Any]] = {}
    waiting = list(sources) if clones else []
    while waiting:
        source = waiting.pop()
        if nodes.identity(source) not in found:
            found[nodes.identity(source)] = own = _clones_of(source, clones, document)
            waiting += own
    return found


def replace(change: Change, old: Any, new: Any, followers: dict[str, list[Any]], workshop: Snapshot) -> Any:
    """Puts the new layer in the old one's place, and clones of the new in the places of the old one's."""
    added = change.add(new, old.parentNode(), old)
    for clone in followers.get(nodes.identity(old), []):
        replace(change, clone, _like(clone, added, workshop), followers, workshop)
    change.remove(old)
    return added


def _clones_of(source: Any, clones: list[Any], document: Any) -> list[Any]:
    if hasattr(clones[0], "sourceNode"):
        linked = ((clone, clone.sourceNode()) for clone in clones)
        return [clone for clone, node in linked if node is not None and nodes.identity(node) == nodes.identity(source)]
    with closing(Snapshot(document)) as trial:  # Krita 5.1 does not tell, but shows it by unlinking them
        trial.twin(source).remove()
        trial.document.waitForDone()
        left = {nodes.identity(source), *map(nodes.identity, nodes.below(trial.document.rootNode()))}
    return [clone for clone in clones if nodes.identity(clone) not in left]


def _like(clone: Any, source: Any, workshop: Snapshot) -> Any:
    """Changing a clone's source cannot be undone, so it takes a new one."""
    made = workshop.document.createCloneLayer(clone.name(), source)
    made.move(clone.position().x(), clone.position().y())
    nodes.copy_appearance(clone, made)
    for mask in nodes.children(clone):
        made.addChildNode(mask.duplicate(), None)
    workshop.document.waitForDone()
    return made.duplicate()
