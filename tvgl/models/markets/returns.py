"""Returns as volatility × (common factors + rest)."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from tvgl.data.prepare.missing import complete
from tvgl.data.twins import originals
from tvgl.data.wording import counted
from tvgl.errors import InputError
from tvgl.models.markets.factors import count_factors, fit_factors, heaviest_loadings, most_factors
from tvgl.models.markets.volatility import common_scale, local_mean, own_scale

LARGEST_MOVE = 4.0  # in local standard deviations
_LARGEST_COUNTED = 10.0  # the same, for the variance that is put back
# Spans in rows: of the factors' volatility, of the rest's own, and of the loadings.
_FACTOR_SPAN, _REST_SPAN, _LOADING_SPAN = 21, 75, 151


@dataclass(frozen=True)
class Market:
    """n rows of p signals under k factors. Holes stay NaN in `even` and `rest`."""

    common: np.ndarray  # (n,) the scale that all signals share; about 1 on a usual day
    even: np.ndarray  # (n, p) the rows without their volatility, but with their factors
    scores: np.ndarray  # (n, k) the factors behind `even`
    rest: np.ndarray  # (n, p) of unit variance at all times
    scale: np.ndarray  # (n, p) of the rest, in the units of the rows
    loadings: np.ndarray  # (n, p, k) in those units, for factors of unit variance at all times

    @cached_property
    def leaders(self) -> list[np.ndarray]:
        """For each factor, the signals that load on it the most, the heaviest first."""
        return heaviest_loadings(np.nan_to_num(self.even).T @ self.scores / len(self.even))


def decompose(values: np.ndarray, factors: int | str = "auto") -> Market:
    """Split (n, p) returns, NaN where missing."""
    holes = np.isnan(values)
    common, volatility, even = _without_volatility(values)
    filled = complete(even, np.array([0, len(even)]))[1] if holes.any() else even
    original = originals(even)[0]  # A pair of twins would pull the factors its way.
    if factors == "auto":
        count = count_factors(filled[:, np.unique(original)])
    else:
        count = _checked(int(factors), *values.shape)
    scores, rest, scale = np.empty((len(even), 0)), even, np.ones_like(even)
    loadings = np.empty((*even.shape, 0))
    if count:
        scores, rest, scale, loadings = _without_factors(filled, holes, original, count)
    loadings *= volatility[:, :, None]
    return Market(common, even, scores, rest, scale * volatility, loadings)


def _without_volatility(values: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The common scale, each signal's whole scale, and the rows divided by that."""
    # Quantiles, so that one wild value sets neither a signal's centre nor its scale.
    low, high = np.nanquantile(values, [0.1, 0.9], axis=0)
    usual = np.where(high > low, (high - low) / 2.56, np.nanstd(values, axis=0))
    usual[usual == 0] = 1.0
    centred = values - np.nanmean(np.clip(values, low - 3 * usual, high + 3 * usual), axis=0)
    common = common_scale(centred / usual)
    volatility = usual * common * own_scale(centred / usual / common)
    even = centred / volatility
    volatility *= _size(np.clip(even, -_LARGEST_COUNTED, _LARGEST_COUNTED))
    return common[:, 0], volatility, _tamed(even)


def _without_factors(
    rows: np.ndarray, holes: np.ndarray, original: np.ndarray, count: int
) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
    """The scores, the rest, its scale and the loadings."""
    distinct, place = np.unique(original, return_inverse=True)
    if count > most_factors(len(distinct)):
        distinct = place = original = np.arange(len(original))
    factors = fit_factors(rows[:, distinct], count)
    signs = np.sign(np.sum(rows * rows[:, original], axis=0))
    factors = replace(factors, loadings=factors.loadings[place] * signs[:, None])
    scores = rows[:, distinct] @ factors.weights
    remainder = rows - scores @ factors.loadings.T
    drift = _drift(remainder, scores)
    remainder -= np.einsum("nik,nk->ni", drift, scores)
    remainder[holes] = np.nan
    # When the factors' share rises the remainder shrinks, and would lose its edges.
    usual = _size(remainder)
    scale = common_scale(remainder / usual)
    scale = scale * own_scale(remainder / usual / scale, _REST_SPAN)
    loudness = own_scale(scores, _FACTOR_SPAN)
    # The scores took some of the rest with them. Without as much put back, all signals would
    # seem to be tied negatively.
    rest = remainder / scale + (scores / loudness * np.sqrt(factors.error)) @ factors.loadings.T
    loadings = (factors.loadings + drift) * (loudness * np.sqrt(1 - factors.error))[:, None, :]
    return scores, _tamed(rest), scale * _size(rest), loadings


def _drift(remainder: np.ndarray, scores: np.ndarray) -> np.ndarray:
    """(n, p, k) how far the loadings have moved, shrunk by the share of that which is chance."""
    power = local_mean(scores**2, _LOADING_SPAN) + 1e-3
    products = np.multiply(remainder[:, :, None], scores[:, None, :], order="F")
    slopes = local_mean(products, _LOADING_SPAN) / power[:, None]
    # A triangle of this span is worth 1.5 spans of rows.
    chance = np.mean(remainder**2) * np.mean(1 / power, axis=0) / (1.5 * _LOADING_SPAN)
    return slopes * np.clip(1 - chance / (np.mean(slopes**2, axis=(0, 1)) + 1e-12), 0, 1)


def _size(values: np.ndarray) -> np.ndarray:
    return np.sqrt(np.nanmean(values**2, axis=0)) + 1e-9


def _tamed(values: np.ndarray) -> np.ndarray:
    values = np.clip(values / _size(values), -LARGEST_MOVE, LARGEST_MOVE)
    return values / _size(values)


def _checked(count: int, rows: int, signals: int) -> int:
    if count > (most := min(most_factors(signals), rows // 2)):
        raise InputError(
            f"factors={count} would leave no network among {counted(signals, 'signal')} of "
            f'{counted(rows, "row")}. Take out at most {most}, or use "auto".'
        )
    return count
