"""Runs inside Krita. There is one document at a time, and its nodes are passed by name."""

import faulthandler
import sys
import time
import traceback

import agent
from krita import InfoObject, Krita, ManagedColor, Selection
from PyQt5 import QtCore, QtGui, QtWidgets

KRITA = Krita.instance()
SRGB = ("RGBA", "F32", "sRGB-elle-V2-srgbtrc.icc")
_state = {"documents": [], "uncaught": [], "longest pause": 0.0, "last tick": time.monotonic()}


def serve():
    def tick():
        now = time.monotonic()
        _state["longest pause"] = max(_state["longest pause"], now - _state["last tick"])
        agent.answer_call(globals())
        _state["last tick"] = time.monotonic()

    faulthandler.enable()  # a crash then names its line in the log
    sys.excepthook = lambda kind, error, trace: _state["uncaught"].append(
        traceback.format_exception(kind, error, trace)
    )
    _state["timer"] = timer = QtCore.QTimer(interval=5)
    timer.timeout.connect(tick)
    timer.start()


def uncaught_errors():
    errors, _state["uncaught"] = _state["uncaught"], []
    return errors


def longest_pause():
    """Of Krita's event loop, since the last call."""
    pause, _state["longest pause"] = _state["longest pause"], 0.0
    return pause


def has_window():
    return KRITA.activeWindow() is not None and _window().isVisible()


def version():
    return KRITA.version()


def maximize():
    _window().showMaximized()


def quit_krita():
    close_document()
    QtCore.QTimer.singleShot(300, KRITA.action("file_quit").trigger)


def new_document(width, height, space=("RGBA", "U8", ""), is_shown=False):
    document = KRITA.createDocument(width, height, "Test", *space, 72.0)
    _state["document"] = document
    _state["documents"].append(document)  # dropping the last reference would delete it under Krita's feet
    document.setBatchmode(True)
    if is_shown:
        KRITA.activeWindow().addView(document)
    for node in document.topLevelNodes():
        node.setName("Background")
    return document.colorProfile()


def save_and_reopen(path):
    _state["document"].waitForDone()
    assert _state["document"].saveAs(path)
    close_document_only()
    open_document(path)


def open_document(path):
    _state["document"] = document = KRITA.openDocument(path)
    _state["documents"].append(document)
    document.setBatchmode(True)


def srgb_profile():
    with open(f"/usr/share/color/icc/krita/{SRGB[2]}", "rb") as file:
        return file.read()


def show_document():
    KRITA.activeWindow().addView(_state["document"])


def is_without_views():
    return not KRITA.activeWindow().views()


def close_document():
    for dialog in _window().findChildren(QtWidgets.QDialog):
        if dialog.isVisible():
            dialog.reject()
    close_document_only()


def close_document_only():
    document = _state.pop("document", None)
    if document is not None:
        document.waitForDone()
        document.setModified(False)
        if KRITA.activeWindow().views():
            KRITA.action("file_close").trigger()
        else:
            document.close()


def add_layer(name, srgb_floats, box, space=None, parent=None):
    """From sRGB float pixels, stored in the document's color space or in another."""
    document = _state["document"]
    space = space or _space(document)
    node = document.createNode(name, "paintlayer")
    (_node(parent) if parent else document.rootNode()).addChildNode(node, None)
    if space != _space(document):
        node.setColorSpace(*space)
    node.setPixelData(_converted(srgb_floats, box[2:], SRGB, space), *box)
    _refresh()


def add_8_bit_layer(name, stored, box):
    """Or of any depth, from the bytes as the document stores them."""
    document = _state["document"]
    node = document.createNode(name, "paintlayer")
    node.setPixelData(stored, *box)
    document.rootNode().addChildNode(node, None)
    _refresh()


def add_node(name, kind, content=None, parent=None):
    document = _state["document"]
    if kind == "filelayer":
        node = document.createFileLayer(name, content, "None")
    elif kind == "vectorlayer":
        node = document.createVectorLayer(name)
    elif kind == "clonelayer":
        node = document.createCloneLayer(name, _node(content))
    elif kind == "filtermask":
        node = document.createFilterMask(name, KRITA.filter(content), _everything())
    elif kind == "filterlayer":
        node = document.createFilterLayer(name, KRITA.filter(content), _everything())
    else:
        node = document.createNode(name, kind)
    (_node(parent) if parent else document.rootNode()).addChildNode(node, None)
    if kind == "transparencymask":
        node.setPixelData(content, 0, 0, document.width(), document.height())
    if kind == "vectorlayer":
        node.addShapesFromSvg(content)
    _refresh()


