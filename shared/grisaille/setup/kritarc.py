"""Switching the plug-in on in Krita's settings file. It is edited as bytes, so that nothing else in it changes."""

from __future__ import annotations

import re
from pathlib import Path

_KEY = b"enable_grisaille_krita"
_SECTION = re.compile(rb"^\[python\][ \t]*(?:\r?\n|\Z)((?:(?!\[).*\n?)*)", re.MULTILINE)
_LINE = re.compile(rb"^" + _KEY + rb"[ \t]*=[ \t]*(\w*).*(?:\n|\Z)", re.MULTILINE)


def read(path: Path) -> bytes:
    return path.read_bytes() if path.is_file() else b""


def resource_folder(path: Path, home: Path) -> Path | None:
    """Where the user has moved Krita's resources, if anywhere."""
    ungrouped = re.split(rb"^\[", read(path), maxsplit=1, flags=re.MULTILINE)[0]
    found = re.search(rb"^ResourceDirectory(?:\[\$e\])?=(.*\S)", ungrouped, re.MULTILINE)
    if not found:
        return None
    folder = Path(found[1].decode(errors="replace").replace("\\\\", "\\").replace("$HOME", str(home)))
    return folder if folder.is_absolute() else None


def is_enabled(content: bytes) -> bool:
    line = _own_line(content)
    return line is not None and line[1].lower() == b"true"


def enabled(content: bytes) -> tuple[bytes, bytes, bytes]:
    """The new content, the bytes that were put in, and those they replaced."""
    newline = b"\r\n" if b"\r\n" in content else b"\n"
    entry = _KEY + b"=true" + newline
    section, line = _SECTION.search(content), _own_line(content)
    if line is not None:
        start, end = line.span()
    elif section is not None:
        start = end = section.start(1)
    else:
        start = end = len(content)
        entry = newline * bool(content) + b"[python]" + newline + entry
    if start and content[start - 1 : start] != b"\n":
        entry = newline + entry
    return content[:start] + entry + content[end:], entry, content[start:end]


def restored(content: bytes, inserted: bytes, replaced: bytes) -> bytes:
    """Undoes `enabled`, also after Krita has rewritten the file."""
    before, found, after = content.partition(inserted)
    has_new_neighbors = inserted.count(b"\n") > 1 and after.strip() and not after.lstrip().startswith(b"[")
    if found and not has_new_neighbors:
        return before + replaced + after
    line = _own_line(content)
    return content if line is None else content[: line.start()] + replaced + content[line.end() :]


def _own_line(content: bytes) -> re.Match[bytes] | None:
    lines = (_LINE.search(content, *section.span(1)) for section in _SECTION.finditer(content))
    return next(filter(None, lines), None)
