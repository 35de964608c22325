"""Photoshop files, by the merged picture that they carry."""

from __future__ import annotations

import logging
import struct
from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

from ...color import srgb
from ...numerics.arrays import Array, full_scale, in_range, to_unit
from ..color import ColorTags
from ..document import FileError, Metadata
from . import common
from .stored import File, Opened, Stored, from_lab, straight

_BITMAP, _GRAY, _INDEXED, _RGB, _CMYK, _DUOTONE, _LAB = 0, 1, 2, 3, 4, 8, 9
_CHANNELS = {_BITMAP: 1, _GRAY: 1, _INDEXED: 1, _RGB: 3, _CMYK: 4, _DUOTONE: 1, _LAB: 3}
_RESOLUTION, _IPTC, _PROFILE, _CLEAR_INDEX, _VERSION, _EXIF, _XMP = 1005, 1028, 1039, 1047, 1057, 1058, 1060
_MERGED_TRANSPARENCY = (b"Mtrn", b"Mt16", b"Mt32")

logging.getLogger("psd_tools").setLevel(logging.CRITICAL)  # it remarks on every block that it does not know


def open_file(kind: str, file: File) -> Opened:
    channels, height, width, _, mode = struct.unpack_from(">HIIHH", file.start, 12)
    if mode == 7:
        raise FileError("it is a multichannel Photoshop file, which Grisaille cannot read: convert it to RGB first")
    if not _CHANNELS[mode] <= channels <= 56:
        raise ValueError(channels)
    notices = ["its inks are left out, and its grays are kept"] * (mode == _DUOTONE)
    return Opened([(width, height)], partial(_pages, file), notices=notices)


def _pages(file: File) -> Iterator[Stored]:
    from psd_tools.psd import PSD

    with file.open() as stream:
        document = PSD.read(stream)
    header, resources = document.header, {int(key): _bytes(one.data) for key, one in document.image_resources.items()}
    if resources.get(_VERSION, b"")[4:5] == b"\0":
        raise FileError("it has no merged picture: save it again in Photoshop, with “Maximize Compatibility”")
    mode, planes = int(header.color_mode), document.image_data.get_data(header)
    count = _CHANNELS[mode]
    colors = np.dstack([_plane(data, header) for data in planes[:count]])
    alpha = _plane(planes[count], header) if len(planes) > count and _has_transparency(document) else None
    profile = resources.get(_PROFILE)
    if mode == _INDEXED:
        if _CLEAR_INDEX in resources:
            alpha = np.uint8(255) * (colors[..., 0] != int.from_bytes(resources[_CLEAR_INDEX], "big"))
        colors = np.frombuffer(document.color_mode_data.value, np.uint8)[:768].reshape(3, 256).T[colors[..., 0]]
    elif mode == _LAB:
        unit = to_unit(colors)
        colors, profile = from_lab(100 * unit[..., 0], 255 * unit[..., 1:] - 128, colors.dtype), None
    if alpha is not None and mode != _INDEXED:  # Photoshop shows the merged picture on white
        colors = straight(colors, alpha, ground=1)
    if mode == _CMYK:
        colors = full_scale(colors.dtype) - colors
    if header.depth == 32 and not profile:  # it is linear light, which a profile would say
        colors = srgb.encode(in_range(colors))
    dpi = np.frombuffer(resources[_RESOLUTION], ">u4")[::2] / 65536 if _RESOLUTION in resources else None
    metadata = Metadata(common.exif_from(resources.get(_EXIF)), resources.get(_XMP), resources.get(_IPTC))
    yield Stored(colors, alpha, ColorTags(profile=profile), metadata, dpi, is_upright=True)


def _bytes(resource: Any) -> bytes:
    return resource if isinstance(resource, bytes) else resource.tobytes()


def _plane(data: bytes, header: Any) -> Array:
    if header.depth == 1:  # in which 1 is black
        bits = np.unpackbits(np.frombuffer(data, np.uint8).reshape(header.height, -1), axis=1)
        return np.uint8(255) * (1 - bits[:, : header.width])
    dtype = np.dtype({8: "u1", 16: ">u2", 32: ">f4"}[header.depth])
    return np.frombuffer(data, dtype).reshape(header.height, header.width).astype(dtype.newbyteorder("="))


def _has_transparency(document: Any) -> bool:
    """Any other extra channel is a saved selection."""
    layers = document.layer_and_mask_information
    blocks = {getattr(key, "value", key): one.data for key, one in (layers.tagged_blocks or {}).items()}
    lists = [layers.layer_info, blocks.get(b"Lr16"), blocks.get(b"Lr32")]
    return any(key in blocks for key in _MERGED_TRANSPARENCY) or any(
        getattr(one, "layer_count", 0) < 0 for one in lists
    )
