"""Correlations of rows with holes, and how far chance moves them."""

import math

import numpy as np

from tvgl.engine.jit import kernel

FEWEST_ROWS = 10
_STRONGEST = 0.999
_NEAR = 6  # lags
_ALL = slice(None)


def fisher(correlation: np.ndarray | float) -> np.ndarray:
    return np.arctanh(np.clip(correlation, -_STRONGEST, _STRONGEST))


def correlations(rows: np.ndarray, of: slice | np.ndarray = _ALL) -> np.ndarray:
    """(`of`, p) Pearson's over the rows that each pair shares; NaN if those are too few."""
    seen, rows = np.isfinite(rows), _centred(rows)
    products = rows[:, of].T @ rows
    count = np.count_nonzero(seen[:, 0])
    if (seen == seen[:, :1]).all():
        roots = np.sqrt(np.einsum("ij,ij->j", rows, rows))
        inverse = 1 / np.where((roots > 0) & (count >= FEWEST_ROWS), roots, np.nan)
        products *= inverse
        products *= inverse[of, None]
        return products
    weights = seen.astype(rows.dtype)
    counts = weights[:, of].T @ weights
    sums = rows[:, of].T @ weights, weights[:, of].T @ rows
    squares = (rows[:, of] ** 2).T @ weights, weights[:, of].T @ rows**2
    products -= sums[0] * sums[1] / np.maximum(counts, 1)
    scale = np.ones_like(products)
    for total, square in zip(sums, squares, strict=True):
        scale *= np.sqrt(np.maximum(square - total**2 / np.maximum(counts, 1), 0.0))
    known = (counts >= FEWEST_ROWS) & (scale > 0)
    return np.divide(products, scale, out=np.full_like(products, np.nan), where=known)


def shared_counts(rows: np.ndarray) -> np.ndarray:
    """(p, p) the rows in which both signals are seen. Few signals have holes, as a rule."""
    seen = np.isfinite(rows)
    own = np.count_nonzero(seen, axis=0).astype(np.float32)
    counts, holed = np.minimum.outer(own, own), np.flatnonzero(own < len(rows))
    weights = seen[:, holed].astype(np.float32)
    counts[np.ix_(holed, holed)] = weights.T @ weights
    return counts


def effective_rows(rows: np.ndarray, correlation: np.ndarray) -> np.ndarray:
    """(p, p) how many plain Gaussian rows would give each pair's Fisher's z the same variance.

    Joint heavy tails inflate that by the pair's kurtosis, and memory by Bartlett's formula.
    """
    counts = shared_counts(rows)
    rows = standardised(rows, np.maximum(np.diag(counts), 1)).astype(np.float32, copy=False)
    memory = _autocorrelations(rows).astype(np.float32)
    squares = np.square(rows, out=rows)
    tails = squares.T @ squares
    tails /= (1 + 2 * np.square(correlation, dtype=np.float32)) * counts + 1e-9
    counts /= np.fmax(tails, 1.0, out=tails)
    counts /= np.maximum(1 + (2 * memory.T) @ memory, 1.0)
    return counts


def autocorrelations(rows: np.ndarray) -> np.ndarray:
    """(lags, p) from lag 1 on. Each is zero once two in a row have been within chance."""
    return _autocorrelations(_centred(rows))


def _autocorrelations(rows: np.ndarray) -> np.ndarray:
    """Most memories end within a few lags. Only the others are worth a Fourier transform."""
    count, reach = len(rows), len(rows) // 2 + 2
    near = (np.einsum("ij,ij->j", rows[k:], rows[: count - k]) for k in range(min(_NEAR, reach)))
    found = _lasting(np.array(list(near), dtype=float), count)
    if len(found) == _NEAR - 2:
        long, size = np.flatnonzero(found[-1]), 1 << (2 * count).bit_length()
        power = np.abs(np.fft.rfft(rows[:, long].T.astype(float), size)) ** 2
        further = _lasting(np.fft.irfft(power).T[:reach], count)
        found = np.pad(found, ((0, max(len(further) - len(found), 0)), (0, 0)))
        found[: len(further), long] = further
    return found


def _lasting(sums: np.ndarray, count: int) -> np.ndarray:
    found = sums[1:] / (sums[0] + 1e-300)
    clear = np.abs(found) > 2 / np.sqrt(count)
    lasting = np.logical_and.accumulate(clear[:-1] | clear[1:], axis=0)
    return (found[:-1] * lasting)[: lasting.sum(axis=0).max(initial=0)]


def autocorrelation_time(rows: np.ndarray) -> np.ndarray:
    """(p,) Bartlett's sum of squares, which unlike a plain sum does not cancel in oscillations."""
    return 1 + 2 * np.sum(autocorrelations(rows) ** 2, axis=0)


def standardised(rows: np.ndarray, counts: np.ndarray | None = None) -> np.ndarray:
    """With zeros in the holes. `counts` are the values of each column, if there are holes."""
    rows = _centred(rows)
    spread = np.sqrt(np.einsum("ij,ij->j", rows, rows) / (len(rows) if counts is None else counts))
    rows /= np.where(spread > 0, spread, 1)
    return rows


