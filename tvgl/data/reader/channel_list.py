"""The signals that a file offers, and picking among them before they are loaded."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from tvgl.data.limits import MAX_SIGNALS, too_many_signals
from tvgl.data.reader.names import names_time
from tvgl.data.reader.overrides import Overrides, Reading
from tvgl.data.subset import chosen_signals
from tvgl.errors import InputError

LEADING = 8  # columns, which may yet turn out to be the time


class Channel(NamedTuple):
    name: str
    unit: str = ""
    samples: int | None = None  # where the format says, without loading them


class Choose(InputError):
    """The file cannot be read until the user has chosen among these."""

    def __init__(self, message: str, choices: Sequence[Any] = ()) -> None:
        super().__init__(message)
        self.choices = choices


class ChooseSignals(Choose):
    """Not all of these channels can be loaded."""


class ChooseBuses(Choose):
    """Each DBC must be tied to one of these buses."""


def unwanted_columns(names: list[str], asked: Overrides, reading: Reading) -> set[str]:
    """Of more columns than can be kept, those that need not even be parsed."""
    if len(names) <= MAX_SIGNALS + LEADING or not asked.signals or set(asked.signals) - set(names):
        return set()
    wanted = {*asked.signals, *np.ravel([asked.time]), asked.name_column}
    unwanted = {name for name in names[LEADING:] if name not in wanted and not names_time(name)}
    reading.found["unparsed"] = len(unwanted)
    return unwanted


def pick_channels(
    channels: list[Channel], asked: Overrides, reading: Reading, most: int = MAX_SIGNALS
) -> list[str]:
    """The names to load, in the file's order. The limit applies to them, not to the file."""
    names = [channel.name for channel in channels]
    if asked.signals is not None and not asked.signals:
        if not asked.one_of_many or most < MAX_SIGNALS:
            raise ChooseSignals("No signal is chosen. Choose at least two.", channels)
    elif asked.signals is not None:
        # One file of many may hold some of the signals, or be named for one.
        wanted = set(asked.signals if asked.one_of_many else chosen_signals(asked.signals, names))
        names = [name for name in names if name in wanted] or names
        if len(names) < (count := len(channels) + reading.found.pop("unparsed", 0)):
            reading.notes.append(f"Kept {len(names):,} of {count:,} signals, as asked.")
    if len(names) > MAX_SIGNALS:
        raise ChooseSignals(too_many_signals(len(names)), channels)
    if len(names) > most and asked.signals is None:
        raise ChooseSignals(f"The log has {len(names):,} channels. Choose some to load.", channels)
    return names
