import json
import struct
import sys
import zlib

import numpy as np
import pytest

import tvgl
from tests.data.reader.samples import CANDUMP, DBC, can_log, can_messages, mdf
from tvgl.cli import main

DECODED = {
    "Speed": {0: 10, 0.1: 20},
    "Angle": {0: -10, 0.1: 10},
    "Cell": {0.01: 0, 0.11: 1},
    "First": {0.01: 10},
    "Second": {0.11: 10},
}
PRINTED = """ (1700000000.000000)  can0  100   [4]  E8 03 FF 9C
 (1700000000.010000)  can0  00000200   [2]  00 32
 (1700000000.100000)  can0  100   [4]  D0 07 00 64   '...d'
 (1700000000.110000)  can0  00000200   [2]  01 05
"""


@pytest.fixture
def dbc(tmp_path):
    (path := tmp_path / "bus.dbc").write_text(DBC)
    return path


def by_signal(table):
    return {name: table[name].dropna().to_dict() for name in table}


@pytest.mark.parametrize("kind", ["log", "printed", "torn", "asc", "blf", "trc", "mf4"])
def test_each_kind_of_can_log_decodes_alike_and_needs_its_dbc(read, dbc, in_process, kind):
    texts = {"printed": PRINTED, "torn": CANDUMP + "junk\n(1700000000.2) can0 100#E80"}
    content = texts.get(kind) or can_log(kind)
    table = read(content, dbc=dbc)
    table.index = (table.index - table.index[0]).round(6)
    assert by_signal(table) == DECODED
    assert table.attrs["units"]["Speed"] == "km/h"
    with pytest.raises(tvgl.InputError, match=r"CAN log.*DBC"):
        read(content)


