"""Every filter's result side by side. A click chooses one."""

from __future__ import annotations

from gi.repository import GimpUi, GLib, Gtk

from grisaille import catalog
from grisaille.bridge.engine import GrisailleError
from grisaille.bridge.frames import COMPARE_COLUMNS, COMPARE_HINT, Tile, compare, hint_for, tile_size
from grisaille.bridge.layers import RemoteLayer
from grisaille.bridge.steps import POLL_MILLISECONDS, Task

from .widgets import dismiss, paragraph, pixbuf, screen_size

_METHOD_IDS = [method.id for method in catalog.METHODS]


def choose_method(layer: RemoteLayer) -> str | None:
    GimpUi.init("grisaille-compare")
    dialog = GimpUi.Dialog(
        title=catalog.COMPARE.label, role="grisaille-compare", window_position=Gtk.WindowPosition.CENTER_ALWAYS
    )
    dialog.add_button("_Close", Gtk.ResponseType.CLOSE)
    hint, progress = paragraph(COMPARE_HINT), Gtk.ProgressBar()
    grid = Gtk.Grid(row_spacing=6, column_spacing=6, column_homogeneous=True)
    content = Gtk.Box(orientation=Gtk.Orientation.VERTICAL, spacing=6, border_width=12)
    for widget in (hint, progress, grid):
        content.add(widget)
    dialog.get_content_area().add(content)
    content.show_all()
    task = Task(compare(layer, *tile_size(*screen_size())))

    def tick() -> bool:
        if not dialog.get_visible():
            return False
        try:
            if not task.advance():
                progress.set_fraction(task.progress)
                return True
            hint.set_text(hint_for(task.result))
            for place, tile in enumerate(task.result):
                grid.attach(_button(dialog, tile), place % COMPARE_COLUMNS, place // COMPARE_COLUMNS, 1, 1)
        except GrisailleError as error:
            hint.set_text(str(error))
        grid.show_all()
        progress.hide()
        return False

    GLib.timeout_add(POLL_MILLISECONDS, tick, priority=GLib.PRIORITY_DEFAULT_IDLE)
    dialog.show()
    response = dialog.run()
    task.cancel()
    dismiss(dialog)
    return _METHOD_IDS[response] if response >= 0 else None


def _button(dialog: GimpUi.Dialog, tile: Tile) -> Gtk.Widget:
    face = Gtk.Box(orientation=Gtk.Orientation.VERTICAL, spacing=2)
    face.add(Gtk.Image.new_from_pixbuf(pixbuf(tile.frame)))
    face.add(Gtk.Label(label=f"<b>{tile.label}</b>\n{tile.caption}", use_markup=True, justify=Gtk.Justification.CENTER))
    if tile.id not in _METHOD_IDS:
        face.set_border_width(5)
        return face
    button = Gtk.Button(child=face, tooltip_text=catalog.method(tile.id).use_when)
    button.connect("clicked", lambda clicked: dialog.response(_METHOD_IDS.index(tile.id)))
    return button
