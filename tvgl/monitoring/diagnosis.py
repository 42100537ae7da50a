"""An incident's likely source, its kind, and the sentence that says so.

A faulty sensor is out by every measure, and its neighbours only given it. It is a fault of the
sensor if the others are normal without it, though they would have followed a real change.
"""

from typing import NamedTuple

import numpy as np

from tvgl.changes.sentences import few, with_digits
from tvgl.monitoring.charts import CHARTS, STUCK
from tvgl.monitoring.normal import SOON, Normal
from tvgl.monitoring.recipe import NOW
from tvgl.monitoring.regressions import CONDITIONAL, MARGINAL, STEP
from tvgl.monitoring.scoring import Scored, Scorer

JUDGED_ROWS = 300  # from an incident's start
_LEAD_IN = 4  # rows before the start, which a moving average took to get there
_BRIEF = 8  # rows outside, under which nothing can be told but that it jumped
_CLEAR = 0.5  # the share of a variance, or of the rows, that makes a case
_ROUGH = 2.0  # times the usual steps


class Diagnosis(NamedTuple):
    source: int
    kind: str
    text: str
    regime: int
    parted: list[int]  # the neighbours that no longer predict the source
    cleared: list[int]  # the signals that were outside only for being predicted from it


def diagnose(scorer: Scorer, scored: Scored, rows: slice, members: list[int]) -> Diagnosis:
    """Of the incident in those `rows`. `members` are in the order in which they left."""
    normal, outside = scorer.normal, scored.scores[rows] > 1
    names, left = normal.recipe.names, outside.argmax(axis=0)
    members = [column for column in members if outside[:, column].any()]
    opening = scored.rows(slice(rows.start, min(rows.stop, rows.start + SOON)))
    source, regime = _source(scored, rows, members), int(np.bincount(opening.regimes).argmax())
    neighbours = np.flatnonzero(normal.regimes[regime].slopes()[source, NOW]).tolist()
    displaced, strained = (
        np.median(np.nan_to_num(np.abs(opening.residuals[:, kind])), axis=0)
        / normal.limits.charts[CHARTS.index((kind, 16))]
        for kind in (MARGINAL, CONDITIONAL)
    )
    others, apart = [j for j in members if j != source], strained > 1
    far = (displaced > 1) & np.isin(np.arange(len(names)), members)
    # Most signals are elsewhere, or several have moved together as the network would have them.
    together = far.sum() > 1 and displaced.max() > 2 * strained.max()
    if len(opening.index) >= _BRIEF and (together or (far.sum() > 2 and far.mean() > _CLEAR)):
        moved = few(names[column] for column in (source, *others) if far[column])
        alone = _without(scorer, scored, rows, [j for j in range(len(names)) if j != source])
        text = _symptom(normal, alone, outside[:, source], source, False)[1]
        text = f"A state that the reference never showed, in {moved}. {text}."
        return Diagnosis(source, "new state", text, regime, neighbours * bool(apart[source]), [])

    judged, witnesses = scored.rows(rows), neighbours
    if others:
        counts = np.sum(_without(scorer, scored, rows, [source]).scores > 1, axis=0)
        others = [column for column in others if counts[column] > len(outside) / 10]
    if others:  # Signals that have left themselves are no witnesses.
        judged = _without(scorer, scored, rows, [j for j in members if j != source])
        witnesses = [column for column in neighbours if column not in members]
    kind, text = _symptom(normal, judged, outside[:, source], source, bool(witnesses))
    if others:
        led, named = left[source] < left[others].min(), few(names[column] for column in others)
        text += f"; it left first, and {named} followed" if led else f", and {named} left too"
        kind, text = "change", f"{text}. That points to the machine, not to one sensor."
    elif kind == "stuck" or _explained(normal, regime, source) > _CLEAR:
        text += ". The others agree among themselves, which points to this sensor."
    else:
        text += ". No other signal is close enough to tell the sensor from the machine."
    return Diagnosis(source, kind, text, regime, neighbours, [] if others else members)


def _source(scored: Scored, rows: slice, members: list[int]) -> int:
    during = scored.rows(rows)
    for column in members:  # Sticking takes a while to show.
        stuck = np.flatnonzero(during.charts[:, column] == STUCK)
        if len(stuck) and not np.nan_to_num(during.residuals[1 : stuck[0], STEP, column]).any():
            return column
    early = [column for column in members if (during.scores[:SOON, column] > 1).any()]
    opening = slice(max(rows.start - _LEAD_IN, 0), min(rows.stop, rows.start + SOON))
    squares = np.nan_to_num(scored.residuals[opening][:, :, early]) ** 2
    # Of twins that part slowly, only the level that each comes to tells which one moved.
    later = np.mean(np.nan_to_num(during.residuals[:, MARGINAL, early]) ** 2, axis=0)
    return early[int(np.argmax(np.log1p(squares.mean(axis=0)).sum(axis=0) + np.log1p(later)))]


