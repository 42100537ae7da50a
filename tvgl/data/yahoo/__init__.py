"""Daily adjusted closes from Yahoo Finance."""

import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any

import pandas as pd

from tvgl.data.limits import check_signals
from tvgl.data.wording import counted, listed, noted, shortened
from tvgl.data.yahoo import cache
from tvgl.data.yahoo.fetch import Failure, fetch
from tvgl.data.yahoo.presets import PRESETS
from tvgl.errors import InputError
from tvgl.parallel.notebook import shows_progress

USUAL_SPAN = pd.DateOffset(years=3)
# yfinance puts a ticker into the address unquoted.
TICKER = re.compile(r"[\^A-Z0-9][A-Z0-9.=&_-]{0,19}")


@shows_progress
def yahoo(
    tickers: str | Sequence[str] = (),
    start: Any = None,
    end: Any = None,
    *,
    preset: str | None = None,
    refresh: bool = False,
    timeout: float = 60.0,
    session: Any = None,
    progress: Callable[[float, str], None] | None = None,
    cancel: Callable[[], bool] | None = None,
) -> pd.DataFrame:
    """Download daily adjusted closes from Yahoo Finance.

    Args:
        tickers: a list, or one text such as "AAPL MSFT".
        start, end: the first and last day, both included; by default the last three years.
        preset: adds "paper", "technology", "banks", "energy", "health" or "sectors".
        refresh: download prices even if they were cached today.
        timeout: seconds for the whole download.
        session: passed to yfinance.
        progress, cancel: as for `tvgl.fit`.

    Returns:
        A table of the tickers that loaded; its notes name the others. If all fail, that is an
        `InputError`.
    """
    symbols = parse_tickers(tickers)
    if preset is not None:
        if preset not in PRESETS:
            raise InputError(f"Unknown preset {preset!r}. Choose from {', '.join(PRESETS)}.")
        chosen = PRESETS[preset]
        symbols = parse_tickers([chosen.tickers, *symbols])
        start, end = start or chosen.start, end or chosen.end
    if not symbols:
        raise InputError("No tickers were given. Type some, such as AAPL MSFT, or choose a preset.")
    today = pd.Timestamp.now().normalize()
    start, end = _date_range(start, end, today)

    notes = ["Adjusted closes from Yahoo Finance."]
    downloads = {symbol: found for symbol in symbols if (found := cache.load(symbol))}
    wanted = {}
    for symbol in symbols:
        if (known := downloads.get(symbol)) is None:
            wanted[symbol] = (start, end)
        elif refresh or not known.answers(start, end, today):
            wanted[symbol] = (min(start, known.start), max(end, known.end))
    cached = len(symbols) - len(wanted)
    notes += noted("Took {} from the cache on disk, downloaded today.", cached, "ticker")
    damaged = [symbol for symbol in symbols if symbol not in downloads and cache.exists(symbol)]
    notes += noted("The cached prices of {} could not be read and were set aside.", damaged)

    failures: dict[str, Failure] = {}
    report = progress or (lambda fraction, message: None)
    report(0.0, "Asking Yahoo")
    for done, (symbol, answer) in enumerate(fetch(wanted, timeout, session, cancel), 1):
        report(done / len(wanted), f"{symbol}: {done} of {len(wanted)} tickers")
        if isinstance(answer, Failure):
            failures[symbol] = answer
            continue
        downloads[symbol] = answer
        try:
            cache.store(symbol, answer)
        except OSError as error:
            notes.append(f"The prices could not be cached: {error.strerror}.")

    prices = {s: downloads[s].prices.loc[start:end] for s in symbols if s in downloads}
    prices = {symbol: closes for symbol, closes in prices.items() if len(closes)}
    failures = dict.fromkeys(set(symbols) - set(prices), Failure.NO_PRICES) | failures
    problems = []
    for failure in Failure:
        problems += noted(failure.value, [s for s in symbols if failures.get(s) is failure])
    if not prices:
        raise InputError(" ".join(problems))
    if stale := [symbol for symbol in prices if symbol in failures]:
        oldest = min(downloads[symbol].fetched for symbol in stale)
        problems.append(
            f"Used older, cached prices for {listed(stale)}, downloaded "
            f"{counted((today - oldest).days, 'day')} ago ({oldest:%Y-%m-%d}) at the earliest; "
            "days and corrections since then are absent."
        )
    trading = [s for s in prices if downloads[s].open_until and end >= downloads[s].end]
    notes += noted("Left out the live price of {}: the day has no close yet.", trading)
    table = pd.DataFrame(prices).sort_index()
    table.index = pd.DatetimeIndex(table.index.as_unit("us"), freq=None, name="Date")
    days = [f"{start:%Y-%m-%d}", f"{end:%Y-%m-%d}"]
    table.attrs = {
        "problems": problems,
        "notes": list(dict.fromkeys([*problems, *notes])),
        "title": f"{listed(table.columns, 4)} ({start.year}–{end.year})",
        "source": {"function": "yahoo", "args": [symbols, *days], "keywords": {}},
    }
    return table


def parse_tickers(tickers: str | Sequence[str]) -> list[str]:
    """`"aapl, msft"` or a list as distinct upper-case tickers, in the order given."""
    text = tickers if isinstance(tickers, str) else " ".join(map(str, tickers))
    symbols = list(dict.fromkeys(re.findall(r"[^\s,;]+", text.upper())))
    if bad := [symbol for symbol in symbols if not TICKER.fullmatch(symbol)]:
        raise InputError(
            f"These cannot be tickers: {listed(bad, 4)}. Write them as Yahoo does, "
            "such as AAPL, BRK-B, ^GSPC or EURUSD=X."
        )
    check_signals(len(symbols))
    return symbols


def _date_range(start: Any, end: Any, today: pd.Timestamp) -> tuple[pd.Timestamp, pd.Timestamp]:
    last = min(_period(end).end_time.normalize(), today) if end else today
    first = _period(start).start_time.normalize() if start else last - USUAL_SPAN
    if first >= last:
        raise InputError(f"The start, {first:%Y-%m-%d}, must come before the end, {last:%Y-%m-%d}.")
    return first, last


def _period(date: Any) -> pd.Period:
    """2020 and 2020-03 stand for the whole year or month."""
    with suppress(ValueError, OverflowError):
        period = pd.Period(re.split("[ T]", str(date).strip())[0])
        if re.match("[0-9]{4}", str(date).strip()) and 1900 <= period.year <= 2200:
            return period
    raise InputError(f"The date {shortened(date)!r} is not understood. Write it as 2020-03-31.")