def decorate(name):
    """With a mask and properties that a replacement must keep."""
    node = _node(name)
    node.setOpacity(200)
    node.setBlendingMode("multiply")
    mask = _state["document"].createNode("Mask", "transparencymask")
    node.addChildNode(mask, None)
    mask.setPixelData(bytes(range(100)), 0, 0, 10, 10)
    _refresh()


def call_node(name, function, *arguments):
    result = getattr(_node(name), function)(*arguments)
    _refresh()
    return result


def tree(name=None):
    """The names, kinds and visibility of all nodes, from the bottom up."""
    _state["document"].waitForDone()
    children = (_node(name) if name else _state["document"].rootNode()).childNodes()
    return [one for node in children for one in _with_content(node) if one[1] != "selectionmask"]


def canvas():
    """The size and the sRGB floats of what the canvas shows. Nothing is refreshed first."""
    document = _state["document"]
    document.waitForDone()
    size = document.width(), document.height()
    return size, _converted(document.pixelData(0, 0, *size), size, _space(document), SRGB)


def export(path):
    _state["document"].waitForDone()
    options = InfoObject()
    options.setProperty("alpha", True)
    assert _state["document"].exportImage(path, options)


def keyframes(name):
    return [time for time in range(40) if _node(name).hasKeyframeAtTime(time)]


def select_layers(*names):
    """In the Layers docker."""
    view = _window().findChild(QtWidgets.QTreeView, "listLayers")
    model, flags = view.model(), QtCore.QItemSelectionModel
    for place, name in enumerate(names):
        found = model.match(model.index(0, 0), 0, name, 1, QtCore.Qt.MatchExactly | QtCore.Qt.MatchRecursive)
        if not found:
            return False
        if place == 0:
            view.setCurrentIndex(found[0])
        view.selectionModel().select(found[0], (flags.Select if place else flags.ClearAndSelect) | flags.Rows)
    return sorted(node.name() for node in KRITA.activeWindow().activeView().selectedNodes()) == sorted(names)


def show_undo_history(is_shown):
    history = _widget("History")
    history.setFloating(is_shown)
    history.setVisible(is_shown)
    history.findChild(QtWidgets.QListView).setFocus()


def is_offered(place, name, index):
    return _widget(place, name).model().item(index).isEnabled()


def forget(key):
    KRITA.writeSetting("grisaille", key, "")


def described(name):
    node = _node(name)
    masks = [(child.name(), bytes(child.pixelData(0, 0, 10, 10))) for child in node.childNodes()]
    return node.type(), _space(node), node.opacity(), node.blendingMode(), masks


def names():
    """From the bottom up."""
    _state["document"].waitForDone()
    return [node.name() for node in _state["document"].topLevelNodes()]


def activate(name):
    _state["document"].setActiveNode(_node(name))


def active_name():
    node = _state["document"].activeNode()
    return node and node.name()


def bounds(name):
    _state["document"].waitForDone()
    return _node(name).bounds().getRect()


def stored(name, box):
    _state["document"].waitForDone()
    node = _node(name)
    return bytes((node.pixelData if node.type() == "paintlayer" else node.projectionPixelData)(*box))


def srgb_floats(name, box):
    return _converted(stored(name, box), box[2:], _space(_node(name)), SRGB)


def select(mask, box):
    selection = Selection()
    selection.setPixelData(mask, *box)
    _state["document"].setSelection(selection)
    _state["document"].waitForDone()


def go_to_frame(number):
    _state["document"].setCurrentTime(number)
    _state["document"].waitForDone()


def current_frame():
    return _state["document"].currentTime()


def apply(name, *arguments, **keywords):
    import grisaille_krita

    given = list(map(_node, name)) if isinstance(name, list) else name and _node(name)
    result = grisaille_krita.apply(_state["document"], given, *arguments, **keywords)
    return [node.name() for node in result] if isinstance(result, list) else result.name()


def update(name, **parameters):
    import grisaille_krita

    return grisaille_krita.update(_state["document"], _node(name), **parameters).name()


def deselect():
    _state["document"].setSelection(None)


def remember(key, text):
    KRITA.writeSetting("grisaille", key, text)


