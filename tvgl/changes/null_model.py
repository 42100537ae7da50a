"""What a series does when nothing changes, and how well that explains a stretch of it.

The null is an autoregression about a smooth drift, with GARCH(1, 1) errors from Student's t. Each
part is used only where it pays its price under BIC, so white noise is judged as white noise, and
wander, storms and heavy tails do not pass for changes. Costs are −2 log likelihoods plus prices.

The kernels are plain loops, since each array expression would add to the wait for a first compile.
"""

import math

import numpy as np

from tvgl.engine.jit import kernel
from tvgl.models.autoregression import mean, past_terms, regress

_DRIFT_DEGREE = 3
_FREEDOMS = (12.0, 6.0, 3.0)  # of Student's t, tried beside the normal
# GARCH(1, 1) as variance ∝ 1 + reaction × a mean of past squares that fades by `persistence`.
_REACTIONS = (0.5, 2.0, 8.0, 32.0)
_PERSISTENCES = (0.6, 0.8, 0.9, 0.96)
_CLUSTERING_PRICE = 4  # in parameters, where clustering is not expected
_OPENING = 16  # rows from which a variance starts
_ROUGH_ROUNDS, _ROUNDS = np.int64(3), np.int64(30)  # Plain numbers would each be compiled for.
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
    for k in range(first, len(terms)):
        term, lower, step = terms[k], terms[k - 1], 2 / count
        for row in range(count):
            if k >= first + _DRIFT_DEGREE:
                term[row] = drivers[k - first - _DRIFT_DEGREE, row]
            else:
                term[row] = (row * step - 1) * (lower[row] if k > first else 1.0)
    centre, spread = mean(values), grain
    for row in range(count):
        spread += (values[row] - centre) ** 2 / count
    weights, rows, known = np.empty(count), np.empty(count, np.int64), np.empty(count)
    following, unforeseen = 0, 0.0
    for row in range(count):
        if row and not restarts[row]:
            rows[following], known[following] = row, scale[row] ** 2
            weights[row] = 1 / known[following]
            following += 1
        else:
            weights[row] = 0.0
            unforeseen += math.log(spread) + (values[row] - centre) ** 2 / spread - 1
    if following < 4:
        return count * math.log(spread) + 2 * price
    squares, lowest = np.empty(following), np.inf
    for _ in range(2):  # Heavy tails and storms ask for a second, weighted regression.
        errors, used = regress(values, terms, weights, price)
        for k in range(following):
            squares[k] = (errors[rows[k]] ** 2 + grain) / known[k]
        cost, trust, plain = _noise_cost(squares, price, stormy)
        lowest = min(lowest, cost + (used + 2) * price * following / (following - used - 2))
        if plain:
            break
        for k in range(following):
            weights[rows[k]] = trust[k] / known[k]
    return lowest + unforeseen + _sum_of_logs(known[:following], 0.0, 1.0)


@kernel
def _noise_cost(squares: np.ndarray, price: float, stormy: bool) -> tuple[float, np.ndarray, bool]:
    """The cost of squared errors, each one's weight in a regression, and whether all are 1."""
    cost, freedom, scale = _tails(squares, price)
    unclustered, typical = _student(squares, _FREEDOMS[1], _ROUGH_ROUNDS)
    recent, evened = fading_means(squares), np.empty(len(squares))
    # Coordinate descent over the grid, under middling tails. In a sensor a sudden loud spell is
    # news, so only slow clustering is allowed.
    best, lowest = (1, 2), np.inf
    for turn in range(3):
        start = best
        for step in range(4):
            at = (start[0], step) if turn == 1 else (step, start[1])
            if (stormy or (at[0] < 3 and at[1] > 1)) and not (turn and at == start):
                spent = _even(squares, recent[at[1]], _REACTIONS[at[0]] / typical, evened)
                rough = spent + _student(evened, _FREEDOMS[1], _ROUGH_ROUNDS)[0]
                if rough < lowest:
                    lowest, best = rough, at
        if lowest > unclustered or (turn == 1 and best == start):
            break
    past, reaction = recent[best[1]], _REACTIONS[best[0]] / typical
    spent = _even(squares, past, reaction, evened) + (0 if stormy else _CLUSTERING_PRICE * price)
    clustered, tails, size = _tails(evened, price)
    if clustered + spent < cost:
        cost, freedom, scale = clustered + spent, tails, size
    else:
        reaction = 0.0
    trust, discount = evened, 1 / (freedom * scale) if freedom else 0.0
    for row in range(len(squares)):
        trust[row] = 1 / (1 + reaction * past[row] + discount * squares[row])
    return cost, trust, not (reaction or freedom)


@kernel
def _even(squares: np.ndarray, past: np.ndarray, reaction: float, evened: np.ndarray) -> float:
    """Sets `evened` to the squares over their variances under GARCH. Returns what those cost."""
    for row in range(len(squares)):
        evened[row] = squares[row] / (1 + reaction * past[row])
    return _sum_of_logs(past, 1.0, reaction)


@kernel
def fading_means(squares: np.ndarray) -> np.ndarray:
    """(4, n) the mean of the squares before each row, as it fades by each of the persistences."""
    means = np.empty((4, len(squares)))
    a = b = c = d = mean(squares[:_OPENING])  # Four chains side by side take the time of one.
    for row, square in enumerate(squares):
        means[0, row], means[1, row], means[2, row], means[3, row] = a, b, c, d
        a = _PERSISTENCES[0] * a + (1 - _PERSISTENCES[0]) * square
        b = _PERSISTENCES[1] * b + (1 - _PERSISTENCES[1]) * square
        c = _PERSISTENCES[2] * c + (1 - _PERSISTENCES[2]) * square
        d = _PERSISTENCES[3] * d + (1 - _PERSISTENCES[3]) * square
    return means


@kernel
def _tails(squares: np.ndarray, price: float) -> tuple[float, float, float]:
    """The lowest cost, with its degrees of freedom (0 for the normal) and its scale."""
    scale = mean(squares)
    cost, freedom = len(squares) * math.log(scale), 0.0
    for each in _FREEDOMS:
        heavier, size = _student(squares, each, _ROUNDS)
        if heavier > cost:
            break
        if heavier + price < cost:
            cost, freedom, scale = heavier + price, each, size
    return cost, freedom, scale


@kernel
def _student(squares: np.ndarray, freedom: float, rounds: int) -> tuple[float, float]:
    """The cost and the squared scale, by EM as Kent, Tyler and Vardi speed it up."""
    count = len(squares)
    scale = mean(squares) * (freedom - 2) / freedom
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
