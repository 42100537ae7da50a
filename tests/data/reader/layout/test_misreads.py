"""Kinds of file that a guesser can misread without a word."""

import numpy as np
import pandas as pd
import pytest

import tvgl
from tvgl.data.reader.layout.joining import join_on_time
from tvgl.data.reader.overrides import Reading

ROWS = "0.5,800,20\n1.0,900,25\n1.5,870,21\n"


@pytest.mark.parametrize(
    "header",
    [
        ",A,,B",
        "A,,B,",
        "Date,A,Date,B",
        "A Date,A,Date B,B",
        "A,,B,\nDate,PX_LAST,Date,PX_LAST",
        "Security,A,Security,B\nPeriod,D,Period,D\n,,,\nDate,PX_LAST,Date,PX_LAST",
        ",2024-05-01,,\n,A,,B",
    ],
)
def test_each_series_keeps_its_own_dates_however_short_it_is(read, header):
    short = ["2024-01-20,1.5", "2024-01-22,2.5", *[","] * 10]
    rows = [f"{pair},2024-01-{10 + n},{n}" for n, pair in enumerate(short)]
    table = read("\n".join([header, *rows, ""]))
    assert list(table) == ["A", "B"] and len(table) == 13
    assert table.loc["2024-01-20"].tolist() == [1.5, 10]


def test_each_series_may_have_its_own_seconds_but_a_second_date_is_no_series(read):
    table = read("time,a,time,b\n0,1,0.5,4\n1,2,1,5\n2,3,,\n")
    assert table["b"].dropna().to_dict() == {0.5: 4, 1: 5}
    assert read("a,time,b,time\n1,0,4,0.5\n2,1,5,1\n3,2,,\n").equals(table)
    days = read(",a,,b\n45302,1,45303,4\n45301,2,45302,5\n")
    assert days.loc["2024-01-11"].tolist() == [1, 5]
    trades = "Opened,price,Closed,size\n2024-01-01,1,2024-02-01,4\n2024-01-02,2,2024-02-05,5\n"
    assert read(trades).notna().all(axis=None)


@pytest.mark.parametrize(
    ("start", "step", "style"),
    [
        (32_390, 0.5, "%H%M%S.%f"),
        (86_390, 1, "%H%M%S"),
        (34_200, 60, "%H%M%S"),
        (34_200, 300, "%H%M"),
    ],
)
def test_a_clock_written_as_a_number_is_no_count_of_seconds(read, start, step, style):
    seconds = start + step * np.arange(50)
    clock = pd.to_datetime(seconds, unit="s").strftime(style)
    table = read("time,a,b\n" + "".join(f"{t},{n % 3},{n % 7}\n" for n, t in enumerate(clock)))
    assert list(table.index) == list(seconds)


@pytest.mark.parametrize(
    "seconds", [range(0, 5000, 100), [*range(50), *range(100, 150)], range(150)]
)
def test_seconds_that_could_be_a_clock_stay_seconds(read, seconds):
    table = read("time,a,b\n" + "".join(f"{t},{t % 3},{t % 7}\n" for t in seconds))
    assert list(table.index) == list(seconds)


@pytest.mark.parametrize(("column", "start"), [("ticker", 90), ("ticker", 200), ("firm", 80)])
def test_a_long_table_may_be_nearly_all_one_name(read, column, start):
    days = pd.date_range("2020-01-01", periods=300).strftime("%Y%m%d")
    rows = [f"BIG,{day},1,{n}\n" for n, day in enumerate(days[:200])]
    rows += [f"NEW,{day},1,-{n}\n" for n, day in enumerate(days[start : start + 12])]
    table = read(f"{column},date,open,close\n" + "".join(rows))
    assert table.count().to_dict() == {"BIG": 200, "NEW": 12}


def test_returns_are_taken_over_prices_that_splits_distort(read):
    rows = [f"2020010{n // 2 + 1},{n % 2 + 7},11,{-n - 9},{n / 8}\n" for n in range(8)]
    text = "date,PERMNO,SHRCD,PRC,RET\n" + "".join(rows).replace("0.25", "-66").replace("0.5", "C")
    table = read(text)
    assert table["7"].dropna().tolist() == [0, 0.75]
    assert read(text, value="PRC")["7"].tolist() == [9, 11, 13, 15]
    assert read(text.replace("PRC,RET", "x,y"))["8"].iloc[0] == -10


