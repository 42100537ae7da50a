"""One task of a selection: the scores along β for one penalty and λ, each solve warm-started."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from tvgl.analysis import networks
from tvgl.analysis.covariance_series import CovarianceSeries
from tvgl.analysis.shifts.spikes import find_spikes
from tvgl.analysis.tuning.criteria import degrees_of_freedom
from tvgl.analysis.tuning.holdout import Fold
from tvgl.analysis.tuning.reduced_problem import ReducedProblem
from tvgl.engine.solution import Solution
from tvgl.parallel.long_work import Cancel
from tvgl.parallel.threads import Spread, one_thread, threads

_MOST_ITERATIONS = 300
_MOST_RELAXED_ITERATIONS = 80  # past this, only the last of the shrinkage is left to remove
_FOLD_TOLERANCE = 1e-3
_THREADS_FROM = 30_000  # entries a fold; with fewer, threads mostly wait for the interpreter
_LAM_LEFT_ON_EDGES = 0.1
_EDGES_A_SHIFT = 0.5  # half of EBIC's price is for the search among edges, which a shift is spared

_Verdict = tuple[float, float, float, bool]  # score, edges, shifts, converged


@dataclass(frozen=True)
class Point:
    penalty: str
    lam: float
    beta: float
    score: float
    edges: float  # in an average slice
    shifts: int
    converged: bool


@dataclass(frozen=True)
class Row:
    problem: ReducedProblem
    penalty: str
    lam: float
    betas: tuple[float, ...]  # rising
    first: int  # the place in `betas` to begin at
    whole: bool  # score every β, and count edges and shifts on all rows
    hopeless: float  # no other β is tried if the first scores worse than this
    cancel: Cancel | None = None
    cores: int = 1

    def __getstate__(self) -> dict[str, Any]:
        # Another process cannot ask the caller, and shares the cores with other rows.
        return {**vars(self), "cancel": None, "cores": 1}


def score_row(row: Row) -> list[Point]:
    folds = row.problem.folds
    is_shared = row.cores > 1 and folds and folds[0].seen.covariances.size >= _THREADS_FROM
    with one_thread(), threads(len(folds) if is_shared else 1) as spread:
        return _walk(row, _Scorer(row, spread))


def _walk(row: Row, scorer: "_Scorer") -> list[Point]:
    """Walk up and then down from the first β, each way for as long as the score improves."""
    points = {row.first: scorer.score(row.betas[row.first])}
    if points[row.first].score > row.hopeless:
        return [points[row.first]]
    first_starts = dict(scorer.starts)
    for step, end in ((1, len(row.betas)), (-1, -1)):
        scorer.starts = dict(first_starts)
        for place in range(row.first + step, end, step):
            last = points[place - step]
            is_best = last.score <= min(point.score for point in points.values())
            # Constant networks all score alike: nothing lies above one, but something may below.
            if not row.whole and not (is_best if last.shifts else step < 0):
                break
            points[place] = scorer.score(row.betas[place])
    return [points[place] for place in sorted(points)]


class _Scorer:
    def __init__(self, row: Row, spread: Spread) -> None:
        self.row, self._spread = row, spread
        self.starts: dict[tuple[int, bool], Solution] = {}

    def score(self, beta: float) -> Point:
        row, problem = self.row, self.row.problem
        strengths = problem.strengths(row.penalty, row.lam, beta)
        judge = self._held_out if problem.folds else self._information
        score, edges, shifts, converged = judge(*strengths)
        if row.whole and problem.folds:
            solution = self._solve(problem.series, *strengths)
            (edges, shifts), converged = _counts(solution), solution.converged
        return Point(row.penalty, row.lam, beta, score, edges, int(np.ceil(shifts)), converged)

    def _information(self, lam: float, beta: float) -> _Verdict:
        series, price = self.row.problem.series, self.row.problem.price
        solution = judged = self._solve(series, lam, beta)
        if self.row.problem.criterion != "aic":
            judged = self._solve(series, _relaxed(lam, solution), beta)
        freedom = degrees_of_freedom(series, solution.precision, self.row.penalty, beta)
        score = series.deviance(judged.precision) + price * freedom
        return score, *_counts(solution), solution.converged

    def _held_out(self, lam: float, beta: float) -> _Verdict:
        def judge(fold: Fold) -> tuple[Solution, float, float, float]:
            # With fewer slices the likelihood weighs less, so β must too.
            solution = self._solve(fold.seen, lam, beta * fold.share, _FOLD_TOLERANCE)
            relaxed = _relaxed(lam, solution)
            judged = self._solve(fold.seen, relaxed, beta * fold.share, _FOLD_TOLERANCE)
            return solution, fold.hidden_deviance(judged.precision), *_counts(solution)

        solutions, deviances, *counts = zip(
            *self._spread(judge, self.row.problem.folds), strict=True
        )
        # Prediction alone barely minds a false edge or a faint shift, but a reader does.
        edges, shifts = np.mean(counts, axis=1).tolist()
        score = sum(deviances) + self.row.problem.price * (edges + _EDGES_A_SHIFT * shifts)
        return score, edges, shifts, all(solution.converged for solution in solutions)

    def _solve(
        self, series: CovarianceSeries, lam: float | np.ndarray, beta: float, tol: float = 1e-4
    ) -> Solution:
        relaxed = isinstance(lam, np.ndarray)
        plain, own = (id(series), False), (id(series), relaxed)
        self.starts[own] = series.solve(
            lam,
            beta,
            self.row.penalty,
            tol=tol,
            start=self.starts.get(own, self.starts.get(plain)),
            workers=1,
            warn=False,
            max_iterations=_MOST_RELAXED_ITERATIONS if relaxed else _MOST_ITERATIONS,
            cancel=self.row.cancel,
        )
        return self.starts[own]


def _relaxed(lam: float, solution: Solution) -> np.ndarray:
    """A λ for each edge that keeps a solution's edges but hardly shrinks them.

    Judged with its shrinkage, a sparse network loses to a dense one whose only merit is a small λ.
    """
    return np.where(solution.precision != 0, _LAM_LEFT_ON_EDGES * lam, 2 * lam)


def _counts(solution: Solution) -> tuple[float, float]:
    """Edges a slice, and shifts."""
    stack = solution.precision
    spikes = find_spikes(stack, networks.deviation(stack))
    return float(networks.edge_counts(stack).mean()), len(spikes)
