"""From the words on the command line to input files, and from `-o` to a place for each."""

from __future__ import annotations

import argparse
import math
import os
import sys
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from ..disk import formats, paths
from ..files import reading, sniffing
from ..jobs.failures import FAILURES
from ..jobs.source import Source
from . import console

STANDARD = "-"
_READABLE = (*formats.IMAGE_FORMATS, *formats.READ_ONLY_IMAGES, *formats.VIDEOS, formats.PDF)


class Found(NamedTuple):
    sources: list[Source]
    others: list[Path]  # what a folder or a pattern holds beside pictures
    is_search: bool = False  # a folder or a pattern was given
    unreadable: Sequence[Path] = ()  # pictures there of kinds that Grisaille does not read, which have been named


def find(words: list[str], options: argparse.Namespace) -> Found:
    most_pixels, output = 1e6 * options.max_megapixels, Path(os.path.realpath(options.output or STANDARD))
    of_pdf = getattr(options, "pages", None) or (), getattr(options, "password", None) or ""
    if STANDARD in words:
        if len(words) > 1:
            raise ValueError("- stands for standard input, and cannot be one of several inputs")
        if sys.__stdin__ is None:
            raise ValueError("standard input is closed: name a file in place of -")
        return Found([Source(Path(STANDARD), Path("picture.png"), most_pixels, sys.stdin.buffer.read(), *of_pdf)], [])
    sources: dict[str, Source] = {}
    others, unreadable = list[Path](), dict[Path, str]()
    for word in words:
        is_inside = Path(os.path.realpath(word)) in output.parents
        is_recursive = getattr(options, "recursive", False)
        if not is_recursive and paths.has_in_subfolders(Path(word), sniffing.is_picture, output):
            console.complain(f"{word}: its subfolders are left out; --recursive takes them too")
        listing = paths.find(word, sniffing.is_picture, is_recursive)
        others += listing.others
        for path, name in listing.wanted:
            if is_inside and output in Path(os.path.realpath(path)).parents:  # earlier results are not inputs
                continue
            if paths.is_search(word) and (reason := sniffing.foreign_kind(path)):
                unreadable[path] = reason
            else:
                sources.setdefault(os.path.abspath(path), Source(path, name, most_pixels, None, *of_pdf))
    for path, reason in unreadable.items():
        console.complain(f"{path}: skipped, since {reason}")
    if unreadable and not sources:
        raise ValueError("none of these pictures can be read")
    return Found(list(sources.values()), list(dict.fromkeys(others)), any(map(paths.is_search, words)), [*unreadable])


def outputs(sources: list[Source], words: list[str], output: str, extension: str | None) -> list[Path | None]:
    """A path for each source, or None for standard output. Raises before any work if two would collide."""
    is_one = len(sources) == 1 and len(words) == 1 and not os.path.isdir(words[0])
    place = Path(output)
    looks_like_file = place.suffix.lower() in _READABLE and not output.endswith(("/", os.sep)) and not place.is_dir()
    if not is_one and (output == STANDARD or looks_like_file or place.is_file()):
        raise ValueError(f"several inputs need a folder for their results, not {output}")
    if output == STANDARD:
        return [None]
    if is_one and not place.is_dir() and not output.endswith(("/", os.sep)) and (place.suffix or place.is_file()):
        found = [place]
    else:
        found = paths.outputs_in(place, [(source.name, _extension(source, extension)) for source in sources])
    paths.refuse_collisions(zip((source.path for source in sources), found, strict=True))
    return list(found)


def written_suffix(path: Path) -> str:
    """Of a file's gray copy, if no format is asked for."""
    extension = _extension(Source(path, Path(path.name), math.inf), None)
    return f".{extension}" if extension else path.suffix


def _extension(source: Source, asked: str | None) -> str | None:
    """None keeps the source's own."""
    own = source.name.suffix.lower()
    if own == formats.PDF:
        return None
    if own in formats.VIDEOS:
        return (
            asked if asked and f".{asked}" in formats.VIDEO_FORMATS else None if own in formats.VIDEO_FORMATS else "mp4"
        )
    if asked and f".{asked}" in formats.WRITABLE_IMAGES:
        return asked
    if own in formats.READ_ONLY_PHOTOS:
        with suppress(*FAILURES):  # which the conversion will tell of
            return "jpg" if reading.read(source.path, source.most_pixels).fits_jpeg else "png"
    return None if own in formats.IMAGE_FORMATS else "png"
