"""The optimisation problem, checked and in one standard form.

    minimise Σₜ wₜ(tr(SₜΘₜ) − log det Θₜ) + Σₜ ‖λₜ ∘ Θₜ‖₁ + Σₜ βₜ ψ(Θₜ − Θₜ₋₁)

Link t joins slice t − 1 to slice t. Link 0 joins the anchor to the first slice, and has β = 0
when there is no anchor.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from tvgl.engine.arrays import Array, diagonal, log_determinants, time_blocks
from tvgl.engine.components import components
from tvgl.engine.memory import require_memory
from tvgl.engine.penalties import Penalty, find_penalty
from tvgl.errors import InputError


@dataclass(frozen=True)
class Problem:
    S: Array
    """(T, p, p), symmetric."""
    weights: Array
    """(T,)"""
    lam: Array
    """(1 or T, p, p), zero on the diagonal."""
    beta: Array
    """(T,), with the gaps folded in."""
    penalty: Penalty
    anchor: Array
    """(p, p), zero when there is none."""
    component: Array
    """(p,): no edge joins two signals with different numbers."""

    @property
    def size(self) -> float:
        """p·Σw, the unit of the duality gap."""
        return float(self.S.shape[1] * self.weights.sum())

    @property
    def strengths(self) -> tuple[float, float]:
        return float(self.lam.max()), float(self.beta.max())

    def restricted(self, signals: Array) -> "Problem":
        S, lam, anchor = (take(signals, a) for a in (self.S, self.lam, self.anchor[None]))
        return replace(self, S=S, lam=lam, anchor=anchor[0], component=self.component[signals])


def take(signals: Array, stack: Array) -> Array:
    """These signals' part of a (T, p) or (T, p, p) stack."""
    part = stack[:, signals[:, None], signals] if stack.ndim == 3 else stack[:, signals]
    return np.ascontiguousarray(part)


def signal_name(index: int, names: Sequence[str] | None) -> str:
    return f"signal {index}" if names is None else f"signal {names[index]!r}"


def make_problem(
    S: Any,
    lam: Any,
    beta: Any,
    penalty: str,
    weights: Any,
    gaps: Any,
    anchor: Any,
    names: Sequence[str] | None,
) -> Problem:
    psi = find_penalty(penalty)
    S = _covariances(S, names)
    T, p, _ = S.shape
    links = T - 1 if anchor is None else T
    weights = _positive(1.0 if weights is None else weights, "weights", [(T,)])
    gaps = _positive(1.0 if gaps is None else gaps, "gaps", [(links,)])
    strengths = np.zeros(T)
    strengths[T - links :] = _positive(beta, "beta", [(links,)], or_zero=True)
    strengths[T - links :] /= gaps ** (psi.degree - 1)
    lam = _positive(lam, "lam", [(p, p), (T, p, p)], or_zero=True).reshape(-1, p, p)
    lam = (lam + lam.swapaxes(1, 2)) / 2
    diagonal(lam)[:] = 0
    anchor = np.zeros((p, p)) if anchor is None else precisions(anchor, "anchor", (p, p))
    return Problem(S, weights, lam, strengths, psi, anchor, components(S, weights, lam, anchor))


def precisions(value: Any, label: str, shape: tuple[int, ...]) -> Array:
    """`value` as one or more precision matrices."""
    array = _numbers(value, label)
    if array.shape != shape:
        raise InputError(f"{label} has shape {array.shape}, but S calls for {shape}.")
    array = (array + array.swapaxes(-1, -2)) / 2
    if not np.isfinite(log_determinants(array.reshape(-1, *shape[-2:]))).all():
        raise InputError(f"{label} is not positive definite. Pass an earlier answer of the solver.")
    return array


def _numbers(value: Any, label: str) -> Array:
    try:
        if not np.iscomplexobj(value):
            return np.asarray(value, dtype=np.float64)
    except (TypeError, ValueError):
        pass
    raise InputError(f"{label} must hold real numbers, in rows of equal length.")


def _positive(
    value: Any, label: str, shapes: list[tuple[int, ...]], or_zero: bool = False
) -> Array:
    """One number is spread over the first of `shapes`."""
    array = _numbers(value, label)
    if array.ndim and array.shape not in shapes:
        allowed = " or ".join(map(str, shapes))
        raise InputError(f"{label} has shape {array.shape}. Give one number, or shape {allowed}.")
    wrong = ~(np.isfinite(array) & (array >= 0 if or_zero else array > 0))
    if wrong.any():
        place = np.argwhere(wrong)[0].tolist() if array.ndim else ""
        remedy = "zero or more" if or_zero else "above zero"
        raise InputError(f"{label}{place} is {array[wrong][0]:g}. Give a finite number, {remedy}.")
    return array.copy() if array.ndim else np.full(shapes[0], array)


def _covariances(value: Any, names: Sequence[str] | None) -> Array:
    S = _numbers(value, "S")
    if S.ndim != 3 or S.shape[1] != S.shape[2] or not S.size:
        raise InputError(
            f"S has shape {S.shape}. Give one covariance matrix a slice, as (slices, signals, "
            "signals); for rows of observations use tvgl.fit."
        )
    require_memory(*S.shape[:2])
    symmetric = np.empty(S.shape)
    for block in time_blocks(*S.shape[:2]):
        if _flaw(S[block], names):
            for t in range(block.start, block.stop):
                if flaw := _flaw(S[t : t + 1], names):
                    raise InputError(f"Slice {t} of S {flaw}")
        np.add(S[block], S[block].swapaxes(1, 2), out=symmetric[block])
    symmetric /= 2
    return symmetric


def _flaw(S: Array, names: Sequence[str] | None) -> str | None:
    variances = diagonal(S)
    if not np.isfinite(S).all():
        signal = signal_name(int((~np.isfinite(S)).sum(axis=(0, 1)).argmax()), names)
        return f"holds NaN or infinity for {signal}. Remove or fill the missing values first."
    if (variances < 0).any():
        signal = signal_name(int(variances.min(axis=0).argmin()), names)
        return f"gives {signal} a negative variance. Pass covariance matrices."
    scales = 1 / np.sqrt(np.where(variances > 0, variances, 1.0))
    correlations = S * scales[:, :, None]
    correlations *= scales[:, None, :]
    # The margins allow for covariances that were computed in float32.
    if (correlations - correlations.swapaxes(1, 2)).max() > 1e-5:
        return "is not symmetric. Pass covariance matrices."
    diagonal(correlations)[:] += 1e-5
    if not np.isfinite(log_determinants(correlations)).all():
        return "is not positive semidefinite. Compute each covariance from complete rows."
    return None
