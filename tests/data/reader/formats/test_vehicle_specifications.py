"""Vehicle logs read as their specifications say: codes, buses, flags, clocks and variants."""

import json
import time
from datetime import UTC, datetime, timedelta, timezone

import numpy as np
import pytest

import tvgl
from tests.data.reader.samples import DBC, DBC_HEAD, TWO_BUSES, can_log, mdf, tdms, ulog
from tvgl.cli import main
from tvgl.io.python_script import command_line

pytestmark = pytest.mark.usefixtures("in_process")
NAN = np.nan
ENGINE = f"""{DBC_HEAD}BO_ {2**31 + 0x0CF004FE} Engine: 5 A
 SG_ Torque : 0|8@1+ (1,-125) [-125|125] "%" A
 SG_ Rpm : 8|16@1+ (0.125,0) [0|8191.875] "rpm" A
 SG_ Brake : 24|2@1+ (1,0) [0|3] "" A
 SG_ Counter : 28|4@1+ (1,0) [0|15] "" A
 SG_ Tilt : 32|8@1- (1,0) [0|0] "deg" A
BA_DEF_ "ProtocolType" STRING ;
BA_ "ProtocolType" "J1939";
"""
ASC_HEAD = "date Sat Jun 1 12:00:00.000 2024\nbase hex  timestamps absolute\n"
TIMES = np.arange(6.0)


@pytest.fixture
def folder(tmp_path):
    """Writes files, and gives their folder."""

    def write(files):
        for name, content in files.items():
            (tmp_path / name).write_bytes(
                content if isinstance(content, bytes) else content.encode()
            )
        return tmp_path

    return write


def notes(table):
    return " ".join(table.attrs["notes"])


def candump(identifier, *payloads, start=0):
    return "".join(f"({start + n}.0) can0 {identifier}#{p}\n" for n, p in enumerate(payloads))


def test_j1939_keeps_the_top_of_each_range_for_no_value(folder):
    log = candump("18F00400", "FAFFFA0101", "FB00FBE202", "FFFFFFFFFF")
    table = tvgl.read(path := folder({"a.dbc": ENGINE, "a.log": log}))
    expected = [[125, 8031.875, 1, 0, 1], [NAN, NAN, NAN, 14, 2], [NAN, NAN, NAN, 15, -1]]
    np.testing.assert_array_equal(table, expected)
    assert "count as missing: Torque, Rpm, Brake (2 rows each)" in notes(table)
    assert tvgl.read(path, missing=[])["Rpm"].iloc[-1] == 8191.875


def test_a_dbc_names_its_codes_and_a_value_outside_its_range_gets_a_note(folder):
    dbc = DBC + 'VAL_ 256 Speed 65535 "SNA" 65534 "Init" 0 "Standstill" ;\n'
    log = candump("100", "00000001", "FFFF0002", "FEFF0003", "E8FD0004")
    table = tvgl.read(folder({"a.dbc": dbc, "a.log": log}))
    np.testing.assert_array_equal(table["Speed"], [0, NAN, NAN, 650])
    assert "range were kept; check that it is the right DBC: Speed (1 row)" in notes(table)


def test_any_layout_of_bits_is_decoded_as_cantools_does(folder):
    import cantools

    random = np.random.default_rng(0)
    layouts = ["0|64@1+", "7|64@0-", "3|13@1-", "12|19@0+", "63|1@1+", "39|32@0-", "0|32@1-"]
    dbc = DBC_HEAD + "".join(
        f'BO_ {n} M{n}: 8 A\n SG_ S{n} : {layout} (0.5,3) [0|0] "" A\n'
        for n, layout in enumerate(layouts)
    )
    dbc += "SIG_VALTYPE_ 5 S5 : 1;\n"
    payloads = [random.bytes(8) for _ in range(20)] + [bytes(8)]
    log = "".join(candump(f"{n:03X}", *(p.hex() for p in payloads)) for n in range(len(layouts)))
    table = tvgl.read(folder({"a.dbc": dbc, "a.log": log}))
    for message in cantools.database.load_string(dbc).messages:
        [name] = (signal.name for signal in message.signals)
        np.testing.assert_allclose(table[name], [message.decode(p)[name] for p in payloads])


def test_an_undescribed_multiplexer_value_costs_no_other_signal(folder):
    dbc = DBC + ' SG_ Always : 16|8@1+ (1,0) [0|0] "" A\n'
    log = candump("00000200", "003207", "090008", "0105")
    table = tvgl.read(folder({"a.dbc": dbc.replace("Cells: 2", "Cells: 3"), "a.log": log}))
    expected = [[0, 10, NAN, 7], [9, NAN, NAN, 8], [1, NAN, 10, NAN]]
    np.testing.assert_array_equal(table[["Cell", "First", "Second", "Always"]], expected)
    assert "too short" in notes(table)


