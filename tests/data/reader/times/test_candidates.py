"""Times that have several readings, of which the right one is regular."""

import numpy as np
import pandas as pd
import pytest

import tvgl
from tests.data.reader.times.test_times import notes, table_with

MINUTES = pd.date_range("2021-04-11 23:40", periods=50, freq="min")


@pytest.mark.parametrize("style", ["%d/%m/%Y %H:%M", "%m/%d/%Y %H:%M", "%m-%d-%y %H:%M"])
@pytest.mark.parametrize("days", [2, 3])
def test_a_log_of_a_few_days_is_read_the_way_that_leaves_no_hole(read, style, days):
    times = pd.date_range("2019-03-06 18:00", periods=24 * (days - 1), freq="h")
    assert list(read(table_with(times.strftime(style))).index) == list(times)


@pytest.mark.parametrize("style", ["%d/%m/%Y %H:%M", "%m/%d/%Y %H:%M"])
def test_a_file_a_day_is_read_the_way_that_makes_them_follow_on(tmp_path, style):
    times = pd.date_range("2019-03-06", periods=72, freq="h")
    for day in range(3):
        (tmp_path / f"{day}.csv").write_text(table_with(times[24 * day :][:24].strftime(style)))
    assert list(tvgl.read(tmp_path).index) == list(times)


@pytest.mark.parametrize(
    ("start", "step", "per_second"),
    [(83e6, 4_000, 1e6), (1.5e9, 20_000, 1e6), (2.1e12, 1e7, 1e9), (8.6e13, 5e6, 1e9)],
)
def test_ticks_since_boot_are_no_seconds_and_no_dates(read, start, step, per_second):
    ticks = (start + step * np.arange(40) + np.arange(40) % 3 * 7).astype(int)
    table = read(table_with(ticks, "timestamp"))
    np.testing.assert_allclose(table.index, ticks / per_second)
    assert "states no unit" in notes(table)


@pytest.mark.parametrize("step", [1_200, 3_600, 5_580, 86_400, 91 * 86_400])
def test_slow_epoch_seconds_stay_dates(read, step):
    index = read(table_with(1_500_000_000 + step * np.arange(20), "timestamp")).index
    assert index[1] == pd.Timestamp(1_500_000_000 + step, unit="s")


def test_the_time_unit_can_be_set_where_time_is_a_number(read):
    text = table_with([0, 250, 500], "time")
    assert "set the time unit" in notes(read(text))
    table = read(text, time_unit="ms")
    assert list(table.index) == [0, 0.25, 0.5] and "set the time unit" not in notes(table)
    assert list(read(text, time_unit="d").index) == [0, 250 * 86_400, 500 * 86_400]
    frame = pd.DataFrame({"a": [1.0, 3, 2], "b": [2.0, 1, 5]}, [0, 250, 500])
    assert list(tvgl.read(frame, time_unit="ms").index) == [0, 0.25, 0.5]
    for timeless in (table_with(MINUTES), "a,b\n1,2\n5,1\n3,3\n"):
        with pytest.raises(tvgl.InputError, match="needs a time column of plain numbers"):
            read(timeless, time_unit="ms")
    with pytest.raises(tvgl.InputError, match="Unknown time unit"):
        read(text, time_unit="weeks")


@pytest.mark.parametrize(
    ("style", "step"),
    [
        *((" %m/%d  %H:%M:%S", "6h"), ("%d.%m. %H:%M", "6h"), ("%b %d %H:%M:%S", "6h")),
        *(("%m-%d", "D"), ("%d/%m", "D"), ("%d-%b", "D"), ("%m月%d日", "D")),
    ],
)
def test_dates_with_no_year_run_on_through_new_year(read, style, step):
    times = pd.date_range("2001-12-26", periods=40, freq=step)
    table = read(table_with([time.strftime(style) for time in times], "Date"))
    assert list(table.index) == list(times) and "no year" in notes(table)


def test_a_pair_of_numbers_is_a_month_and_a_year_if_the_month_changes_in_every_row(read):
    months = pd.date_range("2023-11-01", periods=5, freq="MS")
    assert list(read(table_with(months.strftime("%m/%y"), "Month")).index) == list(months)


