"""One slice's prox, by a sweep of the graphical lasso's block coordinate descent.

    minimise tr(SΘ) − log det Θ + (‖λ ∘ Θ‖₁ + ½ Σᵢⱼ ρᵢⱼ(Θᵢⱼ − pointᵢⱼ)²)/w

As in Friedman, Hastie and Tibshirani (2008), it keeps C ≈ Θ⁻¹ and renews a row at a time. Row i of
Θ is d·b, with d its diagonal entry and b a lasso on the rest of C; row i of C is then −Cb. That
costs p for each edge, where a matrix product costs p³, and it leaves C positive definite.
"""

from typing import Any

import numpy as np

from tvgl.engine.arrays import Array, aligned_zeros
from tvgl.engine.jit import kernel
from tvgl.engine.kernels.primitives import lanes
from tvgl.engine.kernels.split import Split
from tvgl.engine.sparse.working_set import WorkingSet

# A row's lasso is passed over again until what is left to move is this share, in squares, of what
# has moved. One pass overshoots along a strong common factor, and ADMM then circles for ever.
_ERROR_LEFT, _MOST_PASSES = 0.1, 8


def padded(signals: int) -> int:
    """A length for C's rows: whole runs of vectors, and one more to spread a column in cache."""
    return -(-signals // 64) * 64 + 16


def sweep(C: Array, theta: Split, S: Array, lam: Array, weight: float, on: WorkingSet) -> None:
    """Improve Θ and `C`, which is (p, padded). The others are (p, k)."""
    b, Cb = aligned_zeros((2, C.shape[1]), np.float32)[:, :-16]
    _sweep(C, theta, S, lam, np.float32(1 / weight), on, b, Cb)
    _symmetrise(theta.value.ravel(), on.mirror, on.diagonal)


@kernel
def _sweep(
    C: Array, split: Split, S: Array, lam: Array, share: Any, on: WorkingSet, b: Array, Cb: Array
) -> None:
    """Each row starts from its own last values: those of the rows above fit another C."""
    theta, point, rho = split.value, split.point.ravel(), split.rho
    real, (p, k), columns, mirror = np.float32, theta.shape, on.columns, on.mirror
    places, signals = np.empty(k, np.uint32), np.empty(k + 4, np.uint32)
    linears, terms = np.empty(k, real), np.empty((4, k), real)
    for i in lanes(0, p):
        own, count, d = np.uintp(on.diagonal[i]), 0, theta[i, on.diagonal[i]]
        for a in lanes(0, on.counts[i]):
            target = real(0.5) * (point[i * np.uintp(k) + a] + point[mirror[i, a]])
            linears[a] = S[i, a] - share * rho[i, a] * target
            enters = abs(C[i, columns[i, a]] - linears[a]) > share * lam[i, a]
            places[np.uintp(count)] = a
            count += (enters | (theta[i, a] != 0)) & (a != own)
        for e in lanes(0, count):
            a = places[e]
            signals[e] = columns[i, a]
            terms[0, e], terms[1, e], terms[2, e] = linears[a], share * lam[i, a], share * rho[i, a]
            terms[3, e] = b[columns[i, a]] = theta[i, a] / d
        for e in range(count, count + 4):
            signals[e] = i
        for _ in range(_MOST_PASSES):
            if _lasso_pass(C, signals, count, terms, d, b, Cb):
                break
        # Given b, d solves curve·d² + slope·d = 1.
        explained, slope, curve = real(0), linears[own], share * rho[i, own]
        for e in lanes(0, count):
            x = b[signals[e]]
            explained += x * Cb[signals[e]]
            slope += (x + x) * terms[0, e] + abs(x + x) * terms[1, e]
            curve += (x + x) * x * terms[2, e]
        slope += explained
        root = np.sqrt(slope * slope + real(4) * curve)
        d = real(2) / (slope + root) if slope > 0 else (root - slope) / (curve + curve)
        for e in lanes(0, count):
            theta[i, places[e]], b[signals[e]] = d * b[signals[e]], 0
        theta[i, own], Cb[i] = d, -(real(1) / d + explained)
        for j in lanes(0, p):
            C[i, j] = -Cb[j]
        for j in lanes(0, p):
            C[j, i] = -Cb[j]


@kernel
def _symmetrise(theta: Array, mirror: Array, diagonal: Array) -> None:
    p, k = mirror.shape
    for i in range(p):
        for a in lanes(0, diagonal[i]):
            own = np.uintp(i * k) + a
            theta[own] = theta[mirror[i, a]] = np.float32(0.5) * (theta[own] + theta[mirror[i, a]])


@kernel
def _lasso_pass(
    C: Array, signals: Array, count: int, terms: Array, d: Any, b: Array, Cb: Array
) -> bool:
    """One pass of coordinate descent on b, four rows of C at a time, and then Cb.

    `terms` holds each signal's linear term, threshold, ridge and first b. `signals` has spares,
    with b = 0. Returns whether b has settled.
    """
    width = np.uintp(len(b))
    for j in range(width):
        Cb[j] = 0
    for first in range(0, count, 4):
        j0, j1, j2, j3 = signals[first], signals[first + 1], signals[first + 2], signals[first + 3]
        s0 = s1 = s2 = s3 = np.float32(0)
        for j in range(width):
            s0, s1 = s0 + C[j0, j] * b[j], s1 + C[j1, j] * b[j]
            s2, s3 = s2 + C[j2, j] * b[j], s3 + C[j3, j] * b[j]
        for e in range(first, min(first + 4, count)):
            own, limit = signals[e], terms[1, e]
            pull = C[own, own] * b[own] - s0 - terms[0, e]
            fresh = (pull - min(max(pull, -limit), limit)) / (C[own, own] + terms[2, e] * d)
            change, b[own] = fresh - b[own], fresh
            s0, s1 = s1 + change * C[own, signals[e + 1]], s2 + change * C[own, signals[e + 2]]
            s2 = s3 + change * C[own, signals[e + 3]]
        s0, s1, s2, s3 = b[j0], b[j1], b[j2], b[j3]
        for j in range(width):
            Cb[j] += s0 * C[j0, j] + s1 * C[j1, j] + s2 * C[j2, j] + s3 * C[j3, j]
    left = moved = np.float32(0)
    for e in lanes(0, count):
        own, limit = signals[e], terms[1, e]
        pull, curve = C[own, own] * b[own] - Cb[own] - terms[0, e], C[own, own] + terms[2, e] * d
        miss = pull - min(max(pull, -limit), limit) - curve * b[own]
        left += miss * miss / curve
        moved += (b[own] - terms[3, e]) ** 2 * curve
    return not left > _ERROR_LEFT * moved + 1e-10
