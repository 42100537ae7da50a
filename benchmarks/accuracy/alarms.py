"""How often the shift test raises an alarm, when nothing changes and when something does."""

import time
from collections.abc import Callable
from functools import partial

import numpy as np

import tvgl
from benchmarks.accuracy.problems import PROBLEMS, ROWS, autocorrelated, heavy_tailed, no_shift
from benchmarks.accuracy.report import print_table
from tvgl.analysis.shifts.significance import LEVEL, shift_p_values
from tvgl.data.examples.synthetic import Truth
from tvgl.parallel.long_work import LongWork

_small = partial(no_shift, signals=6, slices=40)
CASES: dict[str, Callable[[int], Truth]] = {
    "Unchanging, Gaussian": _small,
    "Unchanging, t(4)": partial(heavy_tailed, _small),
    "Unchanging, AR(1)": partial(autocorrelated, _small),
    "Global shift": PROBLEMS["global"],
}


def alarm_table(seeds: range) -> None:
    rows = []
    for name in CASES:
        runs = np.array(LongWork().run(alarm_case, [(name, seed) for seed in seeds]))
        shares = ["–" if np.isnan(mean) else f"{mean:.1%}" for mean in runs[:, :3].mean(axis=0)]
        rows.append([name, *shares, f"{np.median(runs[:, 3]):.2f}"])
    header = [
        "Data",
        "True shift passes",
        "False alarm",
        "False alarm, every slice tested",
        "CPU s",
    ]
    print_table(f"The test at the {LEVEL:.0%} level, {len(seeds)} runs each", header, rows)


def alarm_case(case: tuple[str, int]) -> tuple[float, float, float, float]:
    truth = CASES[case[0]](case[1])
    result = tvgl.fit(truth.table, window=ROWS, transform="none", workers=1)
    began = time.process_time()
    passed = result.shifts(test=True, workers=1).query(f"p_value <= {LEVEL}")
    seconds = time.process_time() - began
    if truth.shift_slices:
        real = (passed["before"] < truth.shift_slices[0]) & (
            truth.shift_slices[0] <= passed["after"]
        )
        return real.any(), (~real).any(), np.nan, seconds
    # A default fit seldom lists a shift here at all. This is the worst that any fit could do.
    every = [(t, t) for t in range(1, len(result.times))]
    began = time.process_time()
    anywhere = shift_p_values(result.slices, every, LongWork(workers=1)).min() <= LEVEL
    return np.nan, len(passed) > 0, anywhere, time.process_time() - began