def recall(key):
    return KRITA.readSetting("grisaille", key, "")


def click_later(place, name):
    """For a button that opens a dialog, and waits for it."""
    QtCore.QTimer.singleShot(0, _widget(place, name).click)


def at_once(*calls):
    """With no turn of the event loop between them."""
    for name, *arguments in calls:
        globals()[name](*arguments)


def let_docker_look():
    _widget("grisaille_docker").widget()._watcher.idled.emit()


def run_script(text):
    exec(text, {})


def run_in_scripter(text):
    KRITA.action("python_scripter").trigger()
    (scripter,) = [one for one in QtWidgets.QApplication.topLevelWidgets() if one.windowTitle() == "Scripter"]
    scripter.uicontroller.editor.setPlainText(text)
    scripter.uicontroller.editor.setDocumentModified(True)  # as typing would
    run = next(one["action"] for one in scripter.uicontroller.actions if one["action"].text() == "Run")
    run.trigger()
    scripter.uicontroller.editor.setDocumentModified(False)
    scripter.hide()
    return run.output.toPlainText()


def trigger(action):
    KRITA.action(action).trigger()


def menu():
    filters = _window().findChild(QtWidgets.QMenu, "Filter")
    (own,) = [action.menu() for action in filters.actions() if action.text().replace("&", "") == "Grisaille"]
    return [action.objectName() for action in own.actions() if not action.isSeparator()]


def shortcut(action):
    return KRITA.action(action).shortcut().toString()


def set_colors(foreground, background):
    view = KRITA.activeWindow().activeView()
    view.setForeGroundColor(ManagedColor.fromQColor(QtGui.QColor(foreground)))
    view.setBackGroundColor(ManagedColor.fromQColor(QtGui.QColor(background)))


def dock(name):
    _widget(name).setFloating(False)


def show_docker(is_shown, alone=False):
    for docker in _window().findChildren(QtWidgets.QDockWidget):
        if docker.objectName() == "grisaille_docker":
            docker.setVisible(is_shown)
            docker.raise_()
        elif alone and docker.objectName() != "ToolBox":
            docker.hide()


def open_converter(is_open=True):
    if (button := _widget("grisaille_docker", "convert")).isChecked() != is_open:
        button.click()


def mirror(is_mirrored):
    KRITA.activeWindow().activeView().canvas().setMirror(is_mirrored)


def use_document(place):
    """Of those that were made, as counted from the last."""
    _state["document"] = _state["documents"][place]


def is_open(name):
    return any(widget.isVisible() for widget in _window().findChildren(QtWidgets.QWidget, name))


def widget(place, name, function, *arguments):
    return getattr(_widget(place, name), function)(*arguments)


def press(place, button):
    boxes = _widget(place).findChild(QtWidgets.QDialogButtonBox)
    boxes.button(getattr(QtWidgets.QDialogButtonBox, button)).click()


def can_press(place, button):
    return (
        _widget(place)
        .findChild(QtWidgets.QDialogButtonBox)
        .button(getattr(QtWidgets.QDialogButtonBox, button))
        .isEnabled()
    )


def set_in_model(place, values):
    _widget(place)._model.set(values)


def answer(label):
    """Presses that button of the question that is open."""
    (box,) = [box for box in _window().findChildren(QtWidgets.QMessageBox) if box.isVisible()]
    next(button for button in box.buttons() if button.text().replace("&", "") == label).click()


def call_document(function, *arguments):
    getattr(_state["document"], function)(*arguments)
    _state["document"].waitForDone()


def color_layers():
    """The size and the BGRA bytes of each paint layer that Grisaille has not made."""
    nodes = [_node(name) for name, kind, _ in tree() if kind == "paintlayer" and "(" not in name]
    boxes = [(node, node.bounds().getRect()) for node in nodes if not node.bounds().isEmpty()]
    return {node.name(): (box[2:], bytes(node.pixelData(*box))) for node, box in boxes}


def canvas_without_grays(replaced, shown):
    """The BGRA bytes that a copy shows, in which these color layers have other pixels, and those are visible."""
    own = _state["document"]
    _state["document"] = copy = own.clone()
    try:
        for name, kind, _ in tree():
            if kind == "paintlayer" and ("(" in name or name in shown):
                _node(name).setVisible(name in shown)
        for name, pixels in replaced.items():
            _node(name).setPixelData(pixels, *_node(name).bounds().getRect())
        _refresh()
        return bytes(copy.pixelData(0, 0, copy.width(), copy.height()))
    finally:
        _state["document"] = own
        copy.setModified(False)
        copy.close()


