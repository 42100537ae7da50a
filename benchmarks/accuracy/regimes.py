"""Regimes in labelled and simulated series, beside their peers; in noise; and what they cost."""

import json
import os
import tracemalloc
import warnings
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
from sklearn.metrics import adjusted_mutual_info_score

import tvgl
from benchmarks.accuracy.measures import f1
from benchmarks.accuracy.recurring_states import RECURRING, recurring
from benchmarks.accuracy.regime_peers import PEERS, SLOW, Peer
from benchmarks.accuracy.report import print_table
from benchmarks.accuracy.unchanging import UNCHANGING, sensors
from tvgl.analysis.regimes.find import Regimes, regime_starts, regimes_from
from tvgl.analysis.settings import Settings
from tvgl.analysis.slicing import full_decomposition
from tvgl.parallel.long_work import LongWork

TURNS = [(39.1, 44.8), (64.7, 68.6), (119.8, 125.3), (151.5, 155.6)]  # s
DRIVING, PARKED = [(23, 99), (112, 170)], [(0, 12), (99, 112), (194, 204)]
NULLS = {
    "AR(1) at 0.5": lambda seed: sensors(seed, 0.5),
    "AR(1) at 0.98": lambda seed: sensors(seed, 0.98),
    "AR(1) at 0.98, 3 signals of 3,000 rows": lambda seed: sensors(
        seed, 0.98, signals=3, rows=3000
    ),
    "Two random walks": lambda seed: sensors(seed, signals=2).cumsum(),
    "100 random walks": lambda seed: sensors(seed, signals=100).cumsum(),
    "Gaussian, 2 signals of 100 rows": lambda seed: sensors(seed, signals=2, rows=100),
} | UNCHANGING


class Labelled(NamedTuple):
    table: pd.DataFrame
    truth: np.ndarray
    margin: int = 0  # in rows; without one, purity is scored in place of boundaries


def regimes_of(table: pd.DataFrame) -> Regimes:
    """As `tvgl.fit(table, model="auto").regimes()`, without the fit that regimes do not need."""
    settings = Settings(model="auto")
    parts = full_decomposition(table, settings)
    return regimes_from(regime_starts(parts, "auto", LongWork()), parts, table.index)


def ours(each: Labelled) -> np.ndarray:
    return regimes_of(each.table).labels.to_numpy()


def purity(labels: np.ndarray, truth: np.ndarray) -> float:
    return pd.crosstab(labels, truth).max(axis=1).sum() / len(truth)


def _cpu_seconds() -> float:
    return sum(os.times()[:4])  # with child processes, in which TICC solves


def scores(label: Callable[[Labelled], np.ndarray], series: Iterable[Labelled]) -> pd.Series:
    found = []
    for each in series:
        began = _cpu_seconds()
        labels = label(each)
        seconds = _cpu_seconds() - began
        switches, real = (np.flatnonzero(np.diff(side)).tolist() for side in (labels, each.truth))
        found.append(
            {
                "AMI": adjusted_mutual_info_score(each.truth, labels),
                "F1": f1(switches, real, (-each.margin, each.margin)) if each.margin else np.nan,
                "Purity": purity(labels, each.truth),
                "Regimes": len(set(labels)),
                "CPU s": seconds,
            }
        )
    return pd.DataFrame(found).mean()


def _print_scores(title: str, found: dict[str, pd.Series]) -> None:
    table = pd.DataFrame(found).T.map(lambda value: "–" if np.isnan(value) else f"{value:.2f}")
    print_table(title, ["Data", *table], table.itertuples())


def labelled_sets(folder: Path) -> dict[str, list[Labelled]]:
    """The constants were chosen on the first three sets."""
    home, captures = folder / "labelled", []
    for name, labels in json.loads((home / "mocap" / "labels.json").read_text()).items():
        table = pd.read_csv(home / "mocap" / name)
        truth = np.repeat(labels["states"], np.diff([*labels["starts"], len(table)]))
        captures.append(Labelled(table, truth, 120))
    office, rig = (pd.read_csv(home / name / "labels.csv.gz") for name in ("office", "rig"))
    pumps, plants = [], []
    for name, stretches in json.loads((home / "skab" / "faulty.json").read_text()).items():
        table = pd.read_csv(home / "skab" / name).drop(columns="datetime")
        if stretches:
            pumps.append(Labelled(table, _within(np.arange(len(table)) + 0.5, stretches) * 1, 30))
    for name, labels in json.loads((home / "tep" / "labels.json").read_text()).items():
        table = pd.read_csv(home / "tep" / name)
        if labels:
            plants.append(Labelled(table, (table.index >= labels[0]) * 1, 60))
    return {
        "MoCap, 5 files": captures[::2],
        "Office": [
            Labelled(tvgl.read(home / "office/room.csv.gz"), office["Occupancy"].to_numpy())
        ],
        "Rig": [Labelled(tvgl.read(home / "rig/cycles.csv.gz"), rig["cooler"].to_numpy())],
        "MoCap, 4 files held out": captures[1::2],
        "SKAB, every third file, held out": pumps[::3],
        "TEP, every fourth file, held out": plants[::4],
    }


