"""The streaming problem: the last few slices, after one that is held fixed."""

from dataclasses import dataclass, replace
from numbers import Integral

import numpy as np

from tvgl.analysis.covariance_series import barred_at_rest
from tvgl.data.wording import listed
from tvgl.engine.solution import Solution, advance
from tvgl.engine.solve import solve
from tvgl.errors import InputError
from tvgl.parallel.long_work import Cancel

LONGEST_MEMORY = 10_000
# Gaps are measured against the median of this many of the latest.
_STEPS_REMEMBERED = 101
_STAND_IN_RIDGE = 0.1


@dataclass(frozen=True, eq=False)
class SlidingWindow:
    """Never changed in place, so an update that fails leaves the stream as it was."""

    lam: float
    beta: float
    penalty: str
    memory: int
    tol: float = 1e-4
    covariances: tuple[np.ndarray, ...] = ()
    resting: tuple[np.ndarray, ...] = ()  # for each slice, the columns that are to have no edges
    counts: tuple[int, ...] = ()
    steps: tuple[float, ...] = ()
    anchor: np.ndarray | None = None
    solution: Solution | None = None
    slices_seen: int = 0
    rows_seen: int = 0
    position: float = 0.0  # of the newest slice, in time
    assumed: tuple[str, ...] = ()  # notes on what stands in

    def extended(
        self,
        covariance: np.ndarray,
        resting: np.ndarray,
        rows: int,
        position: float,
        names: list[str],
        cancel: Cancel | None = None,
    ) -> "SlidingWindow":
        """The window solved again with one more slice."""
        full = len(self.covariances) == self.memory
        steps = (*self.steps, position - self.position)[-max(self.memory, _STEPS_REMEMBERED) :]
        window = replace(
            self,
            covariances=(*self.covariances[full:], covariance),
            resting=(*self.resting[full:], resting),
            counts=(*self.counts[full:], rows),
            steps=steps if self.slices_seen else (),
            anchor=self.solution.precision[0] if full and self.solution else None,
            slices_seen=self.slices_seen + 1,
            rows_seen=self.rows_seen + rows,
            position=position,
        )
        notes: list[str] = []
        at_rest = np.array(window.resting)
        solution = solve(
            window._with_a_minimum(names, notes),
            barred_at_rest(self.lam, self.beta, at_rest if at_rest.any() else None),
            self.beta,
            self.penalty,
            np.array(window.counts) * window.slices_seen / window.rows_seen,
            window._gaps(),
            self.tol,
            workers=1,
            start=advance(self.solution, int(full)) if self.solution else None,
            cancel=cancel,
            anchor=window.anchor,
            names=names,
        )
        return replace(window, solution=solution, assumed=tuple(notes))

    def networks(self) -> np.ndarray:
        """The anchor, if there is one yet, followed by the window's precision matrices."""
        assert self.solution is not None
        if self.anchor is None:
            return self.solution.precision
        return np.concatenate([self.anchor[None], self.solution.precision])

    def _gaps(self) -> np.ndarray | None:
        steps = np.array(self.steps)
        if not steps.any():
            return None
        links = len(self.covariances) - (self.anchor is None)
        return np.maximum(steps[-links:] / np.median(steps[steps > 0]), 1e-3)

    def _with_a_minimum(self, names: list[str], notes: list[str]) -> np.ndarray:
        """The covariances, with stand-ins where the first slices have no minimum on their own.

        Refusing them would refuse a car that starts at rest. Once there is an anchor to borrow
        from, a minimum always exists and nothing stands in.
        """
        covariances = np.stack(self.covariances)
        if self.anchor is not None and self.beta > 0:
            return covariances
        diagonal = np.arange(covariances.shape[1])
        variances = covariances[:, diagonal, diagonal]
        flat = (variances if self.beta == 0 else variances.max(axis=0, keepdims=True)) == 0
        if flat.any():
            typical = np.median(variances[variances > 0]) if variances.any() else 1.0
            covariances[:, diagonal, diagonal] += typical * flat
            unvaried = [name for name, is_flat in zip(names, flat[-1], strict=True) if is_flat]
            if unvaried:
                notes.append(f"No variation yet in {listed(unvaried)}: shown without edges.")
        if self.lam == 0 and self.beta > 0 and _is_singular(pooled := covariances.mean(axis=0)):
            covariances[:, diagonal, diagonal] += _STAND_IN_RIDGE * np.diag(pooled)
            notes.append(
                "With lam=0, the rows so far do not determine a network. "
                "Until they do, every variance is raised by a tenth."
            )
        return covariances


def require_memory_length(memory: object) -> None:
    if not (isinstance(memory, Integral) and 1 <= int(memory) <= LONGEST_MEMORY):
        raise InputError(
            f"memory must be a whole number of slices from 1 to {LONGEST_MEMORY:,}, not {memory!r}."
        )


def _is_singular(covariance: np.ndarray) -> bool:
    scale = np.sqrt(np.diag(covariance))
    return bool(np.linalg.eigvalsh(covariance / np.outer(scale, scale))[0] < 1e-9)