def megabytes():
    with open("/proc/self/status") as status:
        return next(int(line.split()[1]) for line in status if line.startswith("VmRSS")) / 1000


def screen_box(place, name=None):
    found = _widget(place, name)
    corner = found.mapToGlobal(QtCore.QPoint(0, 0))
    return corner.x(), corner.y(), corner.x() + found.width(), corner.y() + found.height()


def canvas_box():
    area = _window().findChild(QtWidgets.QMdiArea)
    corner = area.mapToGlobal(QtCore.QPoint(0, 0))
    return corner.x(), corner.y(), corner.x() + area.width(), corner.y() + area.height()


def slider_width(place, name):
    return _widget(place, name).slider.width()


def progress_of_run(place):
    """The bar shows the preview's progress too."""
    found = _widget(place)
    owner = found.widget() if isinstance(found, QtWidgets.QDockWidget) else found
    return owner._runner._task.progress


def record_frames(place):
    """From now on, every frame that the pane draws is kept."""
    _state["frames"], pane = [], _widget(place, "picture").parent()
    pane.drawn.connect(lambda: _state["frames"].append(preview(place)))


def open_and_record(action, place):
    trigger(action)
    record_frames(place)


def recorded_frames():
    return _state["frames"]


def is_settled(place):
    return has_preview(place) and not _widget(place, "picture").preview.is_busy


def has_preview(place):
    return not _widget(place, "picture").image.isNull()


def preview(place):
    """The width, the height and the RGBA bytes of what the pane shows."""
    image = _widget(place, "picture").image.convertToFormat(QtGui.QImage.Format_RGBA8888)
    return None if image.isNull() else (image.width(), image.height(), image.constBits().asstring(image.byteCount()))


def message_box():
    return next((box.text() for box in _window().findChildren(QtWidgets.QMessageBox) if box.isVisible()), None)


def clipboard():
    return QtWidgets.QApplication.clipboard().text()


def seconds_to_read_and_write(name):
    """What any plug-in pays: the pixels out, and the same pixels back on a new layer."""
    start, node, document = time.perf_counter(), _node(name), _state["document"]
    box, copy = node.bounds().getRect(), document.createNode("Copy", "paintlayer")
    copy.setPixelData(node.pixelData(*box), *box)
    node.parentNode().addChildNode(copy, node)
    document.waitForDone()
    seconds = time.perf_counter() - start
    copy.remove()
    _refresh()
    return seconds


def _window():
    return KRITA.windows()[0].qwindow()


def _widget(place, name=None):
    found = _window().findChildren(QtWidgets.QWidget, place)
    (parent,) = [one for one in found if one.isVisible() or isinstance(one, QtWidgets.QDockWidget)]
    return parent.findChild(QtWidgets.QWidget, name) if name else parent


def _node(name):
    def below(node):
        return [found for child in node.childNodes() for found in (child, *below(child))]

    return [node for node in below(_state["document"].rootNode()) if node.name() == name][-1]


def _with_content(node):
    inside = [one for child in node.childNodes() for one in _with_content(child)]
    return [(node.name(), node.type(), node.visible()), *inside]


def _everything():
    selection = Selection()
    selection.select(0, 0, _state["document"].width(), _state["document"].height(), 255)
    return selection


def _space(node):
    return node.colorModel(), node.colorDepth(), node.colorProfile()


def _refresh():
    _state["document"].refreshProjection()
    _state["document"].waitForDone()


def _converted(pixels, size, space, target):
    scratch = KRITA.createDocument(*size, "Scratch", *space, 72.0)
    layer = scratch.topLevelNodes()[0]
    layer.setPixelData(pixels, 0, 0, *size)
    scratch.setColorSpace(*target)
    result = bytes(layer.pixelData(0, 0, *size))
    scratch.close()
    return result


def quit_soon():
    """As a user would, so that Krita stores its settings."""
    QtCore.QTimer.singleShot(200, KRITA.action("file_quit").trigger)


def slide_opacity(percent):
    """Moves the slider of the Layers docker. What a script sets cannot be undone."""
    KRITA.activeWindow().qwindow().findChild(QtWidgets.QDoubleSpinBox, "doubleOpacity").setValue(percent)
