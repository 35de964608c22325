"""A mapping as text, so that a gray layer keeps its look whatever happens to the artwork or to Grisaille.

It is the change from plain gray on a lattice of colors: a coarse one for all, and a fine one where that counts.
Where even that misses a common color, as a method with steps does, that color is listed with what it lacks.
"""

from __future__ import annotations

import base64
import zlib
from collections.abc import Sequence

import numpy as np

from ..color import srgb
from ..numerics.arrays import Array, with_depth
from ..numerics.bands import from_bands
from ..numerics.color_table import packed, unpacked
from ..numerics.lattice import Lattice
from ..numerics.picture import Picture
from ..numerics.segments import channel_range
from .mapping import GrayFunction, Mapping

_COARSE, _FINE = 33, 65  # nodes on each axis
_WHITE = 255 * 32  # the stored value of a change from black to white
_MOST_PIXELS, _MOST_LISTED = 1 << 20, 2048
_BENT, _MOST_BENT = 5 * 32, 2000  # a second difference that misses by about a level, and coarse nodes
_NEAR_GRAY = 4 / 255
_MOST_COMPARED = 3000


class StoredMapping:
    def __init__(self, text: str) -> None:
        """Raises ValueError if the text is not what `encode` gave."""
        size = 2 * (1 + _COARSE**3 + _FINE**3) + 6 * _MOST_LISTED
        try:
            data = zlib.decompressobj().decompress(base64.b64decode(text), size + 1)
        except (ValueError, zlib.error):
            data = b""
        if len(data) != size:
            raise ValueError("This layer's grays cannot be read: choose them afresh with Edit Gray Layer.")
        self._listed = np.frombuffer(data, "<i4", _MOST_LISTED)  # packed colors, rising
        ends = np.cumsum([_MOST_LISTED, 1, _COARSE**3])
        self._lacks, flags, steps, self._corrections = np.split(
            np.frombuffer(data, "<i2", offset=4 * _MOST_LISTED), ends
        )
        self._keeps_neutrals = bool(flags[0])
        self._values = _refined(steps.cumsum(dtype=np.int16)) + self._corrections
        self._lattice = Lattice(self._values.reshape((_FINE,) * 3) / _WHITE)

    def gray(self, pixels: Array) -> Array:
        """Returns the encoded gray of (n, 3) stored pixels."""
        planes = srgb.encoded_planes(pixels)
        change = self._lattice(*planes * (_FINE - 1))
        if self._keeps_neutrals:  # between two gray nodes, the colored ones around would leak in
            nearness = 1 - channel_range(planes.T) / _NEAR_GRAY
            near = np.flatnonzero(nearness > 0)
            change[near] -= nearness[near] * self._lattice(*[planes[1, near] * (_FINE - 1)] * 3)
        if self._lacks.any():
            keys = packed(with_depth(pixels, np.uint8))
            places = np.minimum(np.searchsorted(self._listed, keys), _MOST_LISTED - 1)
            change += (self._listed[places] == keys) * self._lacks[places] / np.float32(_WHITE)
        return srgb.ordinary_gray(pixels) + change

    def stands_for(self, mapping: Mapping) -> bool:
        """Whether this is what `encode` makes of the mapping, judged by some of its nodes."""
        coarse = np.arange(_FINE**3).reshape((_FINE,) * 3)[::2, ::2, ::2].ravel()
        nodes = np.hstack([one[:: len(one) // _MOST_COMPARED | 1] for one in (coarse, self._corrections.nonzero()[0])])
        return bool(np.abs(_changes(mapping.function, nodes, _FINE) - self._values[nodes]).max() <= 1)


def encode(mapping: Mapping, pictures: Sequence[Picture]) -> str:
    """Returns the text of a mapping that was fitted to these pictures."""
    coarse = _changes(mapping.function, np.arange(_COARSE**3), _COARSE)
    keys = _sample(pictures)
    nodes, corrections = _fine_nodes(keys, coarse), np.zeros(_FINE**3, "<i2")
    corrections[nodes] = _changes(mapping.function, nodes, _FINE) - _refined(coarse)[nodes]
    values = np.hstack([mapping.keeps_neutrals, np.diff(coarse, prepend=0), corrections]).astype("<i2")
    listed, lacks = np.full(_MOST_LISTED, 1 << 24, "<i4"), np.zeros(_MOST_LISTED, "<i2")
    text = _text(listed, lacks, values)
    distinct, counts = np.unique(keys.astype(np.uint32), return_counts=True)
    common = np.sort(distinct[np.argsort(-np.minimum(counts, 30000).astype(np.int16), kind="stable")[:_MOST_LISTED]])
    if len(common):
        colors = unpacked(common)
        missed = _WHITE * (np.clip(mapping.function(colors), 0, 1) - np.clip(StoredMapping(text).gray(colors), 0, 1))
        (wrong,) = np.nonzero(np.abs(missed) > _WHITE / 255 / 2)
        listed[: len(wrong)], lacks[: len(wrong)] = common[wrong], np.rint(missed[wrong])
    return _text(listed, lacks, values) if lacks.any() else text


def _text(*parts: Array) -> str:
    return base64.b64encode(zlib.compress(b"".join(part.tobytes() for part in parts), 4)).decode("ascii")


def _changes(function: GrayFunction, nodes: Array, size: int) -> Array:
    """Returns the stored values at these flat indices of a lattice."""

    def band(part: slice) -> Array:
        colors = np.column_stack(np.unravel_index(nodes[part], (size,) * 3)).astype(np.float32) / (size - 1)
        return np.rint(_WHITE * (np.clip(function(colors), -0.5, 1.5) - srgb.ordinary_gray(colors)))[:, None]

    return from_bands(band, (len(nodes), 1), np.int16, pixels=1 << 13).ravel() if len(nodes) else np.zeros(0, np.int16)


def _refined(coarse: Array) -> Array:
    """Returns the flat values of the fine lattice, by whole-number interpolation, which is the same everywhere."""
    values = coarse.reshape((_COARSE,) * 3).astype(np.int32)
    for axis in range(3):
        values = (values.take(np.arange(_FINE) // 2, axis) + values.take(np.arange(1, _FINE + 1) // 2, axis)) >> 1
    return values.ravel()


def _sample(pictures: Sequence[Picture]) -> Array:
    """Returns the packed 8-bit colors of some of the pixels that show."""
    found = []
    for picture in pictures:
        step = int((picture.size * len(pictures) / _MOST_PIXELS) ** 0.5) | 1
        keys = packed(with_depth(picture.pixels[::step, ::step], np.uint8))
        found.append(keys if picture.weight is None else keys[picture.weight[::step, ::step].ravel() > 0])
    return np.concatenate(found)


def _fine_nodes(keys: Array, coarse: Array) -> Array:
    """Returns the flat indices of the fine nodes around these packed colors, and where the coarse values bend most."""
    is_used = np.zeros((_FINE,) * 3, np.bool_)
    is_used.put((((keys >> 2) & 63) * _FINE + ((keys >> 10) & 63)) * _FINE + (keys >> 18), True)
    cube = np.pad(coarse.reshape((_COARSE,) * 3).astype(np.int32), 1, mode="reflect", reflect_type="odd")
    bends = sum(np.abs(np.roll(cube, 1, axis) + np.roll(cube, -1, axis) - 2 * cube) for axis in range(3))
    bends = np.asarray(bends)[1:-1, 1:-1, 1:-1]
    is_bent = np.zeros_like(is_used)
    is_bent[::2, ::2, ::2] = bends > max(_BENT, np.partition(bends, -_MOST_BENT, axis=None)[-_MOST_BENT])
    for axis in range(3):
        is_bent |= np.roll(is_bent, -1, axis)
    is_used |= is_bent
    for axis in range(3):
        is_used |= np.roll(is_used, 1, axis)
    return np.flatnonzero(is_used)