def test_the_command_lists_a_logs_channels_and_reads_the_chosen(dbc, capsys):
    (log := dbc.with_name("drive.log")).write_text(CANDUMP)
    assert main(["inspect", str(log), str(dbc), "--channels", "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["channels"][0] == {
        "name": "Speed",
        "unit": "km/h",
        "samples": 2,
    }
    assert main(["inspect", str(log), "--dbc", str(dbc), "--signals", "Angle,Speed", "--json"]) == 0
    signals = json.loads(capsys.readouterr().out)["signals"]
    assert [(s["name"], s["unit"], s["max"]) for s in signals] == [
        ("Angle", "deg", 10),
        ("Speed", "km/h", 20),
    ]


def test_logs_that_follow_on_are_laid_end_to_end_by_their_own_clocks(dbc, in_process):
    dbc.with_name("1.log").write_text(CANDUMP)
    dbc.with_name("2.log").write_text(CANDUMP.replace("1700000000", "1700000005"))
    assert list(tvgl.read(dbc.parent)["Speed"].dropna().index) == [0, 0.1, 5, 5.1]


def test_a_dbc_that_is_broken_or_of_another_bus_is_named(read, dbc, in_process):
    with pytest.raises(tvgl.InputError, match="describes none of the frames"):
        read("(1.0) can0 123#00\n(2.0) can0 123#01\n", dbc=dbc)
    dbc.write_text(DBC.replace("0|16", "x"))
    with pytest.raises(tvgl.InputError, match="The DBC cannot be read"):
        read(CANDUMP, dbc=dbc)


def test_j1939_messages_are_known_by_their_parameter_group(read, dbc, in_process):
    dbc.write_text(
        DBC.replace("BO_ 256", f"BO_ {2**31 + 0x0CF004FE}")
        + 'BA_DEF_ BO_ "VFrameFormat" ENUM "StandardCAN","ExtendedCAN","reserved","J1939PG";\n'
        + 'BA_DEF_DEF_ "VFrameFormat" "J1939PG";\n'
    )
    table = read(CANDUMP.replace(" 100#", " 18F00400#"), dbc=dbc)
    assert by_signal(table)["Speed"] == DECODED["Speed"]


def test_an_mdf_may_carry_its_own_dbc(dbc, in_process):
    import can

    with can.MF4Writer(path := dbc.with_name("log.mf4"), database=dbc) as writer:
        for message in can_messages():
            writer.on_message_received(message)
    assert tvgl.read(path)["Speed"].dropna().tolist() == [10, 20]


@pytest.mark.parametrize(("version", "compression"), [("3.30", 0), ("4.10", 0), ("4.10", 2)])
def test_mdf_channels_keep_their_rates_units_and_conversions(
    read, in_process, version, compression
):
    table = read(content := mdf(version, compression=compression))
    assert table["Oil"].dropna().to_dict() == {0: 0, 0.5: 0.25, 1: 1, 1.5: 2.25}
    assert table.iloc[:, 0].to_dict() == {n / 10: 50 * n for n in range(20)}
    assert table.shape[1] == 3 and list(table.attrs["units"].values()) == ["rpm", "bar"]
    for share in (0.01, 0.3, 0.7):
        with pytest.raises(tvgl.InputError, match="MDF file is damaged or cut short"):
            read(content[: int(share * len(content))])


def test_mdf_text_is_left_out_and_invalid_samples_are_missing(read, in_process):
    from asammdf import Signal

    times, gears = np.arange(4.0), {"val_0": 0, "text_0": b"N", "val_1": 1, "text_1": b"D"}
    signals = [
        Signal(times, times, name="a", invalidation_bits=times == 2),
        Signal(np.array([0, 1, 1, 0], "u1"), times, name="gear", conversion=gears),
        Signal(np.array([b"x"] * 4), times, name="text", encoding="utf-8"),
    ]
    table = read(mdf(groups=[signals]))
    assert by_signal(table) == {"a": {0: 0, 1: 1, 3: 3}, "gear": {0: 0, 1: 1, 2: 1, 3: 0}}


def test_channels_are_listed_and_picked_from_more_than_the_limit(tmp_path, in_process):
    from asammdf import Signal

    times = np.arange(3.0)
    signals = [Signal(times + n, times, "V", f"c{n}") for n in range(2001)]
    (path := tmp_path / "wide.mf4").write_bytes(mdf(groups=[signals]))
    assert tvgl.channels(path).loc["c2000"].tolist() == ["V", 3]
    assert tvgl.read(path, signals=["c2000", "c7"]).iloc[0].tolist() == [2000, 7]


def test_whatever_a_parser_raises_is_a_refusal_that_names_the_format(read):
    with pytest.raises(tvgl.InputError, match="Read as MATLAB, the file is damaged"):
        read(b"MATLAB 5.0 MAT-file" + bytes(range(200)))


def test_circles_and_bombs_are_refused_before_they_are_parsed(read, dbc, in_process):
    content = bytearray(mdf())
    struct.pack_into("<Q", content, (place := content.index(b"##DG")) + 24, place)
    with pytest.raises(tvgl.InputError, match="damaged"):
        read(bytes(content))
    block = zlib.compress(bytes(10**7))
    size = 32 + len(block)
    container = struct.pack("<4sHHIIH14x", b"LOBJ", 16, 1, size, 10, 2) + block + bytes(size % 4)
    with pytest.raises(tvgl.InputError, match="Unpacked, the file is larger"):
        read(can_log("blf")[:144] + container * 21, dbc=dbc)


def test_a_parser_that_runs_on_is_stopped(read, dbc, monkeypatch):
    monkeypatch.setattr("tvgl.data.reader.apart.MOST_SECONDS", 0.02)
    with pytest.raises(tvgl.InputError, match="more memory or time"):
        read(CANDUMP, dbc=dbc)


def test_without_the_extra_the_message_says_what_to_install(read, monkeypatch):
    monkeypatch.setitem(sys.modules, "asammdf", None)
    with pytest.raises(tvgl.InputError, match=r"tvgl\[vehicle\].*pip install asammdf python-can"):
        read(b"MDF     4.10    ")


def test_the_real_candump_is_decoded_as_cantools_does_frame_by_frame(outside_data, in_process):
    import can
    import cantools

    log, dbc = (outside_data / "exports" / name for name in ("candump.log", "candump.dbc"))
    table, database = tvgl.read(log, dbc=dbc), cantools.database.load_file(dbc)
    frames = [frame for frame in can.CanutilsLogReader(log) if frame.arbitration_id == 0xD0]
    angles = [database.decode_message(0xD0, frame.data)["STEER_ANGLE"] for frame in frames]
    assert table["STEER_ANGLE"].dropna().tolist() == angles


def test_stamps_that_count_from_the_line_before_are_added_up(read, dbc, in_process):
    frame = " 1  100  Rx   d 4 E8 03 FF 9C\n"
    head = "date Mo Mär 4 10:00:00.000 2024\nbase hex  timestamps relative\n"
    table = read(f"{head} 0.25{frame} 0.5 1 ErrorFrame\n 0.25{frame}", dbc=dbc)
    assert list(table.index) == [0.25, 1] and "2024-03-04 10:00:00" in table.attrs["notes"][-1]
    assert list(read(f" 0.25{frame} 0.5{frame}", dbc=dbc).index) == [0.25, 0.5]
    deltas = "".join(f"({step}) can0 100#E803FF9C\n" for step in [0.75, 0.25] * 6)
    assert read(deltas, dbc=dbc).index[-1] == 6
