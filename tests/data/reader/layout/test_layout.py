"""One small table, saved in many ways, must always read as itself."""

import bz2
import gzip
import io
import zipfile

import numpy as np
import pandas as pd
import pytest

import tvgl

DATES = ["2024-01-11", "2024-01-12", "2024-01-15", "2024-01-16", "2024-01-17"]
VALUES = [
    [1.5, 20.0, -3.25],
    [2.5, 10.0, 4.5],
    [0.5, 40.0, 1.75],
    [4.5, 30.0, 2.5],
    [3.5, 60.0, 0.5],
]
HEADER = "Date,Alpha,Beta,Gamma\n"
ROWS = [f"{date},{a},{b},{c}\n" for date, (a, b, c) in zip(DATES, VALUES, strict=True)]
BODY = "".join(ROWS)
PLAIN = HEADER + BODY
OTHER = BODY.replace(".5", ".9")


def notes(table):
    return " ".join(table.attrs["notes"])


def assert_is_the_table(table, names=("Alpha", "Beta", "Gamma")):
    assert list(table) == list(names)
    assert list(table.index) == list(pd.to_datetime(DATES))
    assert table.to_numpy().tolist() == VALUES


def zipped(content):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        archive.writestr("folder/prices.csv", content)
    return buffer.getvalue()


FORMS = {
    "tabs": PLAIN.replace(",", "\t"),
    "semicolons and decimal commas": PLAIN.replace(",", ";").replace(".", ","),
    "tabs and decimal commas": PLAIN.replace(",", "\t").replace(".", ","),
    "spaces and decimal commas": PLAIN.replace(",", " ").replace(".", ","),
    "pipes": PLAIN.replace(",", "|"),
    "aligned spaces": "  " + PLAIN.replace(",", "    ").replace("\n", "\n  "),
    "space after comma": PLAIN.replace(",", ", "),
    "all quoted": '"' + PLAIN.strip().replace(",", '","').replace("\n", '"\n"') + '"',
    "quoted decimal commas": '"'
    + PLAIN.strip().replace(",", '","').replace(".", ",").replace("\n", '"\n"')
    + '"',
    "separator line": "sep=;\n" + PLAIN.replace(",", ";"),
    "old mac line ends": PLAIN.replace("\n", "\r"),
    "doubled carriage returns": PLAIN.replace("\n", "\r\r\n"),
    "trailing separators": PLAIN.replace("\n", ",,\n") + ",,,,,\n",
    "trailing separator on rows only": HEADER + BODY.replace("\n", ",\n"),
    "empty first column": "," + PLAIN.replace("\n", "\n,"),
    "newest first": HEADER + "".join(reversed(ROWS)),
    "shuffled": HEADER + "".join(ROWS[n] for n in (2, 0, 4, 1, 3)),
    "title": "Prices for 2024, all markets\n\n" + PLAIN,
    "title with an open quote": '"Prices for 2024\n' + PLAIN,
    "comments": "# logger 7\n# started 2024-01-11 10:00\n" + PLAIN,
    "header as a comment": "# " + PLAIN,
    "header as a comment with spaces": "# " + PLAIN.replace(",", " "),
    "details": "Station,42\nExported,2024-02-01\nLatitude,52.5\nRate,10\n" + PLAIN,
    "padded details": "Station,42,,\nExported,2024-02-01,,\n,,,\n" + PLAIN,
    "a small table of details": "lat,lon,height\n52.5,13.4,38\n\n" + PLAIN,
    "a long preamble": "Terms apply, see section 3.\n" * 400 + PLAIN,
    "units": HEADER + ",km/h,rpm,°C\n" + BODY,
    "units in brackets": HEADER + "[day],[m],[kg],[widgets]\n" + BODY,
    "units and statistics": "TOA5,Site,CR1000,12,v3,prog\n"
    + HEADER
    + "TS,V,V,mm\n,Avg,Avg,Tot\n"
    + BODY,
    "channel numbers": HEADER + HEADER + ",1,2,3\n\n" + BODY,
    "groups above": ",Left,,Right\n" + PLAIN,
    "unnamed time": ",Alpha,Beta,Gamma\n" + BODY,
    "row names as R writes them": "Alpha,Beta,Gamma\n" + BODY,
    "saved row index": "," + HEADER + "".join(f"{n},{row}" for n, row in enumerate(ROWS)),
    "text column": "Day,"
    + HEADER
    + "".join(f"{d},{r}" for d, r in zip("ababa", ROWS, strict=True)),
    "footer": PLAIN + "\nSource: a bank, 2024.\n(c) all rights, reserved, here, and, there, too\n",
    "totals": PLAIN + "Total,12.5,160,6\n",
    "second table": PLAIN + "\nEqual weighted\n" + HEADER + OTHER,
    "second table without a title": PLAIN + "\n" + HEADER + OTHER,
    "second table with other names": PLAIN + "\nDate,High,Low,Mid\n" + OTHER,
    "narrow second table": PLAIN + "\nSignal,Mean\nAlpha,2.5\nBeta,32\n",
    "wide second table": PLAIN + "\nDate,A,B,C,D,E,F\n" + OTHER.replace("\n", ",1,2,3\n"),
    "two exports joined": HEADER + "".join(ROWS[:2]) + HEADER + "".join(ROWS[2:]),
    "a message among the rows": HEADER + ROWS[0] + "ERROR: sensor reset\n" + "".join(ROWS[1:]),
    "a remark after a row": PLAIN.replace("4.5\n", "4.5,checked\n"),
    "a repeated row": PLAIN + ROWS[-1],
    "a torn last row": PLAIN + "2024-01-18,1.5,2",
    "gzip": gzip.compress(PLAIN.encode()),
    "bzip2": bz2.compress(PLAIN.encode()),
    "zip": zipped(PLAIN),
}


