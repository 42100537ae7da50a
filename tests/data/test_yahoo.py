import threading
import time
from dataclasses import replace
from importlib import import_module
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

import tvgl
from tests.data import yahoo_stand_in
from tests.data.yahoo_stand_in import adjusted_closes
from tvgl.cli import main
from tvgl.data.yahoo import cache
from tvgl.data.yahoo.fetch import _raising

YEAR = ("2010-01-01", "2010-12-31")


@pytest.fixture(autouse=True)
def service(tmp_path, monkeypatch):
    monkeypatch.setenv("TVGL_HOME", str(tmp_path))
    monkeypatch.setattr(import_module("tvgl.data.yahoo.fetch"), "RETRY_SECONDS", (0.001, 0.001))
    stand_in = yahoo_stand_in.install(tmp_path / "yfinance")
    yield stand_in
    stand_in.released.set()
    for thread in threading.enumerate():  # or an abandoned request would reach the next test
        if thread.name == "yahoo":
            thread.join()


def notes(table):
    return " ".join(table.attrs["notes"])


def test_adjusted_closes_come_in_the_order_asked_with_both_ends_included():
    table = tvgl.yahoo("msft, aapl msft", "2010-01-04", "2010-03-31")
    assert list(table) == ["MSFT", "AAPL"]
    expected = adjusted_closes("AAPL")["2010-01-04":"2010-03-31"]
    assert list(table.index) == list(expected.index)
    np.testing.assert_allclose(table["AAPL"], expected)


def test_exchanges_share_calendar_days_and_keep_their_own_holidays():
    table = tvgl.yahoo(["AAPL", "SAP.DE", "7203.T", "LATE"], *YEAR)
    assert len(table) == len(adjusted_closes("AAPL")["2010":"2010"])
    assert table.isna().sum().to_dict() == {"AAPL": 0, "SAP.DE": 1, "7203.T": 0, "LATE": 107}


def test_the_papers_preset_is_six_companies_in_2010_and_fits():
    table = tvgl.yahoo(preset="paper")
    assert list(table) == ["AAPL", "GOOG", "AMZN", "INTC", "BA", "FDX"]
    assert set(table.index.year) == {2010}
    assert tvgl.fit(table, lam=0.1, beta=5).settings.transform == "log-return"


@pytest.mark.parametrize(
    ("trouble", "words"),
    [
        (None, "does not know NOPE"),
        ("rate limit", "rate limit stopped NOPE"),
        ("offline", "could not be reached for NOPE"),
        ("down", "answer for NOPE could not be read"),
    ],
)
def test_each_failure_has_its_own_message_and_the_other_tickers_are_kept(service, trouble, words):
    service.trouble["NOPE"] = trouble
    table = tvgl.yahoo("AAPL NOPE MSFT", *YEAR)
    assert list(table) == ["AAPL", "MSFT"]
    assert words in notes(table)
    with pytest.raises(tvgl.InputError, match=words):
        tvgl.yahoo("NOPE", *YEAR)


def test_a_ticker_listed_after_the_range_is_not_called_unknown():
    assert "no prices for LATE" in notes(tvgl.yahoo("AAPL LATE", "2009", "2009"))


@pytest.mark.parametrize("trouble", ["offline", "rate limit"])
def test_a_refusing_service_is_not_asked_for_every_ticker(service, trouble):
    service.trouble["*"] = trouble
    with pytest.raises(tvgl.InputError, match=r"reached|rate limit") as error:
        tvgl.yahoo([f"T{number}" for number in range(2000)], *YEAR)
    assert "1,988 more" in str(error.value)
    assert len(set(service.asked)) < 2000


def test_the_deadline_covers_a_request_that_never_returns(service):
    tvgl.yahoo("AAPL", *YEAR)
    service.trouble["SLOW"] = "silent"
    table = tvgl.yahoo("AAPL SLOW", *YEAR, timeout=0.2)
    assert list(table) == ["AAPL"]
    assert "Time ran out before Yahoo answered for SLOW" in notes(table)


def test_a_retry_is_not_answered_with_the_remembered_failure(service):
    service.trouble["*"] = "down"
    with pytest.raises(tvgl.InputError):
        tvgl.yahoo("AAPL", *YEAR)
    service.trouble.clear()
    assert list(tvgl.yahoo("AAPL", *YEAR)) == ["AAPL"]


@pytest.mark.parametrize("dates", [YEAR, ()])
def test_a_second_visit_works_offline(service, dates):
    first = tvgl.yahoo("AAPL MSFT", *dates)
    service.trouble["*"], service.asked = "offline", []
    pd.testing.assert_frame_equal(tvgl.yahoo("AAPL MSFT", *dates), first)
    assert service.asked == []


def test_a_wider_range_offline_falls_back_on_the_cache_and_says_so(service):
    first = tvgl.yahoo("AAPL MSFT", *YEAR)
    service.trouble["*"] = "offline"
    table = tvgl.yahoo("AAPL MSFT", "2010", "2011")
    assert len(table) == len(first)
    assert "could not be reached" in notes(table)
    assert "older, cached prices for AAPL, MSFT" in notes(table)


def test_another_range_does_not_push_the_first_out_of_the_cache(service):
    tvgl.yahoo("AAPL", *YEAR)
    tvgl.yahoo("AAPL", "2012", "2012")
    service.trouble["*"] = "offline"
    assert tvgl.yahoo("AAPL", *YEAR).attrs["problems"] == []


