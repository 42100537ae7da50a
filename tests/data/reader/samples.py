"""A small made-up file of each format, for the tests and for `scripts/fuzz_readers.py`."""

import io
import struct
import tarfile
import tempfile
import zipfile
from pathlib import Path

import numpy as np

VBO = """File created on 01/02/2024 at 23:59:00

[header]
satellites
time
velocity kmh
Brake pressure

[channel units]
bar

[column names]
sats time velocity brake

[data]
009 235959.80 010.500 +1.5E+00
008 235959.90 011.250 +2.5E+00
009 000000.00 012.000 +0.5E+00
007 000000.10 011.000 +1.0E+00
"""
TOA5 = """"TOA5","Hill","CR300","1","Std.10","CPU:a.CR300","7","Hourly"
"TIMESTAMP","RECORD","Air_Avg","Wind_Max"
"TS","RN","Deg C","meters/second"
"","","Avg","Max"
"2024-03-01 23:00:00",4,1.5,"NAN"
"2024-03-01 24:00:00",5,1.25,3.5
"2024-03-02 01:00:00",6,0.5,2
"""
HALTECH = """%DataLog%
DataLogVersion : 1.1
Channel : RPM
ID : 1
Type : EngineSpeed
Channel : Boost, target
ID : 2
Type : Pressure
Log Number : 3
Log : 20240301 10:00:00
10:00:00.000,900,1013
10:00:00.050,950,-2147483617
10:00:00.100,1200,1100
"""
VCDS = """Monday,04,March,2024,10:00:00
000 000 000 A,,ENGINE,

,Group A:,'001,,Group B:,'002
,,Engine,Voltage,,Voltage,Oil
,TIME,Speed,,TIME,,Temp.
Marker,STAMP, /min, V,STAMP, V, °C
,0.40,800,0.5,0.10,12.1,80
1,1.00,840,0.7,0.70,12.3,81
,1.60,900,0.2,1.30,12.2,83
"""
VCDS_ADVANCED = """Montag,04,März,2024,10:00:00:123-VCID:0,VCDS Version: 1
000 000 000 A,ADVMB,MOTOR,
,,G001,F0,G002,F0,

Markierung,Zeit,Loc. IDE1,Zeit,Loc. IDE2,,
,MARKE,Drehzahl,MARKE,Druck; Istwert,,
,, /min,, hPa,,
,0.10,800,0.15,1010.5,,
,0.30,820,0.35,1020.5,,
"""
DBC = """VERSION ""
NS_ :
BS_:
BU_: A
BO_ 256 Drive: 4 A
 SG_ Speed : 0|16@1+ (0.01,0) [0|600] "km/h" A
 SG_ Angle : 23|16@0- (0.1,0) [-900|900] "deg" A
BO_ 2147484160 Cells: 2 A
 SG_ Cell M : 0|8@1+ (1,0) [0|1] "" A
 SG_ First m0 : 8|8@1+ (1,-40) [0|0] "V" A
 SG_ Second m1 : 8|8@1+ (2,0) [0|0] "V" A
"""
CANDUMP = """(1700000000.000000) can0 100#E803FF9C
(1700000000.010000) can0 00000200#0032
(1700000000.020000) can0 7FF#00
(1700000000.100000) can0 100#D0070064
(1700000000.110000) can0 00000200#0105
(1700000000.120000) can0 100#R
"""
DBC_HEAD = 'VERSION ""\nNS_ :\nBS_:\nBU_: A\n'
TWO_BUSES = {
    "engine.dbc": DBC_HEAD + 'BO_ 256 Engine: 1 A\n SG_ Rpm : 0|8@1+ (100,0) [0|0] "rpm" A\n',
    "body.dbc": DBC_HEAD + 'BO_ 256 Body: 1 A\n SG_ Cabin : 0|8@1+ (0.5,0) [0|0] "C" A\n',
    "drive.log": "".join(
        f"({n}.0) can0 100#{10 + n % 7:02X}\n({n}.0) can1 100#{40 + n % 3:02X}\n" for n in range(30)
    ),
}


def lvm(*segments, decimal="."):
    """Each segment is its time of day, its channels' steps, its heading and its rows."""
    text = (
        f"LabVIEW Measurement|\nSeparator|Tab\nDecimal_Separator|{decimal}\n***End_of_Header***|\n"
    )
    for time, steps, heading, rows in segments:
        cells = {"Date": "2024/03/01", "Time": time, "Y_Unit_Label": "V", "X0": "0"}
        tags = [f"{tag}{f'|{cell}' * heading.count('|')}\n" for tag, cell in cells.items()]
        text += f"|\nChannels|2\n{''.join(tags)}Delta_X|{steps}\n***End_of_Header***\n"
        text += f"{heading}|Comment\n{rows}"
    return text.replace("|", "\t")


LVM = lvm(("10:00:00", "0.5|0.5", "X_Value|a|b", "|1.5|2\n|2.5|4|note\n|0.5|3\n"))


