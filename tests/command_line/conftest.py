import signal
from types import SimpleNamespace

import pytest
from PIL import Image

from grisaille.cli import main
from tests import pictures


@pytest.fixture
def grisaille_command(tmp_path, monkeypatch, capfd):
    """Runs the command in an empty folder that has photo.png in it, and checks its exit status."""
    monkeypatch.chdir(tmp_path)
    Image.fromarray(pictures.colorful()).save("photo.png")
    handler = signal.getsignal(signal.SIGTERM)

    def run(*words, status=0):
        try:
            found = main([str(word) for word in words])
        except SystemExit as end:
            found = end.code
        out, err = capfd.readouterr()
        assert found == status, err
        return SimpleNamespace(out=out, err=err)

    yield run
    signal.signal(signal.SIGTERM, handler)
