"""p-values for shifts, corrected for having looked at every time.

A shift's contrast is compared with the largest contrast found anywhere after the data have been
shuffled in blocks. Once the clearest shift has passed, the series is cut there and the rest are
judged within the pieces, so that a real shift neither hides another nor lends its strength to
the noise beside it.
"""

import math
from bisect import bisect
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from tvgl.analysis.dependence import block_rows
from tvgl.analysis.shifts import scan
from tvgl.data.slices import Slices
from tvgl.parallel.long_work import LongWork

LEVEL = 0.05
RESAMPLES = 499
_RESAMPLES_A_TASK = 125
_FEWEST_BLOCKS = 12
_MESSAGE = "Testing the shifts"


def shift_p_values(
    slices: Slices,
    spans: Sequence[tuple[int, int]],
    work: LongWork,
    *,
    seed: int = 0,
    resamples: int = RESAMPLES,
) -> np.ndarray:
    """A p-value for each span (first, last) of slices into which a shift is said to fall."""
    p_values = np.ones(len(spans))
    if not len(spans):
        return p_values
    work.report(0.0, _MESSAGE)
    rows = slices.rows if slices.missing is None else np.where(slices.missing, np.nan, slices.rows)
    white = scan.white_rows(rows, np.random.default_rng(seed))
    bounds = scan.unit_bounds(slices.bounds)
    products, units = scan.unit_products(white, bounds), len(bounds) - 1
    block = max(1, min(math.ceil(block_rows(white) * units / len(white)), units // _FEWEST_BLOCKS))
    # The unit boundaries that cover each span.
    firsts, lasts = slices.bounds[np.array(spans)].T
    covering = bounds.searchsorted(firsts, "right") - 1, bounds.searchsorted(lasts) + 1
    waiting = dict(enumerate(map(np.arange, *covering)))
    cuts, fresh = [0, units], [0, units]  # all, and those whose stretches are yet to be measured
    contrasts, nulls, floor, done = np.full(units + 1, -np.inf), {}, 0.0, 0.0
    while waiting:
        for start, stop in pairwise(fresh):
            part = work.part(done, done := done + (1 - done) / 3)
            contrasts[start + 1 : stop], nulls[start] = _stretch(
                products[start:stop, start:stop], block, resamples, (seed, start, stop), part
            )
        null = np.max([*nulls.values()], axis=0)
        peaks = {index: int(at[contrasts[at].argmax()]) for index, at in waiting.items()}
        for index, peak in peaks.items():
            as_large = np.count_nonzero(null >= contrasts[peak] - 1e-9)
            p_values[index] = max(floor, (1 + as_large) / (1 + resamples))
        clearest = max(peaks, key=lambda index: contrasts[peaks[index]])
        if (floor := p_values[clearest]) > LEVEL:
            break
        del waiting[clearest]
        cuts.insert(place := bisect(cuts, peaks[clearest]), peaks[clearest])
        fresh, contrasts[cuts[place]] = cuts[place - 1 : place + 2], -np.inf
    work.report(1.0, _MESSAGE)
    return p_values


def _stretch(
    products: np.ndarray, block: int, resamples: int, seed: tuple[int, ...], work: LongWork
) -> tuple[np.ndarray, np.ndarray]:
    """Of the units between two cuts: each inner boundary's contrast, and the shuffled maxima."""
    if len(products) < 4 * block:  # too few orders for any to be rare
        return np.full(len(products) - 1, -np.inf), np.full(resamples, -np.inf)
    means = products.mean(axis=0)
    products = products - means - means[:, None] + means.mean()
    np.fill_diagonal(products, 0.0)  # A unit's own square is mostly noise, and carries outliers.
    # A task's seed depends on its place alone, so the answer does not depend on who runs it.
    tasks = [
        (products, block, min(_RESAMPLES_A_TASK, resamples - first), (*seed, first))
        for first in range(0, resamples, _RESAMPLES_A_TASK)
    ]
    null = np.concatenate(work.run(scan.shuffled_maxima, tasks, _MESSAGE))
    observed = scan.scan(products)
    # Narrow windows are noisier than wide ones: put all widths on one scale before comparing.
    maxima = np.vstack([null, observed.max(axis=1)])
    centre, spread = maxima.mean(axis=0), maxima.std(axis=0) + 1e-6 * np.abs(maxima).max() + 1e-12
    return ((observed.T - centre) / spread).max(axis=1), ((null - centre) / spread).max(axis=1)
