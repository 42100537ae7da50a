"""The duality gaps of one run, and when to look at the next."""

import math

# Typical fall of log(gap) in one iteration, until two gaps have been seen.
_USUAL_RATE = 0.35
_LOOSE_GAP = 0.01


class StoppingRule:
    """A certificate costs a few iterations, so each is put where the goal should first be met."""

    def __init__(self, size: float, goal: float, warm: bool, large: bool) -> None:
        # A large problem's certificate is cheap, so it waits less while there is no gap.
        self._blind_share = 1 / 6 if large else 1 / 2
        self._size, self._goal = size, goal
        self._bound, self._to_halve, self._count = -math.inf, math.inf, 0
        self.objective = self.gap = math.inf
        self.next_check = 6 if warm else 14
        self.last_halved = 0
        self._closed = 0.0

    @property
    def reached(self) -> bool:
        return self.gap <= self._goal

    @property
    def has_gap(self) -> bool:
        """A loose gap can be found early and lost again while the iteration goes well."""
        return self.gap < math.inf or self._to_halve < _LOOSE_GAP

    def fraction(self, count: int) -> float:
        """How much is done. A large problem has no gap for half its run, so iterations count."""
        return max(self._closed, 0.5 * (count - 1) / (count + 25))

    def record(self, count: int, objective: float, bound: float) -> None:
        earlier = self.gap
        self.objective = float(objective) if math.isfinite(objective) else math.inf
        if math.isfinite(bound):
            self._bound = max(self._bound, float(bound))
        self.gap = max((self.objective - self._bound) / self._size, 0.0)
        if self.gap < self._to_halve / 2:
            self._to_halve, self.last_halved = self.gap, count
        wait = max(5.0, count * self._blind_share)
        if self._goal < self.gap < math.inf:
            remaining = math.log(self.gap) - math.log(self._goal)
            self._closed = 1 - remaining / math.log1p(1 / self._goal)
            rate = _USUAL_RATE
            if self.gap < earlier < math.inf and count > self._count:
                rate = max(math.log(earlier / self.gap) / (count - self._count), 1e-9)
            wait = min(max(3.0, count / 10, remaining / rate + 1), max(count / 3, 10))
        self._count = count
        self.next_check = count + min(round(wait), 100)
