"""Checks against a reference: labelled faults beside three peers, planted faults, and speed.

The constants were chosen with TEP, SKAB, the rig, the office and the bearings in view. The
simulations, the drives and the motion captures played no part.
"""

import io
import json
import time
from collections.abc import Callable, Iterator
from itertools import chain
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.accuracy.report import print_table
from benchmarks.accuracy.unchanging import UNCHANGING, sensors
from tvgl.analysis.reference import Reference
from tvgl.monitoring.check import Check

Scores = Callable[[pd.DataFrame, pd.DataFrame], pd.DataFrame]  # over 1 is outside
KINDS = ("bias", "gain", "drift", "stuck", "noisy")
BEARING_ONSET = pd.Timestamp("2004-02-16 03:12")


def ours(good: pd.DataFrame, run: pd.DataFrame) -> pd.DataFrame:
    return Reference(good).check(run).scores


def z_score(good: pd.DataFrame, run: pd.DataFrame) -> pd.DataFrame:
    return (run - good.mean()).abs() / good.std() / 4


def pca(good: pd.DataFrame, run: pd.DataFrame) -> pd.DataFrame:
    """T² and Q on 90% of the variance, each limited by the reference's 99.9th percentile."""
    usual, rows = (((each - good.mean()) / good.std()).to_numpy() for each in (good, run))
    values, axes = (each[..., ::-1] for each in np.linalg.eigh(np.cov(usual.T)))
    kept = min(np.searchsorted(np.cumsum(values), 0.9 * values.sum()) + 1, len(values) - 1)

    def shares(rows: np.ndarray) -> list[np.ndarray]:
        white = rows @ axes[:, :kept] / np.sqrt(values[:kept]) @ axes[:, :kept].T
        return [white**2, (rows @ axes[:, kept:] @ axes[:, kept:].T) ** 2]

    found = [
        own
        / own.max(axis=1, keepdims=True)
        * own.sum(axis=1, keepdims=True)
        / np.quantile(normal.sum(axis=1), 0.999)
        for own, normal in zip(shares(rows), shares(usual), strict=True)
    ]
    return pd.DataFrame(np.maximum(*found), run.index, run.columns)


def forest(good: pd.DataFrame, run: pd.DataFrame) -> pd.DataFrame:
    """Limited by the reference's 99th percentile. It names no signal."""
    from sklearn.ensemble import IsolationForest

    model = IsolationForest(random_state=0).fit(good)
    scores = model.score_samples(run) / np.quantile(model.score_samples(good), 0.01)
    return pd.DataFrame({"any": scores}, run.index)


METHODS: dict[str, Scores] = {
    "TVGL": ours,
    "PCA, T² and Q": pca,
    "Isolation forest": forest,
    "z-score over 4": z_score,
}


def read(folder: Path, name: str, **options: object) -> pd.DataFrame:
    return pd.read_csv(folder / "labelled" / f"{name}.csv.gz", **options)


def flagged(scores: pd.DataFrame) -> np.ndarray:
    return (scores > 1).any(axis=1).to_numpy()


def tep(folder: Path, method: Scores) -> str:
    good = read(folder, "tep/d00_te")
    runs = pd.concat([read(folder, f"tep/d{k:02}_te") for k in range(1, 22)])
    runs.index += np.repeat(np.arange(21), 960) * 2000  # A gap parts the runs.
    rows = flagged(method(good, runs)).reshape(21, -1)
    return f"{rows[:, 160:].mean():.1%}; {rows[:, :160].mean():.1%}"


def skab(folder: Path, method: Scores) -> str:
    found, truth = [], []
    for name, spans in json.loads((folder / "labelled/skab/faulty.json").read_text()).items():
        table = read(folder, f"skab/{name.removesuffix('.csv.gz')}").drop(columns="datetime")
        found.append(flagged(method(table[:400], table[400:])))
        truth.append(np.any([np.isin(table.index[400:], range(*each)) for each in spans], axis=0))
    hit, faulty = np.concatenate(found), np.concatenate(truth)
    return f"{2 * np.sum(hit & faulty) / (hit.sum() + faulty.sum()):.3f}; {hit[~faulty].mean():.0%}"


def bearings(folder: Path, method: Scores) -> str:
    table = read(folder, "bearings", index_col=0, parse_dates=True)
    scores = method(table[:"2004-02-14"], table["2004-02-15":])
    first = scores[flagged(scores)].iloc[0]
    return f"{first.idxmax()}, {(first.name - BEARING_ONSET) / pd.Timedelta('1h'):+.1f} h"


def rig(folder: Path, method: Scores) -> str:
    """Each half of the leak-free stretches as the reference. Most of a stretch must be out."""
    table, leak = read(folder, "rig/cycles", index_col=0)[210:], read(folder, "rig/labels")["leak"]
    stretches = (leak[210:].diff() != 0).cumsum().to_numpy()
    leaking, texts = leak[210:].groupby(stretches).first() > 0, []
    for half in (0, 1):
        good = leaking.index[~leaking][half::2]
        rows = flagged(method(table[np.isin(stretches, good)], table))
        hit = (pd.Series(rows).groupby(stretches).mean() > 0.5).drop(good)
        texts.append(f"{hit[leaking].sum()}; {hit[~leaking].sum()}")
    return " / ".join(texts)


def office(folder: Path, method: Scores) -> str:
    table = read(folder, "office/room", index_col=0, parse_dates=True)
    first = table.index < table.index[0] + pd.Timedelta(weeks=1)
    share = f"{flagged(method(table[first], table[~first])).mean():.0%}"
    if method is ours:
        return f"{share}; {len(Reference(table[first]).check(table[~first]).incidents)} incidents"
    return share


