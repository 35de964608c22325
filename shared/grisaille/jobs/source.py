"""An input file."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path

from ..disk import formats
from ..disk.pages import PageRanges
from ..files import reading, sniffing
from .failures import FAILURES


@dataclass(frozen=True)
class Source:
    path: Path
    name: Path  # in an output folder
    most_pixels: float
    piped: bytes | None = None
    pages: PageRanges = ()  # of a PDF
    password: str = ""
    may_ask: bool = True  # for a password, at a terminal

    @classmethod
    def at(cls, path: Path) -> Source:
        return cls(path, Path(path.name), 1e6 * formats.MOST_MEGAPIXELS)

    def __str__(self) -> str:
        return str(self.path) if self.piped is None else "standard input"

    @property
    def is_pdf(self) -> bool:
        """Some have other bytes before their signature."""
        start = sniffing.start_of(self.path) if self.piped is None else self.piped[: sniffing.START]
        return start.startswith(b"%PDF") or (self.path.suffix.lower() == ".pdf" and b"%PDF" in start)

    @property
    def is_readable_picture(self) -> bool:
        try:
            return bool(reading.read(self.path, self.most_pixels))
        except FAILURES:
            return False

    @property
    def is_video(self) -> bool:
        return self.piped is None and sniffing.is_video(self.path)
