import pandas as pd
import pytest

import tvgl

DAYS = pd.date_range("2023-12-28", periods=20)
MOMENTS = pd.date_range("2023-12-31 09:05:07", periods=20, freq="97min")


def table_with(times, header="When", separator=";"):
    rows = [f"{time}{separator}{n * n % 7}.5{separator}{n % 3}\n" for n, time in enumerate(times)]
    return f"{header}{separator}a{separator}b\n" + "".join(rows)


def notes(table):
    return " ".join(table.attrs["notes"])


@pytest.mark.parametrize(
    "style",
    [
        *("%Y-%m-%d", "%Y/%m/%d", "%Y.%m.%d", "%Y%m%d", "%d/%m/%Y", "%m/%d/%Y", "%d.%m.%Y"),
        *("%d-%m-%Y", "%m/%d/%y", "%d.%m.%y", "%y/%m/%d", "%d %b %Y", "%d-%b-%y", "%d%b%Y"),
        *("%b %d, %Y", "%A, %B %d, %Y", "%a %d/%m/%Y", "%Y-%b-%d", "%Y年%m月%d日", "%d%m%Y"),
    ],
)
def test_dates_are_read_in_any_style(read, style):
    assert list(read(table_with([day.strftime(style) for day in DAYS], "Date")).index) == list(DAYS)


@pytest.mark.parametrize(
    "style",
    [
        *("%Y-%m-%d %H:%M:%S", "%Y-%m-%dT%H:%M:%SZ", "%Y-%m-%d %H:%M:%S.%f", "%Y%m%dT%H%M%S"),
        *("%d/%m/%Y %H:%M:%S", "%m/%d/%Y %I:%M:%S %p", "%d.%m.%Y %H.%M.%S", "%Y%m%d %H%M%S"),
        *("%Y-%m-%d_%H-%M-%S", "%a %b %d %H:%M:%S GMT+01:00 %Y", "%a, %d %b %Y %H:%M:%S +0100"),
        *("%d-%b-%Y %H:%M:%S,000", "%Y-%m-%d %H:%M:%S UTC", "%H:%M:%S %d/%m/%Y", "%Y%m%d%H%M%S"),
    ],
)
def test_time_stamps_are_read_in_any_style(read, style):
    assert list(read(table_with(MOMENTS.strftime(style), "Timestamp")).index) == list(MOMENTS)


@pytest.mark.parametrize(
    ("cells", "dates"),
    [
        ("2023-11|2023-12|2024-01", "2023-11 2023-12 2024-01"),
        ("202311|202312|202401", "2023-11 2023-12 2024-01"),
        ("2023.11|2023.12|2024.01", "2023-11 2023-12 2024-01"),
        ("Nov-23|Dec-23|Jan-24", "2023-11 2023-12 2024-01"),
        ("11/2023|12/2023|1/2024", "2023-11 2023-12 2024-01"),
        ("2023M11|2023M12|2024M01", "2023-11 2023-12 2024-01"),
        ("2023Q4|2024-Q1|Q2 2024", "2023-10 2024-01 2024-04"),
        ("2020-W52|2020-W53|2021-W01", "2020-12-21 2020-12-28 2021-01-04"),
        ("1999|2000|2001", "1999 2000 2001"),
        ("31/12/59|01/01/60|13/01/60", "1959-12-31 1960-01-01 1960-01-13"),
        ("3. März 2024|1 août 2024|5 de diciembre de 2024", "2024-03-03 2024-08-01 2024-12-05"),
        ("March 1st, 2024|2024-03-02|13/03/2024", "2024-03-01 2024-03-02 2024-03-13"),
        ("45292|45293|45294", "2024-01-01 2024-01-02 2024-01-03"),
        (
            "2024-01-01 12:00 AM|2024-01-01 12:00 PM|2024-01-01 24:00",
            "2024 2024-01-01T12 2024-01-02",
        ),
    ],
)
def test_months_quarters_and_mixed_spellings(read, cells, dates):
    index = read(table_with(cells.split("|"), "Date")).index
    assert list(index) == [pd.Timestamp(date) for date in dates.split()]


@pytest.mark.parametrize(
    ("header", "style"),
    [
        ("Date;Time", "%d/%m/%Y;%H:%M:00"),
        ("Date;Time", "%d/%m/%Y;%H.%M.00"),
        ("Time;Date", "%I:%M %p;%m/%d/%Y"),
        ("<DATE>;<TIME>", "%Y%m%d;%H%M00"),
        ("Date;Time", "%Y-%m-%d;%H%M"),
        ("Date;Time", "%Y%m%d;%H:%M"),
        ("Datum;Uhrzeit", "%d.%m.%Y 00:00;%H:%M"),
        ("Year;Month;Day;Hour;Minute", "%Y;%m;%d;%H;%M"),
        ("#YY;MM;DD;hh;mm", "%Y;%m;%d;%H;%M"),
    ],
)
def test_time_spread_over_columns_is_joined(read, header, style):
    table = read(table_with(MOMENTS.strftime(style), header))
    assert list(table.index) == list(MOMENTS.floor("min"))
    assert list(table) == ["a", "b"]


