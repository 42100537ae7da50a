"""How surprising a stretch of one signal is, if nothing changes within it.

Costs are −2 log likelihoods, less the constant that all share. `plain_cost` is quick and proposes
changes. `full_cost` judges them: it lets the stretch have memory, slow wander, heavy tails and
volatility that clusters, each at the price of its parameters, so that none passes for a change.

`grain` is the variance below which the signal is not resolved. It is added to every squared error.
"""

import math

import numpy as np

from tvgl.engine.jit import kernel

SHORTEST = 8  # rows of a stretch
_LAGS = 3
_FADING = (0.3, 0.1, 0.03)  # weights of the newest row in the running means that carry wander
_ECHOES = (3, 7, 15, 31)  # delays of the quickest of those means, which carry cycles
_FAINT = 0.2  # of the variance
_ROWS_A_TERM = 10
# GARCH(1, 1): the weights of the last squared error, and of the last variance.
_CLUSTERING = ((0.0, 0.0), (0.04, 0.95), (0.09, 0.89))
_TAILS = (10.0, 5.0, 3.0)  # degrees of freedom of Student's t, tried beside the normal


@kernel
def running_sums(values: np.ndarray) -> np.ndarray:
    """(n + 1, 3) sums of the values, their squares, and their products with the one before."""
    sums = np.zeros((len(values) + 1, 3))
    for row, value in enumerate(values):
        sums[row + 1, 0] = sums[row, 0] + value
        sums[row + 1, 1] = sums[row, 1] + value * value
        sums[row + 1, 2] = sums[row, 2] + value * values[max(row - 1, 0)]
    return sums


@kernel
def plain_cost(sums: np.ndarray, start: int, stop: int, grain: float) -> float:
    """As a Gaussian AR(1) with its own level, slope and noise."""
    count = stop - start - 1
    now = (sums[stop, 0] - sums[start + 1, 0]) / count
    past = (sums[stop - 1, 0] - sums[start, 0]) / count
    spread = max((sums[stop, 1] - sums[start + 1, 1]) / count - now * now, 0.0)
    past_spread = max((sums[stop - 1, 1] - sums[start, 1]) / count - past * past, 0.0) + grain
    shared = (sums[stop, 2] - sums[start + 1, 2]) / count - now * past
    noise = max(spread - shared * shared / past_spread, 0.0) * count / (count - 2)
    return count * math.log(noise + grain) + math.log(past_spread)


@kernel
def best_split(sums: np.ndarray, start: int, stop: int, grain: float) -> tuple[int, float]:
    """The row that lowers the plain cost the most by starting a new stretch, and by how much."""
    first, last = start + SHORTEST, stop - SHORTEST
    best, lowest = first, np.inf
    while True:  # on a coarse grid, then on finer ones around its best point
        stride = (last - first) // 64 + 1
        for row in range(first, last + 1, stride):
            cost = plain_cost(sums, start, row, grain) + plain_cost(sums, row, stop, grain)
            if cost < lowest:
                best, lowest = row, cost
        if stride == 1:
            return best, plain_cost(sums, start, stop, grain) - lowest
        first, last = max(first, best - 3 * stride), min(last, best + 3 * stride)


@kernel
def best_splits(sums: np.ndarray, windows: np.ndarray, grain: float) -> np.ndarray:
    """(windows, 2) `best_split` of each (start, stop)."""
    found = np.empty((len(windows), 2))
    for k in range(len(windows)):
        found[k, 0], found[k, 1] = best_split(sums, windows[k, 0], windows[k, 1], grain)
    return found


def best_step(values: np.ndarray) -> int:
    """The row at which a change of level fits best, if the values had no memory."""
    rows = np.arange(1.0, len(values))
    sums = np.cumsum(values - values.mean())[:-1]
    return int(np.argmax(sums**2 / (rows * (len(values) - rows)))) + 1


