import signal
from types import SimpleNamespace

import pytest
from PIL import Image

from grisaille.cli import main
from grisaille.cli.stopping import SIGNALS
from tests import pictures


@pytest.fixture
def grisaille_command(tmp_path, monkeypatch, capfd):
    """Runs the command in an empty folder that has photo.png in it, and checks its exit status."""
    monkeypatch.chdir(tmp_path)
    Image.fromarray(pictures.colorful()).save("photo.png")
    handlers = {number: signal.getsignal(number) for number in SIGNALS}

    def run(*words, status=0):
        try:
            found = main([str(word) for word in words])
        except SystemExit as end:
            found = end.code
        out, err = capfd.readouterr()
        assert found == status, err
        return SimpleNamespace(out=out, err=err)

    yield run
    for number, handler in handlers.items():
        signal.signal(number, handler)
