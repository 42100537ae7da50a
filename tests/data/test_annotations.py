import numpy as np
import pandas as pd
import pytest

import tvgl
from tests.io.results import linked_table, small_fit
from tvgl.data.reader.annotations import annotated, time_and_label
from tvgl.io.python_script import python_lines

DAYS = linked_table(index=pd.date_range("2020-03-01", periods=60, tz="America/New_York"))
SECONDS = linked_table(index=np.arange(60) * 1.5)
GROUPS = {"a": "x", "b": "x", "c": "y"}


@pytest.mark.parametrize(
    "source",
    [
        GROUPS,
        {"x": ["a", "b"], "y": ["c", "other"]},
        pd.Series(GROUPS),
        pd.DataFrame({"sector": GROUPS}),
        b"a,x\nb,x\nc,y\n",
        b'Signal,Remark,Group\na,"one\r\nd,two",x\nb,5" pipe,x\nc,"""q""\n",y\n',
        "Town;Signal;Kind\r\nParis;A;x\r\nRome;B;x\r\nOslo;C;y\r\n".encode("utf-16"),
    ],
)
def test_groups_are_taken_as_people_have_them(source):
    attrs = annotated(DAYS, groups=source).attrs
    assert attrs["groups"] == GROUPS
    assert attrs["notes"][-1] == "In no group: d."


def test_a_column_of_names_describes_the_signals():
    attrs = annotated(DAYS, b'Symbol,Name,Sector\na,"Ace, Inc.",x\nb,Bee,y\n').attrs
    assert (attrs["labels"], attrs["groups"]) == (
        {"a": "Ace, Inc.", "b": "Bee"},
        {"a": "x", "b": "y"},
    )


@pytest.mark.parametrize(
    "source",
    [
        {"2020-03-20": "Late", "2020-03-09": "Early"},
        [(pd.Timestamp("2020-03-09 04:00", tz="UTC"), "Early"), ("2020-03-20", "Late")],
        b"What;When\nEarly;09.03.2020\nLate;20.03.2020\nOld;01.01.1999\n",
        b"2020-03-09 Early\n2020-03-20 00:00 Late",
        b'3/9/2020,Early\n3/20/2020,"Late"\n',
    ],
)
def test_marks_are_taken_as_people_have_them(source):
    marks = [{"time": "2020-03-09", "label": "Early"}, {"time": "2020-03-20", "label": "Late"}]
    assert annotated(DAYS, marks=source).attrs["marks"] == marks
    assert annotated(DAYS, marks=marks).attrs["marks"] == marks


@pytest.mark.parametrize(
    ("table", "line", "time", "label"),
    [
        (DAYS, "2020-04-28 3M earnings", "2020-04-28", "3M earnings"),
        (DAYS, "2020-03-31 25 bp rate cut", "2020-03-31", "25 bp rate cut"),
        (DAYS, "Mar 9 2020 Pfizer", "2020-03-09", "Pfizer"),
        (DAYS, "March 9th, 2020: 3 halts", "2020-03-09", "3 halts"),
        (DAYS, "9 Mar 2020 14:30 10% down", "2020-03-09 14:30:00", "10% down"),
        (DAYS, "Week of 9 Mar 2020 - Oil", "2020-03-09", "Oil"),
        (DAYS, "Apr 2020 Rebound", "2020-04-01", "Rebound"),
        (DAYS, "20.03.2020 2:30 pm Close", "2020-03-20 14:30:00", "Close"),
        (SECONDS, "64.7 90° left turn", 64.7, "90° left turn"),
        (SECONDS, "64,7 s 2nd stop", 64.7, "2nd stop"),
        (SECONDS.set_axis(range(0, 6_000, 100)), "Row 1,200 3 stops", 1200, "3 stops"),
    ],
)
def test_a_line_gives_its_time_and_keeps_its_label_whole(table, line, time, label):
    (mark,) = annotated(table, marks=[tuple(time_and_label(line, table.index))]).attrs["marks"]
    assert mark == {"time": time, "label": label}
    if "," not in line:
        assert annotated(table, marks=line.encode()).attrs["marks"] == [mark]


def test_a_line_may_lack_a_time_but_not_a_part_of_its_date():
    for table, line in ((DAYS, "25 bp cut"), (DAYS, "Market 5 down"), (SECONDS, "90° turn")):
        assert time_and_label(line, table.index) == ["", line]
    with pytest.raises(tvgl.InputError, match="'Mar 9' is not understood"):
        time_and_label("Mar 9 Pfizer", DAYS.index)


def test_a_quoted_label_may_run_over_lines():
    attrs = annotated(SECONDS, marks=b'5,"Stop,\n7 s late"\n9,"Open\n12,Go\n').attrs
    assert [tuple(mark.values()) for mark in attrs["marks"]] == [
        (5, "Stop, 7 s late"),
        (9, "Open"),
        (12, "Go"),
    ]


def test_laps_are_stretches_and_their_numbers_are_not_times():
    attrs = annotated(SECONDS, marks=b"lap,from,to\n1,5,20.5\n2,20.5,41\n3,x9,\n4,500,600\n").attrs
    assert attrs["marks"] == [
        {"time": 5, "end": 20.5, "label": "1"},
        {"time": 20.5, "end": 41, "label": "2"},
    ]
    assert "not understood: x9" in attrs["notes"][0] and "1 mark outside" in attrs["notes"][1]
    assert annotated(SECONDS, marks=attrs["marks"]).attrs["marks"] == attrs["marks"]


def test_moments_and_stretches_may_share_a_list():
    assert annotated(SECONDS, marks=[(9, "Stop"), (3, 6, "Lap")]).attrs["marks"] == [
        {"time": 3, "end": 6, "label": "Lap"},
        {"time": 9, "label": "Stop"},
    ]


def test_a_label_that_is_a_number_stays_a_label():
    marks = [{"time": 5.0, "label": "7"}, {"time": 6.0, "label": "9"}]
    assert annotated(SECONDS, marks=marks).attrs["marks"] == marks
    assert annotated(SECONDS, marks={5: 7, 6: 9}).attrs["marks"] == marks


@pytest.mark.parametrize(
    ("keywords", "words"),
    [
        ({"groups": {"q": "x"}}, "none of the signals"),
        ({"groups": 3}, "groups must be"),
        ({"groups": b""}, "none of the signals"),
        ({"marks": b"\x00\x01\x02\x00\x00\x07" * 9}, "must be text"),
        ({"marks": {"soon": "x"}}, "no column of times such as 2020-03-01"),
        ({"marks": "no-such-file.csv"}, "Cannot open"),
    ],
)
def test_a_source_that_cannot_be_used_is_refused(keywords, words):
    with pytest.raises(tvgl.InputError, match=words):
        annotated(DAYS, **keywords)


def test_marks_and_groups_reach_the_saved_file_and_the_script(tmp_path):
    SECONDS.rename_axis("time").to_csv(tmp_path / "a.csv")
    (tmp_path / "groups.csv").write_text("a,x\nb,x\nc,y\n")
    table = annotated(tvgl.read(tmp_path / "a.csv"), tmp_path / "groups.csv", {9: "Stop"})
    small_fit(table).save(tmp_path / "a.tvgl")
    opened, script = tvgl.load(tmp_path / "a.tvgl"), {}
    exec(python_lines(opened), script)
    for attrs in (opened.table.attrs, script["table"].attrs):
        assert (attrs["groups"], attrs["marks"]) == (GROUPS, [{"time": 9, "label": "Stop"}])
