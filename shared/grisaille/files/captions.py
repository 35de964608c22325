"""XMP and IPTC: captions, keywords, rights and ratings are kept, and what described the old pixels is not."""

from __future__ import annotations

import codecs
import struct
from collections.abc import Iterator
from typing import Any

from .document import Metadata

_RDF, _DC = "http://www.w3.org/1999/02/22-rdf-syntax-ns#", "http://purl.org/dc/elements/1.1/"
_EMPTY = f'<x:xmpmeta xmlns:x="adobe:ns:meta/"><rdf:RDF xmlns:rdf="{_RDF}"/></x:xmpmeta>'.encode()
_OUTDATED = {
    "http://ns.adobe.com/tiff/1.0/": (
        "Orientation", "ImageWidth", "ImageLength", "BitsPerSample", "Compression", "PhotometricInterpretation",
        "SamplesPerPixel", "PlanarConfiguration", "YCbCr", "TransferFunction", "WhitePoint", "PrimaryChromaticities",
        "ReferenceBlackWhite", "NativeDigest",
    ),
    "http://ns.adobe.com/exif/1.0/": ("PixelXDimension", "PixelYDimension", "ColorSpace", "Gamma", "NativeDigest"),
    "http://ns.adobe.com/photoshop/1.0/": ("ColorMode", "ICCProfile", "LegacyIPTCDigest", "TextLayers"),
    "http://ns.adobe.com/xap/1.0/": ("Thumbnails",),
    "http://ns.adobe.com/xmp/note/": ("HasExtendedXMP",),
    _DC: ("format",),
    # Gain maps, depth maps and motion clips are not carried over, and a raw developer would apply its settings twice.
    **dict.fromkeys(
        (
            "http://ns.adobe.com/hdr-gain-map/1.0/", "http://ns.apple.com/HDRGainMap/1.0/",
            "http://ns.adobe.com/camera-raw-settings/1.0/",
            *(f"http://ns.google.com/photos/1.0/{name}/" for name in ("container", "camera", "depthmap", "image")),
        ),
        ("",),
    ),
}  # fmt: skip
_REGIONS = ("http://www.metadataworkinggroup.com/schemas/regions/", "http://ns.microsoft.com/photo/1.2/")
_IPTC_NAMES = {5: "title", 25: "subject", 80: "creator", 116: "rights", 120: "description"}
_CONTAINERS = {"subject": "Bag", "creator": "Seq"}


def decoded(data: bytes) -> str:
    """Returns a caption that names no encoding: UTF-8 if it can be, and else Windows-1252."""
    try:
        text = data.decode("utf-16" if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)) else "utf-8-sig")
    except UnicodeDecodeError:
        text = data.decode("cp1252", errors="replace")
    return text.replace("\r\n", "\n").replace("\r", "\n").strip("\0 ")


def still_true(xmp: bytes, is_turned: bool) -> bytes | None:
    """Returns the XMP without what is outdated, or None if it cannot be read. A turn outdates the places of faces."""
    document = _parsed(xmp)
    if document is None:
        return None
    outdated = {**_OUTDATED, **dict.fromkeys(_REGIONS if is_turned else (), ("",))}
    for description in document.getElementsByTagNameNS(_RDF, "Description"):
        for node in (*description.attributes.values(), *description.childNodes):
            if (node.localName or "").startswith(outdated.get(node.namespaceURI, ())):
                (description.removeChild if node.nodeType == node.ELEMENT_NODE else description.removeAttributeNode)(
                    node
                )
    return _packet(document)


def as_xmp(metadata: Metadata, with_iptc: bool) -> bytes | None:
    """The XMP, with those of the texts, and of IPTC's fields, that it lacks."""
    values: dict[str, list[str]] = {}
    for number, text in _iptc_fields(metadata.iptc or b"") if with_iptc else ():
        if number in _IPTC_NAMES:
            values.setdefault(_IPTC_NAMES[number], []).append(text)
    for name, text in metadata.texts.items():
        values.setdefault(name, [text])
    if comment := decoded(metadata.comment):
        values.setdefault("description", [comment])
    document = _parsed(metadata.xmp or _EMPTY) if values else None
    if document is None:
        return metadata.xmp
    description = document.createElementNS(_RDF, "rdf:Description")
    for name, value in (("xmlns:rdf", _RDF), ("xmlns:dc", _DC), ("rdf:about", "")):
        description.setAttribute(name, value)
    for name, texts in values.items():
        if not document.getElementsByTagNameNS(_DC, name):
            items = description.appendChild(document.createElement(f"dc:{name}"))
            items = items.appendChild(document.createElement(f"rdf:{_CONTAINERS.get(name, 'Alt')}"))
            for text in texts:
                item = items.appendChild(document.createElement("rdf:li"))
                item.appendChild(document.createTextNode("".join(c for c in text if c >= " " or c in "\n\t")))
                if name not in _CONTAINERS:
                    item.setAttribute("xml:lang", "x-default")
    if description.childNodes:
        document.getElementsByTagNameNS(_RDF, "RDF")[0].appendChild(description)
    return _packet(document)


def _parsed(xmp: bytes) -> Any:
    from xml.dom import minidom
    from xml.parsers.expat import ExpatError

    try:
        # XMP has no document type, and entities can swell without end.
        document = None if b"<!DOCTYPE" in xmp.replace(b"\0", b"") else minidom.parseString(xmp.rstrip(b"\0 \n"))
        return document if document and document.getElementsByTagNameNS(_RDF, "RDF") else None
    except (ExpatError, ValueError, LookupError, RecursionError):
        return None


def _packet(document: Any) -> bytes:
    start = '<?xpacket begin="\ufeff" id="W5M0MpCehiHzreSzNTczkc9d"?>'
    return f'{start}{document.documentElement.toxml()}<?xpacket end="w"?>'.encode(errors="replace")


def _iptc_fields(data: bytes) -> Iterator[tuple[int, str]]:
    """Those of the record that describes the picture."""
    while len(data) >= 5 and data[0] == 0x1C:
        record, number, size = struct.unpack_from(">BBH", data, 1)
        value, data = data[5 : 5 + size], data[5 + size :]
        if record == 2:
            yield number, decoded(value)
