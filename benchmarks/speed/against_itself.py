"""Ratios between the solver's own runs: penalties, warm starts, workers, length, and the peak."""

import time
from functools import partial
from statistics import geometric_mean
from typing import Any

import numpy as np

import tvgl
from benchmarks.speed import problems, release
from benchmarks.speed.peers import best_time
from benchmarks.speed.problems import Case
from benchmarks.speed.table import heading, row
from tests import outside_data

# The dashboard's sliders move by a twentieth of a decade.
SLIDER_STEP = 10**0.05


def _solve(case: Case, penalty: Any = "l2", **options: Any) -> Any:
    options = {"lam": case.lam, "beta": case.beta, "workers": 1} | options
    return tvgl.solve(case.S, penalty=penalty, **options)


def penalties(budget: float) -> None:
    heading("Problem", "ℓ∞ / ℓ2", "node / ℓ2", "Iteration / `eigh`")
    for case in problems.small():
        l2, linf, node = (best_time(partial(_solve, case, name)) for name in ("l2", "linf", "node"))
        # The whole solve over its iterations, so set-up and certificates count too.
        iteration = l2 / _solve(case).iterations
        eigh = best_time(partial(np.linalg.eigh, case.S))
        row(case.name, f"{linf / l2:.2f}", f"{node / l2:.2f}", f"{iteration / eigh:.2f}")


def warm_starts(budget: float) -> None:
    names = ("l1", "l2", "laplacian", "linf", "node")
    heading("Warm / cold", *names)
    for case in problems.small():
        row(case.name, *(f"{_warm_share(case, penalty):.2f}" for penalty in names))


def _warm_share(case: Case, penalty: str) -> float:
    """The geometric mean over one step of either slider, either way."""
    start, shares = _solve(case, penalty), []
    for step in (SLIDER_STEP, 1 / SLIDER_STEP):
        for moved in ({"lam": case.lam * step}, {"beta": case.beta * step}):
            cold = partial(_solve, case, penalty, **moved)
            shares.append(best_time(partial(cold, start=start), 3) / best_time(cold, 3))
    return geometric_mean(shares)


def workers(budget: float) -> None:
    heading("Problem", "Penalty", "One worker", "Two workers", "Faster by")
    cases = [(problems.simulated(200), "l2"), (problems.simulated(200, 200), "l2")]
    if outside_data.FOLDER.is_dir():
        cases.append((problems.market_rest(), "l1"))
    for case, penalty in cases:
        # In turns, so that a slow minute of the machine does not fall on one side alone.
        times = [best_time(partial(_solve, case, penalty, workers=n)) for n in (1, 2, 1, 2)]
        one, two = min(times[::2]), min(times[1::2])
        row(case.name, penalty, f"{one:.2f} s", f"{two:.2f} s", f"{one / two:.2f}×")


def length(budget: float) -> None:
    heading("Problem", "Ten times the slices: time", "memory", "iterations")
    for signals, slices in ((10, 500), (30, 100), (100, 20)):
        cases = [problems.simulated(signals, count) for count in (slices, 10 * slices)]
        (short,), (long,) = (release.measure(release.PRESENT, case.call("l2")) for case in cases)
        ratios = (f"{long[key] / short[key]:.1f}×" for key in ("seconds", "peak"))
        row(cases[0].name, *ratios, f"{short['iterations']} → {long['iterations']}")


def peak(budget: float) -> None:
    """An iteration on one slice, in float32 products of its size at the machine's best rate."""
    square = np.ones((2000, 2000), np.float32)
    rate = 2 * len(square) ** 3 / best_time(lambda: square @ square)
    print(f"One core multiplies matrices at {rate / 1e9:.0f} GFLOP/s.\n")
    heading("Problem", "Penalty", "An iteration, ms a slice", "In products at that rate")
    cases = [(problems.simulated(signals), "l2") for signals in (100, 500, 1000)]
    if outside_data.FOLDER.is_dir():
        cases += [(problems.market_rest(), penalty) for penalty in ("l1", "l2")]
    for case, penalty in cases:
        slices, signals, _ = case.S.shape
        seconds = _iteration_seconds(case, penalty) / slices
        row(case.name, penalty, f"{seconds * 1e3:.2f}", f"{seconds * rate / 2 / signals**3:.1f}")


def _iteration_seconds(case: Case, penalty: str) -> float:
    ends: list[float] = []
    options = {"max_iterations": 12, "warn": False}
    _solve(case, penalty, progress=lambda *_: ends.append(time.perf_counter()), **options)
    return float(np.median(np.diff(ends)))
