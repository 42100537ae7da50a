import os

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import tvgl
from tvgl.data.follow.feed import Feed
from tvgl.data.follow.tail import FileTail
from tvgl.data.reader.overrides import Overrides
from tvgl.errors import InputError

HEADER = "time,a,b\n"
posix_only = pytest.mark.skipif(os.name == "nt", reason="Windows cannot keep a renamed file open")


class Log:
    """A file that a test writes, and a feed that follows it."""

    def __init__(self, folder, text="", backlog=None, **options):
        self.path, self.notes = folder / "log.csv", []
        self.path.write_bytes(text.encode())
        self.feed = Feed(FileTail(self.path, backlog), Overrides(**options))

    def append(self, text):
        with self.path.open("ab") as file:
            file.write(text if isinstance(text, bytes) else text.encode())
        return self.read()

    def read(self):
        frames = [self.feed.read(self.notes)]
        while not self.feed.waiting:
            frames.append(self.feed.read(self.notes))
        frames = [frame for frame in frames if frame is not None]
        return pd.concat(frames) if frames else pd.DataFrame({"a": []})

    def noted(self, words):
        return any(words in note for note in self.notes)


def lines(start, stop):
    return "".join(f"{t},{t + 0.5},{-t}\n" for t in range(start, stop))


def test_a_half_written_line_waits_for_its_end(tmp_path):
    log = Log(tmp_path, "tim")
    assert log.read().empty
    assert log.append("e,a,b\n0,0.5,1\n1,1.5,1").to_numpy().tolist() == [[0.5, 1]]
    assert log.append("23\r").to_numpy().tolist() == [[1.5, 123]]
    assert log.append("\n").empty and not log.noted("Skipped")


@pytest.mark.parametrize("rows", [2, 50])
def test_a_truncated_file_is_read_again_even_if_it_has_outgrown_the_old_one(tmp_path, rows):
    log = Log(tmp_path, HEADER + lines(0, 5) + "5,5.")
    log.read()
    log.path.write_text(HEADER + lines(10, 10 + rows))
    assert list(log.read().index) == list(range(10, 10 + rows))
    assert log.noted("truncated") and log.noted("half-written")


@posix_only
def test_rotation_loses_no_row_of_either_file(tmp_path):
    log = Log(tmp_path, HEADER + lines(0, 3))
    log.read()
    with log.path.open("a") as old:
        log.path.rename(tmp_path / "log.1")
        assert log.read().empty
        log.path.touch()
        assert log.read().empty
        old.write(lines(3, 5))
    assert list(log.append(lines(5, 7)).index) == [3, 4, 5, 6]


def test_a_file_written_afresh_with_more_rows_gives_only_the_new_ones(tmp_path):
    log = Log(tmp_path, HEADER + lines(0, 40))
    log.read()
    log.path.write_text("")
    assert log.read().empty
    log.path.write_text(HEADER + lines(0, 42))
    assert list(log.read().index) == [40, 41]


def test_a_clock_that_begins_again_with_the_file_carries_on(tmp_path):
    log = Log(tmp_path, HEADER + lines(0, 5))
    log.read()
    log.path.write_text(HEADER + "0,7,7\n1,8,8\n")
    assert list(log.read().index) == [5, 6] and log.noted("clock began again")


def test_dates_that_were_read_before_a_rewrite_are_not_read_twice(tmp_path):
    log = Log(tmp_path, "date,a,b\n2024-01-01,1,2\n2024-01-02,3,4\n")
    log.read()
    log.path.write_text("date,a,b\n2024-01-02,3,4\n2024-01-03,5,6\n")
    assert list(log.read().index) == [pd.Timestamp("2024-01-03")]


