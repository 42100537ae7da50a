"""Real prices of 20 companies. STOCKS-NOTICE.txt, beside this file, has the credit and licence."""

from pathlib import Path

import pandas as pd

PRICES = Path(__file__).with_name("stocks.csv.gz")
CREDIT = (
    "Adjusted closes from the skfolio package (BSD 3-Clause), for testing and examples only: "
    "stale, and not for investment, trading or commercial use."
)
COMPANIES = {
    "AAPL": ("Apple", "Technology"),
    "AMD": ("Advanced Micro Devices", "Technology"),
    "BAC": ("Bank of America", "Financials"),
    "BBY": ("Best Buy", "Consumer discretionary"),
    "CVX": ("Chevron", "Energy"),
    "GE": ("General Electric", "Industrials"),
    "HD": ("Home Depot", "Consumer discretionary"),
    "JNJ": ("Johnson & Johnson", "Health care"),
    "JPM": ("JPMorgan Chase", "Financials"),
    "KO": ("Coca-Cola", "Consumer staples"),
    "LLY": ("Eli Lilly", "Health care"),
    "MRK": ("Merck", "Health care"),
    "MSFT": ("Microsoft", "Technology"),
    "PEP": ("PepsiCo", "Consumer staples"),
    "PFE": ("Pfizer", "Health care"),
    "PG": ("Procter & Gamble", "Consumer staples"),
    "RRC": ("Range Resources", "Energy"),
    "UNH": ("UnitedHealth", "Health care"),
    "WMT": ("Walmart", "Consumer staples"),
    "XOM": ("Exxon Mobil", "Energy"),
}


def stock_prices(first_year: str, last_year: str, window: str) -> pd.DataFrame:
    table = pd.read_csv(PRICES, index_col=0, parse_dates=True).loc[first_year:last_year].copy()
    table.attrs = {
        "notes": [CREDIT],
        "labels": {ticker: name for ticker, (name, _) in COMPANIES.items()},
        "groups": {ticker: sector for ticker, (_, sector) in COMPANIES.items()},
        "defaults": {"window": window},
    }
    return table
