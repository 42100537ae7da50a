"""Events in simulated data: false alarms where nothing changes, and what is found where it does."""

from collections.abc import Callable
from functools import partial

import numpy as np
import pandas as pd
from scipy.signal import lfilter

import tvgl
from benchmarks.accuracy.report import print_table
from benchmarks.accuracy.simulated_market import simulated_market
from tvgl.analysis.events.compare import compare_periods
from tvgl.analysis.events.search import find_events
from tvgl.analysis.events.significance import LEVEL, shift_p_values
from tvgl.analysis.settings import Settings
from tvgl.data.examples.synthetic import global_shift, local_shift
from tvgl.parallel.long_work import LongWork

ROWS, SIGNALS = 1_000, 8
Checks = dict[str, bool]


def events_of(table: pd.DataFrame) -> pd.DataFrame:
    """What `tvgl.fit(table).events()` gives, without the fit on which it does not depend."""
    return find_events(table, Settings(), LEVEL, 0, LongWork(workers=1))


def sensors(seed: int, *memory: float, signals: int = SIGNALS, rows: int = ROWS) -> pd.DataFrame:
    """Independent autoregressions with the coefficients `memory`, and a standard deviation of 1."""
    shocks = np.random.default_rng(seed).standard_normal((rows + 300, signals))
    values = lfilter([1.0], [1.0, *(-np.array(memory))], shocks, axis=0)[300:]
    return pd.DataFrame(values / values.std()).add_prefix("x")


def _heavy_tailed(seed: int) -> pd.DataFrame:
    return sensors(seed) / np.sqrt(np.random.default_rng([seed, 1]).chisquare(4, (ROWS, SIGNALS)))


def _cycling(seed: int) -> pd.DataFrame:
    periods = np.random.default_rng([seed, 1]).uniform(20, 300, SIGNALS)
    return 0.3 * sensors(seed) + np.sin(2 * np.pi * np.arange(ROWS)[:, None] / periods)


def _switching(seed: int) -> pd.DataFrame:
    periods = np.random.default_rng([seed, 1]).integers(24, 150, SIGNALS)
    return 0.2 * sensors(seed, 0.5) + (np.arange(ROWS)[:, None] % periods < 0.4 * periods)


def _clustered(seed: int) -> pd.DataFrame:
    shocks = simulated_market(seed, SIGNALS, factors=0, crisis=1, garch="each").table
    return pd.DataFrame(lfilter([1.0], [1.0, -0.8], shocks, axis=0))


UNCHANGING: dict[str, Callable[[int], pd.DataFrame]] = {
    "Gaussian": sensors,
    "t(4)": _heavy_tailed,
    "AR(1) at 0.95": lambda seed: sensors(seed, 0.95),
    "AR(2) at 1.5, −0.7": lambda seed: sensors(seed, 1.5, -0.7),
    "AR(1) at 0.9, rounded to its standard deviation": lambda seed: sensors(seed, 0.9).round(),
}
HARSHER: dict[str, Callable[[int], pd.DataFrame]] = {
    "AR(1) at 0.95, 300 rows": lambda seed: sensors(seed, 0.95, rows=300),
    "Random walks": lambda seed: sensors(seed).cumsum(),
    "AR(1) at 0.8 with a GARCH for each": _clustered,
    "Log-normal AR(1)": lambda seed: np.exp(0.7 * sensors(seed, 0.8)),
    "Cycles of 20–300 rows in noise": _cycling,
    "On and off by a timer, every 24–150 rows": _switching,
    "A market with GARCH": lambda seed: simulated_market(seed, 12, crisis=1).table,
    "A market with a GARCH for each factor and rest": lambda seed: (
        simulated_market(seed, 12, crisis=1, garch="apart").table
    ),
    "A market with GARCH and t(5)": lambda seed: (
        simulated_market(seed, 12, crisis=1, freedom=5).table
    ),
}


def _unchanging(name: str, seed: int) -> Checks:
    return {"any event": not events_of((UNCHANGING | HARSHER)[name](seed)).empty}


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
    return {"found": not found.empty} | (node if local else {})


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
    return {"any pair passes": compare_periods(table, Settings(), *periods)["p_value"][0] <= LEVEL}


CASES: dict[str, Callable[[int], Checks]] = {
    **{f"Unchanging: {name}": partial(_unchanging, name) for name in UNCHANGING},
    "Market, 12 signals": partial(_market, 12),
    "Market, 30 signals": partial(_market, 30),
    "A 5σ step in one of 8, AR(1) at 0.9": partial(_step, 5, 0.9),
    "Five times the noise in two of 40": partial(_noise, 5),
    "The paper's global shift": partial(_paper, False),
    "The paper's local shift": partial(_paper, True),
}
HARDER: dict[str, Callable[[int], Checks]] = {
    **{f"Unchanging: {name}": partial(_unchanging, name) for name in HARSHER},
    "A 2σ step in one of 8, AR(1) at 0.9": partial(_step, 2, 0.9),
    "A 2σ step in one of 8, AR(1) at 0.5": partial(_step, 2, 0.5),
    "Twice the noise in two of 40": partial(_noise, 2),
    "`compare()` of unchanging AR(1) at 0.95": partial(_compared, UNCHANGING["AR(1) at 0.95"]),
    "`compare()` of a market's calm and crisis": partial(
        _compared, lambda seed: simulated_market(seed, 12).table
    ),
    "`shifts(test=True)` at every slice of a market with GARCH": _shift_test,
}


def event_table(seeds: range, cases: dict[str, Callable[[int], Checks]] = CASES) -> None:
    def rows(name: str) -> list[list[str]]:
        shares = pd.DataFrame(LongWork(workers=1).run(cases[name], seeds)).mean()
        return [[name, str(check), f"{share:.1%}"] for check, share in shares.items()]

    title = f"Events at the {LEVEL:.0%} level, {len(seeds)} runs each"
    print_table(title, ["Data", "Counted", "Runs"], (row for name in cases for row in rows(name)))


harder_table = partial(event_table, cases=HARDER)
