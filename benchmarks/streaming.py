"""Time and memory of a stream's updates, and how good its alerts are.

python -m benchmarks.streaming [speed | alerts]
"""

import argparse
import pickle
import time
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
import psutil
from scipy.signal import lfilter

import tvgl
from benchmarks.accuracy.simulated_market import simulated_market
from tests import outside_data
from tvgl.analysis.settings import Settings
from tvgl.data.examples.machine import SENSORS, simulated_machine
from tvgl.data.examples.synthetic import global_shift, local_shift, random_network
from tvgl.engine.penalties import PENALTIES
from tvgl.streaming.alerts import Alert, AlertWatch
from tvgl.streaming.live_fit import usual_strengths
from tvgl.streaming.past_model import PastModel
from tvgl.streaming.replay import Replay

UPDATES, PENALTY_UPDATES = 10_000, 600
CAR_SIGNALS, MEMORY = 8, 10
NULL_ROWS, CHANGE_AT, WATCHED, RUNS = 2_000, 300, 200, 10
HABIT_ROWS = 2_500
REAL: dict[str, int | str] = {
    "car/openxc_drive.trace": "1s",
    "labelled/rig/cycles.csv.gz": 10,
    "labelled/bearings.csv.gz": 10,
    "labelled/office/room.csv.gz": 20,
}


def changing_feed(updates: int, rows: int) -> Iterator[np.ndarray]:
    """Simulated slices from a new network every 200."""
    random = np.random.default_rng(0)
    for update in range(updates):
        if update % 200 == 0:
            root = np.linalg.cholesky(np.linalg.inv(random_network(random, CAR_SIGNALS)))
        yield random.standard_normal((rows, CAR_SIGNALS)) @ root.T


def timed(stream: tvgl.Stream, rows: np.ndarray) -> float:
    began = time.perf_counter()
    stream.update(rows)
    milliseconds = 1000 * (time.perf_counter() - began)
    assert stream.solution is not None and stream.solution.converged
    return milliseconds


