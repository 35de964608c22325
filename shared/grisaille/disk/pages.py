"""Ranges of pages, as people write them."""

from __future__ import annotations

import re
from typing import Optional, Tuple

PageRanges = Tuple[Tuple[int, Optional[int]], ...]  # the first and the last of each, from 1; None is the end


def page_ranges(text: str) -> PageRanges:
    ranges = []
    for part in text.split(","):
        match = re.fullmatch(r" *([1-9]\d*) *(?:(-) *(\d*) *)?", part)
        if match is None or int(match[3] or match[1]) < int(match[1]):
            raise ValueError(f"pages are counted from 1, and written like 2,5-7,10-, not {text!r}")
        ranges.append((int(match[1]), int(match[3]) if match[3] else None if match[2] else int(match[1])))
    return tuple(ranges)