def _centred(rows: np.ndarray) -> np.ndarray:
    """With zeros in the holes."""
    ones = np.ones(len(rows), rows.dtype)  # A product sums columns several times quicker.
    if (seen := np.isfinite(rows)).all():
        return rows - ones @ rows / max(len(rows), 1)
    rows = np.where(seen, rows, 0)
    return np.subtract(rows, ones @ rows / np.maximum(ones @ seen, 1), out=rows, where=seen)


def likeliest_row(rows: np.ndarray, near: int, shortest: int, targets: int = 1) -> int:
    """The posterior median of where the first `targets` columns, given the others, change."""
    seen = np.isfinite(rows).all(axis=1)
    rows = np.where(seen[:, None], rows[:, ::-1], 0)
    for _ in range(2):
        costs = []
        reach = min(near, len(rows) - near, 4 * shortest) // 4  # The rows in doubt have no say.
        for some in (slice(near - reach), slice(near + reach, None)):
            if (count := np.count_nonzero(seen[some])) < max(rows.shape[1], FEWEST_ROWS):
                return near
            ridge = (rows.shape[1] / count / 2 + 1e-3) * np.eye(rows.shape[1])
            factor = np.linalg.cholesky(rows[some].T @ rows[some] / count + ridge)
            errors = rows @ np.linalg.inv(factor)[-targets:].T.astype(rows.dtype)
            spread = 2 * np.log(np.diag(factor)[-targets:]).sum()
            costs.append(np.einsum("ij,ij->i", errors, errors) + seen * spread)
        odds = np.cumsum(costs[1] - costs[0])[shortest - 1 : -shortest] / 2
        posterior = np.cumsum(np.exp(odds - odds.max()))
        near = shortest + int(np.searchsorted(posterior, posterior[-1] / 2))
    return near


def fisher_contrasts(rows: np.ndarray, own: int, others: int, windows: np.ndarray) -> np.ndarray:
    """(windows, k) the squared change in z over its variance, for column `own` with each of the k
    from `others` on. `rows` have a mean of zero, and NaN where missing."""
    rows, is_bound = np.ascontiguousarray(rows, np.float32), np.bincount(windows.ravel()) > 0
    sums = _running_sums(rows, own, others, np.flatnonzero(is_bound))
    return _contrasts(sums, np.cumsum(is_bound)[windows] - 1)


def cuts_of(start: int, rows: np.ndarray | int, stop: int) -> np.ndarray:
    """(3, k) the windows that split one stretch at each of `rows`."""
    windows = np.empty((3, np.size(rows)), dtype=int)
    windows[0], windows[1], windows[2] = start, rows, stop
    return windows


@kernel
def _running_sums(rows: np.ndarray, own: int, others: int, bounds: np.ndarray) -> np.ndarray:
    """(bounds, 4, k) of the products, of both squares and of the count, where both are seen."""
    size = rows.shape[1] - others
    totals, sums = np.zeros((4, size)), np.empty((len(bounds), 4, size), np.float32)
    products, left, right, counts = totals[0], totals[1], totals[2], totals[3]
    for place in range(len(bounds)):
        for row in range(bounds[max(place - 1, 0)], bounds[place]):
            one, values = rows[row, own], rows[row, others:]
            for k in range(0 if math.isnan(one) else size):
                seen = 0.0 if math.isnan(values[k]) else 1.0
                other = values[k] if seen else 0.0
                products[k] += one * other
                left[k] += one * one * seen
                right[k] += other * other
                counts[k] += seen
        for part in range(4):
            for k in range(size):
                sums[place, part, k] = totals[part, k]
    return sums


@kernel
def _contrasts(sums: np.ndarray, windows: np.ndarray) -> np.ndarray:
    single, size = np.float32, sums.shape[2]
    found, sides = np.empty((windows.shape[1], size), single), np.empty((2, 2, size), single)
    for window in range(len(found)):
        for side in range(2):
            a, b = sums[windows[side, window]], sums[windows[side + 1, window]]
            for k in range(size):
                root = math.sqrt((b[1, k] - a[1, k]) * (b[2, k] - a[2, k]) + single(1e-24))
                product = min(max(b[0, k] - a[0, k], -root), root)
                sides[side, 0, k] = single(_STRONGEST) * product / root
                sides[side, 1, k] = b[3, k] - a[3, k] - single(3)
        for k in range(size):
            was, now, first, second = sides[0, 0, k], sides[1, 0, k], sides[0, 1, k], sides[1, 1, k]
            change = (now - was) / (single(1) - was * now)
            square = change * change
            # A Padé approximant of the inverse hyperbolic tangent, which vectorises.
            z = change * (single(945) + square * (single(64) * square - single(735)))
            z /= single(945) + square * (single(225) * square - single(1050))
            enough = min(first, second) >= single(FEWEST_ROWS)
            found[window, k] = z * z * first * second / (first + second) if enough else single(0)
    return found
