"""The signals that a file offers, and picking among them before they are loaded."""

from typing import NamedTuple

from tvgl.data.limits import MAX_SIGNALS, too_many_signals
from tvgl.data.reader.overrides import Overrides, Reading
from tvgl.data.subset import chosen_signals
from tvgl.errors import InputError

ADVICE = "List them with tvgl inspect --channels, and choose some with --signals."


class Channel(NamedTuple):
    name: str
    unit: str = ""
    samples: int | None = None  # where the format says, without loading them


class ChooseSignals(InputError):
    """Not all can be loaded, and these are the ones to choose from."""

    def __init__(self, message: str, channels: list[Channel]) -> None:
        super().__init__(message)
        self.channels = channels


class ChooseBuses(InputError):
    """Each DBC must be tied to one of these buses."""

    def __init__(self, message: str, buses: list[str]) -> None:
        super().__init__(message)
        self.buses = buses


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