@pytest.mark.parametrize("form", FORMS)
def test_the_table_is_found_however_it_was_saved(read, form):
    assert_is_the_table(read(FORMS[form]))


@pytest.mark.parametrize(
    ("form", "words"),
    [
        ("details", "Skipped 4 rows"),
        ("second table", "Only the first table"),
        ("totals", "Total"),
        ("newest first", "newest first"),
        ("text column", "not numbers: Day"),
        ("a repeated row", "Merged 1 row with a duplicate"),
        ("a torn last row", "cut short"),
    ],
)
def test_whatever_is_left_out_has_a_note(read, form, words):
    assert words in notes(read(FORMS[form]))


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("utf-8-sig", "Größe Température 速度"),
        ("utf-16", "Größe Température 速度"),
        ("utf-16-le", "Größe Température 速度"),
        ("utf-32", "Größe Température 速度"),
        ("cp1252", "Größe Température T°C"),
        ("cp1252", "Pressão Média Preço€"),
        ("cp1250", "Prędkość Ciśnienie Wilgotność"),
        ("cp1251", "Скорость Обороты Давление"),
        ("cp1253", "Ταχύτητα Πίεση Θερμοκρασία"),
        ("gbk", "温度 速度 压力"),
        ("gbk", "上证指数 Société 收盘价"),
        ("cp932", "温度 スピード 圧力"),
        ("cp949", "온도 속도 압력"),
        ("big5", "溫度 速度 壓力"),
    ],
)
def test_names_survive_the_usual_encodings(read, encoding, names):
    text = f"Date,{names.replace(' ', ',')}\n{BODY}"
    assert_is_the_table(read(text.encode(encoding)), names.split())


def test_an_encoding_can_be_named(read):
    content = f"Date,Один,Два,Три\n{BODY}".encode("koi8-r")
    assert_is_the_table(read(content, encoding="koi8-r"), ["Один", "Два", "Три"])
    with pytest.raises(tvgl.InputError, match="cannot be decoded as 'utf-8'"):
        read(content, encoding="utf-8")


@pytest.mark.parametrize(
    ("header", "names"),
    [
        ("Date,7203,6758,9984\n", ["7203", "6758", "9984"]),
        (",7203,6758,9984\n", ["7203", "6758", "9984"]),
        ("Date,a,a,\n", ["a", "a (2)", "3"]),
        ('Date,"Speed\n(km/h)",NA,true\n', ["Speed (km/h)", "NA", "true"]),
        (",Front,,Rear\nDate,x,y,x\n", ["Front x", "Front y", "Rear x"]),
        ("", ["1", "2", "3"]),
    ],
)
def test_odd_headers_name_the_columns(read, header, names):
    assert_is_the_table(read(header + BODY), names)


@pytest.mark.parametrize("header", ["", "0,1,2\n", "a,b,c\n"])
def test_with_no_time_column_every_column_and_row_is_kept(read, header):
    table = read(header + "".join(row.partition(",")[2] for row in ROWS))
    assert table.to_numpy().tolist() == VALUES
    assert list(table.index) == [0, 1, 2, 3, 4]


def test_totals_and_a_second_table_are_left_out_without_a_time_column(read):
    rows = "".join(row.partition(",")[2] for row in ROWS)
    assert read(f"a,b,c\n{rows}Total,160,6\n\nx,y,z\n{rows}").to_numpy().tolist() == VALUES


def test_a_first_row_that_happens_to_count_is_still_a_row(read):
    assert len(read("time,a,b,c\n0,1,2,3\n1,2.5,1.5,4\n2,1.5,3.5,2\n")) == 3
    rows = [f"{n // 2},{'xy'[n % 2]},{1 + n * n / 4:g}\n" for n in range(12)]
    assert read("".join(rows)).count().to_dict() == {"x": 6, "y": 6}


def test_a_dirty_first_row_is_still_a_row(read):
    table = read("a,b,c\nabout 1,2.5,3.5\n4.5,1.5,6.5\n2.5,8.5,9.5\n1.5,2.5,0.5\n")
    assert list(table) == ["a", "b", "c"]
    assert table["b"].tolist() == [2.5, 1.5, 8.5, 2.5]


