"""What a network's complexity costs, under each way of choosing λ and β."""

import math

import numpy as np

from tvgl.analysis.covariance_series import CovarianceSeries
from tvgl.engine.penalties import PENALTIES

CLEAR_EDGE = 0.3  # a partial correlation that is worth showing however few the rows


def parameter_price(criterion: str, rows: int, signals: int, dispersion: float) -> float:
    """The deviance that one more parameter must save. The paper's AIC takes rows as independent."""
    if criterion == "aic":
        return 2.0
    # EBIC with γ = ½ also charges for the search among all possible edges.
    search = 0.0 if criterion == "bic" else 2 * math.log(signals)
    price = dispersion * (math.log(max(rows / dispersion, 2.0)) + search)
    # Hidden rows already punish noise, so a clear edge may stay.
    return min(price, rows * CLEAR_EDGE**2) if criterion == "heldout" else price


def degrees_of_freedom(
    series: CovarianceSeries, precision: np.ndarray, penalty: str, beta: float
) -> float:
    """The number of free values in a solution, a value fused over several slices counting once."""
    rows, columns = np.triu_indices(precision.shape[1])
    values = precision[:, rows, columns]
    present = values != 0
    if PENALTIES[penalty].is_norm:
        return float(present[0].sum() + (present[1:] & (values[1:] != values[:-1])).sum())
    # A quadratic penalty fuses nothing but ties everything: take the trace of the smoother.
    covariance = np.linalg.inv(precision)
    variances = np.diagonal(covariance, axis1=1, axis2=2)
    copies = np.where(rows == columns, 1.0, 2.0)
    spread = variances[:, rows] * variances[:, columns] + covariance[:, rows, columns] ** 2
    information = series.weights[:, None] * spread * copies**2 / 2
    ties = PENALTIES[penalty].curvature * beta * copies / np.diff(series.positions)[:, None]
    return _smoother_trace(information, ties, present)


def _smoother_trace(information: np.ndarray, ties: np.ndarray, present: np.ndarray) -> float:
    """Σ tr((A + DᵀKD)⁻¹A) over entries, with A = information (T, m) and K = ties (T − 1, m).

    A value's leverage is its own information over all that reaches it along the series.
    """
    held = np.where(present, information, 1e12)  # an absent edge is held at zero

    def passed_on(own: np.ndarray, links: np.ndarray) -> np.ndarray:
        received = np.zeros_like(own)
        for t, link in enumerate(links):
            total = own[t] + received[t]
            received[t + 1] = total * link / (total + link)
        return received

    reaching = passed_on(held, ties) + passed_on(held[::-1], ties[::-1])[::-1]
    return float(np.sum(information / (held + reaching), where=present))
