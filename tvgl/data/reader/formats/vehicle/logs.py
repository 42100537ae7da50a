"""What vehicle logs share: many channels, on many clocks."""

import re

import pandas as pd

from tvgl.data.limits import MAX_SAMPLES, TooLarge
from tvgl.data.reader.channel_list import Channel, ChooseSignals, pick_channels
from tvgl.data.reader.columns import Columns
from tvgl.data.reader.layout.joining import join_on_time
from tvgl.data.reader.names import told_apart
from tvgl.data.reader.overrides import Overrides, Reading
from tvgl.data.table import unique_names
from tvgl.errors import InputError

ADVICE = "List them with tvgl inspect --channels, and choose some with --signals."
NO_VALUE = re.compile(r"(?<![a-z])(sna|n/a)(?![a-z])|(not|un).?avail|invalid", re.IGNORECASE)


def note_start(began: float, zone: float | None, reading: Reading) -> None:
    """Second 0 on the log's own clock, since 1970, and how far that is ahead of UTC if it says."""
    if 3e8 < began < 5e9:
        reading.found |= {"began": began, "zone": zone}
        clock = "local time" if zone is None else f"UTC{zone / 3600:+g}"
        moment = pd.Timestamp(began, unit="s")
        reading.notes.append(f"Time counts from {moment:%Y-%m-%d %H:%M:%S}, {clock}.")


def grouped_names(names: list[str], groups: list[str]) -> list[str]:
    fuller = (f"{name} ({group})" for name, group in zip(names, groups, strict=True))
    return unique_names(told_apart(names, fuller))


def choose(channels: list[Channel], asked: Overrides, reading: Reading) -> set[str]:
    if not channels:
        raise InputError("The log holds no signals: it is empty or cut short. Export it again.")
    chosen = set(pick_channels(channels, asked, reading, asked.most_channels))
    samples = sum(channel.samples or 0 for channel in channels if channel.name in chosen)
    if samples > MAX_SAMPLES:
        raise ChooseSignals(
            f"The channels hold {samples:,} samples and the limit is {MAX_SAMPLES:,}. {ADVICE}",
            channels,
        )
    return chosen


def log_columns(parts: list[pd.DataFrame], channels: list[Channel], reading: Reading) -> Columns:
    try:
        table = join_on_time(parts, reading)
    except TooLarge as error:
        raise ChooseSignals(f"{error} {ADVICE}", channels) from None
    return Columns.timed(table, {channel.name: channel.unit for channel in channels}, exact=True)
