"""A penalty's ρ for each entry: the secant |multiplier|/|value|, within a range around `base`."""

from tvgl.engine.arrays import Array
from tvgl.engine.jit import vectorised
from tvgl.engine.kernels.primitives import lanes, where

_MOST_GROWTH = 1e4


@vectorised
def secant(
    value: Array,
    point: Array,
    rho: Array,
    base: Array,
    give: Array,
    give_includes_base: bool,
    gain: float,
    low: float,
    high: float,
    growth: float,
) -> None:
    real = value.dtype.type
    zero, one, tiny, share = real(0), real(1), real(1e-30), real(give_includes_base)
    factor, least, most, grow = real(gain), real(low), real(high), real(growth)
    for t in range(value.shape[0]):
        for k in lanes(0, value.shape[1]):
            old, unit, size = rho[t, k], base[t, k], abs(value[t, k])
            force = old * (point[t, k] - value[t, k])
            top = most * unit
            held = min(max(top, grow * old), top * real(_MOST_GROWTH))
            free = min(max((factor * abs(force) + tiny) / size, least * unit), top)
            fresh = where(size == zero, held, free)
            rho[t, k] = fresh
            point[t, k] = value[t, k] + force / fresh
            give[t, k] = one / (fresh + share * unit)
