"""One artist for each editor, who does the same things to a layered document, by the menus where Grisaille has any."""

import json
import shutil
from pathlib import Path

import numpy as np

from tests import pictures
from tests.editors import gimp_documents, remote
from tests.editors.machine import wait_until
from tests.editors.test_gimp_window import confirm, press
from tests.editors.test_krita_documents import canvas, like_stored, select_layers
from tests.editors.test_krita_window import DIALOG, press_ok

PAPER, BIRD = pictures.landscape(), gimp_documents.disc((40, 170, 150), 80)
COLOR_LAYERS = ("Paper", "Bird")
SAVED = Path(__file__).with_name("saved")


class Artist:
    channels = slice(None)  # between the editor's order and RGBA

    def _flipped(self, pixels):
        return pixels[..., self.channels]

    def color_layers(self):
        found = self._call_on_document("color_layers").items()
        return {name: self._flipped(np.frombuffer(data, "u1").reshape(*size[::-1], 4)) for name, (size, data) in found}

    def artwork(self, mapping=None):
        """What the canvas would show without any gray layer; with a mapping, if each layer were gray by it."""
        layers = self.color_layers() if mapping else {}
        replaced = {name: np.dstack([*[mapping.apply(one)] * 3, one[..., 3]]).tobytes() for name, one in layers.items()}
        shown = self._call_on_document("canvas_without_grays", replaced, COLOR_LAYERS)
        return self._flipped(np.frombuffer(shown, "u1").reshape(self.canvas().shape))

    def _copy_of(self, name):
        return str(shutil.copy(SAVED / f"{name}{self.suffix}", self.editor.machine.new_folder()))


