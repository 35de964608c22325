"""`grisaille compare` and `grisaille demo`."""

from __future__ import annotations

import argparse
import sys
from pathlib import Path

from ..disk.causes import cause
from ..files import writing
from ..files.document import Frame
from ..jobs import media
from ..jobs.failures import FAILURES
from ..jobs.output import require_free, stream_to
from ..methods.runner import Converter
from ..numerics.picture import Picture
from ..quality import comparison
from ..setup import sample
from . import console, reporting, sources


def run(options: argparse.Namespace) -> int:
    found = sources.find([options.input], options).sources
    if len(found) != 1:
        raise ValueError(f"compare takes one picture, and {options.input} means {len(found)}")
    (source,) = found
    output = options.output or f"{source.name.stem}-compare.png"
    (target,) = sources.outputs(found, [str(source.path)], output, "png")
    try:
        require_free(target, options.force)
        _write_sheet(next(media.of(source).samples()), target, options.force)
    except Exception as error:
        return reporting.report(error, source)
    return 0


def demo(options: argparse.Namespace) -> int:
    target = Path(options.output or "grisaille-demo.png")
    try:
        require_free(target, force=options.output is None)
        _write_sheet(Picture(sample.draw()), target, force=options.output is None)
    except FAILURES as error:
        console.complain(cause(error).partition(": add --force")[0])
        return 1
    return 0


def _write_sheet(picture: Picture, target: Path | None, force: bool) -> None:
    kind = writing.format_of(target) if target else "PNG"
    tiles = list(comparison.tiles(Converter(picture), comparison.SHEET_TILE))
    with stream_to(target, force) as stream:
        writing.write(stream, kind, [Frame(comparison.sheet(tiles))])
    report = sys.stdout if target else sys.stderr
    for tile in tiles[1:]:
        print(f"{tile.label:<22}{tile.caption:>19}", file=report)
    if target:
        console.say(f"Wrote {target.absolute()}")
