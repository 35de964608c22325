"""The analysis finds what a drawn figure is known to hold, and a mirrored or cropped figure keeps its grays."""

from collections import Counter

import pytest

from tests.harm import copies, everyday, truth
from tests.harm.grays import auto


def test_the_analysis_agrees_with_the_truth():
    scores = truth.scores(sum(map(truth.counts, truth.cases(seed=1)), Counter()))
    assert min(scores[name] for name in ("series found", "text found", "colormap right")) >= 0.95, scores
    assert max(scores[name] for name in ("false series", "false text", "taken for a photo")) <= 0.04, scores
    assert scores["error in L*"] <= 1


@pytest.mark.parametrize("copy", [copies.mirrored, copies.cropped])
def test_a_mirrored_or_cropped_chart_keeps_its_grays(copy):
    moves = {case.name: copies.move(case.picture, copy, auto) for case in everyday.cases()[::2]}
    assert max(moves.values()) <= 3, moves
