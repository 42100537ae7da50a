"""What the rows say of each pair, over each stretch in which neither of its signals rewires.

Where regimes explain the events, a stretch pools with the other visits of its regime.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from tvgl.analysis.covariance_series import resting_columns
from tvgl.analysis.guided.cuts import LEVEL, Cut, event_cuts, exact_bounds, lagged_cuts
from tvgl.analysis.guided.partial_tests import false_discovery_rates, partial_tests
from tvgl.analysis.guided.switches import (
    follows_its_regime,
    leading_labels,
    on_slices,
    pooled_tests,
    with_switches,
)
from tvgl.analysis.regimes.labelling import starts_of
from tvgl.changes.change import Change
from tvgl.changes.events import events_table
from tvgl.data.slices import Slices
from tvgl.data.twins import COPY, originals
from tvgl.models.decomposition import FullDecomposition
from tvgl.parallel.long_work import LongWork

_NORMAL_QUANTILE = 1.96  # for 95%
_MESSAGE = "Testing the edges"


@dataclass(frozen=True)
class Evidence:
    """All that guides a fit. It depends on the slices, and not on the penalty, λ or β."""

    events: pd.DataFrame  # at the search's lenient level
    cuts: list[Cut]
    starts: np.ndarray  # (K,) the first slice of each stretch between confirmed rewirings
    test_of: np.ndarray  # (K, pairs) each pair's test in each stretch, for the upper triangle
    z: np.ndarray  # (tests,) Fisher's, of the partial correlation
    errors: np.ndarray
    q_values: np.ndarray
    strengths: np.ndarray  # |z| over the least that would pass: more than 1 is confirmed
    regimes: pd.Series | None = None  # the one entered at each time, if they explain the events

    def tests_at(self, t: int) -> np.ndarray:
        """(pairs,) the places in `z`, `errors` and `q_values` that hold for slice `t`."""
        return self.test_of[np.searchsorted(self.starts, t, "right") - 1]

    def of_pairs(self, t: int, first: np.ndarray, second: np.ndarray) -> dict[str, np.ndarray]:
        """The columns low, high and q_value, for pairs of columns with `first` < `second`."""
        size = int(np.sqrt(2 * self.test_of.shape[1])) + 1
        tests = self.tests_at(t)[_place(first, second, size)]
        return interval_columns(self.z[tests], self.errors[tests], self.q_values[tests])


def interval_columns(z: np.ndarray, errors: np.ndarray, q: np.ndarray) -> dict[str, np.ndarray]:
    reach = _NORMAL_QUANTILE * errors
    return {"low": np.tanh(z - reach), "high": np.tanh(z + reach), "q_value": q}


def gather_evidence(
    events: Sequence[Change], parts: FullDecomposition, slices: Slices, work: LongWork
) -> Evidence:
    cuts, size = [*event_cuts(events, parts, slices), *lagged_cuts(slices)], len(slices.names)
    switches: list[Cut] = []
    if (labels := leading_labels(events, parts, work.part(0.0, 0.0))) is not None:
        by_row, by_slice = on_slices(labels, parts, slices)
        switches, cuts = with_switches(cuts, by_row, by_slice, slices)
    rewirings = [cut for cut in cuts if cut.is_structural and cut.strength >= 1]
    starts = np.unique([0, *(cut.slice for cut in rewirings + switches)])
    is_cut = np.zeros((len(starts) + 1, size), dtype=bool)
    is_cut[0] = is_cut[-1] = True
    for cut in rewirings + switches:
        is_cut[np.searchsorted(starts, cut.slice), cut.columns] = True
    is_pooled = follows_its_regime(starts, switches, rewirings, size) & (labels is not None)

    seen = np.ones(slices.rows.shape, dtype=bool) if slices.missing is None else ~slices.missing
    if (resting := resting_columns(slices)) is not None:
        seen &= ~np.repeat(resting, slices.counts, axis=0)
    first, second = np.triu_indices(size, 1)
    original, likeness = originals(np.where(seen, slices.rows, np.nan))
    is_twin = original != np.arange(size)
    # A twin is tied to its original alone, and a copy to nothing: it would hide the other's edges.
    testable = ~(is_twin[first] | is_twin[second])
    testable |= (original[second] == first) & (likeness[second] < COPY)

    rows = exact_bounds(slices, rewirings + switches)[np.append(starts, len(slices.counts))]
    test_of = np.zeros((len(starts), len(first)), dtype=np.int32)
    z, errors, count = [np.zeros(1)], [np.full(1, np.inf)], 1  # Test 0 is of what has none.
    for start in range(len(starts)):
        work.report(start / len(starts), _MESSAGE)
        ends = start + 1 + is_cut[start + 1 :].argmax(axis=0)
        wanted = testable & ~(is_pooled[start, first] & is_pooled[start, second])
        fresh = np.flatnonzero((is_cut[start, first] | is_cut[start, second]) & wanted)
        stops = np.minimum(ends[first[fresh]], ends[second[fresh]])
        for stop in np.unique(stops):
            pairs, some = fresh[stops == stop], slice(rows[start], rows[stop])
            # A signal that rewires meanwhile is given piece by piece, or it would fake edges.
            inside, columns = np.nonzero(is_cut[start + 1 : stop])
            later = np.arange(some.start, some.stop)[:, None] >= rows[start + 1 + inside]
            given = np.hstack([slices.rows[some], slices.rows[some, columns] * later])
            known = np.hstack([seen[some], seen[some, columns]])
            barred = np.append(is_twin, is_twin[columns])
            found = partial_tests(given, known, first[pairs], second[pairs], barred)
            test_of[start:stop, pairs] = count + np.arange(len(pairs))
            z, errors, count = [*z, found[0]], [*errors, found[1]], count + len(pairs)
    tests = np.concatenate(z), np.concatenate(errors)
    q_values, strengths = false_discovery_rates(*tests, LEVEL)
    # A pair that an event names has been singled out already, and pays for no other pairs.
    for cut in (cut for cut in rewirings if len(cut.pair) == 2):
        after = np.searchsorted(starts, cut.slice)
        sides = test_of[after - 1 : after + 1, _place(cut.pair[0], cut.pair[1], size)]
        own = sides[[np.argmax(np.abs(tests[0][sides]))]]
        q_values[own], strengths[own] = false_discovery_rates(tests[0][own], tests[1][own], LEVEL)
    table, own_tests = events_table(events, parts), (*tests, q_values, strengths)
    evidence = Evidence(table, cuts + switches, starts, test_of, *own_tests)
    if labels is None:
        return evidence
    regimes, places = np.unique(by_slice[starts], return_inverse=True)
    pooled = pooled_tests(parts, slices, by_row, regimes, seen, is_twin)
    follows = is_pooled[:, first] & is_pooled[:, second] & testable
    numbers = count + len(first) * places[:, None] + np.arange(len(first))
    joined: dict[str, Any] = {
        name: np.append(getattr(evidence, name), more) for name, more in pooled._asdict().items()
    }
    joined["test_of"] = np.where(follows, numbers, test_of).astype(test_of.dtype)
    return replace(evidence, regimes=starts_of(labels, parts.readings.index), **joined)


def _place(first: Any, second: Any, size: int) -> Any:
    """Of a pair in the upper triangle, row by row."""
    return first * size - first * (first + 3) // 2 + second - 1