def _explained(normal: Normal, regime: int, column: int) -> float:
    """The share of a signal's variance that the others predict."""
    deviations = normal.deviations[regime, :, column]
    return float(1 - (deviations[CONDITIONAL] / deviations[MARGINAL]) ** 2)


def _without(scorer: Scorer, scored: Scored, rows: slice, hidden: list[int]) -> Scored:
    """Those rows, scored again as if the `hidden` signals were missing."""
    first = max(rows.start - scorer.normal.recipe.history + 1 - SOON, 0)
    index, readings = scored.index[first : rows.stop], scored.readings[first : rows.stop].copy()
    readings[:, hidden] = np.nan
    # A long cycle is only looked back on. Scoring it would take far longer than the incident.
    past = max(rows.start - first - 2 * SOON, 0)
    again = Scorer(scorer.normal, scorer.tolerances, (index[:past], readings[:past]))
    found = again.score(index[past:], readings[past:], [])
    return found.rows(slice(rows.start - first - past, None))


def _symptom(
    normal: Normal, scored: Scored, outside: np.ndarray, column: int, predicted: bool
) -> tuple[str, str]:
    """What the signal does from its first row `outside` to its last, as a kind and a clause."""
    name, (first, last) = normal.recipe.names[column], np.flatnonzero(outside)[[0, -1]]
    own = scored.rows(slice(first, last + 1))
    seen = np.isfinite(own.expected[:, column])
    read, expected = own.readings[seen, column], own.expected[seen, column]
    unit = f" {normal.recipe.units.get(name) or ''}".rstrip()
    basis = "the others predict" if predicted else "is usual"
    if (stuck := own.charts[:, column] == STUCK).any():
        return "stuck", f"{name} is stuck at {own.readings[stuck.argmax(), column]:g}{unit}"
    if outside.sum() < _BRIEF:
        peak = np.abs(read - expected).argmax()
        due, now = with_digits([expected[peak], read[peak]], unit)
        return "jump", f"{name} read {now}, where {due} was expected"
    if normal.limits.wandering[column]:
        charts = np.array([kind for kind, _ in CHARTS])[own.charts[:, column]]
        if np.mean(charts <= CONDITIONAL) > _CLEAR:  # It is far out, even for one that wanders.
            expected = own.levels[seen, column]

    errors = read - expected
    steps = np.nanmean(np.log1p(np.abs(own.residuals[:, STEP, column])))
    roughness = np.expm1(steps) / max(np.expm1(normal.limits.sizes[1, column]), 0.1)
    by_level, by_time = (_share(errors, each) for each in (expected, np.arange(len(errors))))
    if predicted and by_level > max(_CLEAR, by_time) and errors.std() < 2 * expected.std():
        gain = np.polyfit(expected - expected.mean(), read, 1)[0]
        return "gain", f"{name} moves {gain:.2f} times as far as {basis}".replace("-", "−")
    third = len(errors) // 3 + 1
    if by_time > _CLEAR and abs(errors[-third:].mean()) > abs(errors[:third].mean()):
        gap = _gap(read[-third:].mean(), expected[-third:].mean(), unit)
        return "drift", f"{name} drifts until it reads {gap} what {basis}"
    if abs(errors.mean()) > errors.std():
        return "bias", f"{name} reads {_gap(read.mean(), expected.mean(), unit)} what {basis}"
    if roughness > _ROUGH:
        return "noisy", f"{name} is noisy: its steps are {roughness:.1f} times their usual size"
    spread = with_digits([0.0, float(np.sqrt(np.mean(errors**2)))], unit)[1]
    return "noisy", f"{name} strays by about {spread} from what {basis}"


def _share(errors: np.ndarray, cause: np.ndarray) -> float:
    """Of the errors' variance, that a line through the cause explains."""
    errors, cause = errors - errors.mean(), cause - cause.mean()
    return float((errors @ cause) ** 2 / ((errors @ errors) * (cause @ cause) + 1e-300))


def _gap(read: float, expected: float, unit: str) -> str:
    """`0.27 l/min (4%) below`. A share means nothing near zero."""
    amount, share = with_digits([0.0, abs(read - expected)], unit)[1], abs(read - expected)
    share /= abs(expected) or np.nan
    percent = f" ({share:.{0 if share >= 0.02 else 1}%})" if 0.001 <= share < 2 else ""
    return f"{amount}{percent} {'above' if read > expected else 'below'}"
