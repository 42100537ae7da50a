"""From evidence and the two sliders to the weights of the paper's problem, and its solution.

At the rule of thumb's λ and β, just what is confirmed gets in, almost free. Moving either from
there moves the bar in proportion. Slices between two cuts are pooled, so cost follows the changes.
"""

from dataclasses import replace
from itertools import islice

import numpy as np

from tvgl.analysis.covariance_series import CovarianceSeries
from tvgl.analysis.guided.cuts import Cut, exact_bounds, further_cuts
from tvgl.analysis.guided.evidence import Evidence
from tvgl.analysis.settings import Settings
from tvgl.analysis.tuning.rule_of_thumb import rule_of_thumb
from tvgl.data.backdrop import raise_to_floor
from tvgl.data.prepare.missing import complete
from tvgl.data.slices import Slices
from tvgl.data.wording import counted
from tvgl.engine.penalties import PENALTIES
from tvgl.engine.solution import Solution
from tvgl.engine.sparse.stack import repeated
from tvgl.parallel.long_work import LongWork

LEAST_LAM = 0.002  # so that twins, or a clique on few rows, still have a minimum
_BETA_SHARE = 0.1  # that a change pays once it is admitted
_MOST_SHRINKAGE = 0.15  # of a change of correlation, just before it is dropped
_FURTHER_CUTS = 6  # for each time that β goes into the rule of thumb's, after the first


def guided_solution(
    slices: Slices, series: CovarianceSeries, evidence: Evidence, settings: Settings, work: LongWork
) -> tuple[Solution, str]:
    """And a note on what guided it."""
    lam, beta, size = float(settings.lam), float(settings.beta), len(slices.names)
    usual_lam, usual_beta = rule_of_thumb(slices, settings.penalty)
    cuts = [cut for cut in evidence.cuts if cut.strength >= beta / usual_beta]
    further = round(_FURTHER_CUTS * (usual_beta / max(beta, 1e-9) - 1))
    doubtful = list(islice(further_cuts(slices), further)) if further > 0 else []

    scores = evidence.strengths[evidence.test_of]
    admitted = scores > lam / usual_lam
    if series.pair_weights is not None:  # A weight moves that pair's bar, as λ moves everyone's.
        admitted = scores >= lam / usual_lam * series.pair_weights[np.triu_indices(size, 1)]
    # Above the rule of thumb λ shrinks again, the weakest edges the most.
    shrinkage = LEAST_LAM + max(lam - usual_lam, 0.0) / np.maximum(scores, 1.0)
    lams = _square(np.where(admitted, shrinkage, np.inf), size)
    del scores, admitted, shrinkage  # With hundreds of signals each is large.
    for cut in [*doubtful, *(cut for cut in cuts if cut.is_structural and cut.strength < 1)]:
        if len(cut.pair) == 2:  # A tie cannot change without an edge.
            lams[:, cut.pair, cut.pair[::-1]] = LEAST_LAM

    if PENALTIES[settings.penalty].is_norm:
        solution = _in_steps(slices, series, lams, evidence.starts, cuts + doubtful, settings, work)
    else:  # A tie that comes and goes may average to nothing, so any may enter at the usual price.
        forbidden = False if series.pair_weights is None else np.isinf(series.pair_weights)
        lams = np.where(np.isinf(lams) & np.logical_not(forbidden), lam, lams)
        by_slice = np.repeat(lams, np.diff([*evidence.starts, len(series.counts)]), axis=0)
        unweighted = replace(series, pair_weights=None)
        solution = unweighted.solve(by_slice, beta, settings.penalty, **work.keywords)
    changes = counted(len({cut.slice for cut in cuts if cut.strength >= 1}), "confirmed change")
    if evidence.regimes is not None:
        changes += f" within and between {evidence.regimes.max() + 1} regimes"
    bar = "an edge is drawn if it passes a false discovery rate of 5%"
    if not PENALTIES[settings.penalty].is_norm:
        bar = "confirmed edges are not shrunk, while others may drift in and out"
    elif lam != usual_lam:
        bar = f"edges are drawn in order of evidence (λ = {usual_lam:g} gives the confirmed ones)"
    return replace(solution, state=None), f"Guided by the evidence: {changes}, and {bar}."


def _in_steps(
    slices: Slices,
    series: CovarianceSeries,
    lams: np.ndarray,
    tested_from: np.ndarray,
    cuts: list[Cut],
    settings: Settings,
    work: LongWork,
) -> Solution:
    count, size = series.covariances.shape[:2]
    moving = np.zeros((count, size), dtype=bool)
    strengths = np.ones(count)
    for cut in cuts:
        moving[cut.slice, cut.columns] = True
        strengths[cut.slice] = max(strengths[cut.slice], cut.strength)
    if series.resting is not None:
        moving[1:] |= series.resting[1:] != series.resting[:-1]
    starts = np.append(0, np.flatnonzero(moving.any(axis=1)))
    pooled, lengths = series.pooled(starts), np.diff([*starts, count])
    bounds = exact_bounds(slices, cuts)[[*starts, count]]
    moments = complete(slices.rows, bounds)[0]
    if slices.backdrop:
        raise_to_floor(moments, slices.backdrop.floor)
    pooled = replace(pooled, covariances=moments, counts=np.diff(bounds), pair_weights=None)
    free = moving[starts[1:], :, None] | moving[starts[1:], None, :]
    for cut in cuts:
        free[np.searchsorted(starts, cut.slice) - 1, cut.partners, cut.partners] = True
    # Where β has dropped a change, an entry that may not change has the edges of both sides.
    stretch = np.searchsorted(tested_from, np.arange(count), "right") - 1
    lam = np.stack(
        [
            lams[stretch[t] : stretch[t + n - 1] + 1].min(axis=0)
            for t, n in zip(starts, lengths, strict=True)
        ]
    )
    for k in (*range(len(free)), *reversed(range(len(free)))):
        lam[k : k + 2] = np.where(free[k], lam[k : k + 2], lam[k : k + 2].min(axis=0))
    betas = _BETA_SHARE * max(float(settings.beta), 1e-3) / strengths[starts[1:]]
    betas *= len(starts) / count
    # Above the rule of thumb, a change shrinks as the bar comes nearer to its strength.
    raised = max(float(settings.beta) / rule_of_thumb(slices, settings.penalty)[1] - 1, 0.0)
    nearness = np.minimum(raised / np.maximum(strengths[starts[1:]] - 1, 1e-9), 1.0)
    betas += _MOST_SHRINKAGE * nearness / (1 / pooled.weights[1:] + 1 / pooled.weights[:-1])
    lam *= pooled.weights[:, None, None]
    solution = pooled.solve(lam, betas, settings.penalty, frozen=~free, **work.keywords)
    return replace(solution, matrices=repeated(solution.matrices, lengths))


def _square(pairs: np.ndarray, size: int) -> np.ndarray:
    """(K, p, p) from upper triangles."""
    first, second = np.triu_indices(size, 1)
    square = np.zeros((len(pairs), size, size), np.float32)
    square[:, first, second] = square[:, second, first] = pairs
    return square