def written(save, *arguments, **keywords):
    save(file := io.BytesIO(), *arguments, **keywords)
    return file.getvalue()


def zipped(files):
    with zipfile.ZipFile(file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    return file.getvalue()


def tarred(files, mode="w"):
    """A `Path` in place of content makes a link to it."""
    with tarfile.open(fileobj=(file := io.BytesIO()), mode=mode) as archive:
        for name, content in files.items():
            info = tarfile.TarInfo(name)
            if isinstance(content, Path):
                info.type, info.linkname, content = tarfile.SYMTYPE, str(content), ""
            info.size = len(content.encode())
            archive.addfile(info, io.BytesIO(content.encode()))
    return file.getvalue()


def can_messages():
    import can

    return list(can.CanutilsLogReader(io.StringIO(CANDUMP)))


def can_log(suffix):
    import can

    with tempfile.TemporaryDirectory() as folder:
        with can.Logger(path := Path(folder, f"log.{suffix}")) as writer:
            for message in can_messages():
                writer.on_message_received(message)
        return path.read_bytes()


def mdf(version="4.10", groups=None, compression=0, edit=lambda file: None):
    from asammdf import MDF, Signal

    fast, slow = np.arange(20) / 10, np.arange(4) / 2
    groups = groups or [
        [Signal(np.arange(20, dtype="u1"), fast, "rpm", "Speed", conversion={"a": 50, "b": 0})],
        [Signal(slow**2, slow, "bar", "Oil"), Signal(-slow, slow, "", "Speed")],
    ]
    with MDF(version=version) as file, tempfile.TemporaryDirectory() as folder:
        for signals in groups:
            file.append(signals)
        edit(file)
        return file.save(Path(folder, "log"), compression=compression).read_bytes()


def tdms(*channels):
    """Each channel is its group, its name, its values and its properties."""
    from nptdms import ChannelObject, TdmsWriter

    wave = {"wf_increment": 0.5, "wf_start_offset": 0.0}
    channels = channels or [("Rig", name, [1.5, n, 4], wave) for n, name in enumerate("ab")]
    with TdmsWriter(file := io.BytesIO()) as writer:
        writer.write_segment([ChannelObject(g, n, np.array(v), p) for g, n, v, p in channels])
    return file.getvalue()


def ulog():
    """Two gyroscopes at 100 Hz from 5 s after boot, the second reading 10 more than the first."""

    def message(kind, body):
        return struct.pack("<Hc", len(body), kind) + body

    content = b"ULog\x01\x12\x35\x00" + bytes(8)
    content += message(b"F", b"gyro:uint64_t timestamp;float[2] rate;char[2] tag;")
    for instance in (0, 1):
        content += message(b"A", struct.pack("<BH", instance, instance) + b"gyro")
        for n in range(4):
            row = (instance, 5_000_000 + 10_000 * n, n + 10 * instance, -n, b"ok")
            content += message(b"D", struct.pack("<HQff2s", *row))
    return content


def own_formats():
    """Those whose parsers are ours, or run in our process."""
    table, other = "time,a,b\n0,1,2\n1,3,1\n2,2,5\n", "time,a,b\n3,1,7\n4,0,1\n5,2,2\n"
    texts = {"vbo": VBO, "toa5": TOA5, "haltech": HALTECH, "vcds": VCDS, "lvm": LVM}
    texts["lvm, times"] = lvm(
        *[("10:00:00", "1||2", "X_Value|a|X_Value|b", "0|1|0|2\n1|3|2|4\n")] * 2
    )
    texts["pairs"] = "Date,A,Date,B\n2024-01-01,1,2024-01-02,3\n2024-01-02,2,2024-01-03,4\n"
    texts["listed"] = "Channel 1: a\nChannel 2: b\n101010.5,1,2\n101011.5,3,1\n101012.5,2,2\n"
    texts["wrapped"] = '"t,a,b";;\n"06/03 23:00,1.5 p,2";;\n"07/03 00:00,2.5,: c";;\n'
    texts["parts"] = "Hill\n" + "".join(f"2024 61 {n}0 {n % 3}.5 {n * n}\n" for n in range(6))
    hours = (1, 2, 2, 3, 4)
    texts["autumn"] = "t,a,b\n" + "".join(
        f"2022-10-30 0{h}:00,{h},{n}\n" for n, h in enumerate(hours)
    )
    texts["era"] = "Date,a,b\nH31.4.30,1,2\nR1.5.1,3,1\nR1.5.2,2,2\n"
    values = np.arange(12.0).reshape(4, 3) ** 2 % 7
    return {name: text.encode() for name, text in texts.items()} | {
        "npy": written(np.save, values),
        "npz": written(np.savez, t=np.arange(4), x=values, names=np.array(["a", "b", "c"])),
        "zip": zipped({"1.csv": table, "2.csv": other, "b/1.csv": table}),
        "tar": tarred({"1.csv": table, "2.csv": other})[:2560],
    }
