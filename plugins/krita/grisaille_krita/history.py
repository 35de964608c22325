"""Changes to the user's document, made so that one Undo takes each back whole.

Krita makes an undo step of every layer that a plug-in adds or removes, and none of hiding one. When it undoes an
added layer next to one with a mask, it redraws only what that mask lets through. So each change is followed here.
"""

from __future__ import annotations

from collections import deque
from typing import Any

from . import nodes
from .qt import QtCore

_LOOK_MILLISECONDS = 150
_MOST_FOLLOWED = 200  # Krita's own default number of undo steps


class _Hidden:
    """A layer that is hidden for as long as its gray is there."""

    def __init__(self, node: Any, gray: Any, known: set[str]) -> None:
        self._node, self._covers, self._known, self._is_covered = node, [gray], set(known), True

    def follow(self) -> bool:
        """Shows or hides it, and tells whether that was needed."""
        parent = self._node.parentNode()
        siblings = nodes.children(parent) if parent is not None else []
        new = [one for one in siblings if nodes.identity(one) not in self._known]
        self._known.update(map(nodes.identity, new))
        if self._is_covered and not self._has_cover():  # a layer that came as the gray went is its merge or its update
            self._covers += new
        if parent is None or self._has_cover() == self._is_covered:
            return False
        self._is_covered = not self._is_covered
        self._node.setVisible(not self._is_covered)
        return True

    def _has_cover(self) -> bool:
        return any(cover.parentNode() is not None for cover in self._covers)


class Change:
    def __init__(self, document: Any) -> None:
        self.document = document
        self._steps: list[tuple[Any, bool]] = []  # a layer, and whether it was added or removed
        self._hidden: list[_Hidden] = []
        self._before = set(map(nodes.identity, nodes.below(document.rootNode())))
        self._seen: list[bool] = []

    def __enter__(self) -> Change:
        self._follower = _follower()
        if self._follower is not None:
            self._follower.pause()
        return self

    def __exit__(self, *exception: object) -> None:
        self._seen = self._state()
        if self._hidden or len(self._steps) > 1:
            self._redraw()
        if self._follower is not None:
            self._follower.add(self)

    def add(self, node: Any, parent: Any, above: Any) -> Any:
        """Returns the node as the document has it: the one given may be bound to a snapshot."""
        parent.addChildNode(node, above)
        self.document.waitForDone()
        added = next(child for child in nodes.children(parent) if nodes.identity(child) == nodes.identity(node))
        self._steps.append((added, True))
        return added

    def remove(self, node: Any) -> None:
        node.remove()
        self.document.waitForDone()
        self._steps.append((node, False))

    def hide(self, node: Any, behind: Any) -> None:
        node.setVisible(False)
        self._hidden.append(_Hidden(node, behind, self._before))

    def complete(self, action: Any, is_undo: bool) -> None:
        """If the action has just taken the first of this change's steps, takes the others."""
        count = len(self._steps)
        stages = [[step < done for step in range(count)] for done in range(count + 1)]
        if is_undo:
            stages.reverse()
        if self._seen == stages[0]:
            for stage in stages[1:-1]:
                if self._state() != stage:
                    break
                action.trigger()
                self.document.waitForDone()

    def catch_up(self) -> None:
        """Shows what a gray that has gone was hiding, and redraws after an undo or a redo."""
        if self._hidden:
            if not self.document.tryBarrierLock():  # in the middle of a merge, its layers are not yet settled
                return
            self.document.unlock()
        toggled = [hidden.follow() for hidden in self._hidden]
        if any(toggled) or self._state() != self._seen:
            self.document.waitForDone()
            self._seen = self._state()
            self._redraw()

    def _state(self) -> list[bool]:
        """Which steps are in effect."""
        return [(node.parentNode() is not None) == is_added for node, is_added in self._steps]

    def _redraw(self) -> None:
        if self._hidden or any(map(nodes.masks, nodes.below(self.document.rootNode()))):
            self.document.refreshProjection()
            self.document.waitForDone()


class _Follower(QtCore.QObject):
    """Undo and Redo are answered at once. A timer notices the Undo History docker, which tells of nothing."""

    def __init__(self, krita: Any) -> None:
        super().__init__()
        self._krita, self._is_busy = krita, False
        self._changes: deque[Change] = deque(maxlen=_MOST_FOLLOWED)
        self._timer = QtCore.QTimer(self, interval=_LOOK_MILLISECONDS)
        self._timer.timeout.connect(self._look)

    def pause(self) -> None:
        """Until the next `add`."""
        self._look()
        self._is_busy = True

    def add(self, change: Change) -> None:
        self._is_busy = False
        self._changes.append(change)
        self._look()
        self._timer.start()
        for name in ("edit_undo", "edit_redo"):
            action = self._krita.action(name)  # each window has its own
            if not action.property("grisaille_follows"):
                action.setProperty("grisaille_follows", True)
                action.triggered.connect(self._answer)

    def _answer(self) -> None:
        self._look(self.sender())

    def _look(self, action: Any = None) -> None:
        if self._is_busy:  # with steps of its own, or while Krita waits and runs the event loop
            return
        self._is_busy = True
        try:
            for change in reversed(list(self._changes)):
                if change.document.rootNode() is None:
                    self._changes.remove(change)
                elif action is not None:
                    change.document.waitForDone()
                    change.complete(action, is_undo=action.objectName() == "edit_undo")
            for change in self._changes:
                change.catch_up()
        finally:
            self._is_busy = False
        if not self._changes:
            self._timer.stop()


_followers: list[_Follower] = []


def _follower() -> _Follower | None:
    from krita import Krita

    if not _followers and Krita.instance().action("edit_undo") is not None:  # without a window there is no undo
        _followers.append(_Follower(Krita.instance()))
    return next(iter(_followers), None)