def test_a_new_header_is_matched_by_name(tmp_path):
    log = Log(tmp_path, "time,a,b,c\n0,1,2,3\n")
    log.read()
    rows = log.append("b,time,a,z\n20,1,10,9\n")
    assert np.array_equal(rows, [[10, 20, np.nan]], equal_nan=True)
    assert log.noted("Missing since the new header: c") and log.noted("restarts: z")


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("3,1\n", "3 cells"),
        ("3,1,2,3\n", "3 cells"),
        ("when,1,2\n", "a time"),
        ("3,,\n", "a number"),
        ("1,1,2\n", "out of order"),
        ("9999,1,2\n", "out of order"),
        (b"\xff\xfe\x01\n", "3 cells"),
        pytest.param("x" * 1_200_000 + "\n", "1 MB", id="endless"),
    ],
)
def test_a_bad_line_is_skipped_with_a_note_and_costs_no_other(tmp_path, line, words):
    log = Log(tmp_path, HEADER + lines(0, 3))
    log.read()
    assert log.append(line).empty
    assert list(log.append(lines(3, 5)).index) == [3, 4]
    assert log.noted(words)


def test_a_bad_cell_is_missing_and_the_rest_of_its_row_is_kept(tmp_path):
    log = Log(tmp_path, HEADER + lines(0, 3) + "3,oops,1\n4,1e999,2\n5,-999,3\n", missing=[-999])
    rows = log.read().iloc[3:]
    assert rows["a"].isna().all() and list(rows["b"]) == [1, 2, 3]
    assert log.noted("2 cells") and log.noted("'oops'")


def test_a_real_gap_in_time_is_kept(tmp_path):
    log = Log(tmp_path, HEADER + lines(0, 3) + lines(500, 502))
    assert list(log.read().index) == [0, 1, 2, 500, 501]


@pytest.mark.parametrize(
    ("opening", "later", "time"),
    [
        ("\ufeffDate;a;b\n13.01.2024;1,5;2\n", "01.02.2024;3,5;4\n", pd.Timestamp("2024-02-01")),
        ("Run 7\ntime_ms\ta\tb\n0\t1\t2\n", "250\t3.5\t4\n", 0.25),
        (
            "timestamp,a,b\n1700000000,1,2\n",
            "1700000001,3.5,4\n",
            pd.Timestamp(1700000001, unit="s"),
        ),
        ("t,a,b\n23:59:59,1,2\n", "00:00:01,3.5,4\n", 86401),
        (
            "t,a,b\n2024-03-31T01:59+01:00,1,2\n",
            "2024-03-31T03:00+02:00,3.5,4\n",
            pd.Timestamp("2024-03-31 02:00"),
        ),
        (
            "Date,Time,a,b\n2024-01-01,09:00,1,2\n",
            "2024-01-01,09:05,3.5,4\n",
            pd.Timestamp("2024-01-01 09:05"),
        ),
        (",0,1\n0,1,2\n", "1,3.5,4\n", 1),
        ("1.5 2\n", " 3.5   4\n", 1),
        ('a,state,b\n1,"on, hot",2\n', "# a remark\n3.5,off,4\n", 1),
    ],
)
def test_the_layout_of_the_first_lines_holds_for_the_later_ones(tmp_path, opening, later, time):
    log = Log(tmp_path, opening)
    assert len(log.read()) == 1
    rows = log.append(later)
    assert rows.to_numpy().tolist() == [[3.5, 4]] and rows.index[0] == time


def test_only_the_end_of_a_long_file_is_read(tmp_path):
    log = Log(tmp_path, HEADER + lines(0, 20_000), backlog=1_000)
    rows = log.read()
    assert 40 < len(rows) < 60 and rows.index[-1] == 19_999
    assert (rows["a"] == rows.index + 0.5).all() and log.noted("only its last")


@pytest.mark.parametrize(
    ("text", "words"), [("a b c\n" * 100, "two numbers"), (HEADER + "0,1,x\n", "has 1")]
)
def test_a_file_that_is_no_table_is_refused(tmp_path, text, words):
    with pytest.raises(InputError, match=words):
        Log(tmp_path, text).read()


CELLS = ["1", "2.5", "-3", "", "a", "b", "time", "2024-01-02", "12:30", "1e400", '"', "1700000000"]


