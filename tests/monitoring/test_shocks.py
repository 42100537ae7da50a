import numpy as np
import pandas as pd
import pytest

import tvgl
from benchmarks.accuracy.simulated_market import simulated_market
from benchmarks.accuracy.unchanging import pegged, sensors


def shocks(table, limit=50, **more):
    return tvgl.fit(table, model="auto", lam=0.5, beta=1, workers=1, **more).shocks(limit)


def calm_returns():
    return simulated_market(0, 12, crisis=1, garch="none").table


def test_a_leap_alone_and_one_in_company_are_told_apart_largest_first():
    returns = calm_returns()
    returns.iloc[400, 3] = np.log(0.75)
    returns.iloc[700, :5] += [0.16, 0.1, 0.1, 0.1, 0.1]
    alone, together = shocks(np.exp(returns.cumsum())).itertuples()
    assert (alone.time, alone.signals) == (returns.index[400], ("x3",))
    assert alone.text.startswith("x3 fell 25.0%, alone")
    assert together.time == returns.index[700] and len(together.signals) == 5
    assert alone.size > together.size > 5


def test_a_small_move_that_the_others_contradict_is_a_shock():
    returns = calm_returns()
    returns["x1"] = returns["x0"] + 0.3 * returns["x1"]
    returns.iloc[500, :2] = -0.015, 0.02
    (shock,) = shocks(np.exp(returns.cumsum())).itertuples()
    assert shock.time == returns.index[500] and "the other signals implied" in shock.text


def test_a_glitch_is_one_shock_and_noise_has_none():
    table = sensors(0, 0.9)
    assert shocks(table).empty and list(shocks(table)) == ["time", "signals", "size", "text"]
    table.loc[300, "x2"] = 50
    assert shocks(table)[["time", "signals"]].values.tolist() == [[300, ("x2",)]]


def test_a_pegs_last_digit_is_no_shock():
    assert not any("fixed" in names for names in shocks(pegged(0))["signals"])


def test_a_move_that_is_mended_as_a_split_is_shown_and_can_be_overruled():
    table = tvgl.example("stocks")
    table.loc["2019-06-12":, "KO"] /= 2
    (mended,), (kept,) = (
        shocks(table, 1, kinds=kinds).itertuples() for kinds in (None, {"KO": "unmended"})
    )
    assert mended.time == kept.time == pd.Timestamp("2019-06-12")
    assert "likely a split" in mended.text and "KO=unmended" in mended.text
    assert kept.text.startswith("KO fell 49.") or kept.text.startswith("KO fell 50.")


def test_a_bad_limit_is_refused():
    with pytest.raises(tvgl.InputError, match="limit"):
        shocks(sensors(0), -1)


def test_the_known_days_of_the_rates_lead_with_their_own_currencies(outside_data):
    found = shocks(tvgl.read(outside_data / "markets" / "ecb_2010_2019.csv.gz"), 20)
    leads = {(str(each.time.date()), each.signals[0]) for each in found.itertuples()}
    known = {
        *(("2011-09-06", "CHF"), ("2015-01-15", "CHF"), ("2013-11-07", "CZK")),
        *(("2017-04-06", "CZK"), ("2014-12-16", "RUB"), ("2015-08-11", "CNY")),
        *(("2016-06-24", "GBP"), ("2018-08-10", "TRY")),
    }
    assert len(known & leads) >= 7 and ("2015-08-11", "CNY") in leads
    assert found["text"][0].startswith("CHF fell 14.4%, alone")
