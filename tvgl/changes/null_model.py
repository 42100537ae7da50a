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
_BATCH = 128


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
    for k in range(first, len(terms)):
        term, lower, step = terms[k], terms[k - 1], 2 / count
        for row in range(count):
            if k >= first + _DRIFT_DEGREE:
                term[row] = drivers[k - first - _DRIFT_DEGREE, row]
            else:
                term[row] = (row * step - 1) * (lower[row] if k > first else 1.0)
    for row in range(count):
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
    recent, trial = fading_means(squares), np.empty(count)
    # Coordinate descent over the grid, under middling tails.
    place, tried, lowest = [1, 2], np.zeros((4, 4), dtype=np.bool_), np.inf
    if not stormy:  # In a sensor a sudden loud spell is news, so only slow clustering is allowed.
        tried[:, :2] = tried[3, :] = True
    for axis in (0, 1, 0):
        for step in range(4):
            reaction, fading = (place[0], step) if axis else (step, place[1])
            if not tried[reaction, fading]:
                tried[reaction, fading] = True
                past, weight = recent[fading], _REACTIONS[reaction] / typical
                for row in range(count):
                    trial[row] = squares[row] / (1 + weight * past[row])
                rough = _student(trial, _FREEDOMS[1], 3)[0] + _sum_of_logs(past, 1.0, weight)
                if rough < lowest:
                    lowest, place[axis] = rough, step
        if lowest > unclustered:
            break
    variances = 1 + _REACTIONS[place[0]] / typical * recent[place[1]]
    clustered, tails, size = _tails(squares / variances, price)
    clustered += _sum_of_logs(variances, 0.0, 1.0) + (0 if stormy else _CLUSTERING_PRICE * price)
    plain = clustered >= cost and not freedom
    if clustered < cost:
        cost, freedom, scale = clustered, tails, size
    else:
        variances[:] = 1.0
    return cost, 1 / (variances + squares / (freedom * scale) if freedom else variances), plain


@kernel
def fading_means(squares: np.ndarray) -> np.ndarray:
    """(4, n) the mean of the squares before each row, as it fades by each of `_PERSISTENCES`."""
    means, recent = np.empty((4, len(squares))), np.full(4, squares[:_OPENING].mean())
    for row in range(len(squares)):
        for k in range(4):
            means[k, row] = recent[k]
            recent[k] = _PERSISTENCES[k] * recent[k] + (1 - _PERSISTENCES[k]) * squares[row]
    return means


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
    """Σ log(offset + factor × value), with one logarithm for a batch whose product is in range."""
    total = 0.0
    for first in range(0, len(values), _BATCH):
        batch, product = values[first : first + _BATCH], 1.0
        for row in range(len(batch)):
            product *= offset + factor * batch[row]
        if 1e-200 < product < np.inf:
            total += math.log(product)
        else:
            for value in batch:
                total += math.log(offset + factor * value)
    return total
