"""Regimes that guide a fit, are saved with it, and show themselves in a notebook."""

import numpy as np
import pytest

import tvgl
from tvgl.analysis.regimes import find
from tvgl.data.examples.machine import MODES, machine_modes


@pytest.fixture(scope="module")
def mill():
    return tvgl.fit(tvgl.example("machine"), model="auto", refine=True, workers=1)


def test_all_visits_of_a_mode_have_the_same_edges_and_miss_none(mill):
    modes, bounds, seen = machine_modes(), mill.slices.bounds, {mode: set() for mode in MODES}
    for t, precision in enumerate(mill.precision):
        if len(own := set(modes[bounds[t] : bounds[t + 1]])) == 1:
            seen[own.pop()].add(frozenset(map(frozenset, np.argwhere(np.triu(precision, 1)))))
    false = 0
    for mode, (edges,) in seen.items():
        ties = {frozenset(tie[:2]) for tie in MODES[mode][1]}
        assert ties <= edges
        false += len(edges - ties)
    assert false <= 2  # of 52 pairs without a tie


def test_every_confirmed_rewiring_is_a_shift_however_near_the_next(mill):
    assert set(mill.evidence.starts[1:]) <= set(mill.shifts()["slice"])


@pytest.mark.parametrize("example", ["stocks", "global-shift"])
def test_rare_changes_and_markets_are_guided_by_their_events(example):
    result = tvgl.fit(tvgl.example(example), model="auto", refine=True, workers=1)
    assert result.evidence.regimes is None


def test_a_saved_analysis_holds_its_regimes(mill, tmp_path, monkeypatch):
    found = {count: mill.regimes(count, workers=1) for count in ("auto", 3)}
    mill.save(tmp_path / "mill.tvgl")
    monkeypatch.delattr(find, "label_rows")
    again = tvgl.load(tmp_path / "mill.tvgl")
    assert again.evidence.regimes.equals(mill.evidence.regimes)
    for count, regimes in found.items():
        assert again.regimes(count).labels.equals(regimes.labels)
        assert again.regimes(count).summary.equals(regimes.summary)


def test_a_notebook_shows_each_regime_with_its_edges(mill):
    regimes = mill.regimes()
    rows = regimes._repr_html_().split("<tr>")[1:]
    assert [row.count("<path") for row in rows] == [len(regimes.edges(k)) for k in range(4)]
    assert all(text in row for text, row in zip(regimes.summary["text"], rows, strict=True))
