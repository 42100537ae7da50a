import numpy as np
import pandas as pd
import pytest

import tvgl
from benchmarks.accuracy.dirty_prices import FAULTS
from tvgl.data.prepare.rows import prepare

STOCKS = tvgl.example("stocks")


def faults(prepared):
    return [note for note in prepared.notes if ": likely " in note]


def returns(prepared):
    return prepared.values * prepared.scale + prepared.centre


def spoilt(fault, ticker="KO", day="2019-06-12"):
    prices = STOCKS[ticker].to_numpy(copy=True)
    FAULTS[fault](prices, STOCKS.index.get_loc(day))
    return STOCKS.assign(**{ticker: prices})


@pytest.mark.parametrize(
    ("fault", "words"),
    [
        ("One price 100 times too low", "is 100 times too low on 2019-06-12: likely a bad quote"),
        ("One negative price", "on 2019-06-12: likely a bad quote, as it is negative"),
        ("A week in pence", "100 times too high from 2019-06-12 to 2019-06-18: likely another"),
        ("A week in a currency worth 1.4 times less", "likely another unit or currency"),
        ("A 2-for-1 split", "falls by a factor of 2 on 2019-06-12, among ordinary moves"),
        ("A 1-for-10 reverse split", "likely a reverse split"),
        ("A listing filled backwards", "from 2018-01-02 to 2019-06-12: likely a late listing"),
        ("A stale fortnight", "from 2019-06-12 to 2019-06-26: likely a halt"),
    ],
)
def test_a_fault_is_always_named_and_mended_on_request(fault, words):
    table = spoilt(fault)
    kept, mended = prepare(table), prepare(table, mend=True)
    for prepared in (kept, mended):
        (note,) = faults(prepared)
        assert note.startswith("KO ") and words in note
    column = kept.names.index("KO")
    as_given = np.diff(table["KO"] if "negative" in fault else np.log(table["KO"]))
    assert np.allclose(returns(kept)[:, column], as_given)
    errors = returns(mended) - returns(prepare(STOCKS))
    assert np.nanmax(np.abs(errors)) < 0.01 and np.isnan(errors).mean() < 0.02


@pytest.mark.parametrize("asked", [{"model": "sensors"}, {"transform": "diff"}])
def test_a_fault_is_named_when_no_returns_are_taken(asked):
    result = tvgl.fit(spoilt("A 2-for-1 split"), "Y", lam=0.5, beta=1, **asked)
    (note,) = faults(result)
    assert note.startswith("KO falls by a factor of 2 on 2019-06-12")


def test_faults_side_by_side_and_at_the_ends_are_all_mended():
    table = STOCKS.copy()
    table.iloc[[0, 300, 303, 310, -1], 0] *= 100
    table.iloc[:700, 0] *= 4
    table.iloc[:40, 1] = 0
    table.iloc[-30:, 2] = table.iloc[-31, 2]
    errors = returns(prepare(table, "log-return", mend=True)) - returns(prepare(STOCKS))
    assert np.nanmax(np.abs(errors)) < 1e-9
    assert list(np.isnan(errors).sum(axis=0)[:4]) == [0, 40, 30, 0]


def test_a_crash_is_not_a_fault():
    wild, everyone, odd = STOCKS.copy(), STOCKS.copy(), STOCKS.copy()
    for row, factor in enumerate([0.5, 1.12, 0.85, 1.07, 0.92], 400):
        wild.iloc[row:, 0] *= factor
    everyone.iloc[400:] *= 0.5
    odd.iloc[400:, 0] *= 0.6
    for table in (wild, everyone, odd, tvgl.example("stocks-long")):
        assert faults(prepare(table)) == []


def test_a_rate_that_passes_zero_or_stands_still_is_not_a_fault():
    spread = np.log(STOCKS["KO"] / STOCKS["PEP"])
    policy = 2 + 0.25 * (np.arange(len(STOCKS)) // 90)
    table = STOCKS.assign(spread=spread - spread.quantile(0.02), policy=policy)
    assert faults(prepare(table, mend=True)) == []


@pytest.mark.parametrize("period", ["2007_2011", "2018_2021"])
def test_no_real_move_is_called_a_fault(outside_data, period):
    table = pd.read_csv(outside_data / "stocks" / f"sp500_{period}.csv.gz", index_col=0)
    for part in (table, table.filter(["BIIB", "HIG", "APA", "STT"])):
        assert faults(prepare(part)) == []
