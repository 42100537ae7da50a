"""What the DBC databases say of each identifier on each bus, through cantools."""

import re
from collections.abc import Iterable
from typing import Any

from tvgl.data.reader.channel_list import ChooseBuses
from tvgl.data.reader.overrides import ANY_BUS, Overrides, Reading
from tvgl.data.wording import listed, noted, shortened
from tvgl.errors import InputError

Key = tuple[str, int, bool]  # the bus, the identifier, and whether that is an extended one
EXTENDED = 1 << 31
IDENTIFIER = re.compile(r"\b((?:BO|SG|VAL|SIG_VALTYPE|SG_MUL_VAL)_[ \t]+)(\d{4,9})\b")


def messages_of(keys: Iterable[Key], asked: Overrides, reading: Reading) -> dict[Key, Any]:
    """A database with no bus of its own serves the buses that have none."""
    reading.found["buses"] = buses = sorted({bus for bus, *_ in keys})
    tied = {bus for *_, bus in asked.dbc}
    if (absent := tied - {ANY_BUS, *buses}) and not asked.one_of_many:
        raise InputError(f"The log has no bus {listed(absent)}. Choose from: {listed(buses)}.")
    databases = [(name, bus, _load(name, text, reading)) for name, text, bus in asked.dbc]
    found, disputed = {}, []
    for key in sorted(keys):
        bus = key[0] if key[0] in tied else ANY_BUS
        claims = [(n, m) for n, own, known in databases if own == bus and (m := _find(known, key))]
        if claims:
            found[key] = claims[-1][1]
        if len({_layout(message) for _, message in claims}) > 1:
            disputed.append(f"{key[1]:X}")
            if bus == ANY_BUS and (len(buses) > 1 or asked.one_of_many):
                raise ChooseBuses(
                    f"{' and '.join(name for name, _ in claims)} describe the identifier "
                    f"{key[1]:X} differently. Give each DBC its bus ({listed(buses)}): "
                    "dbc={BUS: FILE}, --dbc BUS=FILE, or Buses on the Data page.",
                    buses,
                )
    reading.notes += noted("Where the DBCs disagree, the last was used: identifiers {}.", disputed)
    return found


def _load(name: str, text: str, reading: Reading) -> dict[Any, Any]:
    """Its messages by identifier and, under J1939, by parameter group too."""
    from cantools import database

    marked = IDENTIFIER.sub(
        lambda m: f"{m[1]}{int(m[2]) | EXTENDED}" if 0x7FF < int(m[2]) < 1 << 29 else m[0], text
    )
    if marked != text:
        reading.notes.append(f"In {name}, identifiers of over 11 bits were taken as extended.")
    try:
        messages = database.load_string(marked, "dbc", strict=False).messages  # type: ignore[union-attr]
    except (database.Error, database.UnsupportedDatabaseFormatError) as error:
        raise InputError(
            f"The DBC cannot be read: {name} ({shortened(error)}). Export it again."
        ) from None
    # A value comes after the attribute's default.
    protocol = "".join(re.findall(r'"ProtocolType"\s+"(.*?)"', text)[-1:]).upper()
    known: dict[Any, Any] = {}
    for message in messages:
        known[message.frame_id, message.is_extended_frame] = message
        if message.is_extended_frame and protocol in ("J1939", "ISO11783"):
            message.protocol = "j1939"
        if message.protocol == "j1939":
            known[_parameter_group(message.frame_id)] = message
    return known


def _find(known: dict[Any, Any], key: Key) -> Any:
    _, number, extended = key
    return known.get((number, extended)) or (extended and known.get(_parameter_group(number)))


def _layout(message: Any) -> tuple[Any, ...]:
    return tuple((s.name, s.start, s.length, s.scale, s.offset) for s in message.signals)


def _parameter_group(identifier: int) -> int:
    """J1939 names a message by this, whatever its priority, sender and receiver."""
    group = identifier >> 8 & 0x3FFFF
    return group if group >> 8 & 0xFF >= 240 else group & 0x3FF00
