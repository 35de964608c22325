"""An unstable figure: a fit on a smaller or a compressed copy gives its colors other grays."""

from functools import cache, partial

from tests.harm import copies, everyday, real, scales, series, text
from tests.harm.measure import Case, Measure


@cache
def cases():
    return [*series.cases()[::3], *text.cases()[::6], *scales.ordered_cases()[::9], *scales.rainbow_cases()[::5]]


@cache
def real_cases():
    return [Case(name, picture.copy) for name, picture in real.of_kinds("chart", "heat", "map").items()]


def judge(case, fit):
    moves = tuple(copies.move(case.picture, copy, fit) for copy in (copies.smaller, copies.jpeg))
    return moves, max(moves) <= 5


def share(values):
    moved = values > 5
    either = moved.any(axis=1).mean()
    return "{:.0%} (smaller {:.0%}, JPEG {:.0%})".format(either, *moved.mean(axis=0)), either <= 0.1


_unstable = partial(Measure, "10%", judge=judge, form="moves {:.1f} smaller, {:.1f} as JPEG", overall=share)
UNSTABLE, EVERYDAY_UNSTABLE, REAL_UNSTABLE = map(_unstable, (cases, everyday.cases, real_cases))
