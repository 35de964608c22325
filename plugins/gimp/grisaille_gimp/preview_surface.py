"""The picture of a preview, and what the mouse does on it."""

from __future__ import annotations

from functools import partial
from typing import Callable

from gi.repository import Gdk, Gtk

from grisaille.bridge.preview import Preview

from .widgets import pixbuf

_SMALLEST = (320, 200)
_WHEEL_STEPS = {Gdk.ScrollDirection.UP: 1, Gdk.ScrollDirection.DOWN: -1}


class PreviewSurface(Gtk.Layout):
    """A layout, since that does not ask for the size of its picture, and so lets the dialog shrink again."""

    def __init__(self, preview: Preview, on_change: Callable[[], None]) -> None:
        super().__init__()
        self._preview, self._on_change = preview, on_change
        self._picture, self._box, self._frame_size = Gtk.Image(), (0, 0), (0, 0)
        self._pointer = (0.0, 0.0)
        self._wheel = 0.0  # the part of a step that a touchpad has left over
        self.put(self._picture, 0, 0)
        self.set_size_request(*_SMALLEST)
        mask = Gdk.EventMask
        buttons = mask.BUTTON_PRESS_MASK | mask.BUTTON_RELEASE_MASK | mask.BUTTON_MOTION_MASK
        self.add_events(buttons | mask.SCROLL_MASK | mask.SMOOTH_SCROLL_MASK)
        self.connect("size-allocate", self._resize)
        self.connect("button-press-event", self._press)
        self.connect("motion-notify-event", self._move)
        self.connect(
            "button-release-event", lambda surface, event: self._follow(lambda x, y: preview.pointer.release())
        )
        self.connect("scroll-event", self._scroll)

    def show_frame(self) -> None:
        frame = self._preview.frame()
        if frame is not None:
            self._picture.set_from_pixbuf(pixbuf(frame))
            self._frame_size = frame.width, frame.height
            self._center()

    def _center(self) -> None:
        self.move(self._picture, *((room - size) // 2 for room, size in zip(self._box, self._frame_size)))

    def _resize(self, surface: Gtk.Layout, room: Gdk.Rectangle) -> None:
        if (room.width, room.height) != self._box:
            self._box = room.width, room.height
            self._preview.resize(self._box)
            self._on_change()

    def _press(self, surface: Gtk.Layout, event: Gdk.EventButton) -> None:
        self._pointer = event.x, event.y
        if event.button == Gdk.BUTTON_PRIMARY:
            self._follow(
                partial(self._preview.pointer.press, with_shift=bool(event.state & Gdk.ModifierType.SHIFT_MASK))
            )

    def _move(self, surface: Gtk.Layout, event: Gdk.EventMotion) -> None:
        (x, y), self._pointer = self._pointer, (event.x, event.y)
        if event.state & Gdk.ModifierType.BUTTON1_MASK:
            self._follow(self._preview.pointer.drag)
        elif event.state & Gdk.ModifierType.BUTTON2_MASK:
            self._preview.pan_by(event.x - x, event.y - y)
            self._on_change()

    def _follow(self, action: Callable[[float, float], None]) -> None:
        split = self._preview.split
        action(*self._pointer)
        if self._preview.split != split:
            self.show_frame()
        self._on_change()

    def _scroll(self, surface: Gtk.Layout, event: Gdk.EventScroll) -> bool:
        is_smooth = event.direction == Gdk.ScrollDirection.SMOOTH
        self._wheel += -event.delta_y if is_smooth else _WHEEL_STEPS.get(event.direction, 0)
        if steps := int(self._wheel):
            self._wheel -= steps
            self._preview.zoom_by(steps, at=(event.x, event.y))
            self._on_change()
        return True
