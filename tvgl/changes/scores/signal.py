"""One signal's level, slope or swing. Each is tested with the others free to change."""

import math
from collections.abc import Sequence
from functools import cached_property

import numpy as np

from tvgl.changes.change import SURE, Change, Rank
from tvgl.changes.mosum import step_evidence
from tvgl.changes.run import Run
from tvgl.changes.scores.series import SMALLEST_RATIO, SeriesScore, Stretch
from tvgl.models.sensors.cleaning import quantum, resolution, stabilised

_FINEST = 0.003  # of the mean squared step: nothing quieter than this counts as quieter still
_SMALLEST_MOVE, _SMALLEST_BEND = 0.3, 6.0  # in standard deviations
_AT_THE_CUT = 0.25  # of the difference of two means, without which that is only drift
_PLAIN_JUMP = 2.0  # standard deviations at the cut: a step, though drift may level the two means
_LOUD = 3.0  # times the swing: more than a change of network brings about
_ACCURACY = 0.01  # of its value, stands in for the deviation of a signal that has none
_ROWS_TOLD = 120  # on each side of one stock's change: further off, the market has changed too


class SignalScore(SeriesScore):
    """`run` holds this signal alone. `periods` are those of its cycles, in rows."""

    def __init__(self, run: Run, column: int, periods: Sequence[float], searches: float) -> None:
        values = run.adjusted[:, 0].copy()
        seen = np.isfinite(values)
        values[seen] = levels = values[seen] if run.is_market else stabilised(values[seen])
        grain = max(resolution(levels) ** 2 / 12, _FINEST * np.mean(np.diff(levels) ** 2))
        super().__init__(values, run.breaks, run.rhythm[:, 0], grain, searches)
        self.column, self.periods, self.stormy = column, periods, run.is_market
        self.readings = run.readings[:, 0]
        self._quantum = quantum(levels)
        self._tests: dict[tuple[int, ...], dict[str, float]] = {}
        self._steps: dict[tuple[int, ...], float] = {}

    def evidence(self, bounds: Sequence[int], k: int) -> float:
        return max(self._bayes_factors(*bounds[k - 1 : k + 2]).values(), default=-math.inf)

    def evidence_alone(self, bounds: Sequence[int], k: int) -> float:
        if "level" not in self._bayes_factors(*bounds[k - 1 : k + 2]):
            return -math.inf
        if (key := (bounds[k], *bounds[max(k - 3, 0) : k + 4])) not in self._steps:
            cuts = self.places[bounds]
            unseen = self.restarts[max(cuts[k] - self.shortest, 1) : cuts[k] + self.shortest].any()
            self._steps[key] = step_evidence(self.sums[:, 0], cuts, k, self.grain, bool(unseen))
        return self._steps[key]

    def _bayes_factors(self, start: int, row: int, stop: int) -> dict[str, float]:
        if (start, row, stop) not in self._tests:
            found = self._tests[start, row, stop] = {}
            for measure in self._differing(start, row, stop):
                change = "swing" if measure == "steps" else measure
                others = (each for each in ("level", "swing") if each != change)
                found[measure] = self.bayes_factor(start, row, stop, change, *others)
        return self._tests[start, row, stop]

    def measure(self, bounds: Sequence[int], k: int) -> tuple[str, float]:
        """A level says more than a swing, where it is beyond doubt too."""
        if not (tests := dict(self._bayes_factors(*bounds[k - 1 : k + 2]))):
            return "", 0.0
        if "level" in tests:
            tests["level"] = max(tests["level"], self.evidence_alone(bounds, k))
        told = max(tests, key=lambda each: min(tests[each], self.price_of_search + SURE))
        return told, max(tests.values()) - tests[told]

    def states(self, measure: str, bounds: Sequence[int]) -> list[float]:
        if measure == "slope":  # A trend that turns back has not come back.
            return [0.0] * (len(bounds) - 1)
        return [self._state(measure, stretch) for stretch in self.stretches(bounds)]

    def describe(self, measure: str, since: int, row: int, until: int) -> Change | None:
        # Whole cycles on both sides, or their means would differ by where in the cycle they lie.
        whole = (period for period in self.periods if period <= min(row - since, until - row))
        if told := _ROWS_TOLD if self.stormy else round(max(whole, default=0)):
            since, until = max(since, row - told), min(until, row + told)
        sides = self.readings[since:row], self.readings[row:until]
        before, after = (side[np.isfinite(side)] for side in sides)
        searched = self.stretches((since, row, until))
        if (rows := min(len(before), len(after), *(side.size for side in searched))) < 3:
            return None
        was, now = (self._state(measure, side) for side in searched)
        direction = math.copysign(1.0, now - was)
        # The search saw the signal less its cycles or its market. It must show in the readings too.
        kind, rank = "level", Rank.LEVEL
        if measure == "level":
            size = direction * (after.mean() - before.mean())
            if size < _SMALLEST_MOVE * min(self._usual_swing, before.std(), after.std()):
                return None
        elif measure == "slope":
            was, now = (np.polyfit(np.arange(len(side)), side, 1)[0] for side in (before, after))
            size = abs(now - was) * rows / 2
        else:
            was, now = (np.std(np.diff(s) if measure == "steps" else s) for s in (before, after))
            size, ratio = abs(now - was), max(was, now) / (min(was, now) + 1e-300)
            if ratio < SMALLEST_RATIO or (self.stormy and direction * (now - was) < 0):
                return None
            kind, rank = "volatility", Rank.LOUD if ratio > _LOUD else Rank.SIDE_EFFECT
        size /= self._usual_swing
        return Change(kind, measure, since, row, until, (self.column,), float(size), rank)

    @cached_property
    def _usual_swing(self) -> float:
        """The mean standard deviation of twenty even stretches."""
        values = self.readings[self.rows]
        parts = np.array_split(values, max(1, min(20, len(values) // self.shortest)))
        swings = [part.std() for part in parts]
        is_exact = np.median(swings) < 1e-9 * np.ptp(values)
        return float(max(np.mean(swings), is_exact * _ACCURACY * np.abs(values).mean(), 1e-300))

    def _state(self, measure: str, stretch: Stretch) -> float:
        if measure in ("level", "slope"):
            return stretch.mean
        variance = stretch.step_variance if measure == "steps" else stretch.variance
        return math.log(variance + self.grain) / 2

    def _differing(self, *bounds: int) -> list[str]:
        """In what two stretches differ by enough to matter."""
        before, after = sides = self.stretches(bounds)
        if min(before.size, after.size) <= 3:
            return []
        swing = abs(self._state("swing", after) - self._state("swing", before))
        steps = abs(self._state("steps", after) - self._state("steps", before))
        rose, rises = before.slope * before.size, after.slope * after.size
        about_lines = before.variance - rose**2 / 12, after.variance - rises**2 / 12
        noise, move = math.sqrt(self.grain + max(*about_lines, 0)), after.mean - before.mean
        jump, move = abs(move - (rose + rises) / 2), abs(move)
        bend = abs(after.slope - before.slope) * min(before.size, after.size)
        if bend > max(_SMALLEST_BEND * noise, 3 * jump) and steps < math.log(_LOUD):
            return ["slope"]
        least = min(max(1.5 * swing, 1.5 * steps, _SMALLEST_MOVE), 1.0)  # A burst moves a mean too.
        has_moved = move > least * noise and jump > _AT_THE_CUT * move
        found = ["level"] if has_moved or jump > _PLAIN_JUMP * noise else []
        # A coarse signal that rests on one value, or flickers between two, has no real swing.
        is_resolved = max(side.variance for side in sides) > self._quantum**2 / 3
        if max(swing, steps) > math.log(SMALLEST_RATIO) and is_resolved:
            found.append("steps" if steps > 2 * swing else "swing")
        return found
