"""What a series does when nothing changes, and how well that explains a stretch of it.

The null is an autoregression about a smooth drift, with GARCH(1, 1) errors from Student's t. Each
part is used only where it pays its price under BIC, so white noise is judged as white noise, and
wander, storms and heavy tails do not pass for changes. Costs are −2 log likelihoods plus prices.
"""

import math

import numpy as np

from tvgl.engine.jit import kernel
from tvgl.models.autoregression import past_terms, regress

_DRIFT_DEGREE = 3
_FREEDOMS = (12.0, 6.0, 3.0)  # of Student's t, tried beside the normal
# GARCH(1, 1) as variance ∝ 1 + reaction × a mean of past squares that fades by `persistence`.
_REACTIONS = (0.5, 2.0, 8.0, 32.0)
_PERSISTENCES = (0.6, 0.8, 0.9, 0.96)
_CLUSTERING_PRICE = 4  # in parameters, where clustering is not expected
_OPENING = 16  # rows from which a variance starts


@kernel
def stretch_cost(
    values: np.ndarray,
    restarts: np.ndarray,
    scale: np.ndarray,
    drivers: np.ndarray,
    grain: float,
    price: float,
    stormy: bool,
) -> float:
    """`restarts` marks rows with no past, and `scale` is what is known of each row's noise.

    `drivers` (k, n) are further terms of the regression. `grain` is the variance below which the
    series is not resolved, and `price` is that of a parameter. A `stormy` series is expected to
    have GARCH.
    """
    count = len(values)
    terms = past_terms(values, restarts, _DRIFT_DEGREE + len(drivers))
    first = len(terms) - _DRIFT_DEGREE - len(drivers)
    follows, spread = np.empty(count, dtype=np.bool_), values.var() + grain
    mean, unforeseen = values.mean(), 0.0
    for row in range(count):
        for power in range(_DRIFT_DEGREE):
            place = 2 * row / count - 1
            terms[first + power, row] = place * terms[first + power - 1, row] if power else place
        for k in range(len(drivers)):
            terms[first + _DRIFT_DEGREE + k, row] = drivers[k, row]
        follows[row] = row > 0 and not restarts[row]
        if not follows[row]:
            unforeseen += math.log(spread) + (values[row] - mean) ** 2 / spread - 1
    rows = np.flatnonzero(follows)
    if len(rows) < 4:
        return count * math.log(spread) + 2 * price
    weights, lowest, known = follows / scale**2, np.inf, scale[rows] ** 2
    for _ in range(2):  # Heavy tails and storms ask for a second, weighted regression.
        errors, used = regress(values, terms, weights, price)
        squares = (errors[rows] ** 2 + grain) / known
        cost, trust, plain = _noise_cost(squares, price, stormy)
        lowest = min(lowest, cost + (used + 2) * price * len(rows) / (len(rows) - used - 2))
        if plain:
            break
        weights[rows] = trust / known
    return lowest + unforeseen + _sum_of_logs(known, 0.0, 1.0)


@kernel
def _noise_cost(squares: np.ndarray, price: float, stormy: bool) -> tuple[float, np.ndarray, bool]:
    """The cost of squared errors, each one's weight in a regression, and whether all are 1."""
    count = len(squares)
    cost, freedom, scale = _tails(squares, price)
    unclustered, typical = _student(squares, _FREEDOMS[1], 3)
    variances = np.ones(count)
    # Coordinate descent over the grid, under middling tails.
    place, tried, lowest = [1, 2], np.zeros((4, 4), dtype=np.bool_), np.inf
    if not stormy:  # In a sensor a sudden loud spell is news, so only slow clustering is allowed.
        tried[:, :2] = tried[3, :] = True
    for axis in (0, 1, 0):
        best = place.copy()
        for step in range(4):
            at = place.copy()
            at[axis] = step
            if not tried[at[0], at[1]]:
                tried[at[0], at[1]] = True
                trial = garch(squares, _REACTIONS[at[0]] / typical, _PERSISTENCES[at[1]])
                rough = _student(squares / trial, _FREEDOMS[1], 3)[0] + _sum_of_logs(
                    trial, 0.0, 1.0
                )
                if rough < lowest:
                    lowest, best = rough, at
        place = best
        if lowest > unclustered:
            break
    trial = garch(squares, _REACTIONS[place[0]] / typical, _PERSISTENCES[place[1]])
    clustered, tails, size = _tails(squares / trial, price)
    clustered += _sum_of_logs(trial, 0.0, 1.0) + (0 if stormy else _CLUSTERING_PRICE * price)
    plain = clustered >= cost and not freedom
    if clustered < cost:
        cost, freedom, scale, variances = clustered, tails, size, trial
    return cost, 1 / (variances + squares / (freedom * scale) if freedom else variances), plain


@kernel
def garch(squares: np.ndarray, reaction: float, persistence: float) -> np.ndarray:
    """(n,) each row's variance from the squares before it, up to a constant factor."""
    variances, recent = np.empty(len(squares)), squares[:_OPENING].mean()
    for row in range(len(squares)):
        variances[row] = 1 + reaction * recent
        recent += (1 - persistence) * (squares[row] - recent)
    return variances


@kernel
def _tails(squares: np.ndarray, price: float) -> tuple[float, float, float]:
    """The lowest cost, with its degrees of freedom (0 for the normal) and its scale."""
    scale = squares.mean()
    cost, freedom = len(squares) * math.log(scale), 0.0
    for each in _FREEDOMS:
        heavier, size = _student(squares, each, 30)
        if heavier > cost:
            break
        if heavier + price < cost:
            cost, freedom, scale = heavier + price, each, size
    return cost, freedom, scale


@kernel
def _student(squares: np.ndarray, freedom: float, rounds: int) -> tuple[float, float]:
    """The cost and the squared scale, by EM as Kent, Tyler and Vardi speed it up."""
    count = len(squares)
    scale = squares.mean() * (freedom - 2) / freedom
    for _ in range(rounds):
        weighted = weights = 0.0
        for row in range(count):
            weight = 1 / (freedom * scale + squares[row])
            weighted += weight * squares[row]
            weights += weight
        previous, scale = scale, weighted / weights
        if count * (previous / scale - 1) ** 2 < 0.1:
            break
    constant = 2 * (math.lgamma(freedom / 2) - math.lgamma(freedom / 2 + 0.5))
    tails = (freedom + 1) * _sum_of_logs(squares, 1.0, 1 / (freedom * scale))
    return count * (constant + math.log(freedom * scale / 2) - 1) + tails, scale


@kernel
def _sum_of_logs(values: np.ndarray, offset: float, factor: float) -> float:
    """Σ log(offset + factor × value), with one logarithm for eight terms."""
    total, product = 0.0, 1.0
    for row in range(len(values)):
        product *= offset + factor * values[row]
        if row % 8 == 7:
            total += math.log(product)
            product = 1.0
    return total + math.log(product)
