"""A small laptop's screen, with a window manager, a keyboard and a mouse."""

import os
import subprocess
import time
from contextlib import suppress
from pathlib import Path

import numpy as np
from PIL import ImageGrab

from tests.editors.machine import wait_until

SIZE = (1366, 768)


def _is_running(process):
    with suppress(OSError):
        return any(stat.read_text().rpartition(") ")[2].startswith("R") for stat in process.glob("task/*/stat"))
    return False


class Screen:
    def __init__(self):
        reader, writer = os.pipe()
        command = ["Xvfb", "-displayfd", str(writer), "-screen", "0", "{}x{}x24".format(*SIZE), "-ac", "-noreset"]
        self._server = subprocess.Popen(command, pass_fds=[writer], stderr=subprocess.DEVNULL)
        os.close(writer)
        with os.fdopen(reader) as announcement:
            self.display = ":" + announcement.readline().strip()
        self._variables = {**os.environ, "DISPLAY": self.display}
        self._manager = subprocess.Popen(["openbox"], env=self._variables, stderr=subprocess.DEVNULL)

    def do(self, *words):
        command = ["xdotool", *map(str, words)]
        return subprocess.run(command, env=self._variables, capture_output=True, text=True, timeout=30).stdout

    def windows(self, title):
        return self.do("search", "--onlyvisible", "--name", title).split()

    def wait_for(self, title):
        """The (left, top, right, bottom) of the window, which gets the keyboard."""
        window = wait_until(lambda: self.windows(title), pause=0.05)[-1]
        self.do("windowactivate", "--sync", window)
        # xdotool reports a position that counts the frame twice; the pointer's own place is exact.
        size = dict(line.split("=") for line in self.do("getwindowgeometry", "--shell", window).split())
        self.do("mousemove", "--window", window, 0, 0)
        place = dict(line.split("=") for line in self.do("getmouselocation", "--shell").split())
        left, top = int(place["X"]), int(place["Y"])
        return left, top, left + int(size["WIDTH"]), top + int(size["HEIGHT"])

    def wait_until_gone(self, title):
        wait_until(lambda: not self.windows(title), pause=0.05)

    def click(self, x, y):
        self.do("mousemove", round(x), round(y), "click", 1)

    def drag(self, x, y, across, down):
        moves = [
            word
            for n in range(1, 6)
            for word in ("mousemove", round(x + across * n / 5), round(y + down * n / 5), "sleep", 0.05)
        ]
        self.do("mousemove", round(x), round(y), "sleep", 0.1, "mousedown", 1, *moves, "mouseup", 1)

    def look(self, box=None):
        return np.asarray(ImageGrab.grab(box, xdisplay=self.display).convert("RGB"))

    def look_when_still(self, box=None, seconds=1.0):
        """On a busy machine a picture can stand still only because its worker has not finished the next one."""
        last, since = self.look(box), time.monotonic()
        workers, patience = self._workers(), since + 10
        for _ in range(1200):
            time.sleep(0.05)
            is_awaited = time.monotonic() < patience and any(map(_is_running, workers))
            if not np.array_equal(last, last := self.look(box)) or is_awaited:
                since = time.monotonic()
            elif time.monotonic() > since + seconds:
                return last
        raise TimeoutError("the screen kept changing")

    def _workers(self):
        found = []
        for process in Path("/proc").glob("[0-9]*"):
            with suppress(OSError):
                is_worker = b"grisaille.worker" in (process / "cmdline").read_bytes()
                if is_worker and f"DISPLAY={self.display}".encode() in (process / "environ").read_bytes().split(b"\0"):
                    found.append(process)
        return found

    def close(self):
        for process in (self._manager, self._server):
            process.terminate()
            process.wait()