@pytest.mark.parametrize("damage", [b"", b"{", b"[]", b'{"format": 2}', b'{"format": 1}'])
def test_a_damaged_cache_entry_is_fetched_again(tmp_path, damage):
    first = tvgl.yahoo("AAPL", *YEAR)
    [entry] = (tmp_path / "yahoo").iterdir()
    entry.write_bytes(damage)
    table = tvgl.yahoo("AAPL", *YEAR)
    pd.testing.assert_frame_equal(table, first)
    assert "AAPL could not be read and" in notes(table)
    assert cache.load("AAPL") is not None


def test_progress_reaches_the_end_and_cancel_stops_the_download():
    fractions = []
    tvgl.yahoo("AAPL MSFT", *YEAR, progress=lambda fraction, _: fractions.append(fraction))
    assert fractions == [0, 0.5, 1]
    with pytest.raises(tvgl.Cancelled):
        tvgl.yahoo("IBM", *YEAR, cancel=lambda: True)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["../v1/x"], "cannot be tickers"),
        (["A?b=1"], "cannot be tickers"),
        ([" , "], "No tickers"),
        (["AAPL", "soon"], "not understood"),
        (["AAPL", "01/02/2020"], "not understood"),
        (["AAPL", "2012", "2011"], "must come before"),
    ],
)
def test_bad_requests_are_refused_before_any_is_sent(service, arguments, words):
    with pytest.raises(tvgl.InputError, match=words):
        tvgl.yahoo(*arguments)
    assert service.asked == []


def test_the_command_writes_a_file_that_reads_back(tmp_path, capsys):
    path = tmp_path / "prices.csv"
    assert main(["yahoo", "NOPE", "--preset", "paper", "-o", str(path)]) == 0
    assert "does not know NOPE" in capsys.readouterr().err
    np.testing.assert_allclose(tvgl.read(path)["BA"], adjusted_closes("BA")["2010":"2010"])
    assert main(["yahoo", "NOPE"]) == 2


@pytest.mark.parametrize("trouble", [500, 401, [500] * 9, [401] * 9])
def test_a_server_error_is_not_called_an_unknown_ticker_or_no_prices(service, trouble):
    service.trouble["MSFT"] = trouble
    [problem] = tvgl.yahoo("AAPL MSFT", *YEAR).attrs["problems"]
    assert "MSFT could not be read: it is a server error" in problem


@pytest.mark.parametrize("status", [500, 429])
def test_a_passing_failure_is_tried_again_and_an_unknown_ticker_is_not(service, status):
    service.trouble["MSFT"] = [status] * 4  # yfinance itself asks twice
    assert list(tvgl.yahoo("AAPL MSFT NOPE", *YEAR)) == ["AAPL", "MSFT"]
    assert service.asked.count("NOPE") == 2


def spoil(ticker, days_ago):
    """Leave a wrong price in the cache, as downloaded so long ago."""
    entry = cache.load(ticker)
    fetched = entry.fetched - pd.Timedelta(days=days_ago)
    cache.store(ticker, replace(entry, prices=entry.prices * 100, fetched=fetched))


def test_a_wrong_price_goes_with_the_next_day_or_a_refresh(tmp_path):
    right = tvgl.yahoo("AAPL", *YEAR)
    spoil("AAPL", 1)
    assert tvgl.yahoo("AAPL", *YEAR).equals(right)
    spoil("AAPL", 0)
    assert not tvgl.yahoo("AAPL", *YEAR).equals(right)
    words = ["yahoo", "AAPL", "--start", YEAR[0], "--end", YEAR[1], "-o", str(tmp_path / "a.csv")]
    assert main([*words, "--refresh"]) == 0
    assert tvgl.yahoo("AAPL", *YEAR).equals(right)


def test_expired_prices_serve_offline_with_their_age(service):
    right = tvgl.yahoo("AAPL", *YEAR)
    spoil("AAPL", 40)
    service.trouble["*"] = "offline"
    table = tvgl.yahoo("AAPL", *YEAR)
    np.testing.assert_allclose(table, right * 100)
    assert "downloaded 40 days ago" in notes(table)


def test_a_live_price_is_no_close_and_the_close_is_fetched_once_there_is_one(service, monkeypatch):
    close = pd.Timestamp("2010-12-31 16:00", tz="America/New_York").timestamp()
    service.session_ends, clock = int(close), SimpleNamespace(monotonic=time.monotonic)
    for module in ("fetch", "cache"):
        monkeypatch.setattr(import_module(f"tvgl.data.yahoo.{module}"), "time", clock)
    clock.time = lambda: close - 3_600
    for _ in ("downloaded", "cached"):
        table = tvgl.yahoo("AAPL", *YEAR)
        assert table.index[-1] == pd.Timestamp("2010-12-30")
        assert "Left out the live price of AAPL" in notes(table)
    assert "from the cache" in notes(table)
    clock.time = lambda: close + 3_600
    table = tvgl.yahoo("AAPL", *YEAR)
    assert table["AAPL"].iloc[-1] == pytest.approx(adjusted_closes("AAPL")["2010-12-31"])
    assert "live price" not in notes(table)


def test_a_download_that_ends_leaves_another_its_errors_and_the_last_restores_yfinance():
    from yfinance import config

    first, second = _raising(), _raising()
    first.__enter__(), second.__enter__()
    first.__exit__(None, None, None)
    tvgl.yahoo("AAPL", *YEAR)
    assert config.debug.hide_exceptions is False
    second.__exit__(None, None, None)
    assert config.debug.hide_exceptions is True