@pytest.mark.parametrize("header", ["Date Time", "Timestamp"])
def test_a_space_between_date_and_clock_is_no_separator(read, header):
    table = read(table_with(MOMENTS, header, separator=" "))
    assert list(table.index) == list(MOMENTS)
    assert list(table) == ["a", "b"]


@pytest.mark.parametrize("header", ["timestamp", "open_time", ""])
@pytest.mark.parametrize("unit", ["s", "ms", "us", "ns"])
def test_epoch_numbers_are_dates(read, unit, header):
    assert list(read(table_with(MOMENTS.as_unit(unit).asi8, header)).index) == list(MOMENTS)


@pytest.mark.parametrize(
    ("header", "cells", "seconds"),
    [
        ("Time (s)", "0.5 1.0 1.5", [0.5, 1, 1.5]),
        ("time_ms", "500 1000 1500", [0.5, 1, 1.5]),
        ("Elapsed [min]", "1 2 3", [60, 120, 180]),
        ("t", "0 1 2", [0, 1, 2]),
        ("SECONDS", "45292 45293 45294", [45292, 45293, 45294]),
        ("Clock", "23:59:59.5 00:00:00.0 00:00:00.5", [86399.5, 86400, 86400.5]),
        ("Lap", "0:59.5 1:00.0 1:00.5", [59.5, 60, 60.5]),
    ],
)
def test_elapsed_time_is_in_seconds(read, header, cells, seconds):
    index = read(table_with(cells.split(), header)).index
    assert index.dtype == float
    assert list(index) == seconds


@pytest.mark.parametrize("header", ["T", "Lap time", "Distance"])
def test_a_signal_is_not_taken_for_time(read, header):
    cells = [n * n for n in range(20)] if header == "Distance" else [n * 7 % 11 for n in range(20)]
    assert list(read(table_with(cells, header))) == [header, "a", "b"]


def test_spreadsheet_days_with_a_clock_are_not_taken_for_seconds(read):
    days = ((MOMENTS - pd.Timestamp("1899-12-30")) / pd.Timedelta(days=1)).to_numpy().round(6)
    assert list(read(table_with(days, "Timestamp")).index) == list(MOMENTS)


def test_a_change_to_summer_time_keeps_the_true_spacing(read):
    times = pd.date_range("2024-03-31", periods=6, freq="h", tz="Europe/Berlin")
    table = read(table_with(times))
    assert list(table.index) == list(times.tz_convert(None))
    assert "converted to UTC" in notes(table)


def test_local_midnights_stay_on_their_own_days(read):
    days = pd.date_range("2024-03-29", periods=5, tz="Europe/Berlin")
    assert list(read(table_with(days)).index) == list(days.tz_localize(None))


def test_dates_that_fit_both_orders_say_so_and_offer_the_choice(read):
    text = table_with(["01/02/2024", "01/03/2024", "01/04/2024"])
    table = read(text)
    assert "ambiguous" in notes(table)
    assert 'date_order="dmy"' in notes(table)
    assert list(table.index.month) == [1, 1, 1]
    chosen = read(text, date_order="dmy")
    assert list(chosen.index.month) == [2, 3, 4]
    assert "ambiguous" not in notes(chosen)


@pytest.mark.parametrize("style", ["%d/%m/%Y", "%m/%d/%Y"])
def test_ambiguous_monthly_dates_are_read_the_way_that_runs_evenly(read, style):
    months = pd.date_range("2020-01-01", periods=30, freq="MS")
    table = read(table_with(months.strftime(style)))
    assert list(table.index) == list(months)
    assert "ambiguous" in notes(table)


@pytest.mark.parametrize("style", ["%d/%m/%Y", "%m/%d/%Y"])
def test_ambiguous_dates_are_read_the_way_that_keeps_them_in_order(read, style):
    days = pd.DatetimeIndex([f"2021-{month}-{day}" for month in (1, 2, 3) for day in range(1, 13)])
    table = read(table_with(days.strftime(style)))
    assert list(table.index) == list(days)
    assert "out of order" not in notes(table)


def test_one_telling_date_far_down_settles_the_order(read):
    times = pd.date_range("2024-02-01", "2024-02-13", freq="5min")
    table = read(table_with(times.strftime("%d/%m/%Y %H:%M")))
    assert list(table.index) == list(times)
    assert "ambiguous" not in notes(table)


def test_dates_in_both_orders_are_refused(read):
    with pytest.raises(tvgl.InputError, match="mix day first and month first"):
        read(table_with(["13/01/2024", "14/01/2024", "01/15/2024", "01/16/2024"]))


def test_an_impossible_date_costs_its_row_with_a_note(read):
    table = read(table_with(["2023-02-27", "2023-02-28", "2023-02-29", "2023-03-01"]))
    assert len(table) == 3
    assert "1 row with no readable time, such as '2023-02-29'" in notes(table)


def test_the_time_column_can_be_chosen_or_declined(read):
    text = (
        "start,stop,a\n2024-01-01,2024-02-01,1\n2024-01-02,2024-02-02,3\n2024-01-03,2024-02-03,2\n"
    )
    assert read(text).index[0].month == 1
    assert read(text, time="stop").index[0].month == 2
    assert list(read(text, time=False).index) == [0, 1, 2]
