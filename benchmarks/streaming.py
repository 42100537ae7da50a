"""Time and memory of a stream's updates, and how good its alerts are.

python -m benchmarks.streaming [speed | alerts]
"""

import argparse
import pickle
import time
from collections.abc import Callable, Iterator

import numpy as np
import psutil
from scipy.signal import lfilter

import tvgl
from tvgl.data.examples.synthetic import Truth, global_shift, local_shift, random_network
from tvgl.engine.penalties import PENALTIES
from tvgl.streaming.alerts import Alert, ShiftDetector
from tvgl.streaming.live_fit import usual_strengths

UPDATES, PENALTY_UPDATES = 10_000, 600
CAR_SIGNALS, MEMORY = 8, 10
NULL_RUNS, NULL_SLICES = 4, 500
SHIFT_RUNS, SHIFT_AT, SHIFT_SLICES = 25, 30, 50
NULLS = ("Gaussian", "t(4)", "AR(1), 0.8")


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


def alerts_in(values: np.ndarray) -> list[tuple[int, Alert]]:
    detector = ShiftDetector([f"x{column}" for column in range(values.shape[1])])
    slices = enumerate(values.reshape(-1, 10, values.shape[1]))
    return [(t, alert) for t, rows in slices if (alert := detector.observe(rows, t, t))]


def false_alarms(kind: str, seed: int) -> int:
    values = global_shift(1000 + seed, slices=2 * NULL_SLICES).table.to_numpy()[: 10 * NULL_SLICES]
    if kind == "t(4)":
        values = values / np.sqrt(np.random.default_rng(seed).chisquare(4, (len(values), 1)))
    elif kind != "Gaussian":
        values = lfilter([1], [1, -0.8], values, axis=0)
    return len(alerts_in(values))


def first_alert(generate: Callable[..., Truth], seed: int) -> tuple[int, Alert] | None:
    values = generate(1000 + seed, slices=2 * SHIFT_AT).table.to_numpy()[: 10 * SHIFT_SLICES]
    return next((found for found in alerts_in(values) if found[0] >= SHIFT_AT), None)


def report_alerts(scale: int) -> None:
    print("\nFalse alarms on unchanging simulated data: p = 10, 10 rows a slice\n")
    print("| Data | Slices | Alerts |\n|---|---|---|")
    for kind in NULLS:
        alarms = [false_alarms(kind, seed) for seed in range(scale * NULL_RUNS)]
        print(f"| {kind} | {len(alarms) * NULL_SLICES:,} | {sum(alarms)} |")

    print(
        f"\nThe paper's shifts, after {SHIFT_AT} slices and watched for {SHIFT_SLICES - SHIFT_AT}\n"
    )
    print("| Shift | Found | Median delay | 90th percentile | Dated within a slice | Names x0 |")
    print("|---|---|---|---|---|---|")
    for name, generate in (("Global", global_shift), ("Local", local_shift)):
        runs = [first_alert(generate, seed) for seed in range(scale * SHIFT_RUNS)]
        found = [run for run in runs if run]
        median, late = np.percentile([raised - SHIFT_AT for raised, _ in found], [50, 90])
        dated = np.mean([abs(alert.slice - SHIFT_AT) <= 1 for _, alert in found])
        named = f"{np.mean([alert.node == 'x0' for _, alert in found]):.0%}"
        print(
            f"| {name} | {len(found)} of {len(runs)} | {median:g} | {late:.3g} | {dated:.0%} "
            f"| {named if generate is local_shift else '–'} |"
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", nargs="?", choices=("speed", "alerts"), help="both by default")
    parser.add_argument("--scale", type=int, default=1, help="so many times the alerts' runs")
    args = parser.parse_args()
    if args.part != "alerts":
        report_penalties()
        report_flatness()
    if args.part != "speed":
        report_alerts(args.scale)


if __name__ == "__main__":
    main()