def test_a_leap_day_with_no_year_is_kept(read):
    table = read(table_with(["02/28 10:00", "02/29 10:00", "03/01 10:00"]))
    assert list(table.index) == list(pd.date_range("2000-02-28 10:00", periods=3))


@pytest.mark.parametrize(
    ("cells", "first"),
    [
        ("H31.4.30|R1.5.1|R1.5.2", "2019-04-30"),
        ("平成31年4月30日|令和元年5月1日|令和元年5月2日", "2019-04-30"),
        ("99/12/30|99/12/31|100/01/01", "2010-12-30"),
        ("30/12/2566|31/12/2566|01/01/2567", "2023-12-30"),
    ],
)
def test_years_of_an_era_are_converted(read, cells, first):
    table = read(table_with(cells.split("|"), "Date"))
    assert list(table.index) == list(pd.date_range(first, periods=3)) and "era" in notes(table)


@pytest.mark.parametrize(
    ("header", "style"),
    [
        ("Year;DOY;PST", "%Y;%j;%H%M"),
        ("Year;Day;Hour", "%Y;%j;%H%M"),
        ("Year;DOY;Time", "%Y;%j;%H:%M"),
        ("Year;Month;Day;MST", "%Y;%m;%d;%H%M"),
        (None, "%Y;%j;%H%M"),
        (None, "%Y;%m;%d;%H;%M"),
        (None, "%Y;%j;%m;%d;%H;%M"),
    ],
)
def test_columns_that_make_the_time_regular_belong_to_it(read, header, style):
    text = table_with(MINUTES.strftime(style), header)
    table = read(text if header else text.partition("\n")[2])
    assert list(table.index) == list(MINUTES) and table.shape[1] == 2


@pytest.mark.parametrize(("header", "style"), [("Time", "day {} noon"), ("Stamp", "W{}/D3")])
def test_a_time_that_is_not_understood_is_never_dropped_in_silence(read, header, style):
    table = read(table_with(map(style.format, range(10)), header))
    assert f"The column {header} looks like time" in notes(table)


@pytest.mark.parametrize("rows", [slice(None), slice(None, None, -1)])
@pytest.mark.parametrize(
    ("zone", "start", "step"),
    [
        ("Europe/Berlin", "2022-10-30", "10min"),
        ("Europe/London", "2022-10-29 20:00", "h"),
        ("America/Chicago", "2023-11-05", "15min"),
    ],
)
def test_the_hour_that_repeats_is_kept_twice(read, zone, start, step, rows):
    times = pd.date_range(start, periods=30, freq=step, tz=zone)
    lines = [f"{time:%Y-%m-%d %H:%M},{n},{n % 3}\n" for n, time in enumerate(times)]
    table = read("time,a,b\n" + "".join(lines[rows]))
    assert list(table["a"]) == list(range(30)) and "clock goes back" in notes(table)
    assert list(table.index.tz_localize(None)) == list(times.tz_localize(None))
    assert list(table.index - table.index[0]) == list(times - times[0])


def test_the_hour_that_repeats_in_a_long_table_among_other_files_and_saved(tmp_path):
    times = pd.date_range("2022-10-29", periods=60, freq="h", tz="Europe/Berlin")
    (folder := tmp_path / "logs").mkdir()
    for day, own in times.groupby(times.day).items():
        lines = [
            f"{t:%Y-%m-%d %H:%M},{name},{t.value % 11**n}\n"
            for t in own
            for n, name in enumerate("ab", 1)
        ]
        (folder / f"{day}.csv").write_text("time,name,value\n" + "".join(lines))
    table = tvgl.read(folder)
    assert list(table.index) == list(times)
    tvgl.fit(table, lam=0.1, beta=1).save(tmp_path / "a.tvgl")
    assert list(tvgl.load(tmp_path / "a.tvgl").table.index) == list(times)


def test_a_stray_repeat_on_that_night_is_no_change_of_clock(read):
    times = pd.date_range("2022-10-30", periods=30, freq="10min")
    assert list(read(table_with(times.insert(14, times[14]))).index) == list(times)


def test_trades_that_share_their_seconds_on_that_night_are_no_change_of_clock(read):
    seconds = np.sort(np.random.default_rng(0).integers(0, 600, 900)) * 30
    times = pd.Timestamp("2022-10-30") + pd.to_timedelta(seconds, "s")
    assert list(read(table_with(times)).index.unique()) == list(times.unique())
