"""Correlations of rows with holes, and how far chance moves them."""

import numpy as np

from tvgl.engine.jit import kernel

FEWEST_ROWS = 10
_STRONGEST = 0.999
_NEAR = 6  # lags


def fisher(correlation: np.ndarray | float) -> np.ndarray:
    return np.arctanh(np.clip(correlation, -_STRONGEST, _STRONGEST))


def correlations(rows: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """(p, p) Pearson's over the rows that each pair shares, NaN if too few; and their number."""
    seen, rows = np.isfinite(rows), _centred(rows)
    products = rows.T @ rows
    if seen.all():
        roots = np.sqrt(np.diag(products))
        inverse = 1 / np.where((roots > 0) & (len(rows) >= FEWEST_ROWS), roots, np.nan)
        products *= inverse
        products *= inverse[:, None]
        return products, np.broadcast_to(float(len(rows)), products.shape)
    weights = seen.astype(float)
    counts, sums = weights.T @ weights, rows.T @ weights
    products -= sums * sums.T / np.maximum(counts, 1)
    squares = np.maximum((rows**2).T @ weights - sums**2 / np.maximum(counts, 1), 0.0)
    scale = np.sqrt(squares * squares.T)
    known = (counts >= FEWEST_ROWS) & (scale > 0)
    return np.divide(products, scale, out=np.full_like(products, np.nan), where=known), counts


def shared_counts(seen: np.ndarray) -> np.ndarray:
    """(p, p) the rows in which both signals are seen. Few signals have holes, as a rule."""
    counts = np.minimum.outer(*[seen.sum(axis=0).astype(np.float32)] * 2)
    holed = np.flatnonzero(np.diag(counts) < len(seen))
    weights = seen[:, holed].astype(np.float32)
    counts[np.ix_(holed, holed)] = weights.T @ weights
    return counts


def inflation(rows: np.ndarray) -> np.ndarray:
    """(p, p) how many times the variance of each Fisher's z exceeds that of plain Gaussian rows.

    Joint heavy tails inflate it by the pair's kurtosis, and memory by Bartlett's formula.
    """
    counts, rows = np.maximum(shared_counts(np.isfinite(rows)), 1), _centred(rows)
    rows /= np.sqrt(np.einsum("ij,ij->j", rows, rows) / np.diag(counts)) + 1e-300
    rows = rows.astype(np.float32)
    squares, memory = rows**2, _autocorrelations(rows)
    tails = squares.T @ squares / (counts + 2 * (rows.T @ rows) ** 2 / counts)
    return np.maximum(tails, 1.0) * np.maximum(1 + 2 * memory.T @ memory, 1.0)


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


def _centred(rows: np.ndarray) -> np.ndarray:
    """With zeros in the holes."""
    if (seen := np.isfinite(rows)).all():
        return rows - rows.sum(axis=0) / max(len(rows), 1)
    return np.where(seen, rows - np.nansum(rows, axis=0) / np.maximum(seen.sum(axis=0), 1), 0.0)


def likeliest_row(rows: np.ndarray, near: int, shortest: int, targets: int = 1) -> int:
    """The posterior median of where the first `targets` columns, given the others, change."""
    seen, rows = np.isfinite(rows).all(axis=1), np.nan_to_num(rows)[:, ::-1]
    for _ in range(2):
        costs = []
        reach = min(near, len(rows) - near, 4 * shortest) // 4  # The rows in doubt have no say.
        for some in (slice(near - reach), slice(near + reach, None)):
            if len(side := rows[some][seen[some]]) < max(rows.shape[1], FEWEST_ROWS):
                return near
            ridge = rows.shape[1] / len(side) / 2 + 1e-3
            factor = np.linalg.cholesky(side.T @ side / len(side) + ridge * np.eye(rows.shape[1]))
            errors = rows @ np.linalg.inv(factor)[-targets:].T
            costs.append(
                seen * (np.sum(errors**2, 1) + 2 * np.log(np.diag(factor)[-targets:]).sum())
            )
        odds = np.cumsum(costs[1] - costs[0])[shortest - 1 : -shortest] / 2
        posterior = np.cumsum(np.exp(odds - odds.max()))
        near = shortest + int(np.searchsorted(posterior, posterior[-1] / 2))
    return near


def fisher_contrasts(left: np.ndarray, right: np.ndarray, windows: np.ndarray) -> np.ndarray:
    """(windows, k) the squared change in z over its variance, for `left` (n,) with `right` (n, k).

    Both have a mean of zero, and NaN where missing.
    """
    bounds, places = np.unique(windows, return_inverse=True)
    left, right = np.ascontiguousarray(left), np.ascontiguousarray(right)
    return _contrasts(_running_sums(left, right, bounds), places.reshape(3, -1))


@kernel
def _running_sums(left: np.ndarray, right: np.ndarray, bounds: np.ndarray) -> np.ndarray:
    """(bounds, 4, k) of the products, of both squares and of the count, where both are seen."""
    size = right.shape[1]
    sums = np.zeros((len(bounds), 4, size))
    for place in range(1, len(bounds)):
        for part in range(4):
            for k in range(size):
                sums[place, part, k] = sums[place - 1, part, k]
        for row in range(bounds[place - 1], bounds[place]):
            one = left[row]
            if np.isnan(one):
                continue
            for k in range(size):
                seen = 0.0 if np.isnan(right[row, k]) else 1.0
                other = right[row, k] if seen else 0.0
                sums[place, 0, k] += one * other
                sums[place, 1, k] += one * one * seen
                sums[place, 2, k] += other * other
                sums[place, 3, k] += seen
    return sums


@kernel
def _contrasts(sums: np.ndarray, windows: np.ndarray) -> np.ndarray:
    size = sums.shape[2]
    found, sides = np.empty((windows.shape[1], size)), np.empty((2, 2, size))
    for window in range(len(found)):
        for side in range(2):
            a, b = windows[side, window], windows[side + 1, window]
            for k in range(size):
                squares = (sums[b, 1, k] - sums[a, 1, k]) * (sums[b, 2, k] - sums[a, 2, k])
                product = sums[b, 0, k] - sums[a, 0, k]
                sides[side, 0, k] = _STRONGEST * product / np.sqrt(squares + 1e-24)
                sides[side, 1, k] = sums[b, 3, k] - sums[a, 3, k] - 3
        for k in range(size):
            change = (sides[1, 0, k] - sides[0, 0, k]) / (1 - sides[0, 0, k] * sides[1, 0, k])
            square, first, second = change * change, sides[0, 1, k], sides[1, 1, k]
            # A Padé approximant of the inverse hyperbolic tangent, which vectorises.
            z = (
                change
                * (945 + square * (64 * square - 735))
                / (945 + square * (225 * square - 1050))
            )
            enough = min(first, second) >= FEWEST_ROWS
            found[window, k] = z * z * first * second / (first + second) if enough else 0.0
    return found
