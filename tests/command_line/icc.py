"""ICC profiles made from published primaries, with the arithmetic to store sRGB colors in them."""

import struct

import numpy as np

from tests.engine import literal

D50 = np.array([0.9642, 1, 0.8249])
_BRADFORD = np.array([[0.8951, 0.2664, -0.1614], [-0.7502, 1.7135, 0.0367], [0.0389, -0.0685, 1.0296]])
TO_D50 = np.linalg.inv(_BRADFORD) @ np.diag(_BRADFORD @ D50 / (_BRADFORD @ literal.WHITE)) @ _BRADFORD
PRIMARIES = {"adobe": [(0.64, 0.33), (0.21, 0.71), (0.15, 0.06)], "p3": [(0.68, 0.32), (0.265, 0.69), (0.15, 0.06)]}
GAMMA = 563 / 256


def _fixed(values):
    return b"".join(struct.pack(">i", round(value * 65536)) for value in values)


def _profile(kind, space, tags, connection=b"XYZ "):
    tags = {b"wtpt": b"XYZ \0\0\0\0" + _fixed(D50), **tags}
    table, data, start = struct.pack(">I", len(tags)), b"", 132 + 12 * len(tags)
    for name, content in tags.items():
        table += name + struct.pack(">II", start + len(data), len(content))
        data += content + bytes(-len(content) % 4)
    header = struct.pack(">I4x4s4s4s4s12x4s", start + len(data), b"\2\x10\0\0", kind, space, connection, b"acsp")
    return (header.ljust(68, b"\0") + _fixed(D50)).ljust(128, b"\0") + table + data


def _curve(gamma):
    return b"curv\0\0\0\0" + struct.pack(">IH", 1, round(256 * gamma))


def in_wide_gamut(srgb, name):
    """The profile, and the sRGB colors as values in it."""
    columns = np.array([(x / y, 1, (1 - x - y) / y) for x, y in PRIMARIES[name]]).T
    matrix = columns * np.linalg.solve(columns, literal.WHITE)
    tags = {letter + b"TRC": _curve(GAMMA) for letter in (b"r", b"g", b"b")}
    for letter, column in zip((b"r", b"g", b"b"), (TO_D50 @ matrix).T):
        tags[letter + b"XYZ"] = b"XYZ \0\0\0\0" + _fixed(column)
    return _profile(b"mntr", b"RGB ", tags), np.clip(literal.xyz(srgb) @ np.linalg.inv(matrix).T, 0, 1) ** (1 / GAMMA)


def in_gamma_18_gray(srgb_gray):
    return _profile(b"mntr", b"GRAY", {b"kTRC": _curve(461 / 256)}), literal.decode(srgb_gray) ** (256 / 461)


def linear_gray():
    return _profile(b"mntr", b"GRAY", {b"kTRC": _curve(1)})


def in_cmyk(srgb):
    """For a press whose inks each take away one sRGB primary, with a dot gain of 15% in the midtones."""
    corners = np.indices((2, 2, 2, 2)).reshape(4, -1).T
    xyz = ((1 - corners[:, :3]) * (1 - corners[:, 3:])) @ (TO_D50 @ literal.MATRIX).T
    ramps = struct.pack(">HH", 0, 65535)
    dots = np.linspace(0, 1, 256)
    printed = dots + 0.6 * dots * (1 - dots)
    dot_gain = np.round(65535 * (1 - literal.decode(1 - printed))).astype(">u2").tobytes()
    table = b"mft2\0\0\0\0" + bytes([4, 3, 2, 0]) + _fixed(np.eye(3).ravel()) + struct.pack(">HH", 256, 2)
    table += 4 * dot_gain + np.round(xyz * 32768).astype(">u2").tobytes() + 3 * ramps
    inks = np.dstack([np.interp(1 - srgb, printed, dots), np.zeros(srgb.shape[:2])])
    return _profile(b"prtr", b"CMYK", {b"A2B0": table, b"A2B1": table}), inks
