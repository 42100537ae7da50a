"""The likelihood's prox for large matrices: the Θ with Θ(Θ − M) = I, from a good guess.

With many signals, a market factor or a slice's few rows give R = √(M² + 4I) a handful of
eigenvalues far above the rest, and plain steps must be tiny for their sake. Here each step solves
the linearised equation Rδ + δR = E exactly for a model of R that has those eigenvalues and one
level for all the rest. That costs little beside a product, and leaves one or two steps where there
were ten or twenty. Symmetric matrices are worked on by their lower triangles, at half the cost.
"""

from functools import lru_cache

import numpy as np
import scipy

from tvgl.engine.arrays import Array
from tvgl.engine.jit import kernel
from tvgl.engine.kernels.primitives import lanes

# Ritz values fall short of the eigenvalues that they stand for.
_MARGIN = 1.25
# The rounding error, for each signal, that squaring M may leave in the residual.
_MOST_ROUNDING = 4e-4
# With the other eigenvalues this close, one step serves, if it is too short to overshoot by more
# than this. No second step checks it, so it is for float32 alone, behind which are slower gears.
_NARROW, _OVERSHOOT = 0.7, 0.35


def track_deflated(M: Array, theta: Array, error_allowed: float, most_steps: int) -> bool:
    """Improve `theta` in place, by Chebyshev steps. False if they stall."""
    p, epsilon = len(M), float(np.finfo(M.dtype).eps)
    if not np.isfinite(M.trace()):
        return False
    roots, V = _leading_roots(M, rank=16 if p < 300 else 24)
    largest, highest = float(roots.max()), _MARGIN * float(roots[len(roots) // 4])
    level, spread = (highest + 2) / 2, (highest - 2) / (highest + 2)
    if is_single := spread <= _NARROW and M.dtype == np.float32:
        level = max(level, highest / (1 + _OVERSHOOT))
    # What the model's inverse adds to that of a flat spectrum: beside V, and within V.
    beside = 2 * level / (roots + level) - 1
    within = level / (roots[:, None] + roots) - 0.5 - beside
    # Fortran's upper triangle of a transposed array is our lower one.
    syrk, syr2k, symm = scipy.linalg.get_blas_funcs(("syrk", "syr2k", "symm"), (M,))
    # 2E = M² + 4I − R² takes half a product a step, but a large M² drowns the small eigenvalues.
    by_squares = not is_single and epsilon * largest**2 <= _MOST_ROUNDING * p**0.5
    noise = p * (8 * epsilon * largest) ** 2 + (epsilon * largest**2) ** 2 * 64 * by_squares
    base = syrk(0.5, M.T) if by_squares else None
    gain, error_left, first, velocity = 1.0, spread, 0.0, M
    for count in range(most_steps):
        rest = M - theta
        if by_squares:
            E = syrk(-0.5, np.subtract(theta, rest, out=rest).T, 1.0, base)
        else:
            E = syr2k(1.0, theta.T, rest.T, 0.0, np.empty_like(M.T), overwrite_c=True)
        E.T.flat[:: p + 1] += 2
        EV = symm(1.0, E, V)
        syr2k(1.0, EV * beside + V @ (within * (V.T @ EV)), V, 1.0, E, overwrite_c=True)
        squares = _chebyshev_step(E.T, gain - 1, gain / (2 * level), velocity, theta)
        first, velocity = first or squares, E.T
        if not squares <= 4 * first + noise:
            break
        has_shrunk = error_left <= error_allowed and squares <= first / 4
        if is_single or has_shrunk or squares <= noise:
            return True
        gain = 1 / (1 - spread**2 * gain / (2 if count == 0 else 4))
        error_left *= spread * gain / 2
    return False


@kernel
def _chebyshev_step(E: Array, momentum: float, gain: float, velocity: Array, theta: Array) -> float:
    """Move Θ by the lower triangle of E, which becomes the new velocity. Returns about ‖E‖²."""
    real, p = E.dtype.type, len(E)
    keep, push, squares = real(momentum), real(gain), real(0)
    for band in range(0, p, 16):
        end = min(band + 16, p)
        for i in range(band, end):
            for j in lanes(0, i + 1):
                squares += E[i, j] * E[i, j]
                E[i, j] = keep * velocity[i, j] + push * E[i, j]
            for j in lanes(0, i + 1):
                theta[i, j] += E[i, j]
        for j in range(end):
            for i in lanes(max(band, j + 1), end):
                theta[j, i] = theta[i, j]
    return 2.0 * squares


def _leading_roots(M: Array, rank: int) -> tuple[Array, Array]:
    """R's largest eigenvalues, rising, and their vectors, by subspace iteration."""
    V = _probes(len(M), rank, M.dtype)
    for _ in range(2):
        V = scipy.linalg.qr(M @ (M @ V), mode="economic", check_finite=False)[0]
    image = (M @ V).astype(np.float64)
    squares, rotation = np.linalg.eigh(image.T @ image)
    return np.sqrt(np.maximum(squares, 0) + 4).astype(M.dtype), V @ rotation.astype(M.dtype)


@lru_cache(maxsize=8)
def _probes(p: int, rank: int, dtype: np.dtype) -> Array:
    """Seeded random vectors. Columns of a sparse M can miss an eigenvector altogether."""
    return np.random.default_rng(0).standard_normal((p, rank)).astype(dtype)