@settings(max_examples=150)
@given(st.lists(st.lists(st.sampled_from(CELLS), min_size=2, max_size=4), max_size=10))
def test_any_lines_give_ordered_rows_or_an_input_error(tmp_path_factory, rows):
    log = Log(tmp_path_factory.mktemp("log"))
    try:
        times = [time for row in rows for time in log.append(",".join(row) + "\n").index]
    except InputError:
        return
    assert times == sorted(times)


@pytest.mark.parametrize(
    "opening",
    [
        "year,month,day,a,b\n2024,1,30,",
        "Pump 3\nday,a,b\n,V,A\n30 Jan 2024,",
        "date,a,b\n20240130,",
    ],
)
def test_a_feed_reads_what_a_file_does(tmp_path, opening):
    log = Log(tmp_path, opening + "1.5,2\n")
    later = opening.rpartition("\n")[2].replace("30", "31")
    rows = pd.concat([log.read(), log.append(later + "2.5,4\n")])
    assert rows.to_dict() == tvgl.read(log.path).to_dict()
    assert rows.loc["2024-01-31", "b"] == 4


@pytest.mark.parametrize("header", ["date,7203,6758", ",0,1", "0,1,2"])
def test_a_header_of_numbers_is_not_taken_for_a_row(tmp_path, header):
    log = Log(tmp_path, header + "\n")
    assert log.read().empty
    assert list(log.append("0,1.5,2.5\n"))[-2:] == header.split(",")[1:]


def logged(times, style="%d/%m/%Y %H:%M"):
    return [f"{time:{style}},{n},{n % 3}\n" for n, time in enumerate(times)]


@pytest.mark.parametrize("day", ["2019-03-06", "2019-03-12"])
def test_a_day_first_log_keeps_every_row_and_its_steps_past_midnight(tmp_path, day):
    times = pd.date_range(f"{day} 23:00", periods=10, freq="10min")
    rows = logged(times)
    log = Log(tmp_path, HEADER + "".join(rows[:3]))
    table = pd.concat([log.read(), *map(log.append, rows[3:])])
    assert list(table["a"]) == list(range(10))
    assert list(table.index - table.index[0]) == list(times - times[0])
    assert log.noted("start again with --date-order dmy")


def test_the_end_of_a_long_file_or_todays_date_shows_the_order_at_once(tmp_path, monkeypatch):
    times = pd.date_range("2019-03-06 22:00", periods=4_000, freq="2s")
    assert list(Log(tmp_path, HEADER + "".join(logged(times, "%d/%m/%Y %X"))).read().index) == list(
        times
    )
    monkeypatch.setattr(pd.Timestamp, "now", lambda: times[-1])
    assert Log(tmp_path, HEADER + "".join(logged(times[:1]))).read().index[0] == times[0]


@pytest.mark.parametrize("last", ["soon", "10:00"])
def test_a_last_line_without_a_date_leaves_the_order_open(tmp_path, last):
    times = pd.date_range("2019-03-06 22:00", periods=30, freq="2s")
    log = Log(tmp_path, HEADER + "".join(logged(times, "%m/%d/%Y %X")) + f"{last},1,2\n")
    assert list(log.read().index) == list(times)


@pytest.mark.parametrize("step", ["10min", "h"])
def test_a_feed_goes_on_through_the_hour_that_repeats(tmp_path, step):
    times = pd.date_range("2022-10-30 00:00", "2022-10-30 04:00", freq=step, tz="Europe/Berlin")
    log = Log(tmp_path, HEADER + "".join(logged(times, "%Y-%m-%d %H:%M")))
    index = log.read().index
    assert list(index - index[0]) == list(times - times[0]) and log.noted("went back an hour")


def test_a_feed_takes_a_separator_a_time_unit_wrapped_rows_and_flags(tmp_path):
    table = Log(tmp_path, "t~a~b\n500~1~2\n1500~3~4\n", separator="~", time_unit="ms").read()
    assert table["b"].to_dict() == {0.5: 2, 1.5: 4}
    log = Log(tmp_path, '"t,a,b";;\n"0,1,2";;\n')
    assert log.read()["b"].tolist() == [2]
    assert log.append('"1,3,4.5 p";;\n')["b"].tolist() == [4.5] and log.noted("flagged p")
