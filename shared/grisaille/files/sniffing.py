"""Tells what a file is by how it begins, and what to do with one that cannot be read. Standard library only."""

from __future__ import annotations

import re
from pathlib import Path

from ..disk import formats

START = 512  # bytes are enough

SIGNATURES = {
    "raw": rb"II(RO|RS|U\x00|\x1a\x00\x00\x00HEAP|\*\x00....CR)|MMOR|FUJIFILM|FOVb|\x00MRM|....ftypcrx ",
    "PNG": rb"\x89PNG",
    "JPEG": rb"\xff\xd8\xff",
    "TIFF": rb"II[*+]\x00|MM\x00[*+]",
    "WEBP": rb"RIFF....WEBP",
    "AVIF": rb"....ftyp(avi[fs]|m[is]f1....(....){0,6}?avi[fs])",
    "HEIC": rb"....ftyp(he[iv][cxms]|m[is]f1)",
    "GIF": rb"GIF8[79]a",
    "BMP": rb"BM.{12}[\x0c\x10\x28\x34\x38\x40\x6c\x7c]\x00\x00\x00",
    "JXL": rb"\xff\x0a|\x00\x00\x00\x0cJXL ",
    "JPEG2000": rb"\xff\x4f\xff\x51|\x00\x00\x00\x0cjP  ",
    "PSD": rb"8BPS",
    "PPM": rb"P[1-6]\s+[#\d]",
    "QOI": rb"qoif",
    "ICO": rb"\x00\x00\x01\x00[^\x00]\x00...\x00[\x00\x01]\x00",
    "KRA": rb"PK\x03\x04.{26}mimetype.{0,64}?(application/x-krita|application/x-kra|image/openraster)",
}
_OTHERS = {
    rb"%!PS|\xc5\xd0\xd3\xc6": ".eps", rb"gimp xcf": ".xcf", rb"\s*(<\?xml.*)?<svg": ".svg",
    rb"v/1\x01": ".exr", rb"#\?RADIANCE": ".hdr", rb"P7\s": ".pam", rb"P[Ff]\s+\d": ".pfm", rb"DDS ": ".dds",
}  # fmt: skip
_LABELS = {"WEBP": "WebP", "JXL": "JPEG XL", "JPEG2000": "JPEG 2000", "KRA": "Krita or OpenRaster"}
_ADVICE = dict.fromkeys(
    (".svg", ".svgz", ".eps", ".ps", ".ai", ".emf", ".wmf", ".cdr"), "export it as PDF, which keeps its vectors"
) | {".xcf": "use “Convert a Folder to Gray” in GIMP", ".cbz": "unpack it first", ".cbr": "unpack it first"}


def start_of(path: Path) -> bytes:
    with open(path, "rb") as stream:
        return stream.read(START)


def kind_of(start: bytes, suffix: str = "") -> str | None:
    """A TGA has no signature, and some raw files have a TIFF's."""
    kind = next((kind for kind, signature in SIGNATURES.items() if re.match(signature, start, re.DOTALL)), None)
    if suffix in formats.RAW and kind in (None, "TIFF"):
        return "raw"
    if suffix in (".kra", ".ora") and start.startswith(b"PK"):
        return "KRA"
    return "TGA" if suffix == ".tga" and kind in (None, "ICO") else kind


def label(kind: str) -> str:
    return _LABELS.get(kind, kind)


def is_video(path: Path) -> bool:
    """A file that ends in .ts may be a program's source."""
    suffix = path.suffix.lower()
    if suffix not in formats.VIDEOS:
        return False
    start = start_of(path)
    return kind_of(start) is None and (suffix != ".ts" or start[:1] == start[188:189] == b"G")


def is_picture(path: Path) -> bool:
    """Or a video, whether or not it can be read. Anything else in a folder is a note or a sidecar."""
    suffix = path.suffix.lower()
    if suffix in (*formats.IMAGE_FORMATS, *formats.READ_ONLY_IMAGES, *formats.RAW, *formats.UNREADABLE, formats.PDF):
        return True
    if suffix in (".thm", ".lrv") or suffix.endswith("~"):  # a camera's own previews, and an editor's backups
        return False
    try:
        return is_video(path) or kind_of(start_of(path)) is not None
    except OSError:
        return suffix in formats.VIDEOS


def foreign_kind(path: Path) -> str:
    """Returns why a file is not read, if its extension and its content agree that it is of a kind that none is."""
    suffix = path.suffix.lower()
    try:
        start = start_of(path) if suffix in (*formats.RAW, *formats.UNREADABLE) else None
    except OSError:
        return ""
    if start is None or kind_of(start, suffix) not in (None, "raw") or (suffix == ".ai" and start.startswith(b"%PDF")):
        return ""
    return formats.RAW_REFUSAL if suffix in formats.RAW else refusal(start, suffix)


def refusal(start: bytes, suffix: str) -> str:
    """For a file that is of no kind that is read."""
    found = next((suffix for signature, suffix in _OTHERS.items() if re.match(signature, start, re.DOTALL)), suffix)
    if found in formats.UNREADABLE:
        advice = _ADVICE.get(found, "export it as PNG first")
        return f"it is {formats.UNREADABLE[found]}, which Grisaille cannot read: {advice}"
    advice = ": unpack an archive, or export a document as PNG, first" * start.startswith((b"PK\3\4", b"Rar!"))
    return f"it is not an image of a kind that Grisaille reads{advice}"
