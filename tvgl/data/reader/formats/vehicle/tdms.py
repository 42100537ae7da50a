"""National Instruments' TDMS, through npTDMS: waveforms, or plain columns such as one of times."""

import io
from typing import Any

import numpy as np
import pandas as pd
from nptdms import TdmsFile

from tvgl.data.limits import check_cells
from tvgl.data.reader.channel_list import Channel
from tvgl.data.reader.columns import Columns
from tvgl.data.reader.formats.vehicle.logs import choose, grouped_names, log_columns, note_start
from tvgl.data.reader.layout.typed_columns import from_frame
from tvgl.data.reader.names import clean_name, names_time
from tvgl.data.reader.overrides import Overrides, Reading
from tvgl.data.wording import noted


def read(content: bytes, asked: Overrides, reading: Reading) -> Columns:
    file = TdmsFile.open(io.BytesIO(content))
    if file.file_status.incomplete_final_segment:
        reading.notes.append("The TDMS file is cut short, and is read as far as it goes.")
    filled = [channel for group in file.groups() for channel in group.channels() if len(channel)]
    waves = [c for c in filled if c.dtype.kind in "fiub" and c.properties.get("wf_increment")]
    # A column of times may be stored as a waveform too, with a step of 1 that means nothing.
    if any(map(_is_time, filled)):
        waves = [c for c in waves if c.properties["wf_increment"] != 1]
    usable = waves or [c for c in filled if c.dtype.kind in "fiubM"]
    others = [c.name for c in filled if c not in usable]
    reading.notes += noted("Left out channels that are no number over time: {}.", others)
    # Columns of times that share their words are known to belong each to the signals after it.
    groups = [str(n) if _is_time(c) else c.group_name for n, c in enumerate(usable)]
    names = grouped_names([clean_name(c.name) for c in usable], groups)
    channels = dict(zip(names, usable, strict=True))
    units = {n: clean_name(str(c.properties.get("unit_string", ""))) for n, c in channels.items()}
    clocks = set() if waves else {name for name, c in channels.items() if _is_time(c)}
    offered = [Channel(n, units[n], len(c)) for n, c in channels.items() if n not in clocks]
    wanted = clocks | choose(offered, asked, reading)
    channels = {name: channel for name, channel in channels.items() if name in wanted}
    if not waves:
        check_cells(max(map(len, channels.values())), len(channels))
        frame = pd.DataFrame({name: pd.Series(channel[:]) for name, channel in channels.items()})
        return Columns(from_frame(frame, asked, reading).frame, units)
    starts = {n: pd.Timestamp(c.properties.get("wf_start_time", 0)) for n, c in channels.items()}
    began = min((start for start in starts.values() if start.year > 1970), default=pd.Timestamp(0))
    parts = []
    for name, channel in channels.items():
        first = max((starts[name] - began).total_seconds(), 0)
        first += channel.properties.get("wf_start_offset", 0.0)
        times = first + channel.properties["wf_increment"] * np.arange(len(channel))
        parts.append(pd.DataFrame({name: channel[:]}, np.round(times, 9), dtype=float))
    note_start(began.timestamp(), 0.0, reading)
    return log_columns(parts, offered, reading)


def _is_time(channel: Any) -> bool:
    return channel.dtype.kind == "M" or names_time(channel.name)