@pytest.mark.parametrize(
    "above",
    [
        "Gain,Limit,Map\n1,20,3\nFuel,Duty,Mode\n4,5,6\ntime,Engine Speed,Oil Temp\n",
        "".join(f"Setting{'s' * n},{n},2\n" for n in range(30)) + "time,Engine Speed,Oil Temp\n",
        "Rate,2,2\nOffset,0,1\n\ntime,Engine Speed,Oil Temp\ns,rpm,°C\n\n",
        "Log Date,1/2/2024,0,s\nLog Time,09:00,0,s\nRate,2,9,s\n\nTime,Engine Speed,Oil Temp\n"
        "sec.ms,rpm,°C\n\n\n",
        ",Engine,Oil\nTime,Speed,Temp\n(s),(rpm),(°C)\n",
        "Time,Engine,Oil\nStamp,Speed,Temp\n[s],[rpm],[°C]\n",
        "# Column 1: time\n# Column 2: Engine Speed\n# Column 3: Oil Temp\n",
        "Name = time\nUnit = s\nName = Engine Speed\nUnit = rpm\nName = Oil Temp\nUnit = °C\n",
    ],
)
def test_names_and_units_are_found_among_settings(read, above):
    table = read(above + ROWS)
    assert table.loc[1].to_dict() == {"Engine Speed": 900, "Oil Temp": 25} and len(table) == 3
    if "rpm" in above:
        assert table.attrs["units"] == {"Engine Speed": "rpm", "Oil Temp": "°C"}


def test_a_long_tables_units_are_kept(read):
    text = "time,name,value,unit\n" + "".join(f"{t},a,{t},V\n{t},b,1,A\n" for t in range(3))
    assert read(text).attrs["units"] == {"a": "V", "b": "A"}


NOISE = np.random.default_rng(0).random(40)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("1,2\n3,4\n5,6\n" + "Some words, and more\n" * 30, "Most of the file went unused"),
        ("time,a,b\n" + "".join(f"{t},1,{t}\n" for t in NOISE), "jumps back and forth"),
        ("date,a,b\n" + "".join(f"2024-01-01,1,{t}\n" for t in NOISE), "the same in every row"),
        ("gain=1,low=2,high=3\n" + ROWS, "holds no names"),
        ("Time,ID,LEN,D1,D2\n1,100,2,10,20\n2,100,2,11,21\n", "raw CAN frames"),
        ("$GPGGA,1200,48.1,N,11.2,E*47\n" * 5, "NMEA"),
        (b"Logger 1,2\n" * 400 + bytes(range(256)) * 40, "not a table"),
    ],
    ids=range(7),
)
def test_a_guess_that_makes_no_sense_is_refused(read, content, words):
    with pytest.raises(tvgl.InputError, match=words):
        read(content)


def test_the_check_of_sense_can_be_overruled(read):
    assert read("time,a,b\n" + "".join(f"{t},1,{t}\n" for t in NOISE), time="time").shape == (40, 2)


@pytest.mark.parametrize("form", ["wide", "long", "across", "parquet"])
def test_the_limit_on_signals_applies_to_those_kept(read, form):
    days = pd.date_range("2024-01-01", periods=3, name="date")
    wide = pd.DataFrame(np.arange(6003.0).reshape(3, -1), days).add_prefix("s")
    content = {
        "wide": wide.to_csv,
        "long": wide.rename_axis(columns="name").stack().rename("value").to_csv,
        "across": wide.T.to_csv,
        "parquet": wide.to_parquet,
    }[form]()
    assert read(content, signals=["s2000", "s5"]).iloc[0].to_dict() == {"s2000": 2000, "s5": 5}


def test_signals_on_very_many_clocks_are_averaged_onto_one(monkeypatch):
    monkeypatch.setattr("tvgl.data.reader.layout.joining.MOST_SPARSE_CELLS", 100)
    parts = [pd.DataFrame({n: np.arange(50.0)}, np.arange(50) + n / 100) for n in range(10)]
    table = join_on_time(parts, reading := Reading())
    assert table.shape == (50, 10) and (table[9] == table.index).all()
    assert "steps of 1 s" in reading.notes[0]


def test_names_that_look_like_parts_of_a_date_do_not_hide_the_separator(read):
    rows = [f"2024-01-01 0{n // 2}:00:00,T{n % 2},0.{n}37\n" for n in range(8)]
    assert list(read("date,sensor,value\n" + "".join(rows))) == ["T0", "T1"]


@pytest.mark.parametrize("time", ["Time,{}\n,{}", ",{}\nTime,{}"])
def test_a_row_of_units_is_not_taken_for_names_that_repeat_within_each_row(read, time):
    header = time.format("Engine,Engine,Vehicle", "Speed,Load,Speed") + "\ns,rpm,%,km/h\n"
    table = read(header + "0.5,800,20,3\n1.0,900,25,4\n1.5,870,21,6\n")
    assert table.attrs["units"] == {
        "Engine Speed": "rpm",
        "Engine Load": "%",
        "Vehicle Speed": "km/h",
    }
    assert list(table.index) == [0.5, 1, 1.5]


@pytest.mark.parametrize("separator", [" ", "\t", ","])
def test_a_list_of_columns_names_them_under_any_separator(read, separator):
    above = "# Column 1: time (s)\n# Column 2: pressure (bar)\n# Column 3: flow (l/min)\n"
    assert list(read(above + ROWS.replace(",", separator))) == ["pressure (bar)", "flow (l/min)"]


def test_days_written_as_numbers_are_the_time_under_any_name(read):
    rows = [f"{tic},202401{10 + n},{n}.5\n" for tic in ("AA", "BB") for n in range(20)]
    table = read("tic,datadate,prccd\n" + "".join(rows))
    assert list(table) == ["AA", "BB"] and table.loc["2024-01-12"].tolist() == [2.5, 2.5]
