import hashlib

import pytest


@pytest.fixture
def snapshot():
    """Everything in a folder, but for caches."""

    def take(folder):
        paths = (path for path in folder.rglob("*") if not {".cache", "__pycache__"} & set(path.parts))
        return {path: path.is_file() and hashlib.sha1(path.read_bytes()).hexdigest() for path in paths}

    return take