def test_a_row_whose_cells_have_moved_is_left_out_not_misread(read):
    rows = [f"{n / 10},{n % 7}.5,{n % 5}.5\n" for n in range(40)]
    rows[20] = "2.0,1,234.5,6.5\n"
    table = read("time,a,b\n" + "".join(rows))
    assert len(table) == 39
    assert table["b"].max() == 4.5
    assert "1 row with more cells" in notes(table)


def test_a_column_that_starts_late_in_a_long_file_is_read(read):
    rows = [f"{n};{n % 7};{'' if n < 3000 else f'1.{n % 900 + 100},5 €'}\n" for n in range(4000)]
    table = read("time;a;late\n" + "".join(rows))
    assert table["late"].count() == 1000
    assert table["late"].iloc[-1] == 1499.5


def test_rows_are_judged_alike_in_every_chunk(read, monkeypatch):
    monkeypatch.setattr("tvgl.data.reader.formats.delimited.CHUNK_CELLS", 1)
    rows = "".join(f"{n},{n % 7}.5,{n % 5}\n" for n in range(2500))
    table = read(f"time,a,b\n{rows}\nSecond run\ntime,a,b\n{rows}")
    assert table["a"].tolist() == [n % 7 + 0.5 for n in range(2500)]


@pytest.fixture
def yfinance_frame():
    columns = pd.MultiIndex.from_product(
        [["Adj Close", "Close", "Volume"], ["Alpha", "Beta", "Gamma"]], names=["Price", "Ticker"]
    )
    values = np.hstack([VALUES, np.add(VALUES, 100), np.full((5, 3), 7)])
    return pd.DataFrame(values, pd.to_datetime(DATES).rename("Date"), columns)


@pytest.mark.parametrize("by_ticker", [False, True])
def test_the_adjusted_close_is_the_signal_under_yfinances_headers(read, yfinance_frame, by_ticker):
    frame = yfinance_frame.swaplevel(axis=1).sort_index(axis=1) if by_ticker else yfinance_frame
    assert_is_the_table(read(frame.to_csv()))
    assert read(frame.to_csv(), value="close").iloc[0, 0] == 101.5


def test_yfinances_headers_without_an_adjusted_close_or_with_one_ticker(read, yfinance_frame):
    assert read(yfinance_frame[["Close", "Volume"]].to_csv()).iloc[0].tolist() == [
        101.5,
        120,
        96.75,
    ]
    assert list(read(yfinance_frame[["Close"]].to_csv())) == ["Alpha", "Beta", "Gamma"]
    one = yfinance_frame.loc[:, (slice(None), "Beta")]
    assert list(read(one.to_csv())) == ["Adj Close", "Close", "Volume"]


def test_yfinances_frames_read_from_workbooks_and_parquet(yfinance_frame, tmp_path):
    yfinance_frame.to_excel(tmp_path / "prices.xlsx")
    yfinance_frame.to_parquet(tmp_path / "prices.parquet")
    assert_is_the_table(tvgl.read(tmp_path / "prices.xlsx"))
    assert_is_the_table(tvgl.read(tmp_path / "prices.parquet"))


def test_dates_across_the_columns_are_turned(read):
    rows = [
        f"{name},{','.join(map(str, column))}"
        for name, column in zip("abc", np.transpose(VALUES), strict=True)
    ]
    assert_is_the_table(read("\n".join([f"Name,{','.join(DATES)}", *rows])), "abc")


def test_signals_and_a_range_can_be_chosen(read):
    table = read(PLAIN, signals=["Gamma", "Alpha"], start="2024-01-12", end="2024-01-16")
    assert table.to_numpy().tolist() == [[4.5, 2.5], [1.75, 0.5], [2.5, 4.5]]
    assert len(read(PLAIN, end="2024-01")) == 5


@pytest.mark.parametrize(
    ("content", "overrides", "words"),
    [
        ("", {}, "empty"),
        (HEADER, {}, "No rows of numbers"),
        ("Dear reader,\nthis is a letter.\n", {}, "No rows of numbers"),
        (b"\x89PNG\r\n\x1a\n" + bytes(range(200)), {}, "not a table"),
        (gzip.compress(PLAIN.encode())[:-12], {}, "damaged"),
        (PLAIN, {"time": "When"}, "no column 'When'. Choose from: Date, Alpha"),
        (PLAIN, {"signals": ["Delta"]}, "no signal Delta"),
        (PLAIN, {"start": "2030"}, "runs from 2024-01-11 to 2024-01-17"),
        (PLAIN, {"end": "soon"}, "not understood"),
        (PLAIN, {"value": "Alpha"}, "no value field"),
        (PLAIN, {"missing": "x"}, "must be numbers"),
    ],
)
def test_a_refusal_names_the_cause(read, content, overrides, words):
    with pytest.raises(tvgl.InputError, match=words):
        read(content, **overrides)


def test_a_missing_file_and_a_folder_are_input_errors(tmp_path):
    for path in (tmp_path / "absent.csv", tmp_path):
        with pytest.raises(tvgl.InputError, match="Cannot open"):
            tvgl.read(path)
