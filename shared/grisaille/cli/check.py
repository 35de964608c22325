"""`grisaille check`: what an ordinary gray print of each file loses."""

from __future__ import annotations

import argparse
import json
import sys
from pathlib import Path
from typing import Any

from PIL import Image

from ..disk import formats, paths
from ..files import writing
from ..files.document import FileError, Frame
from ..jobs import check_report
from ..jobs.check import check, check_legends
from ..jobs.failures import described
from ..jobs.output import require_free, stream_to
from ..jobs.source import Source
from ..numerics.arrays import Array
from . import console, sources

LOST, UNREADABLE = 1, 2


def run(options: argparse.Namespace) -> int:
    inputs = sources.find(options.inputs, options).sources
    targets = sources.outputs(inputs, options.inputs, options.output, "png") if options.output else []
    json_file = Path(options.json) if options.json not in (None, sources.STANDARD) else None
    if json_file is not None:
        if json_file.suffix.lower() != ".json":
            raise ValueError(f"--json writes a file ending in .json, not {json_file}; put the pictures before the flag")
        for source in inputs:
            paths.refuse_collisions([(source.path, json_file)])
    if options.json == options.output == sources.STANDARD:
        raise ValueError("the JSON and the marked picture cannot both go to standard output")
    report = sys.stderr if sources.STANDARD in (options.json, options.output) else sys.stdout

    findings, status = [], 0
    try:
        require_free(json_file, options.force)
    except FileError as error:
        raise ValueError(error) from None
    for place, source in enumerate(inputs):
        finding: dict[str, Any] = {"file": str(source)}
        try:
            losses, marked = check(source, options.min_gap, bool(targets))
            finding |= check_report.summary(losses)
            status = max(status, LOST * bool(losses))
            lines = list(check_report.lines(losses))
            if options.legend:
                told, finding["legend"] = check_report.of_legends(check_legends(source))
                lines, status = (lines if losses or not told else []) + told, max(status, LOST * bool(told))
            for line in lines:
                console.say(f"{source}: {line}", report)
            if marked:
                _write(marked, targets[place], options.force, source)
        except BrokenPipeError:
            raise
        except Exception as error:
            finding["error"], status = described(error, source).text, UNREADABLE
            console.complain(f"{source}: {finding['error']}")
        findings.append(finding)

    if json_file is not None:
        with stream_to(json_file, options.force) as stream:
            stream.write(json.dumps(findings, indent=2).encode() + b"\n")
    elif options.json:
        print(json.dumps(findings, indent=2))
    return status


def _write(marked: list[Array], target: Path | None, force: bool, source: Source) -> None:
    require_free(target, force)
    kind = "PNG" if target is None else "PDF" if target.suffix.lower() == formats.PDF else writing.format_of(target)
    if len(marked) > 1 and kind not in ("PDF", "TIFF"):
        console.complain(f"{source}: only the first of {len(marked)} marked pages is written; a .pdf holds them all")
    with stream_to(target, force) as stream:
        if kind == "PDF":
            first, *rest = map(Image.fromarray, marked)
            Image.init()
            first.save(stream, kind, save_all=True, append_images=rest, resolution=108, quality=90)
        else:
            writing.write(stream, kind, [Frame(page) for page in marked[: None if kind == "TIFF" else 1]])
