"""The .cube format for lookup tables, as ffmpeg, Resolve and darktable read and write it."""

from __future__ import annotations

import codecs
import io
import os
from array import array
from collections.abc import Callable, Iterable

import numpy as np

from ..color import srgb
from ..disk.atomic_write import atomic_write
from ..numerics.arrays import Array
from ..numerics.lattice import Lattice

DEFAULT_SIZE = 65
LARGEST_SIZE = 256
_LONGEST_LINE = 1 << 16


def nodes(size: int) -> Array:
    """The colors of a table's entries, (size², size, 3), in the file's order: red changes fastest."""
    if not isinstance(size, int | np.integer) or not 2 <= size <= LARGEST_SIZE:
        raise ValueError(f"size must be a whole number from 2 to {LARGEST_SIZE}, not {size!r}")
    steps = np.linspace(0, 1, size, dtype=np.float32)
    blue, green, red = np.meshgrid(steps, steps, steps, indexing="ij")
    return np.stack([red, green, blue], axis=-1).reshape(size * size, size, 3)


def write(path: str | os.PathLike[str], grays: Array) -> None:
    """Writes the gray of each of `nodes`."""
    with atomic_write(path) as unfinished:
        unfinished.write_bytes(text(grays).encode("ascii"))


def text(grays: Array) -> str:
    entries = (f"{gray:.6f} " * 3 for gray in grays.ravel().tolist())
    return f'TITLE "Grisaille"\nLUT_3D_SIZE {grays.shape[1]}\n' + "".join(entry[:-1] + "\n" for entry in entries)


def read(path: str | os.PathLike[str]) -> Callable[[Array], Array]:
    """Returns the table as a function from pixels to gray. If it gives colors, an ordinary Desaturate follows."""
    try:
        with open(path, "rb") as stream:
            is_utf16 = stream.peek(2).startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
            # Only titles and comments can hold anything but ASCII, so their code page does not matter.
            lines = io.TextIOWrapper(stream, "utf-16" if is_utf16 else "utf-8-sig", errors="replace")
            return _function(*_parse(iter(lambda: lines.readline(_LONGEST_LINE), "")))
    except ValueError as error:
        raise ValueError(f"{path} is not a usable .cube file: {error}") from None


def _parse(lines: Iterable[str]) -> tuple[dict[str, list[float]], Array]:
    """Returns the header and the (n, 3) entries. It stops at the first line that shows the file to be wrong."""
    header: dict[str, list[float]] = {}
    entries, size = array("f"), LARGEST_SIZE
    for number, line in enumerate(lines, 1):
        if len(line) == _LONGEST_LINE:
            raise ValueError(f"line {number} is longer than any in a table")
        words = line.partition("#")[0].replace("\x1a", "").split()
        keyword = words[0].upper() if words else "TITLE"
        try:
            if keyword.startswith(("LUT_1D_", "LUT_3D_", "DOMAIN_")):
                header[keyword] = [float(words[1]), *map(float, words[2:])]
            elif not keyword.startswith(("TITLE", "LUT_")):
                red, green, blue = map(float, words)
                entries.extend((red, green, blue))
        except (ValueError, IndexError):
            found = line.strip()[:40]
            raise ValueError(f"line {number} should hold numbers such as 0.5 0.5 0.5, not {found!r}") from None
        if keyword.endswith("D_SIZE"):
            size = _size(header)
        if len(entries) > 3 * size**3:
            raise ValueError(f"LUT_3D_SIZE {size} calls for {size**3} entries, but it has more")
    return header, np.array(entries, np.float32).reshape(-1, 3)


def _size(header: dict[str, list[float]]) -> int:
    if "LUT_1D_SIZE" in header:
        raise ValueError("it holds a 1D table, and only 3D tables can tell colors apart")
    if "LUT_3D_SIZE" not in header:
        raise ValueError("it has no LUT_3D_SIZE line")
    if header["LUT_3D_SIZE"][0] not in range(2, LARGEST_SIZE + 1):
        raise ValueError(f"LUT_3D_SIZE must be a whole number from 2 to {LARGEST_SIZE}")
    return int(header["LUT_3D_SIZE"][0])


def _function(header: dict[str, list[float]], entries: Array) -> Callable[[Array], Array]:
    size = _size(header)
    if len(entries) != size**3:
        raise ValueError(f"LUT_3D_SIZE {size} calls for {size**3} entries, but it has {len(entries)}")
    if not np.isfinite(entries).all():
        raise ValueError("some of its entries are not finite numbers")
    input_range = header.get("LUT_3D_INPUT_RANGE", [0, 1])
    low = np.array(header.get("DOMAIN_MIN", input_range[:1]), np.float32)[:, None]
    high = np.array(header.get("DOMAIN_MAX", input_range[-1:]), np.float32)[:, None]
    if not ({len(low), len(high)} <= {1, 3} and (high > low).all() and np.isfinite([*low, *high]).all()):
        raise ValueError("its domain must run from three lower to three higher numbers")

    is_gray = (entries == entries[:, :1]).all()
    lattices = [Lattice(channel.reshape(size, size, size)) for channel in entries.T[: 1 if is_gray else 3]]

    def gray(pixels: Array) -> Array:
        red, green, blue = (srgb.encoded_planes(pixels) - low) * ((size - 1) / (high - low))
        channels = [lattice(blue, green, red) for lattice in lattices]
        return channels[0] if is_gray else srgb.ordinary_gray(np.stack(channels, axis=-1))

    return gray
