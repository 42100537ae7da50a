"""Yahoo's side of the conversation, at the HTTP layer, so that the real yfinance code runs."""

import json
import threading
import zlib
from urllib.parse import urlsplit

import numpy as np
import pandas as pd
import requests

DAYS = pd.bdate_range("2009-01-01", pd.Timestamp.now())
ZONES = {"SAP.DE": "Europe/Berlin", "7203.T": "Asia/Tokyo"}
HOLIDAYS = {"SAP.DE": ["2010-04-05"]}
LISTED = {"LATE": "2010-06-01"}
ADJUSTMENT = 0.9


def adjusted_closes(ticker):
    """Made-up prices, the same on every call."""
    steps = np.random.default_rng(zlib.crc32(ticker.encode())).normal(0, 0.01, len(DAYS))
    market = np.random.default_rng(0).normal(0, 0.01, len(DAYS))
    prices = pd.Series(50 * np.exp(np.cumsum(steps + market)), DAYS)
    return prices.drop(pd.to_datetime(HOLIDAYS.get(ticker, [])))[LISTED.get(ticker) :]


class StandIn(requests.Session):
    """Knows every ticker but NOPE…; `trouble` maps a ticker, or "*", to what goes wrong."""

    def __init__(self, trouble=None):
        super().__init__()
        self.trouble = trouble or {}
        self.asked = []
        self.session_ends = None  # in seconds since 1970, if the replies are to say
        self.released = threading.Event()

    def request(self, method, url, params=None, **_):
        path = urlsplit(url).path
        ticker = path.rpartition("/")[2] if "/v8/finance/chart/" in path else None
        trouble = self.trouble.get(ticker) or self.trouble.get("*")
        if ticker:
            self.asked.append(ticker)
        if trouble == "offline":
            raise requests.ConnectionError("Name or service not known")
        if trouble == "silent":
            self.released.wait(60)
        if trouble == "rate limit":
            return _reply(url, 429, "Too Many Requests")
        if trouble == "down":
            return _reply(url, 503, "<html>Will be right back</html>")
        if ticker and isinstance(trouble, list) and trouble and "period1" in params:
            return _error(url, trouble.pop())  # of the prices alone, so many times
        if ticker and isinstance(trouble, int):
            return _error(url, trouble)
        if path.endswith("/getcrumb"):
            return _reply(url, 200, "crumb")
        if path.endswith("/quote"):
            return _reply(url, 200, {"quoteResponse": {"result": [], "error": None}})
        if ticker is None:
            return _reply(url, 200, "")
        if ticker.startswith("NOPE"):
            error = {"code": "Not Found", "description": "No data found, symbol may be delisted"}
            return _reply(url, 404, {"chart": {"result": None, "error": error}})
        chart = _chart(ticker, params)
        if self.session_ends:
            hours = {"start": self.session_ends - 23_400, "end": self.session_ends}
            regular = hours | {"timezone": "EST", "gmtoffset": -18_000}
            chart["meta"]["currentTradingPeriod"] = {"regular": regular}
        return _reply(url, 200, {"chart": {"result": [chart], "error": None}})


def _chart(ticker, params):
    zone = ZONES.get(ticker, "America/New_York")
    prices = adjusted_closes(ticker)
    opens = (prices.index + pd.Timedelta("9h30min")).tz_localize(zone).as_unit("s").asi8
    asked = (opens >= params.get("period1", opens[-1])) & (opens < params.get("period2", np.inf))
    meta = {
        "symbol": ticker,
        "currency": "USD",
        "instrumentType": "EQUITY",
        "exchangeTimezoneName": zone,
        "priceHint": 2,
        "validRanges": ["1d", "5d", "1mo", "max"],
    }
    if not asked.any():
        return {"meta": meta, "indicators": {"quote": [{}], "adjclose": [{}]}}
    closes = (prices[asked] / ADJUSTMENT).tolist()
    quote = dict.fromkeys(("open", "high", "low", "close"), closes) | {"volume": [9] * len(closes)}
    indicators = {"quote": [quote], "adjclose": [{"adjclose": prices[asked].tolist()}]}
    return {"meta": meta, "timestamp": opens[asked].tolist(), "indicators": indicators}


def _error(url, status):
    error = {"code": "Internal Server Error", "description": "Something went wrong"}
    return _reply(url, status, {"chart": {"result": None, "error": error}})


def _reply(url, status, body):
    response = requests.Response()
    response.url, response.status_code, response.encoding = url, status, "utf-8"
    response._content = (body if isinstance(body, str) else json.dumps(body)).encode()
    return response


def install(folder, trouble=None):
    """Make a stand-in yfinance's session for the whole process, with its caches in `folder`."""
    import yfinance
    from yfinance.data import YfData

    yfinance.set_tz_cache_location(str(folder))
    stand_in = StandIn(trouble)
    YfData(session=stand_in)
    return stand_in
