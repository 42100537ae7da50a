"""Daily adjusted closes from Yahoo Finance."""

import re
from collections.abc import Callable, Sequence
from typing import Any

import pandas as pd

from tvgl.data.limits import check_signals
from tvgl.data.wording import counted, listed, shortened
from tvgl.data.yahoo import cache
from tvgl.data.yahoo.fetch import Failure, fetch
from tvgl.data.yahoo.presets import PRESETS
from tvgl.errors import InputError
from tvgl.parallel.notebook import shows_progress

USUAL_YEARS = 3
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

    downloads = {symbol: found for symbol in symbols if (found := cache.load(symbol))}
    wanted = {}
    for symbol in symbols:
        if (known := downloads.get(symbol)) is None:
            wanted[symbol] = (start, end)
        elif refresh or not known.answers(start, end, today):
            wanted[symbol] = (min(start, known.start), max(end, known.end))
    notes = ["Adjusted closes from Yahoo Finance."]
    if cached := len(symbols) - len(wanted):
        notes.append(f"Took {counted(cached, 'ticker')} from the cache on disk, downloaded today.")
    if damaged := [s for s in symbols if s not in downloads and cache.exists(s)]:
        notes.append(
            f"The cached prices of {listed(damaged)} could not be read and were set aside."
        )

    failures: dict[str, Failure] = {}
    report = progress or (lambda fraction, message: None)
    report(0.0, "Asking Yahoo")
    for done, (symbol, answer) in enumerate(fetch(wanted, timeout, session, cancel), 1):
        report(done / len(wanted), f"{symbol}: {done} of {len(wanted)} tickers")
        if isinstance(answer, Failure):
            failures[symbol] = answer
            continue
        downloads[symbol] = cache.Download(answer.prices, *wanted[symbol], today, answer.open_until)
        try:
            cache.store(symbol, downloads[symbol])
        except OSError as error:
            notes.append(f"The prices could not be cached: {error.strerror}.")

    table = _table(symbols, downloads, failures, start, end, today)
    if trading := [s for s in table if downloads[s].open_until and end >= downloads[s].end]:
        notes.append(f"Left out the live price of {listed(trading)}: the day has no close yet.")
    days = [f"{start:%Y-%m-%d}", f"{end:%Y-%m-%d}"]
    table.attrs |= {
        "notes": list(dict.fromkeys([*table.attrs["problems"], *notes])),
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
    first = (
        _period(start).start_time.normalize() if start else last - pd.DateOffset(years=USUAL_YEARS)
    )
    if first >= last:
        raise InputError(f"The start, {first:%Y-%m-%d}, must come before the end, {last:%Y-%m-%d}.")
    return first, last


def _period(date: Any) -> pd.Period:
    """2020 and 2020-03 stand for the whole year or month."""
    try:
        period = pd.Period(re.split("[ T]", str(date).strip())[0])
        if re.match("[0-9]{4}", str(date).strip()) and 1900 <= period.year <= 2200:
            return period
    except (ValueError, OverflowError):
        pass
    raise InputError(f"The date {shortened(date)!r} is not understood. Write it as 2020-03-31.")


def _table(
    symbols: list[str],
    downloads: dict[str, cache.Download],
    failures: dict[str, Failure],
    start: pd.Timestamp,
    end: pd.Timestamp,
    today: pd.Timestamp,
) -> pd.DataFrame:
    columns = {}
    for symbol in symbols:
        if symbol in downloads and len(prices := downloads[symbol].prices.loc[start:end]):
            columns[symbol] = prices
        else:
            failures.setdefault(symbol, Failure.NO_PRICES)
    problems = [
        failure.value.format(listed(failed))
        for failure in Failure
        if (failed := [symbol for symbol in symbols if failures.get(symbol) is failure])
    ]
    if not columns:
        raise InputError(" ".join(problems))
    if stale := [symbol for symbol in columns if symbol in failures]:
        oldest = min(downloads[symbol].fetched for symbol in stale)
        problems.append(
            f"Used older, cached prices for {listed(stale)}, downloaded "
            f"{counted((today - oldest).days, 'day')} ago ({oldest:%Y-%m-%d}) at the earliest; "
            "days and corrections since then are absent."
        )
    table = pd.DataFrame(columns).sort_index().rename_axis("Date")
    table.index = pd.DatetimeIndex(table.index.as_unit("us"), freq=None)
    table.attrs = {"problems": problems}
    return table
