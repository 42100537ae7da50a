"""National Instruments' TDMS, through npTDMS: waveforms, or channels beside one of times."""

import io
from typing import Any

import numpy as np
import pandas as pd

from tvgl.data.reader.cell_kinds import clean_name, names_time
from tvgl.data.reader.channel_list import Channel
from tvgl.data.reader.columns import Columns
from tvgl.data.reader.formats.vehicle.logs import Start, choose, log_columns, told_apart
from tvgl.data.reader.overrides import Overrides, Reading
from tvgl.data.reader.times.numeric_times import EPOCH, number_meaning, times_from_numbers
from tvgl.data.wording import listed

SECOND = np.timedelta64(1, "s")


def read(content: bytes, asked: Overrides, reading: Reading) -> Columns:
    from nptdms import TdmsFile

    file = TdmsFile.open(io.BytesIO(content))
    cut = " It is cut short, and read as far as it goes."
    reading.notes.append("A TDMS file." + cut * file.file_status.incomplete_final_segment)
    filled = [channel for group in file.groups() for channel in group.channels() if len(channel)]
    clocks = {(c.group_name, len(c)): c for c in reversed(filled) if _is_clock(c)}
    signals = [c for c in filled if c.dtype.kind in "fiub" and c not in clocks.values()]
    timed = [c for c in signals if (c.group_name, len(c)) in clocks or _step(c)]
    signals = timed or signals
    if others := [c.name for c in filled if c not in signals and c not in clocks.values()]:
        reading.notes.append(f"Left out channels that are no number over time: {listed(others)}.")
    names = told_apart([clean_name(c.name) for c in signals], [c.group_name for c in signals])
    offered = [Channel(n, _unit(c), len(c)) for n, c in zip(names, signals, strict=True)]
    chosen = choose(offered, asked, reading)
    series = [
        (name, channel[:], *_times(channel, clocks.get((channel.group_name, len(channel))), asked))
        for name, channel in zip(names, signals, strict=True)
        if name in chosen
    ]
    began = min((start for *_, start in series if start), default=0.0)
    parts = [
        pd.DataFrame({name: values}, np.round(times + (start and start - began), 9), dtype=float)
        for name, values, times, start in series
    ]
    if not timed:
        reading.notes.append("No channel has times, so time is the sample's number.")
        parts = [part.reset_index(drop=True) for part in parts]
    return log_columns(parts, offered, reading, Start(began, 0.0))


def _unit(channel: Any) -> str:
    return clean_name(str(channel.properties.get("unit_string", "")))


def _step(channel: Any) -> float:
    return channel.properties.get("wf_increment", 0.0)


def _is_clock(channel: Any) -> bool:
    if channel.dtype.kind not in "fiu" or not names_time(channel.name):
        return channel.dtype.kind == "M"
    first = channel[:1_000].astype(float)
    return bool((np.diff(first) >= 0).all() and first[-1] > first[0])


def _times(channel: Any, clock: Any, asked: Overrides) -> tuple[np.ndarray, float]:
    """Seconds, and when they count from: in seconds since 1970, or 0 if that is not stated."""
    if clock is None:
        start = (channel.properties.get("wf_start_time", EPOCH) - EPOCH) / SECOND
        offset = channel.properties.get("wf_start_offset", 0.0)
        return offset + _step(channel) * np.arange(len(channel)), max(start, 0.0)
    if (times := clock[:]).dtype.kind != "M":
        label, times = f"{clock.name} {_unit(clock)}", times.astype(float)
        times = times_from_numbers(times, number_meaning(times, label, False, asked.time_unit))
    if times.dtype.kind != "M":
        return np.asarray(times, dtype=float), 0.0
    return np.asarray((times - times[0]) / SECOND), (times[0] - EPOCH) / SECOND
