"""Prices through yfinance, within one overall deadline, with each failure named."""

import queue
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from enum import Enum
from typing import Any

import pandas as pd

from tvgl.data.yahoo.cache import Download
from tvgl.errors import Cancelled

THREADS = 4
REQUEST_SECONDS = 15
RETRY_SECONDS = (0.4, 1.2)  # the pauses before a second and a third try
Range = tuple[pd.Timestamp, pd.Timestamp]


class Failure(Enum):
    """The value is the message; `{}` stands for the tickers."""

    UNKNOWN = "Yahoo does not know {}. Check the spelling, as in BRK-B or SAP.DE."
    NO_PRICES = "Yahoo has no prices for {} between these dates. Choose other dates."
    RATE_LIMIT = "Yahoo's rate limit stopped {}. Wait a few minutes and try again."
    NO_NETWORK = "Yahoo could not be reached for {}. Check the network connection or proxy."
    DEADLINE = "Time ran out before Yahoo answered for {}. Try again: what loaded is cached."
    SERVER = "Yahoo's answer for {} could not be read: it is a server error. Try again later."
    BAD_REPLY = "Yahoo's answer for {} could not be read. Try later, or upgrade yfinance."


Answer = Download | Failure
_raising_lock = threading.Lock()
_hidden_before: list[bool] = []  # an entry for each request under way


@contextmanager
def _raising() -> Iterator[None]:
    """By default yfinance swallows every failure. Its switch is global, so the last one out
    puts it back."""
    from yfinance import config

    with _raising_lock:
        _hidden_before.append(config.debug.hide_exceptions)
        config.debug.hide_exceptions = False
    try:
        yield
    finally:
        with _raising_lock:
            config.debug.hide_exceptions = _hidden_before.pop()


class _Refused(Exception):
    """Holds the `Failure` that a reply's status stands for."""


class _Requests:
    """Stands between a ticker and yfinance's client, which hides a reply's status.

    It would call a server error an unknown ticker or no prices, and replay it from memory.
    """

    def __init__(self, client: Any) -> None:
        self._client = client
        self.last_reply: Any = None

    def __getattr__(self, name: str) -> Any:
        return getattr(self._client, name)

    def get(self, *arguments: Any, **keywords: Any) -> Any:
        reply = self._client.get(*arguments, **keywords)
        if reply.status_code == 404:
            raise _Refused(Failure.UNKNOWN)
        # 400 and 422 say that there are no prices between those dates.
        if reply.status_code > 400 and reply.status_code != 422:
            raise _Refused(Failure.SERVER)
        self.last_reply = reply
        return reply

    cache_get = get


def fetch(
    wanted: dict[str, Range], seconds: float, session: Any, cancel: Callable[[], bool] | None
) -> Iterator[tuple[str, Answer]]:
    """Each ticker with its adjusted closes or its failure, as the answers come."""
    if not wanted:
        return
    import yfinance  # noqa: F401  Here, so that its seconds do not count against the deadline.

    deadline, tickers, stop = time.monotonic() + seconds, iter(list(wanted)), threading.Event()
    answers: queue.SimpleQueue[tuple[str, Answer]] = queue.SimpleQueue()

    def work() -> None:
        while not stop.is_set() and (ticker := next(tickers, None)):
            answer = _closes(ticker, *wanted[ticker], session)
            for pause in RETRY_SECONDS:
                in_time = time.monotonic() + 2 * pause <= deadline
                if _may_pass(answer) and in_time and not stop.wait(pause):
                    answer = _closes(ticker, *wanted[ticker], session)
            answers.put((ticker, answer))

    for _ in range(THREADS):
        # Daemons, because a request cannot be interrupted and must not hold up the exit.
        threading.Thread(target=work, name="yahoo", daemon=True).start()
    pending, refusals = dict.fromkeys(wanted), 0
    try:
        # After many refusals in a row, asking on makes it worse.
        while pending and refusals < 2 * THREADS and time.monotonic() < deadline:
            if cancel and cancel():
                raise Cancelled
            with suppress(queue.Empty):
                ticker, answer = answers.get(timeout=0.05)
                del pending[ticker]
                yield ticker, answer
                refusals = refusals + 1 if _may_pass(answer) else 0
    finally:
        stop.set()
    for ticker in pending:
        yield ticker, answer if refusals == 2 * THREADS else Failure.DEADLINE


def _may_pass(answer: Answer) -> bool:
    return isinstance(answer, Failure) and answer not in (Failure.UNKNOWN, Failure.NO_PRICES)


@_raising()
def _closes(ticker: str, start: pd.Timestamp, end: pd.Timestamp, session: Any) -> Answer:
    import yfinance

    try:
        source = yfinance.Ticker(ticker, session=session)
        source._data = requests = _Requests(source._data)
        history = source.history(
            start=f"{start:%Y-%m-%d}",
            end=f"{end + pd.Timedelta(days=1):%Y-%m-%d}",  # yfinance leaves the end out
            auto_adjust=True,
            actions=False,
            timeout=REQUEST_SECONDS,
        )
        closes = history["Close"].dropna()
        if closes.empty:
            return Failure.NO_PRICES
        ends = _session_end(requests.last_reply, closes.index[-1])
        open_until = ends if ends > time.time() else None
        # Each exchange's own calendar day, so that markets in different zones share rows.
        closes.index = closes.index.tz_localize(None).normalize()
        closes = closes[~closes.index.duplicated(keep="last")]
        today = pd.Timestamp.now().normalize()
        return Download(closes.iloc[:-1] if open_until else closes, start, end, today, open_until)
    except Exception as error:  # yfinance lets anything through, from sockets to KeyError
        return _failure(error)


def _session_end(reply: Any, day: pd.Timestamp) -> float:
    """In seconds since 1970. Where the reply does not say, it is the end of the exchange's day."""
    midnight = (day.normalize() + pd.DateOffset(days=1)).timestamp()
    with suppress(LookupError, TypeError, ValueError):
        session = reply.json()["chart"]["result"][0]["meta"]["currentTradingPeriod"]["regular"]
        return float(session["end"]) if session["end"] <= midnight else 0.0
    return midnight


def _failure(error: Exception) -> Failure:
    from yfinance.exceptions import YFPricesMissingError, YFRateLimitError, YFTzMissingError

    if isinstance(error, _Refused):
        return error.args[0]
    status = getattr(getattr(error, "response", None), "status_code", None)
    if isinstance(error, YFRateLimitError) or status == 429:
        return Failure.RATE_LIMIT
    if isinstance(error, YFTzMissingError) or status == 404:
        return Failure.UNKNOWN
    if status:
        return Failure.SERVER
    if isinstance(error, YFPricesMissingError):
        return Failure.NO_PRICES
    # Both HTTP libraries derive their errors from OSError, also those about JSON and statuses.
    if isinstance(error, OSError) and not isinstance(error, ValueError):
        return Failure.NO_NETWORK
    return Failure.BAD_REPLY
