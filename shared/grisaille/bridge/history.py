"""Undo and redo for a dialog's values."""

from __future__ import annotations

import time

from ..catalog.parameters import Settings

_SAME_MOVE_SECONDS = 0.8


class History:
    def __init__(self, values: Settings) -> None:
        self._states, self._place = [values], 0
        self._gesture: object = None
        self._ends = 0.0

    @property
    def values(self) -> Settings:
        return self._states[self._place]

    @property
    def can_undo(self) -> bool:
        return self._place > 0

    @property
    def can_redo(self) -> bool:
        return self._place < len(self._states) - 1

    def record(self, values: Settings, gesture: object = None) -> None:
        """Adds a step. The changes of one `gesture` are one step; a slider's name serves as one until it rests."""
        if values == self.values:
            return
        now = time.monotonic()
        is_same = (
            gesture == self._gesture and now < self._ends if isinstance(gesture, str) else gesture is self._gesture
        )
        if gesture is not None and is_same and self.can_undo:
            self._place -= 1
        self._states[self._place + 1 :] = [] if values == self.values else [values]
        self._gesture = gesture if self.can_redo else None
        self._place, self._ends = len(self._states) - 1, now + _SAME_MOVE_SECONDS

    def move(self, steps: int) -> None:
        """Undoes with -1, and redoes with 1."""
        self._place, self._gesture = min(max(self._place + steps, 0), len(self._states) - 1), None