def test_dbcs_that_disagree_must_be_tied_to_their_buses(folder, capsys):
    path = folder(TWO_BUSES)
    with pytest.raises(tvgl.InputError, match=r"Give each DBC its bus \(can0, can1\)"):
        tvgl.read(path)
    with pytest.raises(tvgl.InputError, match=r"no bus can7\. Choose from: can0, can1"):
        tvgl.read(path, dbc={"can7": path / "body.dbc"})
    table = tvgl.read(path, dbc={"can0": path / "engine.dbc", "can1": [path / "body.dbc"]})
    assert table.iloc[0].to_dict() == {"Rpm": 1000, "Cabin": 20}
    line = command_line(tvgl.fit(table, lam=0.1, beta=1))
    assert "--dbc=can0=engine.dbc --dbc=can1=body.dbc" in line
    assert main(["inspect", str(path), "--dbc", f"can1={path / 'body.dbc'}", "--json"]) == 0
    assert [s["first"] for s in json.loads(capsys.readouterr().out)["signals"]] == [1000, 20]


def test_a_bus_is_numbered_as_its_log_writes_it(folder):
    lines = "".join(f" 0.{n} {bus} 100 Rx d 1 0{n}\n" for n in (1, 2) for bus in (1, 2))
    path = folder(TWO_BUSES | {"drive.log": ASC_HEAD + lines})
    table = tvgl.read(path / "drive.log", dbc={2: path / "body.dbc"})
    assert table.to_dict() == {"Cabin": {0.1: 0.5, 0.2: 1}}


@pytest.mark.parametrize(
    "log",
    [
        ASC_HEAD + " 0.5 1  Drive  Rx   d 4 E8 03 FF 9C\r\n 1.5 1  Drive Rx d 4 D0 07 00 64\r\n",
        ASC_HEAD + " 0.5 1  ACC  Rx   d 4 E8 03 FF 9C  Length = 9 BitCount = 9 ID = 256\n"
        " 0.7 1  Unknown Rx d 1 00\n 1.5 1  100  Rx   d 4 D0 07 00 64\n",
        ";$FILEVERSION=1.2\n;\n 1)  500.0 1  Rx  0100  4  E8 03 FF 9C\n"
        " 2)  700.0 1  Warng  FFFFFFFF  4  00 00 00 08 BUSHEAVY\n"
        " 3) 1500.0 1  Rx  0100  4  D0 07 00 64\n",
    ],
)
def test_messages_by_name_and_trc_1_2(folder, log):
    table = tvgl.read(folder({"a.dbc": DBC, "a.txt": log}))
    assert table["Speed"].to_dict() == {0.5: 10, 1.5: 20}
    assert ("Unknown" in notes(table)) == ("Unknown" in log)


def test_an_unknown_version_of_trc_is_named(folder):
    with pytest.raises(tvgl.InputError, match=r"TRC file is of version 3\.0"):
        tvgl.read(folder({"a.dbc": DBC, "a.trc": ";$FILEVERSION=3.0\n;\n 1 0.5 DT 1 0100 Rx\n"}))


def test_a_blf_that_lacks_its_last_bytes_gives_its_whole_frames(folder):
    table = tvgl.read(folder({"a.dbc": DBC, "a.blf": can_log("blf")[:-12]}))
    assert table["Speed"].dropna().tolist() == [10, 20] and "cut short" in notes(table)
    assert "cut short" not in notes(tvgl.read(folder({"a.blf": can_log("blf")})))


def test_a_long_identifier_needs_no_extended_bit(folder):
    dbc = DBC.replace("BO_ 256", "BO_ 419368993") + 'VAL_ 419368993 Speed 65535 "SNA" ;\n'
    table = tvgl.read(folder({"a.dbc": dbc, "a.log": candump("18FF1021", "E8030001", "FFFF0002")}))
    np.testing.assert_array_equal(table["Speed"], [10, NAN])


def signal(name, values=TIMES, **options):
    from asammdf import Signal

    return Signal(np.array(values), TIMES, name=name, **options)


def test_mdf_texts_among_measurements_and_dead_channels_are_missing(read):
    scaled = {"val_0": 255, "text_0": b"Fehler", "default_addr": {"a": 0.5, "b": 0}}
    ranged = {"lower_0": 250, "upper_0": 255, "text_0": b"Error", "default_addr": {"a": 2, "b": 0}}
    states = {"val_0": 0, "text_0": b"N", "val_1": 1, "text_1": b"D", "val_2": 7, "text_2": b"SNA"}
    signals = [
        signal("Speed", [2, 4, 255, 6, 8, 2], conversion=scaled),
        signal("Oil", [1, 251, 2, 3, 4, 5], conversion=ranged),
        signal("Gear", [0, 1, 1, 7, 0, 1], conversion=states),
        signal("CAN_FrameCounter"),
        signal("Dead"),
    ]
    table = read(mdf(groups=[signals], edit=lambda f: setattr(f.groups[0].channels[5], "flags", 1)))
    assert list(table) == ["Speed", "Oil", "Gear", "CAN_FrameCounter"]
    expected = [[1, 2, NAN, 3, 4, 1], [2, NAN, 4, 6, 8, 10], [0, 1, 1, NAN, 0, 1], TIMES]
    np.testing.assert_array_equal(table.T, expected)
    assert "Dead (6 rows); Speed, Oil, Gear (1 row each)" in notes(table)


