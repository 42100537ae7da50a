"""The second stage: sharp regimes, and edges that are no longer shrunk.

The convex problem pays for its exact optimum with bias: it smears a shift, pulls regimes towards
each other and lets faint edges in. Here its changes become candidate shifts, those that pass the
test cut the run into regimes, and each regime is fitted again with λ reweighted edge by edge.
"""

import warnings
from dataclasses import replace
from itertools import pairwise

import numpy as np

from tvgl.analysis import networks
from tvgl.analysis.covariance_series import CovarianceSeries
from tvgl.analysis.dependence import SMOOTH, dispersion, memory_factor
from tvgl.analysis.pair_weights import weight_matrix
from tvgl.analysis.settings import Settings
from tvgl.analysis.shifts.significance import shift_p_values
from tvgl.analysis.shifts.spikes import find_spikes
from tvgl.analysis.tuning.criteria import CLEAR_EDGE, parameter_price
from tvgl.analysis.tuning.rule_of_thumb import strengths_for
from tvgl.data.slices import Slices
from tvgl.data.wording import counted
from tvgl.engine.penalties import PENALTIES
from tvgl.engine.solution import Solution
from tvgl.errors import ConvergenceWarning
from tvgl.parallel.long_work import LongWork

_LEVEL, _RESAMPLES = 0.01, 199
_REACH = 2  # slices either side of a change that are candidates too
_REWEIGHTINGS = 2
_STRENGTHS = (1 / 2, 1 / 4, 1 / 8, 1 / 16, 1 / 32)  # of λ|θ|, in edge prices
_FAINTEST = 0.03  # the partial correlation at which an edge's weight stops growing
_BETA_SHARE = 0.5
_MESSAGE = "Refining"


def second_stage(
    slices: Slices, precision: np.ndarray, settings: Settings, work: LongWork
) -> tuple[Solution, str]:
    """The refined solution, from the first stage's `precision`, and a note on what was done."""
    series = CovarianceSeries.of(slices, weight_matrix(slices, settings))
    starts, kept = _regime_starts(slices, precision, work.part(0.0, 0.3))
    first_stage = CovarianceSeries(precision, series.counts, series.positions)
    price = _edge_price(slices, starts)

    def fit_regimes(starts: np.ndarray, work: LongWork) -> Solution:
        pilot = first_stage.pooled(starts).covariances
        return _fit_regimes(series.pooled(starts), pilot, settings, price, work)

    solution = fit_regimes(starts, work.part(0.3, 0.7))
    moved = _relocated(series, starts, solution.precision)
    if not np.array_equal(moved, starts):
        solution = fit_regimes(moved, work.part(0.7, 1.0))
    work.report(1.0, _MESSAGE)
    if not solution.converged:
        message = f"The refinement stopped with a duality gap of {solution.gap:.2g}. Raise lam."
        warnings.warn(message, ConvergenceWarning, stacklevel=2)
    by_slice = np.repeat(solution.precision, np.diff([*moved, len(precision)]), axis=0)
    note = f"Refined into {counted(len(starts), 'regime')}, keeping {kept}."
    return replace(solution, matrices=by_slice, state=None), note


def _regime_starts(slices: Slices, precision: np.ndarray, work: LongWork) -> tuple[np.ndarray, str]:
    """The first slice of each regime, and how they were chosen."""
    deviation = networks.deviation(precision)
    if memory_factor(slices.rows) > SMOOTH:
        # The test sees only what a signal's past does not predict, and would miss a gentle turn.
        peaks = sorted(spike.peak for spike in find_spikes(precision, deviation))
        return np.array([0, *peaks]), "every shift, untested because the signals are so smooth"
    near = np.flatnonzero(deviation)[:, None] + np.arange(-_REACH, _REACH + 1)
    candidates = np.unique(near.clip(1, len(precision) - 1))
    spans = [(t, t) for t in candidates]
    p_values = shift_p_values(slices, spans, work, level=_LEVEL, resamples=_RESAMPLES)
    kept = f"the shifts that pass the test at the {_LEVEL:.0%} level"
    return np.append(0, candidates[p_values <= _LEVEL]), kept


def _edge_price(slices: Slices, starts: np.ndarray) -> float:
    """EBIC's, with each regime on its own scale so that shifts do not pass for heavy tails."""
    regimes = np.split(slices.rows, slices.bounds[starts[1:]])
    rows = np.vstack([part / np.sqrt(np.mean(part**2, axis=0) + 1e-12) for part in regimes])
    return parameter_price("ebic", len(rows), rows.shape[1], dispersion(rows))


def _fit_regimes(
    regimes: CovarianceSeries, pilot: np.ndarray, settings: Settings, price: float, work: LongWork
) -> Solution:
    """Weaken the reweighted λ for as long as the edges that this lets in pay their price."""
    count, signals = pilot.shape[:2]
    rows = float(regimes.counts.mean())
    prices = np.minimum(price, regimes.counts * CLEAR_EDGE**2)
    penalty = settings.penalty if PENALTIES[settings.penalty].is_norm else "l2"
    # Just enough to lend a short regime, or a signal at rest, its neighbours' support.
    beta = _BETA_SHARE * strengths_for(count, signals, rows, penalty)[1]
    # An absent edge pays at least the user's λ, which so keeps its hold on the answer.
    entry_fees = float(settings.lam) * regimes.weights
    quiet = replace(work, progress=None).keywords

    def refit(estimate: np.ndarray, strength: float, start: Solution | None) -> Solution:
        lam = _reweighted(estimate, strength * prices / rows, entry_fees)
        return regimes.solve(lam, beta, penalty, start=start, warn=False, **quiet)

    tried: list[tuple[float, Solution]] = []
    for place, strength in enumerate(_STRENGTHS):
        work.report(place / len(_STRENGTHS), _MESSAGE)
        solution = refit(pilot, strength, tried[-1][1] if tried else None)
        for _ in range(_REWEIGHTINGS):
            solution = refit(solution.precision, strength, solution)
        edges = networks.edge_counts(solution.precision)
        score = regimes.deviance(solution.precision) + prices @ edges
        if tried and score > tried[-1][0]:
            break
        tried.append((score, solution))
    return tried[-1][1]


def _reweighted(estimate: np.ndarray, levels: np.ndarray, entry_fees: np.ndarray) -> np.ndarray:
    """λ ∝ 1/|θ| for each edge of each regime: strong edges go almost free."""
    diagonal = np.diagonal(estimate, axis1=1, axis2=2)
    scale = np.sqrt(diagonal[:, :, None] * diagonal[:, None, :])
    lam = levels[:, None, None] / (np.abs(estimate) + _FAINTEST * scale)
    return np.where(estimate == 0, np.maximum(lam, entry_fees[:, None, None]), lam)


def _relocated(series: CovarianceSeries, starts: np.ndarray, estimate: np.ndarray) -> np.ndarray:
    """Move each shift to its most likely slice, given the networks either side of it."""
    bounds = np.append(starts, len(series.counts))
    log_determinants = np.linalg.slogdet(estimate)[1]
    for before, after in pairwise(range(len(starts))):
        both = slice(bounds[before], bounds[after + 1])
        traces = np.tensordot(series.covariances[both], estimate[before] - estimate[after], 2)
        excess = series.counts[both] * (traces - log_determinants[before] + log_determinants[after])
        if excess.any():
            bounds[after] = bounds[before] + 1 + np.cumsum(excess)[:-1].argmin()
    return bounds[:-1]
