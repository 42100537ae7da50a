"""Tell, before iterating, when a problem has no minimum."""

from collections.abc import Sequence

import numpy as np

from tvgl.engine.arrays import Array, diagonal
from tvgl.engine.problem import Problem, signal_name
from tvgl.errors import InputError


def require_minimum(problem: Problem, names: Sequence[str] | None) -> None:
    """Slices tied by β > 0 share their data, so each such stretch is judged as a whole."""
    T = len(problem.S)
    starts = np.flatnonzero(problem.beta == 0)
    for start, stop in zip(starts, [*starts[1:], T], strict=False):
        S = problem.S[start:stop]
        whole = len(S) == T
        place = "every slice" if whole else f"slice {start}"
        place += f" to {stop - 1}" if not whole and len(S) > 1 else ""
        borrow = "" if whole else ", or raise beta above zero"
        flat = np.flatnonzero(~diagonal(S).any(axis=0))
        if len(flat):
            raise InputError(
                f"There is no minimum: {signal_name(flat[0], names)} has zero variance in "
                f"{place}. Leave that signal out{borrow}."
            )
        lam = problem.lam if len(problem.lam) == 1 else problem.lam[start:stop]
        if not lam.any() and (dependent := _dependent_signal(S.sum(axis=0))) is not None:
            raise InputError(
                f"There is no minimum: lam is zero, and in {place} "
                f"{signal_name(dependent, names)} is a combination of the others (or there are "
                f"fewer rows than signals). Raise lam above zero{borrow}."
            )


def _dependent_signal(covariance: Array) -> int | None:
    scale = np.sqrt(np.diag(covariance))
    values, vectors = np.linalg.eigh(covariance / np.outer(scale, scale))
    singular = values[0] <= 10 * len(values) * np.finfo(float).eps * values[-1]
    return int(np.abs(vectors[:, 0]).argmax()) if singular else None
