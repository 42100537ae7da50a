"""Which columns, rows and files are signals, and what they are called."""

import numpy as np
import pandas as pd
import pytest
from scipy.io import savemat

import tvgl
from tests.data.reader.samples import written
from tvgl.data.reader.layout.body import Body

DAYS = pd.bdate_range("2022-06-06", periods=40, name="Date")
TABLE = "time,a,b\n" + "".join(f"{n},{n * n % 7}.5,{n % 3}\n" for n in range(6))


def notes(table):
    return " ".join(table.attrs["notes"])


def bars(seed, names):
    """Simulated: the open, high, low, close and volume."""
    random = np.random.default_rng(seed)
    paths = (50 + np.cumsum(random.normal(0, 0.3, (len(DAYS), 8)))).reshape(-1, 8).round(2)
    fields = paths[:, 0], paths.max(1), paths.min(1), paths[:, -1], random.integers(1e3, 1e4, 40)
    return pd.DataFrame(dict(zip(names, fields, strict=True)), DAYS)


def test_a_file_a_day_for_a_whole_market_is_split_by_symbol(tmp_path):
    for n, day in enumerate(DAYS[:3]):
        rows = [
            f"S{s},{'EQ' if s % 3 else 'BE'},{s},{10 * s + n},{day:%d-%b-%Y}\n"
            for s in range(8 + n)
        ]
        (tmp_path / f"{day:%d%b}.csv").write_text("SYMBOL,SERIES,OPEN,CLOSE,DATE\n" + "".join(rows))
    table = tvgl.read(tmp_path)
    assert table.shape == (3, 10) and table["S7"].tolist() == [70, 71, 72]


@pytest.mark.parametrize("names", ["开盘 最高 最低 收盘 成交量", "Avaus Ylin Alin Päätös Vaihto"])
def test_price_fields_in_another_language_give_the_close(tmp_path, names):
    tables = {ticker: bars(seed, names.split()) for seed, ticker in enumerate("XYZ")}
    closes = {ticker: table.iloc[:, 3].tolist() for ticker, table in tables.items()}
    for ticker, table in tables.items():
        table.to_csv(tmp_path / f"{ticker}.csv")
    assert tvgl.read(tmp_path).to_dict("list") == closes
    long = pd.concat(tables, names=["Osake"]).reset_index()
    assert tvgl.read(long).to_dict("list") == closes


def test_sensors_that_lie_between_others_are_no_price_bars(tmp_path):
    for seed in range(2):
        inner = 20 + np.random.default_rng(seed).normal(size=(40, 2)).cumsum(0)
        rooms = np.column_stack([inner, inner.min(1) - 1, inner.max(1) + 1])
        pd.DataFrame(rooms, DAYS, list("abcd")).to_csv(tmp_path / f"house {seed}.csv")
    assert tvgl.read(tmp_path).shape[1] == 8


@pytest.mark.parametrize(
    "layout",
    [
        "Date,Symbol,Open,Close\n|{day},{ticker},1,{close}\n",
        "Symbol: {ticker}\nDate,Open,Close\n|{day},1,{close}\n",
        "Price,Close,Open\nTicker,{ticker},{ticker}\nDate,,\n|{day},{close},1\n",
        "Date,{ticker}\n|{day},{close}\n",
    ],
)
def test_files_whose_names_say_nothing_take_the_ticker_inside(tmp_path, layout):
    head, row = layout.split("|")
    for n, (name, ticker) in enumerate({"download": "KO", "download (1)": "PEP"}.items()):
        rows = [row.format(day=day.date(), ticker=ticker, close=n + day.day) for day in DAYS[:5]]
        (tmp_path / f"{name}.csv").write_text(head.format(ticker=ticker) + "".join(rows))
    assert tvgl.read(tmp_path).iloc[0].to_dict() == {"KO": 6, "PEP": 7}


@pytest.mark.parametrize(
    "preamble", [" Hill\n 12.34 56.78 321 m version 3\n", "30 4\n", "Hill top\n52.1 13.4\n"]
)
@pytest.mark.parametrize("separator", [" ", ","])
def test_a_preamble_is_neither_names_nor_a_row(read, preamble, separator):
    rows = "".join(f"{n / 2} {n * n % 7}.5 {n % 3} {n % 5} {n % 4} {n % 6} 1\n" for n in range(30))
    table = read((preamble + rows).replace("\n ", "\n").lstrip().replace(" ", separator))
    assert list(table) == list("123456") and list(table.index) == list(np.arange(30) / 2)


