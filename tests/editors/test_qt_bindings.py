"""Krita 6 cannot be run here, but its Qt binding can."""

import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import grisaille
from grisaille.setup import editors, installation
from grisaille.setup.system import System


@pytest.mark.parametrize("binding", ["PyQt5", "PyQt6"])
def test_the_widgets_offscreen(binding, tmp_path):
    system = System("linux", {}, tmp_path, tmp_path)
    krita = editors.named_krita(system, None, None)
    list(installation.install(system, [krita], []))
    variables = {**os.environ, "QT_QPA_PLATFORM": "offscreen", "PYTHONPATH": str(krita.folder / "pykrita")}
    script = Path(__file__).with_name("offscreen_widgets.py")
    red = int(grisaille.to_gray(np.array([[(255, 0, 0)] * 20 + [(0, 148, 0)] * 20] * 30, np.uint8))[0, 0])
    assert abs(red - 127) > 8  # or the preview could pass with plain gray
    done = subprocess.run(
        [sys.executable, "-X", "faulthandler", script, binding, str(red)], env=variables, capture_output=True, text=True
    )
    assert (done.returncode, done.stdout) == (0, f"{binding[-1]} False\n"), done.stderr
