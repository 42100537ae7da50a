"""Ready-made lists of tickers."""

from typing import NamedTuple


class Preset(NamedTuple):
    title: str
    tickers: str
    start: str | None = None
    end: str | None = None


PRESETS = {
    "paper": Preset(
        "The paper's six companies, 2010", "AAPL GOOG AMZN INTC BA FDX", "2010-01-01", "2010-12-31"
    ),
    "technology": Preset("Technology", "AAPL MSFT NVDA AVGO ORCL ADBE CSCO INTC AMD QCOM TXN IBM"),
    "banks": Preset("Banks", "JPM BAC WFC C GS MS USB PNC TFC SCHW"),
    "energy": Preset("Energy", "XOM CVX COP EOG SLB OXY PSX VLO MPC HAL"),
    "health": Preset("Health care", "JNJ UNH LLY MRK PFE ABBV ABT TMO AMGN MDT"),
    "sectors": Preset("One fund for each US sector", "XLB XLE XLF XLI XLK XLP XLU XLV XLY"),
}
