"""Downloaded prices on disk, a file a ticker, so that a second visit works offline."""

import json
import math
import time
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from tvgl.storage import atomic_write, home

FORMAT = 1


@dataclass(frozen=True)
class Download:
    """One ticker's prices from one request.

    Downloads are never spliced: each dividend rescales all earlier adjusted prices.
    """

    prices: pd.Series
    start: pd.Timestamp  # the range that was asked for
    end: pd.Timestamp
    fetched: pd.Timestamp  # the day
    open_until: float | None = None  # the end of a session that had no close yet

    def answers(self, start: pd.Timestamp, end: pd.Timestamp, today: pd.Timestamp) -> bool:
        """Whether it holds the range, and is today's: Yahoo mends and adjusts old prices too."""
        current = self.fetched == today and time.time() <= (self.open_until or math.inf)
        return current and self.start <= start and end <= self.end


def load(ticker: str) -> Download | None:
    """None if there is no entry, or it is damaged or of another format: it is fetched again."""
    with suppress(OSError, ValueError, KeyError, TypeError):
        stored = json.loads(_path(ticker).read_bytes())
        if stored["format"] == FORMAT:
            prices = pd.Series(stored["prices"], pd.to_datetime(stored["dates"]), dtype=float)
            start, end, fetched = (pd.Timestamp(stored[n]) for n in ("start", "end", "fetched"))
            return Download(prices, start, end, fetched, stored.get("open_until"))
    return None


def exists(ticker: str) -> bool:
    with suppress(OSError):
        return _path(ticker).exists()
    return False


def store(ticker: str, download: Download) -> None:
    stored = {
        "format": FORMAT,
        "dates": download.prices.index.strftime("%Y-%m-%d").tolist(),
        "prices": download.prices.tolist(),
        "open_until": download.open_until,
    } | {name: f"{getattr(download, name):%Y-%m-%d}" for name in ("start", "end", "fetched")}
    with atomic_write(_path(ticker)) as file:
        file.write(json.dumps(stored).encode())


def _path(ticker: str) -> Path:
    # In hexadecimal, because Windows reserves names such as CON and PRN, which are tickers.
    return home("yahoo") / f"{ticker.encode().hex()}.json"