def report_flatness() -> None:
    stream, times = tvgl.Stream(memory=MEMORY, standardise=True), []
    print(f"\n{UPDATES:,} updates: l1, p = {CAR_SIGNALS}, m = {MEMORY}, 10 rows each\n")
    print("| Updates | Median, ms | 99th percentile, ms | Stream, kB | Process, MB |")
    print("|---|---|---|---|---|")
    for number, rows in enumerate(changing_feed(UPDATES, 10), 1):
        times.append(timed(stream, rows))
        if number % (UPDATES // 5) == 0:
            median, slow = np.percentile(times, [50, 99])
            held, resident = len(pickle.dumps(stream)), psutil.Process().memory_info().rss
            print(
                f"| {number - len(times) + 1:,}–{number:,} | {median:.1f} | {slow:.1f} "
                f"| {held / 1e3:.1f} | {resident / 1e6:.1f} |"
            )
            times = []


def report_penalties() -> None:
    drive = tvgl.example("car").to_numpy()[:PENALTY_UPDATES]
    print("\nThe simulated drive at 10 Hz, one row an update, standardised, with alerts\n")
    print("| Penalty | λ | β | Median, ms | 99th percentile, ms | Longest, ms |")
    print("|---|---|---|---|---|---|")
    for penalty in PENALTIES:
        for row in drive[:20]:  # loads the kernels
            tvgl.Stream(penalty=penalty).update(row)
        # The Live page's strengths, then the far weaker defaults of Stream, which are harder.
        for lam, beta in (usual_strengths(CAR_SIGNALS, 1, MEMORY, penalty), (0.1, 1.0)):
            stream = tvgl.Stream(lam, beta, penalty, MEMORY, standardise=True, alerts=True)
            figures = np.percentile([timed(stream, row) for row in drive], [50, 99, 100])
            times = " | ".join(f"{figure:.1f}" for figure in figures)
            print(f"| {penalty} | {lam:g} | {beta:g} | {times} |")


def alerts_in(
    table: Any, window: int | str = 10, first: int = 0, **settings: Any
) -> Iterator[tuple[int, Alert]]:
    """Each alert from slice `first` on, after the slice that raised it. No network is solved."""
    source = Replay(pd.DataFrame(table), Settings(window, **settings), [])
    assert source.outline is not None
    watch, model = AlertWatch(source.outline), PastModel(source.outline)
    for number, rows in enumerate(source.take(len(table), [])):
        model.recent = model.recent.including(rows)
        if number < first:
            watch.memory.add(rows)
        elif alert := watch.observe(model, rows, number):
            yield number, alert


def gaussian(seed: int, rows: int = NULL_ROWS) -> np.ndarray:
    return global_shift(seed, slices=2, rows=rows).table.to_numpy(copy=True)[:rows]


def sensors(seed: int, rows: int = NULL_ROWS) -> np.ndarray:
    return lfilter([1], [1, -0.8], gaussian(seed, rows), axis=0)


def heavy_tails(seed: int) -> np.ndarray:
    return gaussian(seed) / np.sqrt(np.random.default_rng(seed).chisquare(4, (NULL_ROWS, 1)))


def market(seed: int, rows: int = NULL_ROWS) -> np.ndarray:
    return simulated_market(seed, 10, rows, crisis=1.0).table.to_numpy(copy=True)


def level_jump(seed: int) -> np.ndarray:
    values = sensors(seed, CHANGE_AT + WATCHED)
    values[CHANGE_AT:, 0] += 5 * values[:, 0].std()
    return values


def crisis(seed: int) -> np.ndarray:
    values = market(seed, CHANGE_AT + WATCHED)
    values[CHANGE_AT:] *= 3
    return values


def paper_shift(generate: Callable[..., Any]) -> Callable[[int], np.ndarray]:
    return lambda seed: generate(seed, slices=CHANGE_AT // 5).table[: CHANGE_AT + WATCHED].values


NULLS: dict[str, Callable[[int], np.ndarray]] = {
    "Gaussian": gaussian,
    "Heavy tails, t(4)": heavy_tails,
    "AR(1) with coefficient 0.8": sensors,
    "A market with a factor and GARCH": market,
}
# Each with the types that describe it rightly, and whether the first signal is its cause.
CHANGES = {
    "The paper's global shift": (paper_shift(global_shift), ("network",), False),
    "The paper's local shift": (paper_shift(local_shift), ("network", "tie"), True),
    "A jump of 5σ in one AR(1) sensor": (level_jump, ("level",), True),
    "A market three times as volatile": (crisis, ("volatility",), False),
}


def machine_fault(seed: int, bias: float = 0.0, noise: float = 0.0) -> tuple[pd.DataFrame, str]:
    """In standard deviations of one sensor's fluctuations, beside which its modes lie far apart."""
    table, name = simulated_machine(seed)[: HABIT_ROWS + WATCHED], list(SENSORS)[seed % 6]
    fault = bias + noise * np.random.default_rng(seed).standard_normal(WATCHED)
    table.iloc[HABIT_ROWS:, seed % 6] += SENSORS[name][0] * fault
    return table, name


def on_a_cycle(seed: int, jump: float = 5.0) -> tuple[pd.DataFrame, str]:
    """Four sensors that step up by 20σ for half of every 700 rows, which no search holds whole."""
    values = sensors(seed, HABIT_ROWS + WATCHED)[:, :4]
    values /= values.std(axis=0)
    values += 20 * (np.arange(len(values)) % 700 < 350)[:, None]
    values[HABIT_ROWS:, 0] += jump
    return pd.DataFrame(values), "0"


FAULTS: dict[str, Callable[[int], tuple[pd.DataFrame, str]]] = {
    "The machine, with a bias of 5σ in one sensor": partial(machine_fault, bias=5.0),
    "The machine, with one sensor three times as noisy": partial(machine_fault, noise=8**0.5),
    "A long cycle, with a jump of 5σ in one sensor": on_a_cycle,
}


def report_false_alarms(scale: int) -> None:
    print("\nUnchanging simulated data: 10 signals, 10 rows a slice\n")
    print("| Data | Rows | False alarms | CPU ms a slice |\n|---|---|---|---|")
    for name, make in NULLS.items():
        began, rows = time.process_time(), scale * NULL_ROWS
        alarms = sum(len(list(alerts_in(make(1000 + seed)))) for seed in range(scale))
        milliseconds = 1000 * (time.process_time() - began) / (rows / 10)
        print(f"| {name} | {rows:,} | {alarms} | {milliseconds:.0f} |", flush=True)


def report_delays(scale: int) -> None:
    print(f"\nA simulated change after {CHANGE_AT} rows, watched for {WATCHED}\n")
    print("| Change | Found | Delay in rows: median, 90% | Dated within 10 rows | Type | Signal |")
    print("|---|---|---|---|---|---|")
    for name, (make, types, has_cause) in CHANGES.items():
        seeds = range(1000, 1000 + scale * RUNS)
        runs = (next(alerts_in(make(seed), first=CHANGE_AT // 10), None) for seed in seeds)
        found = [run for run in runs if run]
        median, late = np.percentile([10 * (t + 1) - CHANGE_AT for t, _ in found], [50, 90])
        right = [
            (abs(a.onset - CHANGE_AT) <= 10, a.type in types, "0" in a.signals[:1])
            for _, a in found
        ]
        dated, typed, named = (f"{share:.0%}" for share in np.mean(right, axis=0))
        print(
            f"| {name} | {len(found)} of {scale * RUNS} | {median:g}, {late:.3g} | {dated} "
            f"| {typed} | {named if has_cause else '–'} |",
            flush=True,
        )


def report_faults_amid_habit(scale: int) -> None:
    """That learning does not blind the stream: each fault stays within its sensor's usual range."""
    print(f"\nA simulated fault after {HABIT_ROWS:,} rows of habit, watched for {WATCHED}\n")
    print("| Fault | Found and named | Alerts in the 500 rows before |\n|---|---|---|")
    for name, make in FAULTS.items():
        found = before = 0
        for seed in range(1000, 1000 + scale * RUNS):
            table, signal = make(seed)
            # The first alerts after a start are of changes that it did not see coming.
            raised = list(alerts_in(table, first=(HABIT_ROWS - 500) // 10, model="sensors"))
            before += sum(HABIT_ROWS - 500 <= a.onset < HABIT_ROWS - 20 for _, a in raised)
            found += any(a.onset >= HABIT_ROWS - 20 and signal in a.signals for _, a in raised)
        print(f"| {name} | {found} of {scale * RUNS} | {before} in all |", flush=True)


def report_real_alerts() -> None:
    tables: dict[str, tuple[pd.DataFrame, int | str]] = {
        "The stock example, by week": (tvgl.example("stocks"), "W"),
        "The simulated machine": (tvgl.example("machine"), 10),
    }
    for name, window in REAL.items():
        if (path := outside_data.FOLDER / name).exists():
            tables[name] = tvgl.read(path), window
    print("\n| Data | Rows | Alerts in each quarter of it |\n|---|---|---|")
    for name, (table, window) in tables.items():
        onsets = table.index.searchsorted(
            [a.onset for _, a in alerts_in(table, window, model="auto")]
        )
        quarters = ", ".join(map(str, np.histogram(onsets, 4, (0, len(table)))[0]))
        print(f"| {name} | {len(table):,} | {quarters} |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", nargs="?", choices=("speed", "alerts"), help="both by default")
    parser.add_argument("--scale", type=int, default=1, help="so many times the alerts' runs")
    args = parser.parse_args()
    if args.part != "alerts":
        report_penalties()
        report_flatness()
    if args.part != "speed":
        report_real_alerts()
        report_delays(args.scale)
        report_faults_amid_habit(args.scale)
        report_false_alarms(args.scale)


if __name__ == "__main__":
    main()
