"""The second stage: sharp regimes, and edges that are no longer shrunk.

The convex problem pays for its exact optimum with bias: it smears a shift, pulls regimes towards
each other and lets faint edges in. Here its changes become candidate shifts, those that pass the
test cut the run into regimes, and each regime is fitted again with λ reweighted edge by edge.
"""

from dataclasses import replace
from itertools import pairwise

import numpy as np

from tvgl.analysis import networks
from tvgl.analysis.chain import Chain
from tvgl.analysis.control import Control
from tvgl.analysis.criteria import parameter_price
from tvgl.analysis.dependence import SMOOTH, dispersion, memory_factor
from tvgl.analysis.scales import strengths_for
from tvgl.analysis.settings import Settings
from tvgl.analysis.shifts import find_spikes
from tvgl.analysis.significance import shift_p_values
from tvgl.data.slices import Slices
from tvgl.data.wording import counted
from tvgl.engine.penalties import PENALTIES
from tvgl.engine.solution import Solution

_LEVEL, _RESAMPLES = 0.01, 199
_REACH = 2  # slices either side of a change that are candidates too
_REWEIGHTINGS = 3
_FAINTEST = 0.03  # the partial correlation at which an edge's weight stops growing
_BETA_SHARE = 0.5
_MESSAGE = "Refining"


def second_stage(
    slices: Slices, precision: np.ndarray, settings: Settings, control: Control
) -> tuple[Solution, str]:
    """The refined solution, from the first stage's `precision`, and a note on what was done."""
    chain = Chain.of(slices)
    starts, kept = _regime_starts(slices, precision, control.part(0.0, 0.4))
    price = parameter_price("ebic", len(slices.rows), len(slices.names), dispersion(slices.rows))
    penalty = settings.penalty if PENALTIES[settings.penalty].is_norm else "l2"

    estimate = Chain(precision, chain.counts, chain.positions).pooled(starts).covariances
    solution = None
    for step in range(_REWEIGHTINGS):
        if step:
            starts = _relocated(chain, starts, estimate)
        regimes = chain.pooled(starts)
        rows = float(regimes.counts.mean())
        part = control.part(
            0.4 + 0.6 * step / _REWEIGHTINGS, 0.4 + 0.6 * (step + 1) / _REWEIGHTINGS
        )
        solution = regimes.solve(
            _edge_lams(estimate, price / rows),
            # Just enough to lend a short regime, or a signal at rest, its neighbours' support.
            _BETA_SHARE * strengths_for(len(starts), len(slices.names), rows, penalty)[1],
            penalty,
            start=solution,
            warn=step == _REWEIGHTINGS - 1,
            names=slices.names,
            **part.keywords,
        )
        estimate = solution.precision
    assert solution is not None
    lengths = np.diff([*starts, len(precision)])
    note = f"Refined into {counted(len(starts), 'regime')}, keeping {kept}."
    return replace(solution, precision=np.repeat(estimate, lengths, axis=0), state=None), note


def _regime_starts(
    slices: Slices, precision: np.ndarray, control: Control
) -> tuple[np.ndarray, str]:
    """The first slice of each regime, and how they were chosen."""
    deviation = networks.deviation(precision)
    if memory_factor(slices.rows) > SMOOTH:
        # The test sees only what a signal's past does not predict, and would miss a gentle turn.
        peaks = sorted(spike.peak for spike in find_spikes(precision, deviation))
        return np.array([0, *peaks]), "every shift, untested because the signals are so smooth"
    near = np.flatnonzero(deviation)[:, None] + np.arange(-_REACH, _REACH + 1)
    candidates = np.unique(near.clip(1, len(precision) - 1))
    spans = [(t, t) for t in candidates]
    p_values = shift_p_values(slices, spans, control, level=_LEVEL, resamples=_RESAMPLES)
    kept = f"the shifts that pass the test at the {_LEVEL:.0%} level"
    return np.append(0, candidates[p_values <= _LEVEL]), kept


def _edge_lams(estimate: np.ndarray, price: float) -> np.ndarray:
    """λ ∝ 1/|θ|. Repeated, this keeps about those edges that save more deviance than `price`."""
    diagonal = np.diagonal(estimate, axis1=1, axis2=2)
    scale = np.sqrt(diagonal[:, :, None] * diagonal[:, None, :])
    return price / 2 / (np.abs(estimate) + _FAINTEST * scale)


def _relocated(chain: Chain, starts: np.ndarray, estimate: np.ndarray) -> np.ndarray:
    """Move each shift to its most likely slice, given the networks either side of it."""
    bounds = np.append(starts, len(chain.counts))
    log_determinants = np.linalg.slogdet(estimate)[1]
    for before, after in pairwise(range(len(starts))):
        both = slice(bounds[before], bounds[after + 1])
        traces = np.tensordot(chain.covariances[both], estimate[before] - estimate[after], 2)
        excess = chain.counts[both] * (traces - log_determinants[before] + log_determinants[after])
        if excess.any():
            bounds[after] = bounds[before] + 1 + np.cumsum(excess)[:-1].argmin()
    return bounds[:-1]
