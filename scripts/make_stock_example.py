"""Remake the shipped stock prices and their notice from skfolio's wheel.

pip download --no-deps skfolio==1.12.2
python scripts/make_stock_example.py skfolio-1.12.2-py3-none-any.whl
"""

import argparse
import gzip
import zipfile
from pathlib import Path

FOLDER = Path(__file__).resolve().parents[1] / "tvgl" / "data" / "examples"
MEMBER = "skfolio/datasets/data/sp500_dataset.csv.gz"
FIRST_DAY = "2005-01-01"
NOTICE = """\
stocks.csv.gz holds daily adjusted closing prices of 20 S&P 500 companies, 2005 to 2022.
It is the rows from {first_day} on of {member},
unchanged, from skfolio {version} (https://github.com/skfolio/skfolio).

skfolio's note on the data:

    This dataset is provided solely for testing and example purposes. It is a stale
    dataset and does not reflect current or accurate market prices. It is not
    intended for investment, trading, or commercial use and should not be relied
    upon as authoritative market data.

skfolio's licence:

{licence}
"""


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("wheel", type=Path)
    path = parser.parse_args().wheel
    version = path.name.split("-")[1]
    with zipfile.ZipFile(path) as wheel:
        header, *rows = gzip.decompress(wheel.read(MEMBER)).decode().splitlines()
        licence = wheel.read(f"skfolio-{version}.dist-info/licenses/LICENSE").decode()
    text = "\n".join([header, *(row for row in rows if row >= FIRST_DAY), ""])
    (FOLDER / "stocks.csv.gz").write_bytes(gzip.compress(text.encode(), mtime=0))
    notice = NOTICE.format(first_day=FIRST_DAY, member=MEMBER, version=version, licence=licence)
    (FOLDER / "STOCKS-NOTICE.txt").write_text(notice, encoding="utf-8")


if __name__ == "__main__":
    main()
