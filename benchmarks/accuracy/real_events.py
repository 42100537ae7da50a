"""Events in labelled series, beside ruptures and changeforest; and in real stocks and a drive."""

import json
import math
import re
import time
import warnings
from collections.abc import Callable, Iterable
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

import tvgl
from benchmarks.accuracy.events import events_of
from benchmarks.accuracy.measures import f1
from benchmarks.accuracy.report import print_table
from tvgl.data.subset import format_time

MARGINS = {"skab": (-30, 30), "tep": (-10, 60)}
Detector = Callable[[pd.DataFrame], Iterable[int]]


class Series(NamedTuple):
    source: str
    half: str  # "odd", "even", or "unchanging"
    table: pd.DataFrame
    labels: list[int]


def labelled_series(folder: Path) -> list[Series]:
    found = []
    for source in MARGINS:
        home = folder / "labelled" / source
        for name, labels in json.loads((home / "labels.json").read_text()).items():
            table = pd.read_csv(home / name).drop(columns="datetime", errors="ignore")
            half = ("even", "odd")[int(re.findall(r"\d+", name)[-1]) % 2] if labels else ""
            found.append(Series(source, half or "unchanging", table, labels))
    return found


def ours(table: pd.DataFrame) -> list[int]:
    events = events_of(table)
    return [int(row) for row in (*events["time"], *events["end"].dropna())]


def by_ruptures(cost: str, penalty: float, table: pd.DataFrame) -> list[int]:
    """`penalty` is in units of log n, for each parameter of a segment if the cost has any."""
    import ruptures

    warnings.filterwarnings("ignore", "New behaviour in v1.1.5")
    count, signals = table.shape
    rows = _standard(table)
    if cost == "normal":
        search = ruptures.Pelt(cost, min_size=signals + 2, jump=10)
    else:
        search = ruptures.KernelCPD(cost, min_size=8)
    parameters = {"rbf": 1, "linear": signals, "normal": signals * (signals + 3) / 2}[cost]
    return search.fit(rows).predict(pen=penalty * parameters * math.log(count))[:-1]


def by_changeforest(method: str, shortest: float, table: pd.DataFrame) -> list[int]:
    from changeforest import Control, changeforest

    control = Control(minimal_relative_segment_length=shortest, random_forest_n_jobs=1)
    return changeforest(_standard(table), method, "bs", control).split_points()


def _standard(table: pd.DataFrame) -> np.ndarray:
    return np.ascontiguousarray(((table - table.mean()) / table.std()).fillna(0.0))


PEERS: dict[str, dict[str, Detector]] = {
    "ruptures": {
        f"{cost}, penalty {penalty} × log n": partial(by_ruptures, cost, penalty)
        for cost, penalties in (
            ("rbf", (0.5, 1, 2, 3, 5)),
            ("linear", (1, 2, 4)),
            ("normal", (1, 2)),
        )
        for penalty in penalties
    },
    "changeforest": {
        f"{method}, shortest segment {shortest:.0%}": partial(by_changeforest, method, shortest)
        for method in ("random_forest", "knn", "change_in_mean")
        for shortest in (0.05, 0.15)
    },
}


def labelled_table(folder: Path, peers: bool = False) -> None:
    """A peer's setting is the one with the best mean of its two F1s, on all the files."""
    series = labelled_series(folder)
    ours(series[0].table[:200])  # compiles
    rows = []
    for name, settings in (PEERS if peers else {"TVGL": {"defaults": ours}}).items():
        scored = {setting: _scores(detect, series) for setting, detect in settings.items()}
        best = max(scored, key=lambda setting: scored[setting]["skab"] + scored[setting]["tep"])
        rows.append([name, best, *(f"{value:.2f}" for value in scored[best].values())])
    print_table("Mean F1 on the labelled series", ["Method", "Setting", *scored[best]], rows)


def _scores(detect: Detector, series: list[Series]) -> dict[str, float]:
    began = time.process_time()
    found = [(each, set(detect(each.table))) for each in series]
    seconds, scores = time.process_time() - began, {}
    for source, margin in MARGINS.items():
        own = [(each, rows) for each, rows in found if each.source == source]
        for name, halves in (
            (source, ("odd", "even")),
            *((f"{source} {h}", (h,)) for h in ("odd", "even")),
        ):
            each_f1 = [f1(rows, each.labels, margin) for each, rows in own if each.half in halves]
            scores[name] = float(np.mean(each_f1))
        scores[f"{source} unchanging"] = sum(len(rows) for each, rows in own if not each.labels)
    return scores | {"CPU s": seconds}


def stories(folder: Path) -> None:
    stocks = events_of(tvgl.read(folder / "stocks" / "sp500_2018_2021.csv.gz"))
    drive = events_of(tvgl.read(folder / "car" / "openxc_drive.trace"))
    for title, events in (
        ("The stock example", events_of(tvgl.example())),
        ("489 stocks", stocks),
        ("The drive", drive),
    ):
        rows = (
            [format_time(e.time), e.type, f"{e.p_value:.3f}", e.text] for e in events.itertuples()
        )
        print_table(title, ["Time", "Type", "p", "Sentence"], rows)
