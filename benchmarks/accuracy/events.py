"""Events in simulated data: false alarms where nothing changes, and what is found where it does."""

from collections.abc import Callable
from functools import partial

import numpy as np
import pandas as pd

import tvgl
from benchmarks.accuracy.measures import f1
from benchmarks.accuracy.report import print_table
from benchmarks.accuracy.simulated_market import simulated_market
from benchmarks.accuracy.unchanging import ROWS, UNCHANGING, seasons, sensors
from tvgl.analysis.settings import Settings
from tvgl.analysis.shifts.significance import LEVEL, shift_p_values
from tvgl.analysis.slicing import full_decomposition
from tvgl.changes.compare import compare_periods
from tvgl.changes.events import at_level, events_table, merged_changes
from tvgl.data.examples.synthetic import global_shift, local_shift, random_network, sample_regimes
from tvgl.models.decomposition import FullDecomposition
from tvgl.parallel.long_work import LongWork

Checks = dict[str, float]


def decomposed(table: pd.DataFrame) -> FullDecomposition:
    return full_decomposition(table, Settings(model="auto"))


def events_of(table: pd.DataFrame) -> pd.DataFrame:
    """What `tvgl.fit(table).events()` gives, without the fit on which it does not depend."""
    parts = decomposed(table)
    return at_level(events_table(merged_changes(parts, LongWork(workers=1)), parts), LEVEL)


def _unchanging(name: str, seed: int) -> Checks:
    return {"any event": not events_of(UNCHANGING[name](seed)).empty}


def _near(events: pd.DataFrame, table: pd.DataFrame, row: int, margin: int) -> pd.DataFrame:
    return events[np.abs(table.index.get_indexer(events["time"]) - row) <= margin]


def _market(signals: int, seed: int) -> Checks:
    market = simulated_market(seed, signals)
    events = events_of(market.table)
    crisis = _near(events, market.table, market.crisis.start, 25)
    changed = simulated_market(seed, signals, change=400).table
    return {
        "a false network or tie": events["type"].isin(["network", "tie"]).any(),
        "the crisis as volatility": "volatility" in set(crisis["type"]),
        "a new network": "network" in set(_near(events_of(changed), changed, 400, 25)["type"]),
    }


def _named(table: pd.DataFrame, row: int, kind: str, names: set[str]) -> Checks:
    found = _near(events_of(table), table, row, 15)
    right = (found["type"] == kind) & (found["signals"].map(set) == names)
    return {"found, typed and named": right.any()}


def _step(size: float, memory: float, seed: int) -> Checks:
    table, row = sensors(seed, memory), 200 + seed % 601
    table.loc[row:, "x3"] += size
    return _named(table, row, "level", {"x3"})


def _noise(times: float, seed: int) -> Checks:
    table, row = sensors(seed, 0.5, signals=40), 200 + seed % 601
    table.loc[row:, ["x3", "x7"]] *= times
    return _named(table, row, "volatility", {"x3", "x7"})


def _paper(local: bool, seed: int) -> Checks:
    table = (local_shift if local else global_shift)(seed).table
    found = _near(events_of(table), table, 500, 25)
    node = {"the right node first": any(names[0] == "x0" for names in found["signals"])}
    return {"found": not found.empty, **(node if local else {})}


