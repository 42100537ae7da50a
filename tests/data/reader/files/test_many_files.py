import gzip

import numpy as np
import pandas as pd
import pytest

import tvgl
from tests.data.reader.samples import tarred, zipped
from tvgl.data.runs import run_names

DAYS = pd.bdate_range("2020-12-21", periods=20, name="Date")
PRICES = pd.DataFrame(np.random.default_rng(0).integers(50, 99, (20, 3)), DAYS, ["A", "B", "C"]) / 4


def quotes(ticker, rows=slice(None)):
    return pd.DataFrame({"Open": PRICES[ticker] + 1, "Close": PRICES[ticker]})[rows].to_csv()


TICKERS = {f"{ticker}.csv": quotes(ticker) for ticker in PRICES}


@pytest.fixture
def folder(tmp_path):
    def write(files):
        for name, text in files.items():
            (path := tmp_path / "data" / name).parent.mkdir(parents=True, exist_ok=True)
            path.write_text(text)
        return tmp_path / "data"

    return write


def notes(table):
    return " ".join(table.attrs["notes"])


def test_a_file_a_ticker_is_joined_from_a_folder_an_archive_or_a_list(read, folder):
    extras = {"README.md": "Prices of three firms.", ".hidden.csv": quotes("A")}
    packed = {f"{name}.gz": gzip.compress(text.encode()) for name, text in TICKERS.items()}
    for table in (
        tvgl.read(path := folder(TICKERS | extras)),
        tvgl.read([path / name for name in TICKERS]),
        read(zipped(packed | {"__MACOSX/._A.csv": "x"})),
        read(tarred({f"{name[0]}/daily.csv": text for name, text in TICKERS.items()}, "w:xz")),
    ):
        assert table.to_dict() == PRICES.to_dict()
        assert "Joined 3 files on time" in notes(table)
    assert "could not be read: README.md" in notes(tvgl.read(path))
    assert tvgl.read(path, value="Open", signals=["C", "A"]).equals(tvgl.read(path)[["C", "A"]] + 1)
    assert list(tvgl.channels(path).index) == ["A", "B", "C"]
    with pytest.raises(tvgl.InputError, match=r"README\.md: No rows"):
        tvgl.read([path / "A.csv", path / "README.md"])


@pytest.mark.parametrize("overlap", [0, 1, 4])
def test_files_whose_times_follow_on_are_laid_end_to_end(read, overlap):
    table = read(zipped({"a.csv": PRICES[9 - overlap :].to_csv(), "b.csv": PRICES[:9].to_csv()}))
    assert table.to_dict() == PRICES.to_dict() and "Laid 2 files end to end" in notes(table)


def test_a_file_for_each_ticker_and_year_is_both(read):
    files = {f"{t}_{y}.csv": quotes(t, slice(y, y)) for t in PRICES for y in ("2020", "2021")}
    assert read(zipped(files)).to_dict() == PRICES.to_dict()


def test_sensors_keep_their_own_times_and_units(read):
    files = {
        "in.csv": "t,heat,wet\ns,°C,%\n0,1,2\n2,3,4\n",
        "out.csv": "t,heat,wind\n1,5,6\n2,7,8\n",
    }
    table = read(zipped(files | {"door.csv": "t,value\n0.5,1\n2,0\n"}))
    assert table.loc[2].to_dict() == {"door": 0, "in heat": 3, "wet": 4, "out heat": 7, "wind": 8}
    assert (list(table.index), table.attrs["units"]) == (
        [0, 0.5, 1, 2],
        {"in heat": "°C", "wet": "%"},
    )


def test_runs_are_laid_end_to_end_unless_told_otherwise(read):
    frame = PRICES.set_axis(pd.Index(np.arange(20) / 2, name="time"))
    content = zipped(
        {"run10.csv": frame.to_csv(), "run2.csv": (frame[::-1].set_axis(frame.index)).to_csv()}
    )
    assert run_names(read(content)) == ["run2", "run10"]
    assert read(content, combine="join").shape == (20, 6)
    days = zipped({f"pump 2024-01-0{day}.csv": (frame * day).to_csv() for day in (1, 2)})
    assert read(days).shape == (40, 3)


def test_zones_and_date_orders_agree_across_files(read):
    rows = "time,v\n2024-01-05T{0}:00{1},1\n2024-01-05T{0}:30{1},2\n"
    table = read(
        zipped({"a.csv": rows.format(10, "+01:00"), "b.csv": rows.format(18, "+09:00")}),
        combine="join",
    )
    assert table.loc["2024-01-05 09:30"].tolist() == [2, 2]
    day = "time,a,b\n{0} 10:00,1,2\n{0} 11:00,3,1\n"
    table = read(zipped({"1.csv": day.format("12/03/2024"), "2.csv": day.format("13/03/2024")}))
    assert set(table.index.month) == {3}


def test_nothing_outside_an_archive_is_read_or_written(read, tmp_path):
    (private := tmp_path / "private.csv").write_text(quotes("C"))
    files = {"../A.csv": quotes("A"), str(tmp_path / "B.csv"): quotes("B"), "C.csv": private}
    assert list(read(tarred(files))) == ["A", "B"]
    assert sorted(path.name for path in tmp_path.iterdir()) == ["data.csv", "private.csv"]


def test_the_limits_hold_for_all_files_together(read, folder, monkeypatch):
    monkeypatch.setattr("tvgl.data.limits.MAX_BYTES", 2 * len(quotes("A")) + 50)
    with pytest.raises(tvgl.InputError, match="All together, the data is larger"):
        tvgl.read(folder(TICKERS))
    inner = gzip.compress(b"1,2\n" * 200)
    with pytest.raises(tvgl.InputError, match="Unpacked, the file is larger"):
        read(zipped({"a.gz": inner, "b.gz": inner}))
    monkeypatch.undo()
    monkeypatch.setattr("tvgl.data.limits.MAX_FILES", 2)
    for content in (zipped(TICKERS), tarred(TICKERS)):
        with pytest.raises(tvgl.InputError, match="more files than the limit"):
            read(content)


def test_an_archive_that_is_cut_or_endlessly_nested_is_refused(read):
    for content in (tarred(TICKERS)[:1700], zipped(TICKERS)[:-30]):
        with pytest.raises(tvgl.InputError, match="cut short"):
            read(content)
    with pytest.raises(tvgl.InputError, match="nested"):
        read(gzip.compress(zipped({"a": zipped({"b": zipped({"c": zipped(TICKERS)})})})))
