import re

import numpy as np
import pandas as pd
import pytest

import tvgl
from tests.data.reader.samples import HALTECH, LVM, TOA5, VBO, VCDS, VCDS_ADVANCED, lvm


@pytest.fixture(params=["\n", "\r\n"])
def read_text(read, request):
    return lambda text: read(text.replace("\n", request.param))


def test_vbo_time_is_a_clock_that_passes_midnight(read_text):
    table = read_text(VBO)
    assert table["velocity"].to_dict() == {86399.8: 10.5, 86399.9: 11.25, 86400: 12, 86400.1: 11}
    assert table.attrs["units"] == {"velocity": "kmh", "brake": "bar"}


def test_vbo_names_with_spaces_come_from_the_header(read_text):
    table = read_text(VBO.replace("velocity brake", "velocity Brake pressure"))
    assert list(table) == ["satellites", "velocity", "Brake pressure"]


def test_toa5_has_names_units_and_a_midnight_of_24(read_text):
    table = read_text(TOA5)
    assert read_text("Copied\n" + TOA5.replace('\n"TS"', '\n,,,\n"TS"')).equals(table)
    assert table.loc["2024-03-02 00:00"].to_dict() == {
        "RECORD": 5,
        "Air_Avg": 1.25,
        "Wind_Max": 3.5,
    }
    assert table.attrs["units"] == {"Air_Avg": "Deg C", "Wind_Max": "meters/second"}


def test_haltech_names_are_its_channel_lines_and_a_fault_is_missing(read_text):
    table = read_text(HALTECH)
    assert table["RPM"].to_dict() == {36000: 900, 36000.05: 950, 36000.1: 1200}
    assert table["Boost, target"].dropna().tolist() == [1013, 1100]


def test_vcds_names_span_rows_and_only_one_stamp_is_the_time(read_text):
    table = read_text(VCDS)
    units = {"Engine Speed": "/min", "Voltage 3": "V", "Voltage 5": "V", "Oil Temp.": "°C"}
    assert (table.attrs["units"], list(table)) == (units, list(units))
    assert table["Oil Temp."].to_dict() == {0.4: 80, 1: 81, 1.6: 83}
    assert read_text(VCDS_ADVANCED).loc[0.3].to_dict() == {
        "Drehzahl": 820,
        "Druck; Istwert": 1020.5,
    }


def test_vcds_logs_of_other_groups_are_not_mixed_in(read_text):
    table = read_text(VCDS_ADVANCED + "\n" + VCDS)
    assert (
        table.shape == (3, 4) and "Left out 1 shorter log of other groups." in table.attrs["notes"]
    )


@pytest.mark.parametrize(
    ("text", "a", "b"),
    [
        (LVM, {0: 1.5, 0.5: 2.5, 1: 0.5}, {0: 2, 0.5: 4, 1: 3}),
        (
            lvm(("10:00:00,5", "0,25|0,25", "X_Value|a|b", "|1,125|2\n|3|4\n"), decimal=","),
            {0: 1.125, 0.25: 3},
            {0: 2, 0.25: 4},
        ),
        (lvm(("", "1|1", "X_Value|a|b", "7|1|2\n9|3|4\n")), {7: 1, 9: 3}, {7: 2, 9: 4}),
        (
            lvm(("", "1||2", "X_Value|a|X_Value|b", "0|1|0|2\n1|3|2|4\n2|5||\n")),
            {0: 1, 1: 3, 2: 5},
            {0: 2, 2: 4},
        ),
        (lvm(("", "1|2", "X_Value|a|b", "|1|2\n|3|4\n|5|\n")), {0: 1, 1: 3, 2: 5}, {0: 2, 2: 4}),
        (
            lvm(
                *[(time, "1|1", "X_Value|a|b", "|1|2\n|3|4\n") for time in ("10:00:00", "10:00:09")]
            ),
            {0: 1, 1: 3, 9: 1, 10: 3},
            {0: 2, 1: 4, 9: 2, 10: 4},
        ),
        (
            LVM.replace(
                "Channels", "***Start_Special***\nX_Value\tq\n\t5\n***End_Special***\nChannels"
            ),
            {0: 1.5, 0.5: 2.5, 1: 0.5},
            {0: 2, 0.5: 4, 1: 3},
        ),
    ],
    ids=["steps", "commas", "one X", "an X each", "two rates", "segments", "special block"],
)
def test_labview_channels_keep_their_own_times(read_text, text, a, b):
    table = read_text(text)
    assert {name: table[name].dropna().to_dict() for name in table} == {"a": a, "b": b}
    assert table.attrs["units"] == {"a": "V", "b": "V"}


@pytest.mark.parametrize("text", [VBO, TOA5, HALTECH, LVM, VCDS])
def test_a_log_that_ends_in_its_header_is_refused(read, text):
    with pytest.raises(tvgl.InputError):
        read("\n".join(text.splitlines()[:-4]))


def test_the_real_exports_read_as_expected(outside_data):
    folder = outside_data / "exports"
    for name, entry in pd.read_json(folder / "expected.json").items():
        if not (right := entry["reading"])["rows"]:
            continue
        table = tvgl.read(folder / name)
        assert table.shape == (right["rows"], right["signals"]["count"]), name
        time = pd.Timestamp if table.index.dtype.kind == "M" else float
        ends = pd.Index([time(right["first_time"]), time(right["last_time"])])
        assert np.abs(table.index[[0, -1]] - ends).max() <= (
            pd.Timedelta("1us") if time is not float else 0
        ), name
        for signal, row, value in right["spot_values"]:
            # RaceChrono's names begin with their source.
            [column] = table.filter(regex=f"(^|calc ){re.escape(signal.removesuffix('.txt'))}$")
            assert table[column].iloc[row] == pytest.approx(value), name


def test_a_row_at_an_infinite_time_is_left_out(read):
    assert len(read(lvm(("", "1|1", "X_Value|a|b", "7|1|2\n8|3|4\n1e999|5|6\n")))) == 2