@pytest.mark.parametrize("marker", ["$RT_OFF$,29,0", "STOP,29.5,1"])
def test_a_loggers_marker_is_no_signal(read, marker):
    rows = "".join(f"{name},{t},{t * t % 7}\n" for t in range(30) for name in "ab")
    table = read(f"name,time,value\n{rows}{marker}\n")
    assert table.shape == (30, 2) and "markers" in notes(table)


def test_values_keep_their_number_and_lose_their_flag(read):
    table = read("time;a;b\n0;1.5 p;: c\n1;2.5e;12 be\n2;3.5 (r);7*\n3;4.5 p;1E\n")
    np.testing.assert_array_equal(table.T, [[1.5, 2.5, 3.5, 4.5], [np.nan, 12, 7, np.nan]])
    assert "Values flagged (r), *, be, e, p were kept" in notes(table)


@pytest.mark.parametrize(("mark", "given"), [("~", "~"), (":", ":"), ("\t", "tab"), (" ", "space")])
def test_the_separator_can_be_set(read, mark, given):
    assert read(TABLE.replace(",", mark), separator=given).equals(read(TABLE))
    with pytest.raises(tvgl.InputError, match="Unknown separator"):
        read(TABLE, separator="ab")


@pytest.mark.parametrize("form", ["{};;;", '"{}"', '"{}";;\r'])
@pytest.mark.parametrize("header", ["time,a,b", '""time"",""a"",""b""'])
def test_rows_that_a_spreadsheet_held_in_one_cell_are_unpacked(read, form, header):
    lines = TABLE.splitlines()
    first = form.format(header) if '"' in form or '"' not in header else f'"{header}";;;'
    assert read("\n".join([first, *map(form.format, lines[1:])])).equals(read(TABLE))


def test_only_the_chosen_of_very_many_columns_are_parsed(read, monkeypatch):
    widths, add = [], Body.add
    monkeypatch.setattr(
        Body, "add", lambda s, chunk: widths.append(chunk.shape[1]) or add(s, chunk)
    )
    frame = pd.DataFrame(np.arange(4 * 3_000.0).reshape(4, -1), DAYS[:4]).add_prefix("s")
    table = read(frame.to_csv() + "Source: none\n", signals=["s2999", "s1", "s700"])
    assert table.to_dict() == frame[["s2999", "s1", "s700"]].to_dict()
    assert max(widths) < 20 and "Kept 3 of 3,000 signals" in notes(table)
    for other in (
        tvgl.read(frame, signals=list(table)),
        read(frame.to_parquet(), signals=list(table)),
    ):
        assert other.to_dict() == table.to_dict() and "Kept 3 of 3,000 signals" in notes(other)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"0".ljust(168) + b"01.02.2010.00.00768", "EDF or BDF; convert it with MNE"),
        (b'{"status":"success","data":{"resultType":"matrix","result":[]}}', "Prometheus.*jq"),
        (b'[{"metric": {"job": "a"}, "values": [[1700000000, "1"]]}]', "Prometheus.*jq"),
    ],
)
def test_formats_that_cannot_be_read_are_named_with_the_way_to_convert(read, content, words):
    with pytest.raises(tvgl.InputError, match=words):
        read(content)


def test_simulinks_labels_name_its_signals(read, in_process):
    signals = np.zeros(2, [("values", "O"), ("label", "O")])
    signals[0], signals[1] = (np.array([3.0, 1, 2]), "rpm"), (np.eye(3)[:, :2], "tilt")
    table = read(written(savemat, {"Scope": {"time": [0, 0.5, 1], "signals": signals}}))
    assert table.loc[0.5].to_dict() == {"rpm": 1, "tilt(1)": 0, "tilt(2)": 1}


def matlab_object(name):
    """As MATLAB saves one: its name, its kind, its class and a reference to data elsewhere."""

    def element(kind, body):
        return np.array([kind, len(body)], "<u4").tobytes() + body + bytes(-len(body) % 8)

    texts = b"".join(element(1, text) for text in (name, b"MCOS", b"timeseries"))
    reference = written(savemat, {"r": np.ones(2, "u4")})[128:]
    return element(14, element(6, np.array([17, 0], "<u4").tobytes()) + texts + reference)


def test_matlab_objects_are_named_with_the_way_to_export_them(read, in_process):
    plain = written(savemat, {"t": [0, 1, 2], "a": [4, 2, 3]})
    objects = matlab_object(b"lift") + matlab_object(b"tilt")
    assert "open: lift, tilt. Export them with writetable" in notes(read(plain + objects))
    with pytest.raises(tvgl.InputError, match=r"holds objects.*lift, tilt.*writetable"):
        read(plain[:128] + objects)
