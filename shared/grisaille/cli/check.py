"""`grisaille check`: what an ordinary gray print of each file loses."""

from __future__ import annotations

import argparse
import json
import sys
from contextlib import closing
from pathlib import Path
from typing import Any

import numpy as np
from PIL import Image

from ..disk import formats, paths
from ..disk.causes import cause
from ..files import writing
from ..files.document import FileError, Frame
from ..jobs import media, pdf_file
from ..jobs.failures import FAILURES
from ..jobs.output import require_free, stream_to
from ..jobs.source import Source
from ..methods import runner
from ..numerics.arrays import Array, with_depth
from ..numerics.picture import Picture
from ..numerics.resize import reduced, resized_bytes
from ..quality import lost_contrast
from ..quality.comparison import WORKING_BOX
from ..quality.lost_contrast import AmbiguousScale, UnreadableText
from ..quality.lost_edges import Merge
from . import check_report, console, sources

LOST, UNREADABLE = 1, 2
_ADVICE = "“grisaille convert” makes a gray copy that keeps the colors apart."
Examined = tuple[
    list[tuple[int | None, check_report.Finding]], list[Array]
]  # findings with their pages, and marked pages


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
            examine = _examine_pdf if source.is_pdf else _examine
            losses, marked = examine(source, options.min_gap or lost_contrast.LEAST_GRAY_STEP, bool(targets))
            finding["lost"] = bool(losses)
            for name, kind in (("merges", Merge), ("scales", AmbiguousScale), ("text", UnreadableText)):
                own = [(page, loss) for page, loss in losses if isinstance(loss, kind)]
                finding[name] = [
                    {**({"page": page} if page else {}), **check_report.described(loss)} for page, loss in own
                ]
            status = max(status, LOST * bool(losses))
            lines = [f"page {page}: " * bool(page) + check_report.sentence(loss) for page, loss in losses]
            for line in dict.fromkeys(lines) or ["nothing is lost in gray"]:
                print(f"{source}: {line}", file=report)
            if pages := sorted({page for page, _ in losses if page}):
                listed = f"page{'s' * (len(pages) > 1)} {', '.join(map(str, pages))}"
                print(f"{source}: a gray printer would lose something on {listed}. {_ADVICE}", file=report)
            if marked:
                _write(marked, targets[place], options.force, source)
        except FAILURES as error:
            finding["error"], status = cause(error, source), UNREADABLE
            console.complain(f"{source}: {finding['error']}")
        findings.append(finding)

    if json_file is not None:
        with stream_to(json_file) as stream:
            stream.write(json.dumps(findings, indent=2).encode() + b"\n")
    elif options.json:
        print(json.dumps(findings, indent=2))
    return status


def _examine(source: Source, least_step: float, with_picture: bool) -> Examined:
    """What is lost on every page, and the first page that loses anything, marked."""
    found: dict[str, check_report.Finding] = {}
    marked: list[Array] = []
    for page in media.of(source).samples():
        loss, gray = _loss(page, least_step)
        if with_picture and not found and (not marked or loss.findings):
            marked = [
                lost_contrast.marked(np.dstack([with_depth(gray, np.uint8)] * 3), loss.marks & bool(loss.findings))
            ]
        found.update({check_report.sentence(one): one for one in loss.findings})
    return [(None, one) for one in found.values()], marked


def _examine_pdf(source: Source, least_step: float, with_pictures: bool) -> Examined:
    """Every page that loses anything is marked, or else the first."""
    paper, numbers = pdf_file.opened(source)
    from ..pdf import findings

    with closing(paper):
        pages = dict(
            findings.by_page(
                paper, numbers, least_step, lambda pixels: _loss(Picture.of(pixels), least_step)[0].findings
            )
        )
        shown = (pages or {numbers[0]: []}) if with_pictures else {}
        marked = [findings.marked(paper, number, lost) for number, lost in shown.items()]
    return [(number + 1, one.finding) for number, lost in pages.items() for one in lost], marked


def _loss(page: Picture, least_step: float) -> tuple[lost_contrast.Loss, Array]:
    picture = page if page.weight is None else Picture(writing.on_white(page.pixels))  # as it would print
    gray = runner.ordinary().apply_to_pixels(picture.pixels)
    small = reduced(picture, WORKING_BOX)
    return lost_contrast.Finder(picture, small).find(resized_bytes(gray, small.shape), gray, least_step), gray


def _write(marked: list[Array], target: Path | None, force: bool, source: Source) -> None:
    require_free(target, force)
    kind = "PNG" if target is None else "PDF" if target.suffix.lower() == formats.PDF else writing.format_of(target)
    if len(marked) > 1 and kind not in ("PDF", "TIFF"):
        console.complain(f"{source}: only the first of {len(marked)} marked pages is written; a .pdf holds them all")
    with stream_to(target) as stream:
        if kind == "PDF":
            first, *rest = map(Image.fromarray, marked)
            Image.init()
            first.save(stream, kind, save_all=True, append_images=rest, resolution=108, quality=90)
        else:
            writing.write(stream, kind, [Frame(page) for page in marked[: None if kind == "TIFF" else 1]])
