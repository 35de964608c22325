"""Opens image files by their content, whatever their names say."""

from __future__ import annotations

import io
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import IO

import numpy as np
from PIL import Image, UnidentifiedImageError

from ..numerics.arrays import Array
from . import profiles, tiff
from .document import Document, FileError, Frame, require_within
from .metadata import upright_frame

Opener = Callable[[], IO[bytes]]

# Never EPS, which Pillow would hand to Ghostscript.
_FORMATS = ("PNG", "JPEG", "TIFF", "WEBP", "AVIF", "BMP", "GIF", "PPM", "JPEG2000", "PSD", "QOI", "ICO", "TGA")
_ANIMATED = ("GIF", "PNG", "WEBP", "AVIF")  # the further frames of the others are previews or layers
_SIGNATURES = (b"\x89PNG", b"\xff\xd8\xff", b"GIF8", b"BM", b"RIFF", *tiff.SIGNATURES)
_ADVICE = {
    (b"%PDF", b"%!PS", b"<?xml", b"<svg"): "export it as PNG first",
    (b"PK\3\4", b"Rar!"): "unpack an archive, or export a document as PNG, first",
    (b"gimp xcf",): "use “Convert a Folder to Gray” in GIMP",
}

Image.MAX_IMAGE_PIXELS = None  # `require_within` takes its place, with a limit that users can raise


def read(source: Path | bytes, most_pixels: float) -> Document:
    """Reads only the headers; the frames follow on request."""
    opener: Opener = partial(io.BytesIO, source) if isinstance(source, bytes) else partial(open, source, "rb")  # type: ignore[assignment]
    with opener() as stream:
        start = stream.read(32)
    if not start:
        raise FileError("it is empty")
    with _explained(start), opener() as stream:
        if start.startswith(tiff.SIGNATURES):
            sizes = tiff.page_sizes(stream)
            for size in sizes:
                require_within(*size, most_pixels)
            return Document("TIFF", partial(_tiff_pages, opener, start), len(sizes), max(w * h for w, h in sizes))
        image = _open(stream)
        require_within(*image.size, most_pixels)
        kind = "JPEG" if image.format == "MPO" else str(image.format)
        # An animated PNG can begin with a picture that is only for viewers without animation.
        first = int(bool(image.info.get("default_image")))
        numbers = range(first, getattr(image, "n_frames", 1)) if kind in _ANIMATED else range(1)
        plays = image.info.get("loop", 1 if kind == "GIF" else 0)
        if kind == "GIF" and image.info.get("loop"):
            plays += 1  # GIF counts repeats
        frames = partial(_frames, opener, start, numbers, most_pixels)
        return Document(kind, frames, len(numbers), image.width * image.height, len(numbers) > 1, plays)


def looks_like_image(path: Path) -> bool:
    with open(path, "rb") as stream:
        start = stream.read(32)
    return start.startswith(_SIGNATURES) and (not start.startswith(b"RIFF") or start[8:12] == b"WEBP")


def _open(stream: IO[bytes]) -> Image.Image:
    Image.init()
    return Image.open(stream, formats=[name for name in _FORMATS if name in Image.OPEN])


@contextmanager
def _explained(start: bytes) -> Iterator[None]:
    """Decoders fail on a damaged file with exceptions of every kind."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            yield
    except (FileError, MemoryError):
        raise
    except UnidentifiedImageError:
        if start.startswith(_SIGNATURES) or b"ftypavi" in start:
            raise FileError("it is truncated or damaged") from None
        advice = next((f": {text}" for begins, text in _ADVICE.items() if start.startswith(begins)), "")
        raise FileError(f"it is not an image of a kind that Grisaille reads{advice}") from None
    except Exception as error:
        raise FileError(f"it is truncated or damaged ({' '.join(str(error).split())[:80]})") from None


def _frames(opener: Opener, start: bytes, numbers: range, most_pixels: float) -> Iterator[Frame]:
    with opener() as stream:
        with _explained(start):
            image = _open(stream)
        is_deep_png = image.format == "PNG" and start[24] == 16 and len(numbers) == 1
        for number in numbers:
            with _explained(start):
                if number:
                    image.seek(number)
                    require_within(*image.size, most_pixels)  # a GIF's later frame can be larger
                colors, alpha = _deep_png(opener) if is_deep_png else _decoded(image)
                pixels = _as_srgb(colors, alpha, image.info.get("icc_profile"))
                # Without a density of its own, Pillow makes one up for a JPEG.
                is_made_up = image.format in ("JPEG", "MPO") and image.info.get("jfif_unit") not in (1, 2)
                dpi = None if is_made_up else image.info.get("dpi")
                frame = upright_frame(pixels, image.getexif(), dpi, image.info.get("duration", 0))
            yield frame


def _tiff_pages(opener: Opener, start: bytes) -> Iterator[Frame]:
    with opener() as stream:
        pages = tiff.pages(stream)
        while True:
            with _explained(start):
                page = next(pages, None)
                if page is None:
                    return
                frame = upright_frame(_as_srgb(page.colors, page.alpha, page.profile), page.exif, None)
            yield frame


def _decoded(image: Image.Image) -> tuple[Array, Array | None]:
    """Colors as (H, W, 1, 3 or 4), and alpha."""
    image.load()
    if image.mode == "I" or image.mode.startswith("I;16"):
        return np.clip(np.asarray(image), 0, 65535).astype(np.uint16)[..., None], None
    if image.mode in ("F", "CMYK"):
        return np.atleast_3d(np.asarray(image)), None
    mode = ("L" if image.mode in ("1", "L", "LA") else "RGB") + "A" * image.has_transparency_data
    return _split_alpha(np.asarray(image if image.mode == mode else image.convert(mode)))


def _deep_png(opener: Opener) -> tuple[Array, Array | None]:
    """Pillow would cut 16-bit color to 8 bits."""
    import imagecodecs

    with opener() as stream:
        return _split_alpha(imagecodecs.png_decode(stream.read()))


def _split_alpha(pixels: Array) -> tuple[Array, Array | None]:
    pixels = np.atleast_3d(pixels)
    return (pixels[..., :-1], pixels[..., -1]) if pixels.shape[2] in (2, 4) else (pixels, None)


def _as_srgb(colors: Array, alpha: Array | None, profile: bytes | None) -> Array:
    colors = profiles.to_srgb(colors, profile)
    if alpha is None:
        return colors[..., 0] if colors.shape[2] == 1 else colors
    return np.dstack([np.broadcast_to(colors, (*alpha.shape, 3)), alpha])
