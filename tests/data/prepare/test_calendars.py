import numpy as np
import pandas as pd
import pytest

import tvgl
from tvgl.data.prepare.rows import prepare
from tvgl.data.reader.frames import as_table

STOCKS = tvgl.example("stocks").iloc[:400, :6]
DAYS = pd.date_range("2018-01-01", STOCKS.index[-1] + pd.Timedelta(days=2))
COIN = pd.Series(np.exp(np.random.default_rng(0).normal(0, 0.03, len(DAYS)).cumsum()), DAYS)
CALENDARS = {
    "every day": COIN,
    "Sunday to Thursday": COIN[~DAYS.day_of_week.isin([4, 5])],
    "other holidays": COIN[(DAYS.day_of_week < 5) & (DAYS.day != 3)],
}


def joined(*parts):
    return pd.concat(parts, axis=1, sort=True)


@pytest.mark.parametrize("calendar", CALENDARS)
@pytest.mark.parametrize("stocks", [2, 6])
def test_another_calendar_leaves_the_others_alone_and_loses_no_return(calendar, stocks):
    other, main = CALENDARS[calendar].rename("other"), STOCKS.iloc[:, :stocks]
    alone, both = prepare(main), prepare(joined(main, other))
    assert both.index.equals(alone.index)
    assert np.allclose(both.values[:, :-1], alone.values)
    whole = np.log(other.asof(main.index[-1]) / other.asof(main.index[0]))
    assert np.nansum(both.values[:, -1] * both.scale[-1] + both.centre[-1]) == pytest.approx(whole)
    assert "most signals are closed, but not other" in " ".join(both.notes)


def test_a_closed_day_gives_no_return_rather_than_one_of_zero():
    prepared = prepare(
        joined(STOCKS, CALENDARS["Sunday to Thursday"].rename("other")).loc[:"2018-10"]
    )
    assert list(np.isnan(prepared.values[:, -1])) == list(prepared.index.day_of_week == 4)


def test_returns_and_intraday_prices_are_left_alone_too():
    hours = pd.date_range("2024-01-01", periods=24 * 30, freq="h")
    walks = pd.DataFrame(np.random.default_rng(1).normal(0, 0.01, (720, 4)).cumsum(0) + 5, hours)
    session = walks.iloc[:, :3][(hours.hour >= 9) & (hours.hour < 17) & (hours.day_of_week < 5)]
    for main, other in ((STOCKS.pct_change(), COIN.pct_change().rename("c")), (session, walks[3])):
        assert np.allclose(prepare(joined(main, other)).values[:, :-1], prepare(main).values)


@pytest.mark.parametrize(
    "stamps",
    [
        [("America/New_York", 0), ("Asia/Tokyo", 0), ("Europe/London", 0)],
        [("America/New_York", 16), ("Asia/Tokyo", 15), ("Europe/London", 16.5)],
        [("UTC", 0), ("Pacific/Auckland", 0), ("Australia/Sydney", 10)],
    ],
)
def test_daily_prices_join_by_local_date(tmp_path, stamps):
    parts = [
        STOCKS[name].shift(freq=pd.Timedelta(hours=hour)).tz_localize(zone).tz_convert("UTC")
        for name, (zone, hour) in zip(STOCKS, stamps, strict=False)
    ]
    joined(*parts).to_csv(tmp_path / "joined.csv")
    for table in (as_table(joined(*parts)), tvgl.read(tmp_path / "joined.csv")):
        assert list(table.index) == list(STOCKS.index)
        assert np.allclose(table, STOCKS.iloc[:, :3])
        assert "by local date" in " ".join(table.attrs["notes"])
