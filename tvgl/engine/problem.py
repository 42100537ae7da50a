"""The optimisation problem, checked and in one standard form.

    minimise Σₜ wₜ(tr(SₜΘₜ) − log det Θₜ) + Σₜ ‖λₜ ∘ Θₜ‖₁ + Σₜ βₜ ψ(Θₜ − Θₜ₋₁)

Link t joins slice t − 1 to slice t. Link 0 joins the anchor to the first slice, and has β = 0
when there is no anchor.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NoReturn

import numpy as np

from tvgl.engine.arrays import Array, diagonal, log_determinants, time_blocks
from tvgl.engine.components import components
from tvgl.engine.memory import require_memory
from tvgl.engine.penalties import Penalty, find_penalty
from tvgl.errors import InputError

# The widest ratio between two signals' variances whose powers stay within float32.
_FLOAT32_RANGE = 1e6


@dataclass(frozen=True)
class Terms:
    """The objective's terms, for all slices or for a run of them."""

    S: Array
    """(T, p, p), symmetric."""
    weights: Array
    """(T,)"""
    lam: Array
    """(1 or T, p, p), symmetric and zero on the diagonal. In float32 if it came so."""
    beta: Array
    """(T,), with the gaps folded in."""
    penalty: Penalty


@dataclass(frozen=True)
class Problem(Terms):
    anchor: Array
    """(p, p), zero when there is none."""
    free: Array | None = None
    """(T, p, p), the entries that may change over each link; None if all may."""

    @cached_property
    def component(self) -> Array:
        """(p,): no edge joins two signals with different numbers."""
        return components(self.S, self.weights, self.lam, self.anchor)

    @cached_property
    def variances(self) -> Array:
        """(p,), positive: a signal that is flat throughout takes its scale from the anchor."""
        variances = self.weights @ diagonal(self.S) / self.weights.sum()
        flat = variances == 0
        variances[flat] = 1 / np.diag(self.anchor)[flat]
        return variances

    @property
    def suits_float32(self) -> bool:
        return bool(self.variances.max() <= _FLOAT32_RANGE * self.variances.min())

    @property
    def units(self) -> tuple[float, float]:
        """A typical variance and weight. Powers of two, so that scaling there and back is exact."""
        logs = np.log2(self.variances).mean(), np.log2(self.weights.mean())
        return 2.0 ** round(logs[0]), 2.0 ** round(logs[1])

    @property
    def size(self) -> float:
        """p·Σw, the unit of the duality gap."""
        return float(self.S.shape[1] * self.weights.sum())

    @property
    def strengths(self) -> tuple[float, float]:
        return float(self.lam.max()), float(self.beta.max())

    def terms(self, block: slice) -> Terms:
        lam = np.asarray(self.lam[block] if len(self.lam) > 1 else self.lam, np.float64)
        return Terms(self.S[block], self.weights[block], lam, self.beta[block], self.penalty)

    def restricted(self, signals: Array) -> "Problem":
        S, lam, anchor = (take(signals, a) for a in (self.S, self.lam, self.anchor[None]))
        free = None if self.free is None else take(signals, self.free)
        return replace(self, S=S, lam=lam, anchor=anchor[0], free=free)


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
    frozen: Any = None,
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
    # No copy is made where none is needed, so nothing may write to a problem's arrays.
    if lam.dtype.kind != "f" or diagonal(lam).any() or not np.array_equal(lam, lam.swapaxes(1, 2)):
        lam = np.add(lam, lam.swapaxes(1, 2), dtype=np.float64) / 2
        diagonal(lam)[:] = 0
    anchor = np.zeros((p, p)) if anchor is None else precisions(anchor, "anchor", (p, p))
    free = None
    if frozen is not None:
        frozen = _positive(frozen, "frozen", [(links, p, p)], or_zero=True) > 0
        if (frozen.any(axis=(1, 2)) & (strengths[T - links :] == 0)).any():
            raise InputError("Entries are frozen over a gap whose beta is zero. Raise that beta.")
        free = np.ones((T, p, p), dtype=bool)
        free[T - links :] = ~(frozen | frozen.swapaxes(1, 2))
    return Problem(S, weights, lam, strengths, psi, anchor, free)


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
    is_compact = isinstance(value, np.ndarray) and value.ndim == 3 and value.dtype.char in "f?"
    array = value if is_compact else _numbers(value, label)
    if array.ndim and array.shape not in shapes:
        allowed = " or ".join(map(str, shapes))
        raise InputError(f"{label} has shape {array.shape}. Give one number, or shape {allowed}.")
    if (wrong := ~(np.isfinite(array) & (array >= 0 if or_zero else array > 0))).any():
        place = np.argwhere(wrong)[0].tolist() if array.ndim else ""
        remedy = "zero or more" if or_zero else "above zero"
        raise InputError(f"{label}{place} is {array[wrong][0]:g}. Give a finite number, {remedy}.")
    return np.require(array, None, ("C", "W")) if array.ndim else np.full(shapes[0], array)


def _covariances(value: Any, names: Sequence[str] | None) -> Array:
    S = _numbers(value, "S")
    if S.ndim != 3 or S.shape[1] != S.shape[2] or not S.size:
        raise InputError(
            f"S has shape {S.shape}. Give one covariance matrix a slice, as (slices, signals, "
            "signals); for rows of observations use tvgl.fit."
        )
    require_memory(*S.shape[:2])
    S, asymmetry = np.require(S, requirements=("C", "W")), 0.0
    for block in time_blocks(*S.shape[:2]):
        try:
            asymmetry += _check(S[block], names, block.start)
        except InputError:
            for t in range(block.start, block.stop):
                _check(S[t : t + 1], names, t)
    return (S + S.swapaxes(1, 2)) / 2 if asymmetry else S


def _check(S: Array, names: Sequence[str] | None, first: int) -> float:
    """Returns the asymmetry that is small enough to forgive. An error blames slice `first`."""

    def refuse(flaw: str) -> NoReturn:
        raise InputError(f"Slice {first} of S {flaw}")

    variances = diagonal(S)
    if not np.isfinite(S).all():
        signal = signal_name(int((~np.isfinite(S)).sum(axis=(0, 1)).argmax()), names)
        refuse(f"holds NaN or infinity for {signal}. Remove or fill the missing values first.")
    if (variances < 0).any():
        signal = signal_name(int(variances.min(axis=0).argmin()), names)
        refuse(f"gives {signal} a negative variance. Pass covariance matrices.")
    scales, asymmetry = np.where(variances > 0, variances, 1.0), 0.0
    if not np.array_equal(S, S.swapaxes(1, 2)):
        roots = np.sqrt(scales)
        asymmetry = (np.abs(S - S.swapaxes(1, 2)) / roots[:, None] / roots[:, :, None]).max()
    # The margins allow for covariances that were computed in float32.
    if asymmetry > 1e-5:
        refuse("is not symmetric. Pass covariance matrices.")
    raised = S.copy()
    diagonal(raised)[:] += 1e-5 * scales
    if not np.isfinite(log_determinants(raised)).all():
        refuse("is not positive semidefinite. Compute each covariance from complete rows.")
    return asymmetry