class InGimp(Artist):
    suffix, cover = ".xcf", "Whole picture (Auto)"
    _TITLE, _QUESTION = "^Grisaille: Auto$", "^Update Gray Layer$"

    def __init__(self, gimp):
        self.editor, self._display = gimp, None

    def begin(self):
        image = self.editor.new_image(300, 200)
        gimp_documents.add(self.editor, image, PAPER, "Paper")
        self.editor.add_group(image, gimp_documents.add(self.editor, image, BIRD, "Bird", (40, 20)), name="Front")
        self._show(image)

    def _show(self, image):
        self.end()
        self.image, self._display = image, remote.show_in_gimp(self.editor, image)

    def end(self):
        if self._display is not None:
            self.editor.hide(self._display)
        self._display = None

    def _call_on_document(self, function, *arguments):
        return getattr(self.editor, function)(self.image, *arguments)

    def _id(self, name):
        return next(layer["id"] for layer in self.editor.outline(self.image) if layer["name"] == name)

    def _menu(self, words):
        remote.type_into_gimps_search(self.editor, words)
        self.editor.screen.do("key", "Return")

    def _wait_for_the_end(self, answer=None, answer_if_asked=None):
        gimp = self.editor
        wait_until(gimp.machine.workers, pause=0.005)
        wait_until(lambda: not gimp.machine.workers() or gimp.screen.windows(self._QUESTION), pause=0.1)
        is_asked = bool(gimp.screen.windows(self._QUESTION))
        answer = answer or (is_asked and answer_if_asked)
        assert is_asked == bool(answer)
        if answer:
            press(gimp, f"alt+{answer[0].lower()}", self._QUESTION)
            wait_until(lambda: not gimp.machine.workers())

    def canvas(self):
        return gimp_documents.canvas(self.editor, self.image)

    def layers(self):
        return {layer["name"]: layer["is_visible"] for layer in self.editor.outline(self.image)}

    def layer_count(self):
        return len(self.editor.outline(self.image))

    def pixels_of(self, name):
        return self.editor.pixels(self._id(name))

    def active(self):
        return self.editor.selected_names(self.image)

    def choose(self, *names):
        self.editor.select_layers(self.image, list(map(self._id, names)))

    def convert(self, scope):
        self.choose("Paper", "Front")
        dialog = remote.search_in_gimp(self.editor, "keeps colors apart", self._TITLE)
        wait_until(lambda: np.ptp(self.editor.screen.look(remote.gimps_preview_box(dialog))) > 60)
        self.editor.screen.look_when_still(dialog)
        press(self.editor, "alt+w" if scope == "picture" else "alt+y", self._TITLE)
        press(self.editor, "alt+f", self._TITLE)
        self.editor.screen.look_when_still(dialog, seconds=2)
        press(self.editor, "alt+m", self._TITLE)  # smoothing off, so that each color has one gray
        confirm(self.editor, self._TITLE)

    def repeat(self):
        press(self.editor, "ctrl+f")
        self._wait_for_the_end()

    def update(self, answer=None, answer_if_asked=None):
        self._menu("Update Gray Layer")
        self._wait_for_the_end(answer, answer_if_asked)

    def edit(self, refit=False):
        """Darkens the sky by a drag, or has the grays chosen afresh. Returns the value of Blues."""
        gimp, before = self.editor, self.active()
        dialog = remote.search_in_gimp(gimp, "Edit Gray Layer", self._TITLE)
        gimp.screen.look_when_still(dialog)
        left, top, right, bottom = remote.gimps_preview_box(dialog)
        if refit:
            press(gimp, "alt+e", self._TITLE)
        else:
            gimp.screen.drag(left + 0.85 * (right - left), top + 0.2 * (bottom - top), 0, 60)
        gimp.screen.look_when_still(dialog)
        confirm(gimp, self._TITLE)
        assert self.active() == before
        gray = next(name for name in self.layers() if name.endswith("(Auto)"))
        return json.loads(gimp.record(self._id(gray)))["settings"]["blues"]

    def paint(self, name, color):
        self.choose(name)
        self.editor.paint(self._id(name), color, [110, 85, 170, 105])

    def mask(self, name):
        width, height = self.color_layers()[name].shape[1::-1]
        self.editor.add_mask(self._id(name), np.uint8(np.linspace(60, 255, width)).tobytes() * height)

    def set_opacity(self, name, percent):
        self.editor.blend(self._id(name), opacity=percent)

    def show(self, name, is_visible=True):
        self.editor.set_visible(self._id(name), is_visible)

    def select(self, left, top, width, height):
        self.editor.select_rectangle(self.image, (left, top, width, height))

    def deselect(self):
        self.editor.select_nothing(self.image)

    def crop(self, left, top, width, height):
        self.editor.call_image(self.image, "crop", width, height, left, top)

    def scale(self, width, height):
        self.editor.call_image(self.image, "scale", width, height)

    def undo(self):
        press(self.editor, "ctrl+z")
        self.editor.screen.look_when_still(seconds=0.25)

    def save(self):
        path = str(self.editor.machine.new_folder() / "work.xcf")
        assert self.editor.save(self.image, path)
        return path

    def open(self, path):
        self._show(self.editor.load(path))

    def open_saved(self, name):
        self.open(self._copy_of(name))


