"""Ratios between the solver's own runs: penalties, warm starts, workers, length and memory."""

import threading
import time
from functools import partial
from statistics import geometric_mean
from typing import Any

import numpy as np
import psutil

import tvgl
from benchmarks.speed import problems
from benchmarks.speed.peers import best_time
from benchmarks.speed.problems import Case
from benchmarks.speed.table import heading, row
from tests import outside_data
from tvgl.parallel.long_work import LongWork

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
    heading("Problem", "One worker", "Two workers", "Speed-up", "Peak memory / S")
    cases = [problems.simulated(200), problems.simulated(200, 200), problems.simulated(1000)]
    for case in cases + ([problems.market()] if outside_data.FOLDER.is_dir() else []):
        one, memory = _time_and_memory(case)
        two = best_time(partial(_solve, case, workers=2))
        # In turns, so that a slow minute of the machine does not fall on one side alone.
        one = min(one, best_time(partial(_solve, case)))
        two = min(two, best_time(partial(_solve, case, workers=2)))
        row(
            case.name,
            f"{one:.2f} s",
            f"{two:.2f} s",
            f"{one / two:.2f}×",
            f"{memory / case.S.nbytes:.1f}",
        )


def length(budget: float) -> None:
    heading("Problem", "Ten times the slices: time", "memory", "iterations")
    for signals, slices in ((10, 500), (30, 100), (100, 20)):
        short, long = (problems.simulated(signals, count) for count in (slices, 10 * slices))
        (time_1, memory_1), (time_10, memory_10) = map(_time_and_memory, (short, long))
        iterations = f"{_solve(short).iterations} → {_solve(long).iterations}"
        row(short.name, f"{time_10 / time_1:.1f}×", f"{memory_10 / memory_1:.1f}×", iterations)


def _time_and_memory(case: Case) -> tuple[float, int]:
    """In a new process, whose heap holds no freed memory that a solve could reuse unseen."""
    return LongWork(workers=2).run(_measure, [case])[0]


def _measure(case: Case) -> tuple[float, int]:
    _solve(problems.simulated(10))
    process, finished = psutil.Process(), threading.Event()
    sizes = [process.memory_info().rss]

    def sample() -> None:
        while not finished.wait(0.002):
            sizes.append(process.memory_info().rss)

    threading.Thread(target=sample).start()
    began = time.perf_counter()
    _solve(case)
    seconds = time.perf_counter() - began
    finished.set()
    if seconds < 5:
        seconds = best_time(partial(_solve, case))
    return seconds, max(sizes) - sizes[0]
