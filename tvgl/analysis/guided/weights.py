"""From evidence and the two sliders to the weights of the paper's problem, and its solution.

At the rule of thumb's λ and β, just what is confirmed gets in, almost free. Moving either from
there moves the bar in proportion. Slices between two cuts are pooled, so cost follows the changes.
"""

from dataclasses import replace
from itertools import islice

import numpy as np

from tvgl.analysis.covariance_series import CovarianceSeries, resting_columns
from tvgl.analysis.guided.cuts import Cut, exact_bounds, further_cuts
from tvgl.analysis.guided.evidence import Evidence
from tvgl.analysis.pair_weights import weight_matrix
from tvgl.analysis.settings import Settings
from tvgl.analysis.tuning.rule_of_thumb import rule_of_thumb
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
    slices: Slices, evidence: Evidence, settings: Settings, work: LongWork
) -> tuple[Solution, str]:
    """And a note on what guided it."""
    lam, beta, size = float(settings.lam), float(settings.beta), len(slices.names)
    usual_lam, usual_beta = rule_of_thumb(slices, settings.penalty)
    cuts = [cut for cut in evidence.cuts if cut.strength >= beta / usual_beta]
    further = round(_FURTHER_CUTS * (usual_beta / max(beta, 1e-9) - 1))
    doubtful = list(islice(further_cuts(slices), further)) if further > 0 else []

    pair_weights = weight_matrix(slices, settings)
    lams = _by_evidence(evidence, size, lam, usual_lam, pair_weights)
    for cut in [*doubtful, *(cut for cut in cuts if cut.is_structural and cut.strength < 1)]:
        if len(cut.pair) == 2:  # A tie cannot change without an edge.
            lams[:, cut.pair, cut.pair[::-1]] = LEAST_LAM

    if PENALTIES[settings.penalty].is_norm:
        solution = _in_steps(slices, lams, evidence.starts, cuts + doubtful, settings, work)
    else:  # A tie that comes and goes may average to nothing, so any may enter at the usual price.
        forbidden = False if pair_weights is None else np.isinf(pair_weights)
        lams = np.where(np.isinf(lams) & np.logical_not(forbidden), lam, lams)
        by_slice = np.repeat(lams, np.diff([*evidence.starts, len(slices.counts)]), axis=0)
        solution = CovarianceSeries.of(slices).solve(
            by_slice, beta, settings.penalty, **work.keywords
        )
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
    lams: np.ndarray,
    tested_from: np.ndarray,
    cuts: list[Cut],
    settings: Settings,
    work: LongWork,
) -> Solution:
    count, size, resting = len(slices.counts), len(slices.names), resting_columns(slices)
    moving = np.zeros((count, size), dtype=bool)
    strengths = np.ones(count)
    for cut in cuts:
        moving[cut.slice, cut.columns] = True
        strengths[cut.slice] = max(strengths[cut.slice], cut.strength)
    if resting is not None:
        moving[1:] |= resting[1:] != resting[:-1]
    starts = np.append(0, np.flatnonzero(moving.any(axis=1)))
    lengths, bounds = np.diff([*starts, count]), exact_bounds(slices, cuts)[[*starts, count]]
    positions = np.add.reduceat(slices.positions, starts) / lengths
    resting = None if resting is None else np.logical_and.reduceat(resting, starts)
    pooled = CovarianceSeries(slices.moments(bounds), np.diff(bounds), positions, resting)
    free = moving[starts[1:], :, None] | moving[starts[1:], None, :]
    for cut in cuts:
        free[np.searchsorted(starts, cut.slice) - 1, cut.partners, cut.partners] = True
    # Where β has dropped a change, an entry that may not change has the edges of both sides.
    stretch = np.searchsorted(tested_from, np.arange(count), "right") - 1
    lam, frozen = np.empty((len(starts), size, size), np.float32), ~free
    for k, (first, last) in enumerate(zip(starts, starts + lengths - 1, strict=True)):
        lams[stretch[first] : stretch[last] + 1].min(axis=0, out=lam[k])
    for k in (*range(len(free)), *reversed(range(len(free)))):
        np.copyto(lam[k : k + 2], lam[k : k + 2].min(axis=0), where=frozen[k])
    betas = _BETA_SHARE * max(float(settings.beta), 1e-3) / strengths[starts[1:]]
    betas *= len(starts) / count
    # Above the rule of thumb, a change shrinks as the bar comes nearer to its strength.
    raised = max(float(settings.beta) / rule_of_thumb(slices, settings.penalty)[1] - 1, 0.0)
    nearness = np.minimum(raised / np.maximum(strengths[starts[1:]] - 1, 1e-9), 1.0)
    betas += _MOST_SHRINKAGE * nearness / (1 / pooled.weights[1:] + 1 / pooled.weights[:-1])
    lam *= pooled.weights[:, None, None]
    solution = pooled.solve(lam, betas, settings.penalty, frozen=frozen, **work.keywords)
    return replace(solution, matrices=repeated(solution.matrices, lengths))


def _by_evidence(
    evidence: Evidence, size: int, lam: float, usual: float, pair_weights: np.ndarray | None
) -> np.ndarray:
    """(K, p, p) each pair's λ in each stretch that was tested: infinite if it is not admitted."""
    first, second = np.triu_indices(size, 1)
    lams = np.full((len(evidence.starts), size, size), np.inf, np.float32)
    for matrix, tests in zip(lams, evidence.test_of, strict=True):
        scores = evidence.strengths[tests]
        admitted = scores > lam / usual
        if pair_weights is not None:  # A weight moves that pair's bar, as λ moves everyone's.
            admitted = scores >= lam / usual * pair_weights[first, second]
        # Above the rule of thumb λ shrinks again, the weakest edges the most.
        shrinkage = LEAST_LAM + max(lam - usual, 0.0) / np.maximum(scores[admitted], 1.0)
        pairs = first[admitted], second[admitted]
        matrix[pairs] = matrix.T[pairs] = shrinkage
        np.fill_diagonal(matrix, 0.0)
    return lams
