"""Works Krita's widgets without Krita, on the Qt binding that the first argument names, with a real worker."""
# ruff: noqa: E402 (the binding is imported first, as in Krita)

import importlib
import sys
import time

importlib.import_module(f"{sys.argv[1]}.QtCore")
QTest = importlib.import_module(f"{sys.argv[1]}.QtTest").QTest
importlib.import_module("grisaille_krita")  # which brings its own copy of the bridge

from grisaille import catalog
from grisaille.bridge.layers import RemoteLayer, Still
from grisaille.bridge.model import DialogModel
from grisaille.bridge.preview import Preview
from grisaille.bridge.protocol import Layout
from grisaille.bridge.recipe import Recipe
from grisaille.bridge.scopes import DocumentFacts, ScopeFacts
from grisaille_krita.compare_dialog import CompareDialog
from grisaille_krita.controls import Controls
from grisaille_krita.filter_dialog import FilterDialog
from grisaille_krita.preview_pane import PreviewPane
from grisaille_krita.qt import Qt, QtCore, QtGui, QtWidgets

SOURCE = Still(40, 30, Layout("u1", "RGB"), (bytes([255, 0, 0]) * 20 + bytes([0, 148, 0]) * 20) * 30)
AUTOS_RED = (int(sys.argv[2]),) * 3  # from the caller, since NumPy must stay out of this process
COLORS = ((1.0, 0.0, 0.0), (0.0, 0.58, 0.0))


class Document:
    """Both the choices and the job, for the one picture that there is without Krita."""

    facts = DocumentFacts({"picture": ScopeFacts(), "layers": ScopeFacts("There are none.")})
    shown = SOURCE, {}

    def __init__(self):
        self.results = []

    def job(self, scope, frames, takes_all_documents=False):
        return self

    def tone_curve(self):
        return ()

    def remote(self, engine):
        return RemoteLayer(engine, SOURCE)

    def convert(self, layer, recipe, replace):
        self.results.extend((yield from layer.convert(recipe, Layout("u1", "Y"))))

    def close(self):
        self.shown = None


def wait_until(condition):
    deadline = time.monotonic() + 30
    while not condition():
        assert time.monotonic() < deadline
        QTest.qWait(5)


def owned(widget):
    """As in Krita, where every widget has a parent. PyQt5 can crash when it collects one that is in a cycle."""
    widget.setParent(window)
    return widget


def child(parent, name):
    return parent.findChild(QtWidgets.QWidget, name)


def left_color(parent):
    """As painted."""
    painted = child(parent, "picture").grab().toImage()
    return painted.pixelColor(painted.width() // 2 - 30, painted.height() // 2).getRgb()[:3]


def test_controls():
    QtCore.QLocale.setDefault(QtCore.QLocale("de_DE"))
    for method in catalog.METHODS:
        model = DialogModel(
            method, {"radius": 500, "theta": "nonsense", "effect": 0.256}, painting_colors=lambda: COLORS
        )
        controls = owned(Controls(model))
        if method.id == "contrast":
            child(controls, "lighter").click()
        changed = {"lighter": (COLORS,), "radius": 500, "effect": 0.256}
        assert model.recipe().settings == {name: changed.get(name, value) for name, value in method.defaults().items()}
        assert all(child(controls, parameter.name).toolTip() for parameter in method.parameters)


def test_either_decimal_mark():
    for language, typed in (("de_DE", "0.8"), ("de_DE", "0,8"), ("en_US", "0,8")):
        QtCore.QLocale.setDefault(QtCore.QLocale(language))
        model = DialogModel(catalog.method("auto"))
        controls = owned(Controls(model))
        box = controls.findChild(QtWidgets.QDoubleSpinBox)
        box.selectAll()
        QTest.keyClicks(box, typed)
        assert model.value("strength") == 0.8, (language, typed, box.text())


def test_filter_dialog():
    model, document = DialogModel(catalog.method("auto")), Document()
    model.offer(document.facts)
    dialog = FilterDialog(model, document, None)
    dialog.show()
    wait_until(lambda: not child(dialog, "picture").image.isNull() and left_color(dialog) == AUTOS_RED)
    QTest.keyClick(child(dialog, "strength").slider, Qt.Key.Key_Home)
    wait_until(lambda: left_color(dialog) == (127, 127, 127))
    for keys, color in (
        (QtGui.QKeySequence.StandardKey.Undo, AUTOS_RED),
        (QtGui.QKeySequence.StandardKey.Redo, (127,) * 3),
    ):
        QTest.keySequence(dialog, QtGui.QKeySequence(keys))
        wait_until(lambda color=color: left_color(dialog) == color)
    QTest.mouseClick(child(dialog, "picture"), Qt.MouseButton.LeftButton)
    wait_until(lambda: (child(dialog, "split").isChecked(), left_color(dialog)) == (True, (255, 0, 0)))
    child(dialog, "actual").click()
    wait_until(lambda: child(dialog, "picture").image.width() == 40)
    QTest.keyClick(dialog, Qt.Key.Key_Return)
    wait_until(lambda: document.results)
    assert set(document.results[0]) == {127}


def test_compact_pane():
    pane, preview = PreviewPane(True, 0.003), Preview(Recipe.checked("auto", {}), (1, 1))
    pane.attach(preview)
    preview.show_source(SOURCE)
    pane.show()
    child(pane, "view").setCurrentIndex(1)
    wait_until(lambda: left_color(pane) == (255, 0, 0))
    pane.attach(None)


def test_compare_dialog():
    dialog, chosen = CompareDialog(Document(), None), []
    dialog.chosen.connect(chosen.append)
    dialog.show()
    wait_until(lambda: child(dialog, "contrast"))
    child(dialog, "contrast").click()
    assert chosen == ["contrast"]


application = QtWidgets.QApplication([])
window = QtWidgets.QWidget()
for test in (test_controls, test_either_decimal_mark, test_filter_dialog, test_compact_pane, test_compare_dialog):
    test()
print(QtCore.QT_VERSION_STR[0], "numpy" in sys.modules)
