"""`tvgl.solve`: the time-varying graphical lasso, from covariances to precision matrices."""

import math
import warnings
from collections.abc import Callable, Sequence
from dataclasses import replace
from numbers import Integral, Real
from typing import Any

from numpy.typing import ArrayLike

from tvgl.engine.decomposition import solve_in_parts
from tvgl.engine.existence import require_minimum
from tvgl.engine.memory import naming_the_remedy
from tvgl.engine.problem import Problem, make_problem, precisions
from tvgl.engine.solution import RunOptions, Solution
from tvgl.engine.sparse.loop import minimise_sparse, suits
from tvgl.errors import ConvergenceWarning, InputError
from tvgl.parallel.interrupts import keeping_interrupts
from tvgl.parallel.long_work import Cancel, LongWork, Progress


def solve(
    S: ArrayLike,
    lam: ArrayLike = 0.1,
    beta: ArrayLike = 1.0,
    penalty: str = "l2",
    weights: ArrayLike | None = None,
    gaps: ArrayLike | None = None,
    tol: float = 1e-4,
    workers: int | str = "auto",
    start: Solution | ArrayLike | None = None,
    *,
    max_iterations: int = 5000,
    progress: Progress | None = None,
    cancel: Cancel | None = None,
    anchor: ArrayLike | None = None,
    frozen: ArrayLike | None = None,
    names: Sequence[str] | None = None,
    client: Any = None,
    warn: bool = True,
    preview: Callable[[Solution], None] | None = None,
) -> Solution:
    """Minimise Σ wₜ(tr(SₜΘₜ) − log det Θₜ) + λ Σ ‖Θₜ‖(off-diagonal ℓ1) + β Σ hₜψ((Θₜ − Θₜ₋₁)/hₜ).

    Args:
        S: (T, p, p), one covariance matrix a slice.
        lam: λ; one number, or one for each edge as (p, p) or (T, p, p).
        beta: β; one number, or one for each gap.
        penalty: ψ; "l1", "l2", "laplacian", "linf" or "node".
        weights: w, (T,); all one by default.
        gaps: h, (T − 1,), or (T,) with an anchor; all one by default.
        tol: stop once the duality gap, over p·Σw, is at most this.
        workers: how many processes share the work, this one included, or "auto".
        start: an earlier solution, or (T, p, p) precision matrices, to start from.
        max_iterations: past this, return with `converged=False` and a `ConvergenceWarning`.
        progress: called with the fraction done and a few words.
        cancel: asked at every iteration; True raises `Cancelled`.
        anchor: (p, p), a fixed precision matrix that comes before the first slice.
        frozen: (T − 1, p, p), or (T, p, p) with an anchor; True where an entry may not change.
        names: the signals' names, for error messages.
        client: a Dask client or scheduler's address, for independent groups of signals.
        warn: False leaves it to the caller to look at `converged`.
        preview: may be called early with a rough, uncertified solution, to show meanwhile.

    Returns:
        A `Solution`: `precision`, and the duality `gap` that certifies it.

    Raises:
        InputError: the input is malformed, too large for memory, or has no minimum.
    """
    if not (isinstance(tol, Real) and 0 < tol < math.inf):
        raise InputError(f"tol is {tol!r}. Give a number above zero, such as 1e-4.")
    if not (isinstance(max_iterations, Integral) and max_iterations >= 1):
        raise InputError(f"max_iterations is {max_iterations!r}. Give a whole number, 1 or more.")
    work = LongWork(progress and _never_falling(progress), cancel, workers, client)
    options = RunOptions(float(tol), int(max_iterations), work, preview)
    with naming_the_remedy(), keeping_interrupts():
        problem = make_problem(S, lam, beta, penalty, weights, gaps, anchor, names, frozen)
        require_minimum(problem, names)
        solution = _minimise(problem, _as_start(start, problem.S.shape), options)
    solution = replace(solution, converged=solution.gap <= tol)
    if warn and not solution.converged:
        warnings.warn(
            f"The solver stopped after {solution.iterations} iterations with a duality gap of "
            f"{solution.gap:.2g}, above tol={tol:g}. Raise max_iterations or lam.",
            ConvergenceWarning,
            stacklevel=2,
        )
    if progress:
        progress(1.0, "Solved" if solution.converged else "Stopped early")
    return solution


def _minimise(problem: Problem, start: Solution | None, options: RunOptions) -> Solution:
    """The sparse route ignores `start`: it would save little, and answers would depend on it."""
    if options.work.client is not None or not suits(problem):
        return solve_in_parts(problem, start, options)
    found = minimise_sparse(problem, options)
    if found.converged or (found.iterations == options.max_iterations and found.gap < math.inf):
        return found
    left = replace(options, max_iterations=max(options.max_iterations - found.iterations, 1))
    rest = solve_in_parts(problem, found if found.gap < 1 else start, left)
    return replace(rest, iterations=min(found.iterations + rest.iterations, options.max_iterations))


def _never_falling(progress: Progress) -> Progress:
    reached = 0.0

    def report(fraction: float, message: str) -> None:
        nonlocal reached
        reached = max(reached, fraction)
        progress(reached, message)

    return report


def _as_start(start: Solution | ArrayLike | None, shape: tuple[int, ...]) -> Solution | None:
    if start is None:
        return None
    if isinstance(start, Solution) and start.matrices.shape == shape:
        return start
    matrices = start.precision if isinstance(start, Solution) else start
    return Solution(precisions(matrices, "start", shape), math.inf, math.inf, False, 0)
