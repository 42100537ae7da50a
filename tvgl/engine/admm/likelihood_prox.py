"""The likelihood's prox, by matrix products instead of eigenvectors.

In units where ρ = w = 1, the prox of tr(SΘ) − log det Θ at A is Θ = (M + R)/2, with M = A − S
and R² = B = M² + 4I. R changes little between iterations, so a few Chebyshev steps on the
residual B − R² bring the last one up to date. Their linear part has eigenvalues rᵢ + rⱼ, and
every r lies between 2 and √‖B‖∞.
"""

import math

import numpy as np

from tvgl.engine.admm.deflation import track_deflated
from tvgl.engine.arrays import Array
from tvgl.engine.jit import kernel, vectorised
from tvgl.engine.kernels.primitives import lanes, square, total

# An error in proportion to the step keeps ADMM's rate; the certificate does not rely on it.
# At 0.3, with over-relaxation, the iteration can diverge.
_ERROR_LEFT = 0.08
_MOST_STEPS = 40
DEFLATE_FROM = 220
# Deflated steps do better than their bound, which rests on the worst of the other eigenvalues.
_DEFLATED_ERROR_LEFT = 0.2


def logdet_prox(point: Array, step: Array, S: Array, scale: Array, theta: Array) -> None:
    """Move `point` by `step`, and `theta` from the prox at the old point to that at the new.

    All are (n, p²). `scale` is √(ρ/w), of the form uᵢuⱼ; `S` is already divided by it.
    """
    p = math.isqrt(point.shape[1])
    stalled = np.empty(len(point), np.bool_)
    if p < DEFLATE_FROM:
        _track_root(point, step, S, scale, theta, p, stalled)
    else:
        for t in range(len(point)):
            stalled[t] = not _large_prox(
                *(a[t].reshape(p, p) for a in (point, step, S, scale, theta))
            )
    if stalled.any():
        M = np.nan_to_num(point[stalled] * scale[stalled] - S[stalled], posinf=0, neginf=0)
        theta[stalled] = exact_prox(M.reshape(-1, p, p)).reshape(M.shape) / scale[stalled]


def _large_prox(point: Array, step: Array, S: Array, scale: Array, theta: Array) -> bool:
    M = np.empty_like(point)
    _move(point, step, S, scale, theta, M)
    tracked = track_deflated(M, theta, _DEFLATED_ERROR_LEFT, _MOST_STEPS)
    theta /= scale
    return tracked


@kernel
def _move(point: Array, step: Array, S: Array, scale: Array, theta: Array, M: Array) -> None:
    """Also brings `theta` into M's units, and moves it as if R stayed the same."""
    half, p = point.dtype.type(0.5), len(point)
    for i in range(p):
        for j in range(p):
            point[i, j] += step[i, j]
            M[i, j] = point[i, j] * scale[i, j] - S[i, j]
        for j in range(p):
            theta[i, j] = (theta[i, j] + half * step[i, j]) * scale[i, j]


def exact_prox(M: Array) -> Array:
    values, vectors = np.linalg.eigh(M)
    larger = (np.abs(values) + np.hypot(values, 2)) / 2
    half = vectors * np.sqrt(np.where(values > 0, larger, 1 / larger))[:, None, :]
    return half @ half.swapaxes(1, 2)


@vectorised
def _track_root(
    point: Array, step: Array, S: Array, scale: Array, theta: Array, p: int, stalled: Array
) -> None:
    real = point.dtype.type
    epsilon = np.finfo(real).eps
    zero, half = real(0), real(0.5)
    entries, scratch = p * p, np.empty((4, p * p), point.dtype)
    B, R, product, velocity = scratch[0], scratch[1], scratch[2], scratch[3]
    for t in range(point.shape[0]):
        M = theta[t]
        for k in lanes(0, entries):
            R[k] = (M[k] + M[k] - point[t, k]) * scale[t, k] + S[t, k]
        for k in lanes(0, entries):
            point[t, k] += step[t, k]
            M[k] = point[t, k] * scale[t, k] - S[t, k]
        for k in lanes(0, entries):
            velocity[k] = zero
        square(M, B, p)
        largest = zero
        for i in range(p):
            B[i * p + i] += real(4)
            row = zero
            for k in lanes(i * p, i * p + p):
                row += total(abs(B[k]))
            largest = row if row > largest else largest
        centre, spread = np.sqrt(largest) + 2.0, np.sqrt(largest) - 2.0
        noise = p * (4 * epsilon * largest) ** 2
        gain, momentum, first = 1.0 / centre, 0.0, 0.0
        error_left = spread / centre
        stalled[t] = True
        for count in range(_MOST_STEPS):
            square(R, product, p)
            push, keep, squares = real(gain), real(momentum), zero
            for k in lanes(0, entries):
                residual = B[k] - product[k]
                squares += total(residual * residual)
                velocity[k] = keep * velocity[k] + push * residual
                R[k] += velocity[k]
            if count == 0:
                first = squares
            if not squares <= 4 * first + noise:
                break
            if (error_left <= _ERROR_LEFT and squares <= first / 4) or squares <= noise:
                stalled[t] = False
                break
            gain = 1.0 / (centre - spread * spread * gain / (2 if count == 0 else 4))
            momentum = centre * gain - 1.0
            error_left *= spread * gain / 2
        for k in lanes(0, entries):
            M[k] = half * (M[k] + R[k]) / scale[t, k]
