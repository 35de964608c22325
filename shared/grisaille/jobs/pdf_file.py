"""A PDF as a kind of input."""

from __future__ import annotations

import getpass
import sys
from collections.abc import Iterator
from contextlib import closing
from typing import TYPE_CHECKING

from ..disk.formats import MOST_FRAMES
from ..files.document import FileError, optional
from ..finishing import Finish
from ..numerics.picture import Picture
from .output import Output, stream_to
from .source import Source

if TYPE_CHECKING:
    from ..pdf.document import PdfDocument
    from .converter import FrameConverter

_SAMPLED_PAGES, _SAMPLED_SIDE = 24, 1400
_typed: dict[Source, str] = {}  # passwords, so that none is asked for twice


def opened(source: Source) -> tuple[PdfDocument, list[int]]:
    """Returns the document, with the numbers of the pages that were asked for, from 0."""
    for module in ("pikepdf", "pypdfium2"):
        optional(module, "pikepdf pypdfium2", "a PDF")
    from ..pdf.document import PdfDocument
    from ..pdf.errors import WrongPassword

    content = source.path.read_bytes() if source.piped is None else source.piped
    try:
        document = PdfDocument(content, source.password or _typed.get(source, ""), source.most_pixels)
    except WrongPassword:
        if source.password or not (source.may_ask and sys.stdin and sys.stdin.isatty()):
            raise
        _typed[source] = getpass.getpass(f"\rThe password of {source}: ")
        document = PdfDocument(content, _typed[source], source.most_pixels)
    count = len(document.page_dictionaries)
    if count > MOST_FRAMES:
        document.close()
        raise FileError(f"it has {count} pages, and the limit is {MOST_FRAMES}: split it first")
    for first, last in source.pages:
        if max(first, last or 0) > count:
            document.close()
            raise FileError(f"it has {count} page{'s' * (count > 1)}, so there is no page {max(first, last or 0)}")
    wanted = {number for first, last in source.pages or [(1, None)] for number in range(first - 1, last or count)}
    return document, sorted(wanted)


class PdfFile:
    sampling_share = 0.2

    def __init__(self, source: Source) -> None:
        self._source = source

    def is_one_set(self, converter: FrameConverter) -> bool:
        """Auto fits each figure that needs it."""
        converter.method.require_mapping(converter.settings)
        return converter.method.id != "auto"

    def require_room_in(self, output: Output) -> None:
        if output.path is not None and output.path.suffix.lower() != ".pdf":
            raise FileError(f"a PDF is written as a PDF, not as {output.path.name}")

    def require_able_to(self, finish: Finish) -> None:
        if finish.levels:
            raise FileError(
                "levels would turn its text and drawings into pixels: leave that to the printer, "
                "or export the pages as pictures and convert those"
            )

    def samples(self) -> Iterator[Picture]:
        """Yields pages that have color, from the whole document."""
        document, numbers = opened(self._source)
        with closing(document):
            pages = document.survey(numbers)
            colored = [page for page in pages if page.objects or page.contents is None] or pages[:1]
            for page in colored[:: -(-len(colored) // _SAMPLED_PAGES)]:
                left, bottom, right, top = page.box
                yield Picture(document.renderer.picture(page, min(3, _SAMPLED_SIDE / max(right - left, top - bottom))))

    def rewrite(self, output: Output, converter: FrameConverter) -> None:
        document, numbers = opened(self._source)
        from ..pdf import conversion

        options = conversion.Options(converter.settings, converter.mapping, converter.finish, output.keeps_metadata)
        with closing(document), stream_to(output.path, output.force) as stream:
            result = conversion.convert(document, numbers, options)
            stream.write(result.content)
        if converter.finish.smooth:
            output.notify("smooth is for pictures, and is left out of a PDF")
        for notice in result.notices:
            output.notify(notice)
