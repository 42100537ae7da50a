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
from tvgl.engine.sparse.working_set import WorkingSet

# Rows whose mirror images are read together: in a full set those share a cache line.
_BAND = 16


def padded(signals: int) -> int:
    """A length for C's rows: whole runs of vectors, and one more to spread a column in cache."""
    return -(-signals // 64) * 64 + 16


def sweep(
    C: Array, theta: Array, point: Array, rho: Array, S: Array, lam: Array, w: float, on: WorkingSet
) -> None:
    """Improve `theta` and `C`, which is (p, padded). The others are (p, k)."""
    b, Cb = aligned_zeros((2, C.shape[1]), np.float32)[:, :-16]
    layout = on.columns, on.counts, on.diagonal, on.mirror
    _sweep(C, theta, point, rho, S, lam, np.float32(1 / w), *layout, b, Cb)


@kernel
def _sweep(
    C: Array,
    theta: Array,
    point: Array,
    rho: Array,
    S: Array,
    lam: Array,
    share: Any,
    columns: Array,
    counts: Array,
    diagonal: Array,
    mirror: Array,
    b: Array,
    Cb: Array,
) -> None:
    real, index = np.float32, np.uintp
    p, k = theta.shape
    places, signals = np.empty(k, np.uint32), np.empty(k + 4, np.uint32)
    band, terms = np.empty((_BAND, k), real), np.empty((3, k), real)
    for i in range(index(p)):
        if i % index(_BAND) == 0:
            _read_mirrors(theta, point, rho, S, share, counts, diagonal, mirror, np.intp(i), band)
        own, count, d, linears = (
            index(diagonal[i]),
            0,
            theta[i, diagonal[i]],
            band[i % index(_BAND)],
        )
        for a in range(index(counts[i])):
            enters = abs(C[i, columns[i, a]] - linears[a]) > share * lam[i, a]
            places[index(count)] = a
            count += (enters | (theta[i, a] != 0)) & (a != own)
        for e in range(count):
            a = places[e]
            signals[e], b[columns[i, a]] = columns[i, a], theta[i, a] / d
            terms[0, e], terms[1, e], terms[2, e] = linears[a], share * lam[i, a], share * rho[i, a]
        for e in range(count, count + 4):
            signals[e] = i
        _lasso_pass(C, signals, count, terms, d, b, Cb)
        # Given b, d solves curve·d² + slope·d = 1.
        explained, slope, curve = real(0), linears[own], share * rho[i, own]
        for e in range(count):
            x = b[signals[e]]
            explained += x * Cb[signals[e]]
            slope += (x + x) * terms[0, e] + abs(x + x) * terms[1, e]
            curve += (x + x) * x * terms[2, e]
        slope += explained
        root = np.sqrt(slope * slope + real(4) * curve)
        d = real(2) / (slope + root) if slope > 0 else (root - slope) / (curve + curve)
        for e in range(count):
            theta[i, places[e]], b[signals[e]] = d * b[signals[e]], 0
        theta[i, own], Cb[i] = d, -(real(1) / d + explained)
        for j in range(index(p)):
            C[i, j] = -Cb[j]
        for j in range(index(p)):
            C[j, i] = -Cb[j]
    thetas = theta.reshape(-1)
    for first in range(0, p, _BAND):
        for a in range(index(diagonal[first : first + _BAND].max())):
            for i in range(index(first), index(min(first + _BAND, p))):
                if a < diagonal[i]:
                    mean = real(0.5) * (theta[i, a] + thetas[mirror[i, a]])
                    theta[i, a] = thetas[mirror[i, a]] = mean


@kernel
def _read_mirrors(
    theta: Array,
    point: Array,
    rho: Array,
    S: Array,
    share: Any,
    counts: Array,
    diagonal: Array,
    mirror: Array,
    first: int,
    linears: Array,
) -> None:
    """For a band of rows: the linear terms, and Θ as the rows above have just left it."""
    index, thetas, points = np.uintp, theta.reshape(-1), point.reshape(-1)
    start, stop = index(first), index(min(first + _BAND, len(theta)))
    for a in range(index(counts[start:stop].max())):
        for i in range(start, stop):
            linears[i - start, a] = points[mirror[i, a]]
    for a in range(index(diagonal[start:stop].max())):
        for i in range(start, stop):
            if a < diagonal[i]:
                theta[i, a] = thetas[mirror[i, a]]
    for i in range(start, stop):
        for a in range(index(counts[i])):
            target = np.float32(0.5) * (point[i, a] + linears[i - start, a])
            linears[i - start, a] = S[i, a] - share * rho[i, a] * target


@kernel
def _lasso_pass(
    C: Array, signals: Array, count: int, terms: Array, d: Any, b: Array, Cb: Array
) -> None:
    """One pass of coordinate descent on b, four rows of C at a time, and then Cb.

    `terms` holds each signal's linear term, threshold and ridge. `signals` has spares, with b = 0.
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