def _shift_test(seed: int) -> Checks:
    table = simulated_market(seed, 12, crisis=1).table
    every, checks = [(t, t) for t in range(1, ROWS // 20)], {}
    for model in ("paper", "markets"):
        slices = tvgl.fit(table, 20, lam=1.0, beta=0.0, model=model, workers=1).slices
        p_values = shift_p_values(slices, every, LongWork(workers=1), resamples=199)
        checks[f"any shift passes, model {model}"] = p_values.min() <= LEVEL
    return checks


def _compared(make: Callable[[int], pd.DataFrame], seed: int) -> Checks:
    table = make(seed)
    periods = (table.index[0], table.index[499]), (table.index[600], table.index[749])
    return {"any pair passes": compare_periods(decomposed(table), *periods)["p_value"][0] <= LEVEL}


def _switches(count: int, low: int, high: int, seed: int) -> np.ndarray:
    """The first row of each new stretch, and last the number of rows."""
    return np.cumsum(np.random.default_rng([seed, 2]).integers(low, high, count + 1))


def _scored(table: pd.DataFrame, rows: np.ndarray, margin: int) -> Checks:
    events = events_of(table)
    found = table.index.get_indexer([*events["time"], *events["end"].dropna()])
    return {"F1": f1(found, list(rows), (-margin, margin))}


def recurring_tie(seed: int, count: int = 50) -> Checks:
    *rows, length = _switches(count, 300, 700, seed)
    table = sensors(seed, rows=length)
    tied = np.searchsorted(rows, np.arange(length), "right") % 2 == 1
    table.loc[tied, "x4"] = 0.9 * table["x1"] + 0.436 * table["x4"]
    return _scored(table, np.array(rows), 25)


def recurring_networks(seed: int, count: int = 50) -> Checks:
    *rows, length = _switches(count, 300, 700, seed)
    random = np.random.default_rng(seed)
    networks = [random_network(random, 10) for _ in range(count + 1)]
    return _scored(sample_regimes(random, networks, rows, length, 1).table, np.array(rows), 25)


def _stepping(table: pd.DataFrame, rows: list[int], size: float, signals: int, seed: int) -> None:
    random, steps = np.random.default_rng([seed, 3]), np.zeros(table.shape)
    steps[rows, random.integers(signals, size=len(rows))] = random.choice([-size, size], len(rows))
    table += steps.cumsum(axis=0)


def recurring_steps(size: float, memory: float, seed: int, count: int = 500) -> Checks:
    *rows, length = _switches(count, 70, 130, seed)
    table = sensors(seed, memory, signals=4, rows=length)
    _stepping(table, rows, size, 1, seed)
    return _scored(table, np.array(rows), 10)


def _seasonal_steps(seed: int) -> Checks:
    table = seasons(seed, "10min")
    rows = list(_switches(50, 1_500, 4_500, seed)[:-1] * len(table) // 160_000 % len(table))
    _stepping(table, rows, 4, table.shape[1], seed)
    return _scored(table, np.array(rows), 25)


NULLS: dict[str, Callable[[int], Checks]] = {
    name: partial(_unchanging, name) for name in UNCHANGING
}
POWER: dict[str, Callable[[int], Checks]] = {
    "Market, 12 signals": partial(_market, 12),
    "Market, 30 signals": partial(_market, 30),
    "A 5σ step in one of 8, AR(1) at 0.9": partial(_step, 5, 0.9),
    "A 2σ step in one of 8, AR(1) at 0.9": partial(_step, 2, 0.9),
    "A 2σ step in one of 8, AR(1) at 0.5": partial(_step, 2, 0.5),
    "Five times the noise in two of 40": partial(_noise, 5),
    "Twice the noise in two of 40": partial(_noise, 2),
    "The paper's global shift": partial(_paper, False),
    "The paper's local shift": partial(_paper, True),
}
RECURRING: dict[str, Callable[[int], Checks]] = {
    "50 switches of a tie between 0 and 0.9": recurring_tie,
    "50 new networks": recurring_networks,
    "500 steps of 3σ, about 100 rows apart": partial(recurring_steps, 3, 0.0),
    "500 steps of 3σ, AR(1) at 0.5": partial(recurring_steps, 3, 0.5),
    "500 steps of 5σ, AR(1) at 0.9": partial(recurring_steps, 5, 0.9),
    "50 steps of 4σ in three years of ten-minute rows, under a day and a year": _seasonal_steps,
}
OTHER_TESTS: dict[str, Callable[[int], Checks]] = {
    "`compare()` of unchanging AR(1) at 0.95": partial(_compared, UNCHANGING["AR(1) at 0.95"]),
    "`compare()` of a market's calm and crisis": partial(
        _compared, lambda seed: simulated_market(seed, 12).table
    ),
    "`shifts(test=True)` at every slice of a market with GARCH": _shift_test,
}


def event_table(cases: dict[str, Callable[[int], Checks]], seeds: range) -> None:
    def rows(name: str) -> list[list[str]]:
        shares = pd.DataFrame(LongWork(workers=1).run(cases[name], seeds)).mean()
        return [[name, str(check), f"{share:.1%}"] for check, share in shares.items()]

    title = f"Events at the {LEVEL:.0%} level, {len(seeds)} runs each"
    print_table(title, ["Data", "Counted", "Runs"], (row for name in cases for row in rows(name)))
