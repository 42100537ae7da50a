"""The likelihood's prox for large matrices: the Θ with Θ(Θ − M) = I, from a good guess.

With many signals, a market factor or a slice's few rows give R = √(M² + 4I) a handful of
eigenvalues far above the rest, and plain steps must be tiny for their sake. Here each step solves
the linearised equation Rδ + δR = E exactly for a model of R that has those eigenvalues and one
level for all the rest. That costs little beside a product, and leaves about three steps where there
were ten or twenty. M² is never formed: float32 would lose the small eigenvalues in it.
"""

from functools import lru_cache

import numpy as np
from scipy.linalg import qr

from tvgl.engine.arrays import Array

# Ritz values fall short of the eigenvalues that they stand for.
_MARGIN = 1.25


def track_deflated(M: Array, theta: Array, error_allowed: float, most_steps: int) -> bool:
    """Improve `theta` in place, by Chebyshev steps. False if they stall."""
    p = len(M)
    if not np.isfinite(M.trace()):
        return False
    roots, V = _leading_roots(M, rank=16 if p < 300 else 24)
    highest = _MARGIN * float(roots[len(roots) // 4])
    level, spread = (highest + 2) / 2, (highest - 2) / (highest + 2)
    # What the model's inverse adds to that of a flat spectrum: beside V, and within V.
    beside = 2 * level / (roots + level) - 1
    within = level / (roots[:, None] + roots) - 0.5 - beside
    noise = p * (8 * float(np.finfo(M.dtype).eps) * float(roots.max())) ** 2
    velocity, step, product = np.zeros_like(M), np.empty_like(M), np.empty_like(M)
    gain, error_left, first = 1.0, spread, 0.0
    for count in range(most_steps):
        np.matmul(theta, np.subtract(M, theta, out=step), out=product)
        product.flat[:: p + 1] += 1
        # The residual E is product + productᵀ; the correction joins before the two are added.
        EV = product @ V + (V.T @ product).T
        product += np.matmul(EV * beside + V @ (within * (V.T @ EV)), V.T, out=step)
        np.add(product, product.T, out=step)
        squares = float(np.vdot(step, step))
        first = first or squares
        if not squares <= 4 * first + noise:
            break
        velocity *= gain - 1
        step *= gain / (2 * level)
        velocity += step
        theta += velocity
        if (error_left <= error_allowed and squares <= first / 4) or squares <= noise:
            return True
        gain = 1 / (1 - spread**2 * gain / (2 if count == 0 else 4))
        error_left *= spread * gain / 2
    return False


def _leading_roots(M: Array, rank: int) -> tuple[Array, Array]:
    """R's largest eigenvalues, rising, and their vectors, by subspace iteration."""
    V = _probes(len(M), rank, M.dtype)
    for _ in range(2):
        V = qr(M @ (M @ V), mode="economic", check_finite=False)[0]
    image = (M @ V).astype(np.float64)
    squares, rotation = np.linalg.eigh(image.T @ image)
    return np.sqrt(np.maximum(squares, 0) + 4).astype(M.dtype), V @ rotation.astype(M.dtype)


@lru_cache(maxsize=8)
def _probes(p: int, rank: int, dtype: np.dtype) -> Array:
    """Seeded random vectors. Columns of a sparse M can miss an eigenvector altogether."""
    return np.random.default_rng(0).standard_normal((p, rank)).astype(dtype)
