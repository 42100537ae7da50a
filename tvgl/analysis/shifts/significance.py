"""p-values for shifts, corrected for having looked at every time.

A shift's contrast is compared with the largest contrast found anywhere after the data have been
shuffled in blocks. Once the clearest shift has passed, the series is cut there and the rest are
judged within the pieces, so that a real shift neither hides another nor lends its strength to
the noise beside it.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from tvgl.analysis.shifts import scan
from tvgl.data.slices import Slices
from tvgl.parallel.long_work import LongWork

LEVEL = 0.05
RESAMPLES = 499
_RESAMPLES_A_TASK = 125
_MESSAGE = "Testing the shifts"


@dataclass(frozen=True)
class Stretch:
    """The units between two cuts: the contrast at each inner boundary, and the shuffled maxima."""

    contrasts: np.ndarray
    null: np.ndarray


def shift_p_values(
    slices: Slices,
    spans: Sequence[tuple[int, int]],
    work: LongWork,
    *,
    seed: int = 0,
    level: float = LEVEL,
    resamples: int = RESAMPLES,
) -> np.ndarray:
    """A p-value for each span (first, last) of slices into which a shift is said to fall."""
    p_values = np.ones(len(spans))
    if not len(spans):
        return p_values
    work.report(0.0, _MESSAGE)
    bounds = scan.unit_bounds(slices.bounds)
    units = len(bounds) - 1
    rows = slices.rows if slices.missing is None else np.where(slices.missing, np.nan, slices.rows)
    _, white = scan.scores_and_white_rows(rows, np.random.default_rng(seed))
    products = scan.unit_products(white, bounds)
    block = scan.block_units(white, units)

    def measure(start: int, stop: int, work: LongWork) -> Stretch:
        own = scan.centred(products[start:stop, start:stop])
        return measure_stretch(own, block, resamples, (seed, start, stop), work)

    waiting = {index: _boundaries(slices.bounds, bounds, span) for index, span in enumerate(spans)}
    stretches = {(0, units): measure(0, units, work.part(0.0, 0.5))}
    floor, done = 0.0, 0.5
    while waiting:
        contrasts = np.full(units + 1, -np.inf)
        for (start, stop), stretch in stretches.items():
            contrasts[start + 1 : stop] = stretch.contrasts
        null = np.max([stretch.null for stretch in stretches.values()], axis=0)
        cuts = {index: int(at[contrasts[at].argmax()]) for index, at in waiting.items()}
        for index, cut in cuts.items():
            as_large = np.count_nonzero(null >= contrasts[cut] - 1e-9)
            p_values[index] = max(floor, (1 + as_large) / (1 + resamples))
        clearest = max(cuts, key=lambda index: contrasts[cuts[index]])
        if p_values[clearest] > level:
            break
        floor, cut = p_values[clearest], cuts[clearest]
        del waiting[clearest]
        start, stop = next(ends for ends in stretches if ends[0] < cut < ends[1])
        del stretches[start, stop]
        for ends in ((start, cut), (cut, stop)) if waiting else ():
            step = (1 - done) / 4
            stretches[ends] = measure(*ends, work.part(done, done + step))
            done += step
    work.report(1.0, _MESSAGE)
    return p_values


def _boundaries(slice_bounds: np.ndarray, bounds: np.ndarray, span: tuple[int, int]) -> np.ndarray:
    """The unit boundaries that cover a span of slice boundaries."""
    first = np.searchsorted(bounds, slice_bounds[span[0]], side="right") - 1
    last = np.searchsorted(bounds, slice_bounds[span[1]], side="left")
    return np.arange(first, last + 1)


def measure_stretch(
    products: np.ndarray, block: int, resamples: int, seed: tuple[int, ...], work: LongWork
) -> Stretch:
    if len(products) < 4 * block:  # too few orders for any to be rare
        return Stretch(np.full(len(products) - 1, -np.inf), np.full(resamples, -np.inf))
    # A task's seed depends on its place alone, so the answer does not depend on who runs it.
    tasks = [
        scan.Shuffles(products, block, min(_RESAMPLES_A_TASK, resamples - first), (*seed, first))
        for first in range(0, resamples, _RESAMPLES_A_TASK)
    ]
    null = np.concatenate(work.run(scan.shuffled_maxima, tasks, _MESSAGE))
    observed = scan.scan(products)
    # Narrow windows are noisier than wide ones: put all widths on one scale before comparing.
    maxima = np.vstack([null, observed.max(axis=1)])
    centre, spread = maxima.mean(axis=0), maxima.std(axis=0) + 1e-6 * np.abs(maxima).max() + 1e-12
    return Stretch(
        ((observed.T - centre) / spread).max(axis=1), ((null - centre) / spread).max(axis=1)
    )
