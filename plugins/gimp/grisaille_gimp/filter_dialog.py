"""A filter's dialog."""

from __future__ import annotations

from contextlib import suppress

from gi.repository import Gimp, Gtk

from grisaille import catalog
from grisaille.bridge.engine import GrisailleError
from grisaille.bridge.model import DialogModel

from . import arguments, procedure_dialog
from .controls import Controls
from .preview_pane import PreviewPane
from .preview_source import PreviewSource
from .widgets import Mnemonics, dismiss, paragraph, screen_size

_CONTROLS_WIDTH = 380
_TAKEN_MNEMONICS = "ocrshlwyvu"  # by the dialog's own buttons, its two scopes, and the presets


class FilterDialog:
    def __init__(
        self, procedure: Gimp.Procedure, config: Gimp.ProcedureConfig, model: DialogModel, shown: PreviewSource
    ) -> None:
        self._config, self._model, self._shown = config, model, shown
        self._dialog = procedure_dialog.new(procedure, config, model.method.title, lambda: model)
        self._pane = PreviewPane(shown.preview, model.notify)
        model.attach(shown.preview)
        columns = Gtk.Box(spacing=12, border_width=12)
        columns.pack_start(self._pane, True, True, 0)
        columns.add(self._side())
        self._dialog.get_content_area().pack_start(columns, True, True, 0)
        columns.show_all()
        width, height = screen_size()
        self._dialog.set_default_size(min(1400, round(0.86 * width)), min(900, round(0.86 * height)))
        self._stored: object = None  # the model's values when they were last put into the arguments
        self._read_back: object = None
        model.watch(self._follow)

    def run(self) -> bool:
        """Whether the user pressed OK."""
        stop = procedure_dialog.on_outside_change(self._config, self._take_arguments)
        is_confirmed = self._dialog.run()
        stop()
        dismiss(self._dialog)
        return bool(is_confirmed)

    def _side(self) -> Gtk.Widget:
        controls = Gtk.Box(orientation=Gtk.Orientation.VERTICAL, spacing=6)
        controls.add(paragraph(self._model.method.use_when))
        has_patterns = catalog.PATTERNS in self._model.method.finishing  # and so their button
        controls.add(Controls(self._model, Mnemonics(_TAKEN_MNEMONICS + ("p" if has_patterns else ""))))
        # All the room that the dialog gains is for the preview.
        scroller = Gtk.ScrolledWindow(hscrollbar_policy=Gtk.PolicyType.NEVER, hexpand=False, overlay_scrolling=False)
        scroller.set_size_request(_CONTROLS_WIDTH, -1)
        scroller.add(controls)
        history = Gtk.Box(spacing=6, homogeneous=True)
        self._undo, self._redo = (
            Gtk.Button(label=one.label, tooltip_text=one.tooltip) for one in (catalog.UNDO, catalog.REDO)
        )
        for button, action in ((self._undo, self._model.undo), (self._redo, self._model.redo)):
            button.connect("clicked", lambda pressed, action=action: action())
            history.add(button)
        side = Gtk.Box(orientation=Gtk.Orientation.VERTICAL, spacing=6, hexpand=False)
        side.pack_start(scroller, True, True, 0)
        side.add(history)
        return side

    def _take_arguments(self) -> None:
        """After Reset, or Load Saved Settings."""
        with suppress(ValueError):
            if (values := arguments.values(self._model.method, self._config)) != self._read_back:
                self._model.load(values)

    def _follow(self) -> None:
        model, shown = self._model, self._shown
        if model.edited is None and model.scope != shown.target.scope:
            try:
                shown.show(shown.target.with_scope(model.scope))
            except GrisailleError as refusal:  # the image has been edited meanwhile
                model.set({catalog.SCOPE.name: shown.target.scope})
                shown.preview.hint(str(refusal))
            model.attach(shown.preview)
        if model.remembered() != self._stored:
            self._stored = model.remembered()
            arguments.store(model.method, self._config, model.remembered())
            with suppress(ValueError):
                self._read_back = arguments.values(model.method, self._config)
        self._dialog.set_response_sensitive(Gtk.ResponseType.OK, not model.problem)
        self._undo.set_sensitive(model.can_undo)
        self._redo.set_sensitive(model.can_redo)
        self._pane.say(model.notice)
        self._pane.keep_up()
