"""One term of ADMM's splitting, and the secant that chooses a penalty's ρ for each entry."""

from typing import NamedTuple

from tvgl.engine.arrays import Array, flattened
from tvgl.engine.jit import vectorised
from tvgl.engine.kernels.primitives import lanes, where

_MOST_GROWTH = 1e4


class Split(NamedTuple):
    """`value` is the term's prox at `point`, and its multiplier is ρ(point − value)."""

    value: Array
    point: Array
    rho: Array

    def flat(self) -> "Split":
        return Split(*map(flattened, self))

    def at(self, t: int) -> "Split":
        return Split(self.value[t], self.point[t], self.rho[t])

    def multiplier(self) -> Array:
        force = self.point - self.value
        force *= self.rho
        return force


class Stiffness(NamedTuple):
    """ρ = gain·|multiplier|/|value|, between low and high times the likelihood's ρ."""

    gain: float = 0.0
    low: float = 1.0
    high: float = 1.0
    growth: float = 0.0
    """The factor by which ρ may pass `high` at each retuning, while the value stays zero."""


@vectorised
def secant(split: Split, base: Array, stiffness: Stiffness) -> None:
    """Choose ρ around `base`, and move each point so that its value and multiplier stay."""
    (value, point, rho), real = split, base.dtype.type
    zero, tiny, gain = real(0), real(1e-30), real(stiffness.gain)
    low, high, growth = real(stiffness.low), real(stiffness.high), real(stiffness.growth)
    for t in range(value.shape[0]):
        for k in lanes(0, value.shape[1]):
            size, top = abs(value[t, k]), high * base[t, k]
            force = rho[t, k] * (point[t, k] - value[t, k])
            held = min(max(top, growth * rho[t, k]), top * real(_MOST_GROWTH))
            free = min(max((gain * abs(force) + tiny) / size, low * base[t, k]), top)
            rho[t, k] = where(size == zero, held, free)
            point[t, k] = value[t, k] + force / rho[t, k]