def _within(times: np.ndarray, stretches: Iterable[tuple[float, float]]) -> np.ndarray:
    return np.any([(times >= start) & (times <= stop) for start, stop in stretches], axis=0)


def real_table(folder: Path) -> None:
    sets = labelled_sets(folder)
    ours(sets["Rig"][0])  # compiles
    _print_scores("Regimes in labelled series", {name: scores(ours, sets[name]) for name in sets})
    for name in ("openxc_drive.trace", "openxc_drive_10hz.csv"):
        regimes = regimes_of(tvgl.read(folder / "car" / name))
        labels, times = regimes.labels, regimes.labels.index.to_numpy()
        turns, parked = (
            [int(labels[_within(times, [each])].mode()[0]) for each in stretches]
            for stretches in (TURNS, PARKED)
        )
        straight = labels[_within(times, DRIVING) & ~_within(times, TURNS)]
        _print_regimes(
            f"{name}: the turns are in {turns}, the first of which holds "
            f"{np.mean(straight == turns[0]):.0%} of the straights; the stops are in {parked}",
            regimes,
        )
    for name, table in (
        ("The stock example", tvgl.example()),
        ("489 stocks", tvgl.read(folder / "stocks" / "sp500_2018_2021.csv.gz")),
    ):
        regimes = regimes_of(table)
        crash = regimes.labels["2020-03"].mode()[0]
        days = regimes.labels.index[regimes.labels == crash]
        span = f"{len(days)} days from {days[0]:%Y-%m-%d} to {days[-1]:%Y-%m-%d}"
        _print_regimes(f"{name}: March 2020 is in regime {crash}, of {span}", regimes)


def _print_regimes(title: str, regimes: Regimes) -> None:
    rows = regimes.summary.round(2).itertuples(index=False)
    print_table(title, ["Regime", "Share", "Visits", "Sentence"], rows)


def _simulated(name: str, seeds: range) -> list[Labelled]:
    simulate, margin = RECURRING[name]
    return [Labelled(*simulate(seed), margin) for seed in seeds]


def simulated_table(seeds: range) -> None:
    found = {name: scores(ours, _simulated(name, seeds)) for name in RECURRING}
    _print_scores(f"Regimes in simulated series, {len(seeds)} of each", found)


def null_table(seeds: range) -> None:
    rows = (
        [name, f"{np.mean([len(regimes_of(simulate(seed)).summary) == 1 for seed in seeds]):.0%}"]
        for name, simulate in NULLS.items()
    )
    print_table(f"Series without states, {len(seeds)} of each", ["Data", "One regime"], rows)


def scaling_table(seeds: range) -> None:
    def cost(visits: int, seed: int) -> tuple[float, float]:
        table = recurring(seed, visits=visits, levels=1.0, memory=0.5)[0]
        began = _cpu_seconds()
        regimes_of(table)
        seconds = _cpu_seconds() - began
        tracemalloc.start()
        regimes_of(table)
        peak = tracemalloc.get_traced_memory()[1] / 2**20
        tracemalloc.stop()
        return seconds, peak

    cost(1, 0)  # compiles
    small, large = (np.mean([cost(visits, seed) for seed in seeds], axis=0) for visits in (3, 30))
    rows = zip(("CPU s", "MiB"), *np.round([small, large, large / small], 1), strict=True)
    print_table("Ten times the rows", ["", "2,700 rows", "27,000 rows", "Ratio"], rows)


def peer_table(folder: Path, peers: Iterable[str] = PEERS) -> None:
    """On a few series, since some peers are slow. A peer's setting has its best mean AMI."""
    real = labelled_sets(folder)
    sets = {"MoCap 86_09 and 86_11": real["MoCap, 4 files held out"][2:], "Rig": real["Rig"]}
    for name in ("Networks alone", "30–60 rows, levels and networks"):
        sets[name] = _simulated(name, range(10_000, 10_001))
    warm = [Labelled(*recurring(0, visits=1, levels=1.0))]  # compiles
    scores(ours, warm)
    _print_scores("TVGL", {name: scores(ours, series) for name, series in sets.items()})
    for peer in peers:
        tried, own = {}, sets | ({} if peer in SLOW else {"Office": real["Office"]})
        for setting, method in PEERS[peer].items():
            scores(_told_the_count(method), warm)
            tried[setting] = {name: scores(_told_the_count(method), own[name]) for name in own}
        best = max(tried, key=lambda setting: sum(each["AMI"] for each in tried[setting].values()))
        _print_scores(f"{peer}: {best}", tried[best])


def _told_the_count(method: Peer) -> Callable[[Labelled], np.ndarray]:
    def label(each: Labelled) -> np.ndarray:
        rows = np.ascontiguousarray((each.table - each.table.mean()) / each.table.std())
        with warnings.catch_warnings(action="ignore"):
            return method(rows, len(set(each.truth)))

    return label
