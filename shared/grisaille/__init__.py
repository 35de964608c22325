"""Color-to-gray conversion that keeps the contrast an ordinary Desaturate throws away."""

from __future__ import annotations

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .api import Mapping, Scores, fit, recolor, score, to_gray
    from .files.document import FileError
    from .jobs.api import check_file, convert_file

__version__ = "0.3.0"
__all__ = ["FileError", "Mapping", "Scores", "check_file", "convert_file", "fit", "recolor", "score", "to_gray"]
_HOMES = {"FileError": ".files.document", "check_file": ".jobs.api", "convert_file": ".jobs.api"}


def __getattr__(name: str) -> Any:
    # The editors import this package for its catalog and bridge, and have no NumPy.
    if name in __all__:
        return getattr(import_module(_HOMES.get(name, ".api"), __name__), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
