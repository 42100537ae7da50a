"""ADMM's step sizes: a ρ for every entry of every block, taken from the iterate itself.

The ideal ρ is the curvature of its term along the way that the iterate still has to go.

- Likelihood: ρᵢⱼ = w sᵢsⱼ, where the spread sᵢ is 1/Θᵢᵢ times a boost. That makes the iteration
  blind to the signals' units. The boost rises while the multiplier moves more than Θ does (as under
  a market factor) and falls in the opposite case (as with two near-identical signals).
- Penalties: the secant |multiplier|/|value|, within a range around the likelihood's ρ. A link that
  stays fused grows stiffer each time, so that a constant stretch of any length moves as one.

The constants minimise the mean log of the iteration count on simulated, stock and car problems.
"""

import numpy as np

from tvgl.engine.admm.likelihood_prox import DEFLATE_FROM
from tvgl.engine.admm.splitting import symmetrise
from tvgl.engine.admm.workspace import Stacks, Workspace
from tvgl.engine.arrays import Array, diagonal, flattened
from tvgl.engine.jit import vectorised
from tvgl.engine.kernels.primitives import lanes, total, where
from tvgl.engine.kernels.split import Stiffness, secant

FIRST_BOOST = 1.6
_BOOST_RANGE = 0.2, 1000.0
_BOOST_AIM, _BOOST_RATE = 1.6, 0.3
_SPARSITY = Stiffness(gain=0.1, low=0.02, high=10.0)
_LARGE_SPARSITY = Stiffness(gain=0.06, low=0.02, high=3.5)
# Without multipliers there is no secant yet.
_FIRST_SPARSITY, _FIRST_LINKS = Stiffness(), Stiffness(low=8.0, high=8.0)


def measure_spread(part: Workspace) -> None:
    """Call after `proximal_steps`, which leaves the last Θ in DX and its point's step in X."""
    _measure(part.theta, part.DX, part.X, part.scale, diagonal(part.theta), part.boost, part.spread)


def retune(part: Workspace, informed: bool = True) -> None:
    """Choose new ρ, and move each point so that its prox and its multiplier stay as they are.

    Overwrites X and DX.
    """
    f, penalty, tied = part.flat, part.penalty, part.work_beta > 0
    _bases(part.whole.spread, part.block.start, part.weights, part.X, part.DX)
    _rescale(f, flattened(part.S), part.work_weights)
    sparsity = _LARGE_SPARSITY if part.layout.signals >= DEFLATE_FROM else _SPARSITY
    secant(f.sparsity, f.X, sparsity if informed else _FIRST_SPARSITY)
    np.divide(1, np.add(f.X, f.Z_rho, out=f.X), out=f.X_give)

    links = penalty.stiffness if informed else _FIRST_LINKS
    if penalty.curvature:
        links, f.DX[tied] = Stiffness(), penalty.curvature * part.work_beta[tied, None]
    f.DX[~tied] *= np.finfo(f.X.dtype).eps ** 3
    secant(f.links, f.DX, links)
    f.DX_give[:] = f.W_rho
    if not penalty.keeps_symmetry:
        symmetrise(part.DX_give)
    np.divide(1, f.DX_give, out=f.DX_give)


@vectorised
def _measure(
    theta: Array, last: Array, step: Array, scale: Array, own: Array, boost: Array, spread: Array
) -> None:
    """`own` is Θ's diagonal."""
    n, p = spread.shape
    for t in range(n):
        for i in lanes(0, p):
            primal = dual = theta.dtype.type(1e-12)
            for j in lanes(0, p):
                moved = (theta[t, i, j] - last[t, i, j]) * scale[t, i, j]
                pushed = step[t, i, j] * scale[t, i, j] - moved
                primal += total(moved * moved)
                dual += total(pushed * pushed)
            ratio = min(max(_BOOST_AIM * np.sqrt(dual / primal), 1 / 8), 8.0)
            raised = boost[t, i] * ratio**_BOOST_RATE
            boost[t, i] = min(max(raised, _BOOST_RANGE[0]), _BOOST_RANGE[1])
            target = where(own[t, i] > 0, boost[t, i] / own[t, i], spread[t, i])
            spread[t, i] = min(max(target, spread[t, i] / 4), spread[t, i] * 4)


@vectorised
def _bases(spread: Array, first: int, weights: Array, scale: Array, link: Array) -> None:
    """scale = √(sᵢsⱼ); link = the likelihood's ρ on the softer side of each link."""
    n, p, _ = scale.shape
    root, softer = np.empty(p, scale.dtype), np.empty(p, scale.dtype)
    for t in range(n):
        here, before = first + t, max(first + t - 1, 0)
        for i in lanes(0, p):
            root[i] = np.sqrt(spread[here, i])
            softer[i] = min(spread[here, i], spread[before, i]) * np.sqrt(weights[t])
        for i in range(p):
            for j in lanes(0, p):
                scale[t, i, j], link[t, i, j] = root[i] * root[j], softer[i] * softer[j]


@vectorised
def _rescale(f: Stacks, S: Array, weights: Array) -> None:
    """X brings the likelihood's new scale, and leaves as its new ρ."""
    for t in range(S.shape[0]):
        for k in lanes(0, S.shape[1]):
            ratio, force = f.scale[t, k] / f.X[t, k], f.theta_point[t, k] - f.theta[t, k]
            f.theta_point[t, k] = f.theta[t, k] + force * ratio * ratio
        weight = weights[t]
        for k in lanes(0, S.shape[1]):
            fresh = f.scale[t, k] = f.X[t, k]
            f.scaled_S[t, k] = f.X.dtype.type(S[t, k]) / fresh
            f.X[t, k] = weight * fresh * fresh