class InKrita(Artist):
    suffix, cover, channels = ".kra", "Gray (Auto)", (2, 1, 0, 3)

    def __init__(self, krita):
        self.editor = krita

    def begin(self):
        krita = self.editor
        krita.new_document(300, 200, is_shown=True)
        wait_until(krita.active_name)
        krita.add_8_bit_layer("Paper", self._flipped(pictures.with_alpha(PAPER, 255)).tobytes(), (0, 0, 300, 200))
        krita.call_node("Background", "remove")
        krita.add_node("Front", "grouplayer")
        krita.add_layer("Bird", np.float32(BIRD / 255).tobytes(), (40, 20, 80, 80), parent="Front")

    def end(self):
        self.editor.screen.look_when_still(seconds=0.5)  # Krita crashes on closing just after a layer was hidden
        self.editor.close_document()
        wait_until(self.editor.is_without_views)

    def _call_on_document(self, function, *arguments):
        return getattr(self.editor, function)(*arguments)

    def _wait_for_the_end(self, answer=None, answer_if_asked=None):
        krita = self.editor
        wait_until(lambda: krita.message_box() or not krita.is_open("grisaille_progress"))
        answer = answer or (krita.message_box() and answer_if_asked)
        assert bool(krita.message_box()) == bool(answer), krita.message_box()
        if answer:
            krita.answer(answer)
            wait_until(lambda: not krita.is_open("grisaille_progress"))
        krita.screen.look_when_still(seconds=0.5)

    def canvas(self):
        return like_stored(canvas(self.editor))

    def layers(self):
        return {name: is_visible for name, kind, is_visible in self.editor.tree() if kind.endswith("layer")}

    def layer_count(self):
        return len(self.editor.tree())

    def pixels_of(self, name):
        return self.editor.stored(name, (0, 0, 300, 200))

    def active(self):
        return [self.editor.active_name()]

    def choose(self, *names):
        select_layers(self.editor, *names)

    def convert(self, scope):
        self.choose("Paper", "Front")
        self.editor.forget("auto")
        self.editor.trigger("grisaille_auto")
        self.editor.widget(DIALOG, "scope", "set_value", scope)
        self.editor.set_in_model(DIALOG, {"smooth": False})  # so that each color has one gray
        press_ok(self.editor)

    def repeat(self):
        self.editor.trigger("grisaille_repeat")
        self._wait_for_the_end()

    def update(self, answer=None, answer_if_asked=None):
        self.editor.trigger("grisaille_update")
        self._wait_for_the_end(answer, answer_if_asked)

    def edit(self, refit=False):
        krita, before = self.editor, self.active()
        krita.trigger("grisaille_edit")
        krita.widget(DIALOG, *(("refit", "click") if refit else ("blues", "set_value", -16)))
        blues = krita.widget(DIALOG, "blues", "value")
        press_ok(krita)
        krita.screen.look_when_still(seconds=0.5)
        assert self.active() == before
        return blues

    def paint(self, name, color):
        self.choose(name)
        self.editor.screen.look_when_still(seconds=0.5)
        before = self.pixels_of(name)
        remote.paint_in_krita(self.editor, color)
        wait_until(lambda: self.pixels_of(name) != before)
        self.editor.screen.look_when_still(seconds=0.5)

    def mask(self, name):
        height, width = self.canvas().shape[:2]
        self.choose(name)
        self.editor.trigger("add_new_transparency_mask")  # Krita crashes when it crops one that a script has made
        ((mask, _, _),) = wait_until(lambda: self.editor.tree(name))
        self.editor.call_node(
            mask, "setPixelData", np.uint8(np.linspace(60, 255, width)).tobytes() * height, 0, 0, width, height
        )

    def set_opacity(self, name, percent):
        self.choose(name)
        self.editor.screen.look_when_still(seconds=0.5)
        self.editor.slide_opacity(percent)
        wait_until(lambda: self.editor.call_node(name, "opacity") == round(2.55 * percent))

    def show(self, name, is_visible=True):
        self.editor.call_node(name, "setVisible", is_visible)

    def select(self, left, top, width, height):
        self.editor.select(bytes([255]) * width * height, (left, top, width, height))

    def deselect(self):
        self.editor.deselect()

    def crop(self, *box):
        self.editor.call_document("crop", *box)

    def scale(self, width, height):
        self.editor.call_document("scaleImage", width, height, 72, 72, "Bicubic")

    def undo(self):
        self.editor.trigger("edit_undo")
        self.editor.screen.look_when_still(seconds=0.3)

    def save(self):
        path = str(self.editor.machine.new_folder() / "work.kra")
        self.editor.call_document("saveAs", path)
        return path

    def open(self, path):
        self.end()
        self.editor.open_document(path)
        self.editor.show_document()
        wait_until(self.editor.active_name)

    def open_saved(self, name):
        self.open(self._copy_of(name))
