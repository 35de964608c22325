"""What `grisaille check` found, in words and for JSON."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from typing import Any, NamedTuple

from ..catalog.parameters import Color, hex_color
from ..color.names import name_of, named
from ..quality.legend_check import Confusion
from ..quality.lost_contrast import AmbiguousScale, UnreadableText
from ..quality.lost_edges import Merge

Finding = Merge | AmbiguousScale | UnreadableText

LINES_PER_FIGURE = 2  # of a PDF
_ADVICE = "“grisaille convert” makes a gray copy that keeps the colors apart."
_KINDS = {"merges": Merge, "scales": AmbiguousScale, "text": UnreadableText}


class Located(NamedTuple):
    finding: Finding
    page: int | None = None  # of a PDF, from 1
    figure: int = 0  # on that page


def summary(losses: list[Located]) -> dict[str, Any]:
    """Returns every finding, for JSON."""
    found: dict[str, Any] = {"lost": bool(losses)}
    for name, kind in _KINDS.items():
        own = (one for one in losses if isinstance(one.finding, kind))
        found[name] = [{**({"page": one.page} if one.page else {}), **_described(one.finding)} for one in own]
    return found


def lines(losses: list[Located]) -> Iterator[str]:
    """Yields the findings in words. A PDF gets a few lines for each figure, worst first, and a verdict."""
    pages = sorted({one.page for one in losses if one.page})
    if not pages:
        yield from [sentence(one.finding) for one in losses] or ["nothing is lost in gray"]
        return
    figures: dict[tuple[int, int], dict[str, None]] = defaultdict(dict)
    for one in sorted(losses, key=lambda one: -_severity(one.finding)):
        figures[one.page or 0, one.figure][sentence(one.finding)] = None
    repeats: dict[tuple[str, ...], set[int]] = defaultdict(set)
    for (page, _), sentences in figures.items():
        repeats[tuple(sentences)].add(page)
    for all_told, own in repeats.items():
        (first, *others), told = sorted(own), list(all_told[:LINES_PER_FIGURE])
        if more := len(all_told) - len(told):
            told[-1] += f"; {more} more in this figure"
        if others:
            told[-1] += f"; the same on {_pages(others)}"
        yield from (f"page {first}: {line}" for line in told)
    yield f"a gray printer would lose something on {_pages(pages)}. {_ADVICE}"


def of_legends(confused: list[tuple[int | None, Confusion]]) -> tuple[list[str], list[dict[str, Any]]]:
    """Returns a line for each page's closest pair, and every pair for JSON."""
    pages: dict[int | None, list[Confusion]] = defaultdict(list)
    for page, one in confused:
        pages[page].append(one)
    told = []
    for page, own in pages.items():
        worst, more = min(own, key=lambda one: one.gray_step), len(own) - 1
        told.append(
            f"{f'page {page}: ' if page else ''}{named(worst.first)} and {named(worst.second)}"
            f" are too close in gray to match to a legend{f' ({more + 1} such pairs)' if more else ''}: "
            "convert the color original with --patterns needed"
        )
    return told, [
        {
            **({"page": page} if page else {}),
            "colors": list(map(hex_color, one[:2])),
            "gray_difference": round(one.gray_step, 1),
        }
        for page, one in confused
    ]


def sentence(finding: Finding) -> str:
    first, second = map(named, _colors(finding))
    if isinstance(finding, Merge):
        return f"{first} and {second} merge: their grays are {finding.gray_step:.1f} L* apart"
    if isinstance(finding, UnreadableText):
        return f"{first} text on {second} is unreadable: its contrast is {finding.contrast:.1f} to 1"
    cause = "its two halves get the same grays" if finding.is_diverging else "different values get the same gray"
    return f"the color scale from {first} to {second} is ambiguous: {cause}"


def _described(finding: Finding) -> dict[str, Any]:
    both = {"colors": list(map(hex_color, _colors(finding))), "names": list(map(name_of, _colors(finding)))}
    if isinstance(finding, Merge):
        return {
            **both,
            "color_difference": round(finding.color_step, 1),
            "gray_difference": round(finding.gray_step, 1),
        }
    if isinstance(finding, UnreadableText):
        return {**both, "contrast": round(finding.contrast, 2)}
    return {**both, "diverging": finding.is_diverging}


def _severity(finding: Finding) -> float:
    """Ranks a scale that misstates its data first, then unreadable text, then clear colors with no gap."""
    if isinstance(finding, Merge):
        return finding.color_step / (finding.gray_step + 1)
    return 1000 - finding.contrast if isinstance(finding, UnreadableText) else 1000


def _pages(numbers: list[int]) -> str:
    return f"{'page' if len(numbers) == 1 else 'pages'} {', '.join(map(str, numbers))}"


def _colors(finding: Finding) -> tuple[Color, Color]:
    if isinstance(finding, Merge):
        return finding.first, finding.second
    return (finding.text, finding.ground) if isinstance(finding, UnreadableText) else (finding.lowest, finding.highest)