def labelled_table(folder: Path) -> None:
    sets = (tep, skab, bearings, rig, office)
    header = (
        "Method",
        "TEP: faulty; healthy rows",
        "SKAB: F1; healthy rows",
        "Bearings: first alarm",
        "Rig, by half: of 24 leaks; of 6 healthy",
        "Office, after its first week: rows",
    )
    rows = ((name, *(each(folder, method) for each in sets)) for name, method in METHODS.items())
    print_table("Checks against a reference", header, rows)


def healthy_pairs(folder: Path) -> Iterator[tuple[str, pd.DataFrame, pd.DataFrame]]:
    """Good data, and more of it that the reference has not seen."""
    plant = read(folder, "tep/d00_te")
    yield "TEP (simulated)", plant[:600], plant[600:]
    pump = read(folder, "skab/anomaly-free").drop(columns="datetime")
    yield "SKAB's healthy run", pump[:6000], pump[6000:6600]
    turning = read(folder, "bearings", index_col=0, parse_dates=True)
    yield "Bearings", turning[:330], turning[330:530]
    cycles = read(folder, "rig/run_good_A", index_col=0)
    yield "Rig, a good run", cycles[:420], cycles[420:]
    room = read(folder, "office/room", index_col=0, parse_dates=True)
    yield "Office", room[:8400], room[8400:9900]
    drive = pd.read_csv(folder / "car/openxc_drive_10hz.csv", index_col=0)
    yield "Town drive", drive.iloc[:1400], drive.iloc[1400:1700]


def planted(good: pd.DataFrame, run: pd.DataFrame, name: str, kind: str, seed: int) -> pd.Series:
    """From a third of the way on, by two of the signal's deviations, towards its mid-range."""
    values, start = run[name].to_numpy().copy(), len(run) // 3
    late, size, middle = values[start:], 2 * good[name].std(), good[name].mean()
    size *= 1 if np.median(late) < (good[name].min() + good[name].max()) / 2 else -1
    values[start:] = {
        "bias": late + size,
        "gain": middle + (late - middle) * 2,
        "drift": late + size * np.linspace(0, 1.5, len(late)),
        "stuck": np.full(len(late), late[0]),
        "noisy": late + size * np.random.default_rng(seed).standard_normal(len(late)),
    }[kind]
    return pd.Series(values, run.index)


def named_first(check: Check, start: object, name: str) -> bool:
    """Whether the worst incident that lasts past the fault's start names it first."""
    later = check.incidents[check.incidents["end"] >= start]
    return bool(len(later)) and later["signals"].iloc[0][0] == name


def planted_rates(good: pd.DataFrame, run: pd.DataFrame) -> list[str]:
    reference, start = Reference(good), len(run) // 3
    names = [name for name in good if run[name].iloc[start:].nunique() > 2]
    names, peer = names[:: len(names) // 18 + 1], []
    hits = {kind: list[bool]() for kind in KINDS}
    for seed, name in enumerate(names):
        for kind in KINDS:
            faulty = run.assign(**{name: planted(good, run, name, kind, seed)})
            hits[kind].append(named_first(reference.check(faulty), run.index[start], name))
            worst = pca(good, faulty).iloc[start:].max()
            peer.append(worst.max() > 1 and worst.idxmax() == name)
    rates = [*hits.values(), [*chain(*hits.values())], peer]
    return [f"{np.mean(each):.0%}" for each in rates] + [str(len(reference.check(run).incidents))]


def planted_table(folder: Path) -> None:
    rows = ((name, *planted_rates(good, run)) for name, good, run in healthy_pairs(folder))
    header = ("Data", *KINDS, "All", "PCA", "Incidents with no fault")
    print_table("Faults planted in one sensor: found and named first", header, rows)


def false_incidents_table(seeds: range) -> None:
    """The second half of an unchanging series against its first."""

    def rate(make: Callable[[int], object]) -> str:
        tables = (pd.DataFrame(make(seed)) for seed in seeds)
        halves = ((each.iloc[: len(each) // 2], each.iloc[len(each) // 2 :]) for each in tables)
        checks = [Reference(good).check(run) for good, run in halves]
        rows = np.mean([flagged(check.scores).mean() for check in checks])
        return f"{np.mean([len(check.incidents) > 0 for check in checks]):.0%} | {rows:.1%}"

    rows = ((name, rate(make)) for name, make in UNCHANGING.items())
    print_table("Nothing changes", ("Simulated data", "Runs with an incident", "Rows"), rows)


def speed_table(seeds: range) -> None:
    """Learning from a reference of the same size is included."""
    Reference(sensors(0)).check(sensors(1))
    rows = []
    for count in (36_000, 360_000):
        table = pd.DataFrame(sensors(seeds[0], 0.9, signals=40, rows=2 * count)).round(4)
        table.index = table.index / 100
        good, run = table.iloc[:count], table.iloc[count:]
        text, reference, seconds = run.to_csv(), Reference(good), []
        for task in (
            lambda text=text: pd.read_csv(io.StringIO(text)),
            *[lambda reference=reference, run=run: reference.check(run)] * 2,
        ):
            began = time.process_time()
            task()
            seconds.append(time.process_time() - began)
        rows.append((f"{count:,}", *(f"{each:.2f} s" for each in seconds)))
    print_table("40 signals", ("Rows", "pandas reads the CSV", "Learn and check", "Check"), rows)
