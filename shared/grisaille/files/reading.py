"""Opens image files by their content, whatever their names say."""

from __future__ import annotations

import io
import os
import re
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path

import numpy as np

from ..disk import formats
from . import color, decoders, metadata, sniffing
from .decoders.stored import File, Opened, Stored
from .document import DAMAGED, Document, FileError, Frame, Notify, require_within

_UNSUPPORTED = re.compile(r"unsupported|not (yet )?(supported|implemented)|cannot handle|requires the", re.IGNORECASE)


def read(source: Path | bytes, most_pixels: float) -> Document:
    """Reads only the headers; the frames follow on request."""
    if isinstance(source, bytes):
        file, suffix = File(partial(io.BytesIO, source), source[: sniffing.START], most_pixels), ""
    else:
        file, suffix = File(lambda: open(source, "rb"), sniffing.start_of(source), most_pixels), source.suffix.lower()  # noqa: SIM115
    kind = sniffing.kind_of(file.start, suffix)
    if not file.start or kind in (None, "raw"):
        raise FileError(
            "it is empty" if not file.start else formats.RAW_REFUSAL if kind else sniffing.refusal(file.start, suffix)
        )
    assert kind is not None
    with _explained(kind):
        opened = decoders.opened(kind, file)
    if not opened.sizes or min(map(min, opened.sizes)) < 1:
        raise FileError(DAMAGED)
    for size in opened.sizes:
        require_within(*size, most_pixels)
    largest = max(width * height for width, height in opened.sizes)
    frames = partial(_frames, kind, opened)
    return Document(kind, frames, len(opened.sizes), largest, opened.is_animation, opened.plays, opened.fits_jpeg)


@contextmanager
def _explained(kind: str) -> Iterator[None]:
    """Decoders fail with exceptions of every kind, and a few with one that is meant to end the program."""
    try:
        with warnings.catch_warnings(), np.errstate(all="ignore"):
            warnings.simplefilter("ignore")
            yield
    except (FileError, MemoryError, ImportError, KeyboardInterrupt, GeneratorExit):
        raise
    except BaseException as error:
        if isinstance(error, OSError) and error.errno and error.errno != 22:  # 22 is a seek to where no file can be
            raise
        if isinstance(error, NotImplementedError) or _UNSUPPORTED.search(str(error)):
            raise FileError(
                f"it is a kind of {sniffing.label(kind)} file that Grisaille cannot read: export it as PNG"
            ) from None
        raise FileError(DAMAGED) from None


@contextmanager
def _hushed() -> Iterator[None]:
    """Compiled decoders print their own complaints."""
    if sys.stderr is None:  # as under pythonw
        yield
        return
    kept = os.dup(2)
    try:
        with open(os.devnull, "wb") as nowhere:
            os.dup2(nowhere.fileno(), 2)
        yield
    finally:
        os.dup2(kept, 2)
        os.close(kept)


def _frames(kind: str, opened: Opened, notify: Notify) -> Iterator[Frame]:
    for notice in opened.notices:
        notify(notice)
    pages = opened.pages()
    while True:
        with _explained(kind):
            with _hushed():
                stored = next(pages, None)
            if stored is None:
                return
            frame = _frame(stored, notify)
        del stored
        yield frame


def _frame(stored: Stored, notify: Notify) -> Frame:
    if not stored.colors.size:
        raise FileError(DAMAGED)
    camera = metadata.Camera.of(stored.metadata.exif, notify)
    colors, alpha = color.to_srgb(stored.colors, stored.tags_with(camera.is_adobe_rgb)), stored.alpha
    if alpha is None:
        pixels = colors[..., 0] if colors.shape[2] == 1 else colors
    else:
        pixels = np.dstack([np.broadcast_to(colors, (*alpha.shape, 3)), alpha])
    return metadata.upright_frame(pixels, stored, camera, notify)