def test_a_bus_logs_virtual_channels_give_their_values_and_not_the_records_number(folder):
    fields = {"ID": "u4", "BusChannel": "u1", "IDE": "u1", "DataBytes": "4u1"}
    frames = np.zeros(6, [(f"CAN_DataFrame.{name}", kind) for name, kind in fields.items()])
    frames["CAN_DataFrame.ID"], frames["CAN_DataFrame.DataBytes"][:, 0] = 256, 10 * TIMES

    def make_virtual(file):
        from asammdf.blocks.conversion_utils import from_dict

        for channel, value in zip(file.groups[0].channels[3:5], (1, 0), strict=True):
            channel.channel_type, channel.conversion = 6, from_dict({"a": 0, "b": value})

    log = mdf(groups=[[signal("CAN_DataFrame", frames)]], edit=make_virtual)
    table = tvgl.read(folder({"a.dbc": DBC, "a.mf4": log}))
    np.testing.assert_allclose(table["Speed"], TIMES / 10)


def started(when, version="4.10"):
    signals = [signal("Yaw"), signal("Roll")]
    return mdf(version, [signals], edit=lambda file: setattr(file.header, "start_time", when))


@pytest.mark.skipif(not hasattr(time, "tzset"), reason="needs to set the time zone")
@pytest.mark.parametrize("version", ["3.00", "3.30", "4.10"])
def test_a_local_start_is_the_same_in_any_readers_zone(read, monkeypatch, version):
    content = started(datetime(2024, 6, 1, 12), version)
    try:
        with monkeypatch.context() as patch:
            patch.setenv("TZ", "JST-9")
            time.tzset()
            assert "from 2024-06-01 12:00:00, local time" in notes(read(content))
    finally:
        time.tzset()


@pytest.mark.parametrize("zone", [timezone(timedelta(hours=2)), UTC])
def test_simultaneous_logs_in_local_time_and_in_utc_overlap(folder, zone):
    began = datetime(2024, 6, 1, 10, 0, 1, tzinfo=UTC).astimezone(zone)
    asc = ASC_HEAD + "".join(f" {n}.0 1 100 Rx d 4 0{n} 00 00 0{n}\n" for n in range(4))
    table = tvgl.read(folder({"a.dbc": DBC, "can.asc": asc, "imu.mf4": started(began)}))
    assert table.loc[3.0, ["Speed", "Yaw"]].tolist() == [0.03, 2] and table.index[-1] == 6
    assert "taken to be in UTC+2" in notes(table)


def test_tdms_waveforms_keep_their_own_steps_starts_and_units(read):
    start = np.datetime64("2024-06-01T12:00:00", "us")
    wave = {"wf_increment": 0.5, "wf_start_time": start, "unit_string": "N"}
    later = {"wf_increment": 1.0, "wf_start_time": start + np.timedelta64(1, "s")}
    channels = [("A", "Force", [1.0, 2, 3], wave), ("B", "Force", [7, 8], later)]
    table = read(tdms(*channels, ("A", "Remark", ["x"], {})))
    assert table["Force (A)"].dropna().to_dict() == {0: 1, 0.5: 2, 1: 3}
    assert table["Force (B)"].dropna().to_dict() == {1: 7, 2: 8}
    assert table.attrs["units"] == {"Force (A)": "N"} and "Remark" in notes(table)


def test_tdms_channels_may_have_a_channel_of_times_or_none(read):
    channels = [("A", "x", [4.0, 1, 3], {}), ("A", "y", [2.0, 2, 1], {})]
    clock = ("A", "Time", [0, 500, 1000], {"unit_string": "ms"})
    assert read(tdms(clock, *channels))["x"].to_dict() == {0: 4, 0.5: 1, 1: 3}
    assert read(tdms(*channels)).index.tolist() == [0, 1, 2]
    slower = [("B", "Time", [0, 1], {}), ("B", "z", [7.0, 8], {})]
    assert read(tdms(clock, *channels, *slower))["z"].dropna().to_dict() == {0: 7, 1: 8}


def test_ulog_gives_each_instances_fields_in_seconds_since_boot(read):
    table = read(ulog())
    assert list(table) == ["gyro.rate[0]", "gyro.rate[1]", "gyro_1.rate[0]", "gyro_1.rate[1]"]
    assert table["gyro_1.rate[0]"].to_dict() == {5: 10, 5.01: 11, 5.02: 12, 5.03: 13}


@pytest.mark.parametrize("sample", [tdms, ulog])
def test_tdms_and_ulog_are_listed_and_keep_the_limit_on_samples(folder, monkeypatch, sample):
    path = folder({"log": sample()})
    names = list(tvgl.channels(path).index[:2])
    assert list(tvgl.read(path, signals=names)) == names
    monkeypatch.setattr("tvgl.data.reader.formats.vehicle.logs.MAX_SAMPLES", 5)
    with pytest.raises(tvgl.InputError, match="samples and the limit is 5"):
        tvgl.read(path)
