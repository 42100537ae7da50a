"""From a score's cuts to its changes: a cut that the next one undoes is an episode."""

from dataclasses import replace

import numpy as np

from tvgl.changes.change import Change
from tvgl.changes.scores.base import Score
from tvgl.changes.search import by_rank, search

_NEARLY_BACK = 0.4  # of the way that a measure had gone
_TRANSIENT = 0.1  # of the stretches on both sides: so short a one is only the way between them


def changes_of(score: Score) -> list[Change]:
    bounds, found, best = search(score)
    cuts = range(1, len(bounds) - 1)
    told = [score.measure(bounds, k) for k in cuts]
    evidence = by_rank(np.array(found) - [less for _, less in told])
    for k in cuts:
        bounds[k] = score.dated(*bounds[k - 1 : k + 2])
    lengths, changes, taken = np.diff(bounds), [], set[int]()

    def add(measure: str, rows: list[int], end: int | None, *cuts: int) -> None:
        taken.update(cuts)
        if change := score.describe(measure, *rows):
            surest = float(max(evidence[k - 1] for k in cuts))
            doubt = best(rows[0], min(bounds[cuts[0] + 1], rows[2])).doubt
            changes.append(
                replace(change, end=end, until=end or change.until, evidence=surest, doubt=doubt)
            )

    # The brief first, or the calm between two episodes would pass for one.
    for k in sorted(cuts[:-1], key=lambda k: lengths[k]):
        if taken & {k, k + 1}:
            continue
        since, row, end, until = bounds[k - 1 : k + 3]
        outer = sorted({0, since, row, until, score.count})
        brief = lengths[k] < _TRANSIENT * min(lengths[k - 1], lengths[k + 1])
        lasting = score.measure(outer, outer.index(row))[0] if brief else None
        if lasting == "level" and not _returns(score, lasting, since, row, end, until):
            add(lasting, [since, row, until], None, k, k + 1)
        elif _returns(score, told[k - 1][0], since, row, end, until):
            add(told[k - 1][0], [since, row, end], end, k, k + 1)
    for k in (k for k in cuts if k not in taken):
        measure, (since, row, until) = told[k - 1][0], bounds[k - 1 : k + 2]
        # An episode that sets in gently may be told only by its end.
        start, contrast, _ = best(since, row)
        if contrast > score.bar and _returns(score, measure, since, start, row, until):
            add(measure, [since, start, row], row, k)
        else:
            add(measure, [since, row, until], None, k)
    return changes


def _returns(score: Score, measure: str, *bounds: int) -> bool:
    before, during, after = score.states(measure, bounds)
    return abs(after - before) < _NEARLY_BACK * abs(during - before)
