"""Starts a real editor, and calls the functions of `inside_gimp` or `inside_krita` in it."""

import pickle
import re
import shutil
from functools import partial
from pathlib import Path

from tests.editors.machine import stop, wait_until
from tests.pictures import with_alpha

HERE = Path(__file__).parent
GIMP_BATCH = ("--batch-interpreter", "python-fu-eval", "-b")


class RaisedInEditor(Exception):
    def __init__(self, kind, message, trace):
        super().__init__(f"{kind}: {message}")
        self.__cause__ = Exception(trace)


class Remote:
    def __init__(self, machine, command, screen=None, **variables):
        self.machine, self.screen = machine, screen
        self._mailbox = machine.new_folder()
        for name in ("agent.py", "inside_gimp.py", "inside_krita.py"):
            shutil.copy(HERE / name, self._mailbox)
        if screen:
            variables["DISPLAY"] = screen.display
        with open(self._mailbox / "log", "wb") as log:
            self.process = machine.start(*command, output=log, GRISAILLE_TEST_MAILBOX=self._mailbox, **variables)

    def __getattr__(self, name):
        if name.startswith("_"):
            raise AttributeError(name)
        return partial(self._call, name)

    def log(self):
        return "\n".join(dict.fromkeys((self._mailbox / "log").read_text(errors="replace").splitlines()))

    def gimps_warnings_about_us(self):
        """Any plug-in, GIMP's own too, can find the pipe closed as it says goodbye: that is no fault."""
        lines = self.log().splitlines()
        return [line for line in lines if "grisaille-filters" in line and "gimp_flush(): error: Broken" not in line]

    def close(self):
        stop(self.process)

    def _call(self, function, /, *arguments, **keywords):
        (self._mailbox / "call.part").write_bytes(pickle.dumps((function, arguments, keywords), 4))
        (self._mailbox / "call.part").rename(self._mailbox / "call")
        answer = self._mailbox / "answer"
        wait_until(lambda: answer.exists() or self.process.poll() is not None, 300, pause=0.003)
        assert answer.exists(), f"the editor has ended:\n{self.log()[-1500:]}"
        error, result = pickle.loads(answer.read_bytes())
        answer.unlink()
        if error:
            raise RaisedInEditor(*error)
        return result


def _bootstrap(module):
    return f"import os, sys; sys.path.append(os.environ['GRISAILLE_TEST_MAILBOX']); import {module}; {module}.serve()"


def start_gimp(machine, screen=None, is_dark=True):
    if screen is None:
        return Remote(machine, ["gimp-console", "-i", "-d", "-f", *GIMP_BATCH, _bootstrap("inside_gimp"), "--quit"])
    settings = machine.new_folder() / "gimprc"
    theme = "dark" if is_dark else "light"
    quiet = '(config-version "3.99.0")(show-welcome-dialog no)(check-updates no)(marching-ants-speed 10000)'
    settings.write_text(f"{quiet}(theme-color-scheme {theme})")
    settings.chmod(0o666)
    command = ["gimp", "--new-instance", "--no-splash", "--gimprc", settings, *GIMP_BATCH, _bootstrap("inside_gimp")]
    return Remote(machine, command, screen)


def start_krita(machine, screen, is_dark=True, closes_docker=True):
    """The agent is a second plug-in, which does nothing in a Krita that the tests did not start."""
    plugins = machine.home / ".local/share/krita/pykrita"
    (plugins / "test_agent.py").write_text(
        f"import os\nif 'GRISAILLE_TEST_MAILBOX' in os.environ:\n    {_bootstrap('inside_krita')}\n"
    )
    (plugins / "test_agent.desktop").write_text(
        "[Desktop Entry]\nType=Service\nServiceTypes=Krita/PythonPlugin\nX-KDE-Library=test_agent\nName=Test agent\n"
    )
    settings = machine.home / ".config/kritarc"
    if "test_agent" not in settings.read_text():
        enabled = settings.read_text().replace("[python]\n", "[python]\nenable_scripter=true\nenable_test_agent=true\n")
        settings.write_text("AutoSaveInterval=0\nuseOpenGL=false\n" + enabled)
        (settings.parent / "kritadisplayrc").write_text(
            "[General]\nOpenGLRenderer=none\nEnableSingleApplication=false\n"
        )
    (settings.parent / "kritashortcutsrc").write_text("[Shortcuts]\ngrisaille_auto=Ctrl+Alt+Shift+G\n")
    theme = f"\n[theme]\nTheme=Krita {'dark' if is_dark else 'bright'}\n"
    settings.write_text(re.sub(r"\n\[theme\]\n.*\n", "", settings.read_text()) + theme)
    krita = Remote(machine, ["krita", "--nosplash"], screen)
    wait_until(krita.has_window, 120)
    krita.maximize()
    if closes_docker:
        krita.show_docker(False)
    return krita


def open_in_gimp(gimp, picture):
    """Shows an 8-bit RGB picture in GIMP's window. Returns the ids of the image and of its layer."""
    height, width = picture.shape[:2]
    image = gimp.new_image(width, height)
    layer = gimp.add_layer(image, picture.tobytes(), width, height)
    show_in_gimp(gimp, image)
    return image, layer


def show_in_gimp(gimp, image):
    """Returns the id of its display."""
    display = gimp.show(image)
    gimp.screen.wait_for("GIMP$")
    gimp.screen.do("getactivewindow", "windowmove", 0, 0, "windowsize", "100%", 740)
    return display


def search_in_gimp(gimp, words, title):
    """Opens a dialog as a user would, by GIMP's search for commands. Returns the dialog's box."""
    type_into_gimps_search(gimp, words)
    gimp.screen.do("key", "Return")
    return gimp.screen.wait_for(title)


def type_into_gimps_search(gimp, words):
    screen = gimp.screen
    screen.wait_for("GIMP$")
    screen.look_when_still(seconds=0.5)
    screen.do("key", "slash")
    screen.wait_for("^Search Actions$")
    screen.do("type", words)
    screen.look_when_still(screen.wait_for("^Search Actions$"), seconds=0.4)


def gimps_preview_box(dialog):
    """Where a filter dialog has its preview, on the tests' screen and in GIMP's default theme."""
    return dialog[0] + 24, dialog[1] + 24, dialog[2] - 416, dialog[3] - 201


def click_zoom_in_gimp(gimp, dialog, zoom):
    _, _, right, bottom = gimps_preview_box(dialog)
    gimp.screen.click(right - {"out": 194, "in": 144, "fit": 95, "actual": 36}[zoom], bottom + 33)


def open_in_krita(krita, picture):
    """Shows an 8-bit RGB picture in Krita's window, as the active layer, named Picture."""
    height, width = picture.shape[:2]
    krita.new_document(width, height, is_shown=True)
    wait_until(krita.active_name)
    krita.add_8_bit_layer("Picture", with_alpha(picture[..., ::-1], 255).tobytes(), (0, 0, width, height))
    wait_until(lambda: krita.active_name() == "Picture")


def paint_in_krita(krita, color="#000000"):
    krita.set_colors(color, "#ffffff")
    left, top, right, bottom = krita.canvas_box()
    x, y = (left + right) // 2, (top + bottom) // 2
    moves = [word for step in range(-60, 61, 20) for word in ("mousemove", x + step, y + step // 3, "sleep", 0.02)]
    krita.screen.do("mousemove", x - 60, y - 20, "sleep", 0.1, "mousedown", 1, *moves, "mouseup", 1)
