"""The paper's two baselines: a graphical lasso on each slice alone, or on a moving average."""

import time
from dataclasses import replace
from typing import Any

import numpy as np

from tvgl.analysis.covariance_series import CovarianceSeries
from tvgl.analysis.estimate import Estimate
from tvgl.analysis.option_types import require_choice
from tvgl.analysis.pair_weights import weight_matrix
from tvgl.parallel.long_work import LongWork

BASELINES = {"static": "Static graphical lasso", "kernel": "Kernel method"}
_LEAST_VARIANCE = 1e-3


def baseline(result: Estimate, method: str, lam: float | None = None, **work: Any) -> Estimate:
    """The same slices by a baseline method, at the result's λ unless another is given."""
    began = time.perf_counter()
    require_choice("baseline", method, tuple(BASELINES))
    slices, settings = result.slices, result.settings
    settings = replace(settings, lam=settings.lam if lam is None else lam, beta=0.0, refine=False)
    series = CovarianceSeries.of(slices)
    notes = [*slices.notes, f"{BASELINES[method]}: no penalty joins the slices."]
    covariances = kernel_average(series) if method == "kernel" else series.covariances.copy()

    variances = np.einsum("tii->ti", covariances)
    if still := np.count_nonzero(variances < _LEAST_VARIANCE):
        # On its own, a slice in which a signal does not move has no estimate at all.
        np.maximum(variances, _LEAST_VARIANCE, out=variances)
        notes.append(f"Variances below {_LEAST_VARIANCE:g} were raised to it ({still:,} in all).")
    counts, weights = np.ones(len(covariances)), weight_matrix(slices, settings)
    separate = CovarianceSeries(covariances, counts, series.positions, pair_weights=weights)
    keywords = LongWork(**work).keywords | {"names": slices.names}
    solution = replace(separate.solve(settings.lam, 0.0, "l1", **keywords), state=None)
    seconds = time.perf_counter() - began
    return Estimate(result.table, slices, settings, solution, notes, seconds, method=method)


def baseline_deviations(result: Estimate, **work: Any) -> dict[str, dict[str, np.ndarray]]:
    """Both deviation curves of both baselines: all that an overlay needs."""
    curves, names = {}, ("deviation", "structure_deviation")
    for place, method in enumerate(BASELINES):
        part = LongWork(**work).part(place / len(BASELINES), (place + 1) / len(BASELINES))
        other = baseline(result, method, **part.keywords)
        curves[method] = {name: getattr(other, name) for name in names}
    return curves


def kernel_average(series: CovarianceSeries) -> np.ndarray:
    """Covariances averaged over time with an Epanechnikov kernel.

    It reaches n^(−1/3) of the run either side, for n rows: the rate of Zhou, Lafferty and
    Wasserman's kernel method. It always takes in a slice's nearest neighbours.
    """
    positions = series.positions
    reach = max(len(positions) * float(series.counts.sum()) ** (-1 / 3), 1.5)
    firsts = np.searchsorted(positions, positions - reach)
    stops = np.searchsorted(positions, positions + reach)
    averages = np.empty_like(series.covariances)
    for t, near in enumerate(map(slice, firsts, stops)):
        weights = series.counts[near] * (1 - ((positions[near] - positions[t]) / reach) ** 2)
        averages[t] = np.tensordot(weights / weights.sum(), series.covariances[near], 1)
    return averages
