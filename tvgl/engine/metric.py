"""ADMM's step sizes: a ρ for every entry of every block, taken from the iterate itself.

The ideal ρ is the curvature of its term. For the likelihood that is about ΣᵢᵢΣⱼⱼ or 1/(ΘᵢᵢΘⱼⱼ),
and their geometric mean is used; this also makes the iteration blind to the signals' units. For a
penalty it is the secant |multiplier|/|value|: stiff where an entry is held at zero, soft where it
is free, and kept within a range around the likelihood's.
"""

import numpy as np

from tvgl.engine.arrays import Array, diagonal
from tvgl.engine.jit import kernel
from tvgl.engine.splitting import symmetrise
from tvgl.engine.workspace import Workspace

TUNE = dict(
    r0=1.0,
    zl=0.1,
    zh=10.0,
    wl=0.1,
    wh=300.0,
    kz=1.0,
    kw=1.0,
    z0=1.0,
    w0=10.0,
    mix=0.5,
    jump=4.0,
    mode=0.0,
    dz=1.0,
    dw=1.0,
)


def measure_spread(part: Workspace) -> None:
    theta, scale = diagonal(part.theta), diagonal(part.scale)
    covariance = diagonal(part.S) - scale**2 * (diagonal(part.theta_point) - theta)
    valid = (theta > 0) & (covariance > 0)
    mix = TUNE["mix"]
    with np.errstate(all="ignore"):
        spread = np.where(valid, covariance**mix / theta ** (1 - mix), part.spread)
    np.clip(spread, part.spread / TUNE["jump"], part.spread * TUNE["jump"], out=part.spread)


def retune(whole: Workspace, part: Workspace, block: slice, informed: bool = True) -> None:
    """Choose new ρ, and move each point so that its prox and its multiplier stay as they are."""
    n, real = len(part.X), part.X.dtype.type
    before = whole.spread[np.maximum(np.arange(block.start, block.stop) - 1, 0)]
    likelihood = part.X_give
    _outer(np.sqrt(part.spread * TUNE["r0"] ** 0.5).astype(real), likelihood)
    flat = (n, -1)
    _rescale_likelihood(
        *(
            a.reshape(flat)
            for a in (likelihood, part.S, part.theta, part.theta_point, part.scale, part.scaled_S)
        ),
        part.work_weights,
    )

    ones = np.ones(n, real)
    low, high = (TUNE["zl"], TUNE["zh"]) if informed else (TUNE["z0"], TUNE["z0"])
    _secant(
        *(a.reshape(flat) for a in (part.Z, part.Z_point, part.Z_rho, likelihood)),
        real(low) * ones,
        real(high) * ones,
        TUNE["kz"],
        TUNE["dz"] if informed else 1.0,
    )
    likelihood += part.Z_rho
    np.reciprocal(likelihood, out=likelihood)

    base = part.DX_give
    low, high = (TUNE["wl"], TUNE["wh"]) if informed else (TUNE["w0"], TUNE["w0"])
    lows, highs = real(low) * ones, real(high) * ones
    root_weights = np.sqrt(part.weights)[:, None]
    _outer((np.minimum(part.spread, before) * root_weights * TUNE["r0"] ** 0.5).astype(real), base)
    loose = part.work_beta == 0
    if part.penalty.curvature:
        base[~loose] = 1
        lows = highs = real(part.penalty.curvature) * part.work_beta
    lows[loose] = highs[loose] = np.finfo(real).eps ** 2
    _secant(
        *(a.reshape(flat) for a in (part.W, part.W_point, part.W_rho, base)),
        lows,
        highs,
        TUNE["kw"],
        TUNE["dw"] if informed and not part.penalty.curvature else 1.0,
    )
    base[:] = part.W_rho
    if not part.penalty.keeps_symmetry:
        symmetrise(base)
    np.reciprocal(base, out=base)


def _outer(vectors: Array, out: Array) -> None:
    np.multiply(vectors[:, :, None], vectors[:, None, :], out=out)


@kernel
def _rescale_likelihood(
    fresh: Array,
    S: Array,
    theta: Array,
    point: Array,
    scale: Array,
    scaled_S: Array,
    weights: Array,
) -> None:
    """`fresh` brings the new scale, and leaves as the new ρ."""
    for t in range(S.shape[0]):
        for k in range(S.shape[1]):
            ratio = scale[t, k] / fresh[t, k]
            point[t, k] = theta[t, k] + (point[t, k] - theta[t, k]) * ratio * ratio
        weight = weights[t]
        for k in range(S.shape[1]):
            scale[t, k] = fresh[t, k]
            scaled_S[t, k] = S.dtype.type(S[t, k]) / fresh[t, k]
            fresh[t, k] *= weight * fresh[t, k]


@kernel
def _secant(
    value: Array,
    point: Array,
    rho: Array,
    base: Array,
    lows: Array,
    highs: Array,
    factor: float,
    damp: float,
) -> None:
    real = value.dtype.type
    tiny, gain = real(1e-30), real(factor)
    for t in range(value.shape[0]):
        low, high = lows[t], highs[t]
        for k in range(value.shape[1]):
            force = rho[t, k] * (point[t, k] - value[t, k])
            secant = (gain * abs(force) + tiny) / abs(value[t, k])
            fresh = min(max(secant, low * base[t, k]), high * base[t, k])
            if damp < 1:
                fresh = np.sqrt(fresh) * np.sqrt(rho[t, k])
            rho[t, k] = fresh
            point[t, k] = value[t, k] + force / fresh
