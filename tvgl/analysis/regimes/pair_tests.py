"""The test of each pair in each regime, for the regimes' networks and for the fit they guide."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from tvgl.analysis.guided.cuts import LEVEL
from tvgl.analysis.guided.partial_tests import false_discovery_rates, partial_tests
from tvgl.changes.correlations import FEWEST_ROWS
from tvgl.data.prepare.missing import complete, seen_mean
from tvgl.models.autoregression import past_terms, regress
from tvgl.models.decomposition import FullDecomposition


class PairTests(NamedTuple):
    """(k, pairs) arrays, for the upper triangle."""

    z: np.ndarray  # Fisher's, of the partial correlation
    errors: np.ndarray
    q_values: np.ndarray
    strengths: np.ndarray  # |z| over the least that would pass


def settled_rows(labels: np.ndarray, regime: int) -> np.ndarray:
    """(n,) a regime's rows but for those at a switch, whose jump would tie every signal."""
    own = labels == regime
    padded = np.pad(own, (2, 1), mode="edge")  # A switch is dated to within a row.
    settled = own & padded[:-3] & padded[1:-2] & padded[3:]
    return settled if settled.sum() >= FEWEST_ROWS else own


def without_echoes(parts: FullDecomposition, labels: np.ndarray) -> np.ndarray:
    """(n, p) the residuals, less what a sensor's filter makes of the jumps between visits.

    It echoes each jump for many rows, in all signals at once. The echo is linear in the filter's
    terms of the visits' mean levels, so each regime's residuals are regressed on those.
    """
    rows = parts.residuals.values.copy()
    if parts.market or parts.resting is None or not labels.any():
        return rows
    visits = np.cumsum(np.diff(labels, prepend=-1) != 0)
    levels = pd.DataFrame(parts.readings.values[:, parts.columns]).groupby(visits).transform("mean")
    regimes = [settled_rows(labels, regime) for regime in np.unique(labels)]
    for column, values in enumerate(rows.T):
        means = levels[column].ffill().bfill().to_numpy(copy=True)
        terms = past_terms(means, parts.readings.breaks, 0) - means
        for own in regimes:
            own = np.flatnonzero(own & np.isfinite(values) & ~parts.resting[:, column])
            if len(own) >= FEWEST_ROWS:
                past = np.ascontiguousarray(terms[:, own])
                values[own] = regress(values[own], past, np.ones(len(own)), math.log(len(own)))[0]
    return rows


def centred_and_filled(rows: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The (1, p, p) covariance of rows with holes, and the rows with the holes filled."""
    return complete(rows - seen_mean(rows), np.array([0, len(rows)]))


def regime_tests(
    rows: np.ndarray, seen: np.ndarray, regimes: Sequence[np.ndarray], barred: np.ndarray
) -> PairTests:
    """Each of `regimes` marks some of the (n, p) `rows`. The rest is as for `partial_tests`.

    A pair that passes in the other regimes together, and is alike in all by Cochran's Q, has been
    singled out. It then needs only its own test, and pays for no other pairs.
    """
    from scipy.special import ndtr, ndtri  # slow to import

    pairs = np.triu_indices(rows.shape[1], 1)
    z, errors = np.stack(
        [
            partial_tests(centred_and_filled(rows[own])[1], seen[own], *pairs, barred)
            for own in regimes
        ],
        axis=1,
    )
    others = (np.delete([z, errors], k, axis=1) for k in range(len(z)))
    elsewhere, other_errors = np.stack([_pooled(*each) for each in others], axis=1)
    q_values, strengths = _by_regime(z, errors)
    other_q, other_strengths = _by_regime(elsewhere, other_errors)
    own = np.where(_is_alike(z, errors), np.sign(elsewhere) * z / errors, 0.0)
    return PairTests(
        z,
        errors,
        np.minimum(q_values, np.maximum(other_q, 2 * ndtr(-own))),
        np.maximum(strengths, np.minimum(other_strengths, own / -ndtri(LEVEL / 2))),
    )


def pooled_where_alike(tests: PairTests) -> PairTests:
    """A pair that the regimes do not differ in has one test over them all, if that is clearer."""
    z, errors = _pooled(tests.z, tests.errors)
    q_values, strengths = false_discovery_rates(z, errors, LEVEL)
    is_pooled = _is_alike(tests.z, tests.errors) & (strengths > tests.strengths)
    return PairTests(
        *np.where(is_pooled, np.array([z, errors, q_values, strengths])[:, None], tests)
    )


def _pooled(z: np.ndarray, errors: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The inverse-variance mean over the first axis, and its error."""
    total = np.sum(errors**-2.0, axis=0).clip(1e-12)
    return np.sum(z / errors**2, axis=0) / total, np.where(total > 1, total**-0.5, np.inf)


def _is_alike(z: np.ndarray, errors: np.ndarray) -> np.ndarray:
    from scipy.special import chdtrc  # slow to import

    cochran = np.sum(((z - _pooled(z, errors)[0]) / errors) ** 2, axis=0)
    return chdtrc((np.isfinite(errors).sum(axis=0) - 1).clip(1), cochran) > LEVEL


def _by_regime(z: np.ndarray, errors: np.ndarray) -> np.ndarray:
    """(2, k, pairs) the q-values and the strengths, with each regime a family of its own."""
    return np.stack(
        [false_discovery_rates(*each, LEVEL) for each in zip(z, errors, strict=True)], 1
    )