@kernel
def _past(values: np.ndarray) -> np.ndarray:
    """(terms + 1, n − 1) centred: the lags and running means before each row, then the row."""
    count = len(values) - 1
    terms = np.empty((_LAGS + len(_FADING) + len(_ECHOES) + 1, count))
    for row in range(count):
        for lag in range(_LAGS):
            terms[lag, row] = values[max(row - lag, 0)]
        terms[-1, row] = values[row + 1]
    for k, fading in enumerate(_FADING):
        mean = 0.0
        for row in range(count):
            mean += max(fading, 1 / (row + 1)) * (values[row] - mean)
            terms[_LAGS + k, row] = mean
    for k, delay in enumerate(_ECHOES):
        for row in range(count):
            terms[_LAGS + len(_FADING) + k, row] = terms[_LAGS, max(row - delay, 0)]
    for term in terms:
        mean = term.sum() / count
        for row in range(count):
            term[row] -= mean
    return terms


@kernel
def _take_out(target: np.ndarray, term: np.ndarray, weight: float) -> None:
    for row in range(len(target)):
        target[row] -= weight * term[row]


@kernel
def _dot(first: np.ndarray, second: np.ndarray) -> float:
    total = 0.0
    for row in range(len(first)):
        total += first[row] * second[row]
    return total


@kernel
def surprises(values: np.ndarray, grain: float, price: float) -> tuple[np.ndarray, int]:
    """What its own past leaves of each row but the first, and how many terms BIC took for that."""
    terms = _past(values)
    errors, count = terms[-1], terms.shape[1]
    for used in range(min(len(terms) - 1, 1 + count // _ROWS_A_TERM)):
        best, most = 0, 0.0
        for k in range(len(terms) - 1):
            saved = _dot(terms[k], errors) ** 2 / (_dot(terms[k], terms[k]) + 1e-3 * count * grain)
            if saved > most:
                best, most = k, saved
        if most <= (_dot(errors, errors) + count * grain) * -math.expm1(
            -price / (count - used - 3)
        ):
            return errors, used
        chosen = terms[best].copy()
        # A faint memory may be a few wild rows' doing: White's standard error tells.
        products = chosen * errors
        if most < _FAINT * _dot(errors, errors) and products.sum() ** 2 < price * _dot(
            products, products
        ):
            return errors, used
        length = _dot(chosen, chosen)
        for k in range(len(terms)):
            _take_out(terms[k], chosen, _dot(terms[k], chosen) / length)
    return errors, used + 1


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


@kernel
def _student_cost(squares: np.ndarray, freedom: float) -> float:
    count = len(squares)
    scale = squares.sum() / count * (freedom - 2) / freedom
    for _ in range(30):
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
    return count * (constant + math.log(freedom * scale / 2) - 1) + tails


@kernel
def _usual(squares: np.ndarray) -> float:
    """A mean that a loud spell does not run away with."""
    blocks = max(1, len(squares) // 20)
    logs = 0.0
    for k in range(blocks):
        logs += math.log(
            squares[k * len(squares) // blocks : (k + 1) * len(squares) // blocks].mean()
        )
    return min(squares.mean(), 1.3 * math.exp(logs / blocks))


@kernel
def full_cost(values: np.ndarray, grain: float, price: float, clustering: float) -> float:
    """Under the best of the autoregressions, GARCH processes and tails.

    `price` is that of a parameter, and `clustering` that of a GARCH process.
    """
    errors, used = surprises(values, grain, price)
    count = len(errors)
    squares = errors * errors + grain
    typical = _usual(squares)
    variances, scaled = np.empty(count), np.empty(count)
    lowest = np.inf
    for news, memory in _CLUSTERING:
        opening = min(count, 2 * SHORTEST)
        variance = squares[:opening].sum() / opening if news else typical
        for row in range(count):
            variances[row], scaled[row] = variance, squares[row] / variance
            variance = (1 - news - memory) * typical + news * squares[row] + memory * variance
        cost = count * math.log(scaled.sum() / count)
        for freedom in _TAILS:
            heavier = _student_cost(scaled, freedom) + price
            if heavier > cost + price:
                break
            cost = min(cost, heavier)
        lowest = min(
            lowest, cost + _sum_of_logs(variances, 0.0, 1.0) + (clustering if news else 0.0)
        )
    spread = values.var() + grain  # the first row has no past
    first = math.log(spread) + min((values[0] - values.mean()) ** 2 / spread, 4.0) - 1
    return lowest + first + (used + 2) * price * count / (count - used - 2)
