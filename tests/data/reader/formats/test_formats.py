"""Long tables, workbooks, Parquet, traces, and the real files."""

import json
import sys

import numpy as np
import openpyxl
import pandas as pd
import pytest

import tvgl

WIDE = pd.DataFrame(
    {"AAA": [1.234, 2.5, 3.5, 1.5], "NA": [4.5, np.nan, 6.5, 2.25], "ZZZ": [7.5, 8.5, 9.5, 0.5]},
    pd.date_range("2024-01-29", periods=4, name="date"),
)
LONG = WIDE.reset_index().melt("date", var_name="ticker", value_name="close").dropna()


def assert_is_wide(table, names=tuple(WIDE)):
    assert list(table) == list(names)
    assert list(table.index) == list(WIDE.index)
    np.testing.assert_array_equal(table, WIDE)


@pytest.mark.parametrize(
    "frame",
    [
        LONG,
        LONG.sort_values("date", ascending=False),
        LONG[["close", "ticker", "date"]],
        LONG.set_axis(["when", "what", "how much"], axis=1),
        LONG.assign(volume=range(11), currency="USD")[
            ["volume", "date", "currency", "close", "ticker"]
        ],
        LONG.assign(adj_close=LONG["close"], close=1.0),
        LONG.assign(name=LONG["ticker"] + " Inc."),
        LONG.reset_index(drop=True).reset_index(names=""),
    ],
)
def test_a_long_table_becomes_one_column_a_signal(read, frame):
    assert_is_wide(read(frame.to_csv(index=False)))


def test_signals_may_be_named_by_numbers_or_by_two_columns(read):
    numbered = LONG.assign(ticker=LONG["ticker"].map({"AAA": 11, "NA": 12, "ZZZ": 13}))
    assert_is_wide(read(numbered.to_csv(index=False)), ["11", "12", "13"])
    site = LONG["ticker"].map({"AAA": "n", "NA": "n", "ZZZ": "s"})
    pairs = LONG.assign(ticker=LONG["ticker"].replace("ZZZ", "AAA"), station=site)
    assert list(read(pairs.to_csv(index=False))) == ["AAA n", "AAA s", "NA n"]


def test_the_value_field_and_the_form_can_be_overridden(read):
    text = LONG.assign(volume=LONG["close"] * 2).to_csv(index=False)
    assert read(text, value="volume")["ZZZ"].tolist() == [15, 17, 19, 1]
    assert read(text, name_column=False).shape == (11, 2)


def test_a_long_log_keeps_each_signals_own_times(read):
    rows = [f"{n / 4};{'abc'[n % 3]};{n};V\n" for n in range(12)]
    table = read("SECONDS;PID;VALUE;UNITS\n" + "".join(rows))
    assert table.shape == (12, 3)
    assert table["b"].dropna().to_dict() == {0.25: 1, 1: 4, 1.75: 7, 2.5: 10}


def test_a_rare_spelling_is_no_new_signal(read):
    rows = [f"{n // 2},{'AB'[n % 2]}X,{n}\n" for n in range(20)]
    table = read("time,name,value\n" + "".join(rows).replace("AX", " ax", 1))
    assert table.count().to_dict() == {"AX": 10, "BX": 10}


def test_a_workbook_is_read_from_the_sheet_with_the_data(tmp_path):
    path = tmp_path / "book.xlsx"
    with pd.ExcelWriter(path) as book:
        pd.DataFrame({"About": ["Made in 2024"]}).to_excel(book, sheet_name="Cover")
        WIDE.to_excel(book, sheet_name="Prices", startrow=3, startcol=2)
        (2 * LONG.set_index(["date", "ticker"])).reset_index().to_excel(book, sheet_name="Twice")
        book.book.create_sheet("Empty")
    table = tvgl.read(path)
    assert_is_wide(table)
    assert "Read the sheet Prices, not Cover, Twice, Empty." in table.attrs["notes"]
    assert_is_wide(tvgl.read(path, sheet="Twice") / 2)


def test_true_numbers_in_a_workbook_ignore_the_commas_of_its_texts(tmp_path):
    book = openpyxl.Workbook()
    for row in [["a", "b"], [1.234, "1,5"], [2.345, "2,5"], [3.456, "0,5"]]:
        book.active.append(row)
    book.save(tmp_path / "book.xlsx")
    assert tvgl.read(tmp_path / "book.xlsx").iloc[0].tolist() == [1.234, 1.5]


@pytest.mark.parametrize("frame", [WIDE, WIDE.reset_index(), LONG, LONG.astype(str)])
def test_parquet_is_read_wide_or_long(frame, tmp_path):
    frame.to_parquet(tmp_path / "table.parquet")
    assert_is_wide(tvgl.read(tmp_path / "table.parquet"))


def test_parquet_without_pyarrow_names_the_extra(read, monkeypatch):
    content = WIDE.to_parquet()
    monkeypatch.setitem(sys.modules, "pyarrow", None)
    with pytest.raises(tvgl.InputError, match=r"tvgl\[parquet\]"):
        read(content)


def test_damaged_workbooks_and_parquet_files_are_refused(read):
    for content in (b"\xd0\xcf\x11\xe0" + bytes(600), WIDE.to_parquet()[:-20]):
        with pytest.raises(tvgl.InputError, match="damaged"):
            read(content)


@pytest.mark.parametrize("older", [False, True])
def test_openxc_traces_are_read_in_both_forms(read, older):
    messages = [
        ("speed", 10),
        ("brake", True),
        ("gear", "first"),
        ("speed", "12.5"),
        ("brake", False),
    ]
    lines = ["# a drive", '{"metadata": {"version": "v3.0"}}']
    for n, (name, value) in enumerate(messages * 2):
        message, stamp = {"name": name, "value": value}, 1_400_000_000 + n / 4
        lines.append(
            f"{stamp}: {json.dumps(message)}"
            if older
            else json.dumps(message | {"timestamp": stamp})
        )
    table = read("\n".join([*lines, '{"name": "spe']))
    assert table["speed"].dropna().to_dict() == {0: 10, 0.75: 12.5, 1.25: 10, 2: 12.5}
    assert table["brake"].dropna().tolist() == [1, 0, 1, 0]
    assert "Left out values that are words: gear (2 rows)." in table.attrs["notes"]


@pytest.mark.parametrize("frame", [WIDE.reset_index(), LONG])
@pytest.mark.parametrize("lines", [True, False])
def test_json_records_are_read(read, frame, lines):
    assert_is_wide(read(frame.to_json(orient="records", lines=lines, date_format="iso")))


def test_every_real_file_reads_as_expected(outside_data):
    files = json.loads((outside_data / "files" / "expected.json").read_text(encoding="utf-8"))
    assert len(files) >= 13
    for name, expected in files.items():
        table = tvgl.read(outside_data / "files" / name)
        time = pd.Timestamp if isinstance(table.index, pd.DatetimeIndex) else float
        assert (len(table), list(table)) == (expected["rows"], expected["columns"]), name
        assert list(table.index[[0, -1]]) == [time(expected["first"]), time(expected["last"])], name
        assert table.isna().sum().sum() == expected["missing"], name
        for signal, when, value in expected["spots"]:
            assert table.loc[time(when), signal] == pytest.approx(value, rel=1e-12), name
