"""Proves that a worker runs, by the same way that an editor would use it."""

from __future__ import annotations

from pathlib import Path

from .. import catalog
from ..bridge.engine import Engine, GrisailleError
from ..bridge.layers import RemoteLayer, Still
from ..bridge.protocol import Layout
from ..bridge.recipe import Recipe
from ..bridge.steps import finish

_RED_BESIDE_GREEN = (bytes([255, 0, 0]) * 8 + bytes([0, 148, 0]) * 8) * 16


def try_worker(settings_file: Path) -> None:
    """Raises unless every method converts a sample, and the default one tells its red from its green."""
    with Engine(settings_file) as engine:
        layer = RemoteLayer(engine, Still(16, 16, Layout("u1", "RGB"), _RED_BESIDE_GREEN))
        for method in catalog.METHODS:
            (gray,) = finish(layer.convert(Recipe(method, method.defaults()), Layout("u1", "Y")))
            if method.id == catalog.DEFAULT_METHOD and abs(gray[0] - gray[15]) < 10:
                raise GrisailleError("Grisaille's worker gave a wrong result on its sample.")
