"""What MDF files and CAN logs share: many channels, on many clocks."""

import pandas as pd

from tvgl.data.limits import MAX_SAMPLES, TooLarge
from tvgl.data.reader.channel_list import ADVICE, Channel, ChooseSignals, pick_channels
from tvgl.data.reader.columns import Columns
from tvgl.data.reader.layout.joining import join_on_time
from tvgl.data.reader.overrides import Overrides, Reading


def choose(channels: list[Channel], asked: Overrides, reading: Reading) -> set[str]:
    chosen = set(pick_channels(channels, asked, reading, asked.most_channels))
    samples = sum(channel.samples or 0 for channel in channels if channel.name in chosen)
    if samples > MAX_SAMPLES:
        raise ChooseSignals(
            f"The channels hold {samples:,} samples and the limit is {MAX_SAMPLES:,}. {ADVICE}",
            channels,
        )
    return chosen


def log_columns(
    parts: list[pd.DataFrame], channels: list[Channel], began: float, reading: Reading
) -> Columns:
    """`began` is the log's second 0, in seconds since 1970, if it says."""
    try:
        table = join_on_time(parts, reading)
    except TooLarge as error:
        raise ChooseSignals(f"{error} {ADVICE}", channels) from None
    if 3e8 < began < 5e9:
        reading.found["began"] = began
        reading.notes.append(
            f"Time counts from {pd.Timestamp(began, unit='s'):%Y-%m-%d %H:%M:%S}, as logged."
        )
    units = {channel.name: channel.unit for channel in channels}
    return Columns(table.reset_index(drop=True), units, time=table.index, exact=True)
