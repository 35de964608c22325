"""A filter's dialog, built from the catalog. GIMP's own dialog class remembers, saves and resets the values."""

from __future__ import annotations

import locale

from gi.repository import Gdk, Gimp, GimpUi, Gtk

from grisaille import catalog
from grisaille.bridge.engine import GrisailleError
from grisaille.bridge.preview import Preview
from grisaille.parameters import Number, Parameter

from . import arguments, layer
from .preview_pane import PreviewPane, preview_size
from .widgets import dismiss, paragraph


def run_dialog(
    procedure: Gimp.Procedure,
    config: Gimp.ProcedureConfig,
    method: catalog.Method,
    shown: layer.Layer,
    preview: Preview,
) -> bool:
    """Whether the user pressed OK."""
    GimpUi.init(procedure.get_name())
    dialog = GimpUi.ProcedureDialog.new(procedure, config, method.label)
    pane = PreviewPane(preview, lambda: config.get_property(arguments.NEW_LAYER.dashed_name))

    def follow(*signal_arguments: object) -> None:
        try:
            preview.show_recipe(arguments.recipe(method, config))
        except ValueError as error:
            preview.show_failure(str(error))
        pane.keep_up()

    config.connect("notify", follow)
    preview.resize(preview_size())
    preview.show_source(shown, shown.sketch(*preview_size()))
    follow()
    preview.advance()

    parameters = (*method.parameters, catalog.OUTPUT, arguments.NEW_LAYER)
    for parameter in parameters:
        _make_widget(dialog, parameter)
    _require_new_layer_if_locked(dialog, config, shown.drawable)
    controls = dialog.fill_box("controls", [parameter.dashed_name for parameter in parameters])
    controls.set_spacing(6)
    hint = paragraph(method.use_when)
    controls.pack_start(hint, False, False, 0)
    controls.reorder_child(hint, 0)

    columns = Gtk.Box(spacing=12, border_width=12)
    columns.pack_start(pane, True, True, 0)
    columns.add(controls)
    dialog.get_content_area().pack_start(columns, True, True, 0)
    columns.show_all()
    is_confirmed = dialog.run()
    dismiss(dialog)
    return is_confirmed


def _make_widget(dialog: GimpUi.ProcedureDialog, parameter: Parameter) -> None:
    if isinstance(parameter, Number):
        slider = dialog.get_spin_scale(parameter.dashed_name, 1.0)
        slider.set_digits(parameter.decimals)
        slider.set_increments(parameter.step, 10 * parameter.step)
        slider.set_scale_limits(parameter.minimum, parameter.slider_end)
        slider.connect("key-press-event", _take_either_decimal_mark)


def _take_either_decimal_mark(entry: Gtk.Entry, event: Gdk.EventKey) -> bool:
    """GTK drops the mark that is not the locale's, which would turn 0.7 into 7."""
    if event.keyval not in (Gdk.KEY_period, Gdk.KEY_comma):
        return False
    entry.delete_selection()
    entry.set_position(entry.insert_text(locale.localeconv()["decimal_point"], entry.get_position()))
    return True


def _require_new_layer_if_locked(
    dialog: GimpUi.ProcedureDialog, config: Gimp.ProcedureConfig, drawable: Gimp.Layer
) -> None:
    try:
        layer.convertible(drawable.get_image(), [drawable], as_new_layer=False)
    except GrisailleError as reason:
        config.set_property(arguments.NEW_LAYER.dashed_name, True)
        switch = dialog.get_widget(arguments.NEW_LAYER.dashed_name, Gtk.CheckButton)
        switch.set_sensitive(False)
        switch.set_tooltip_text(str(reason))
