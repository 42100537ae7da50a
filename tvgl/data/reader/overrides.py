"""What the user asked the reader to assume, and what it assumed by itself."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

from tvgl.data.limits import MAX_SIGNALS
from tvgl.data.wording import listed, shortened
from tvgl.errors import InputError

DATE_ORDERS = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}
COMBINATIONS = {"join": "side by side", "stack": "end to end"}
TIME_UNITS = {"ns": "nanoseconds", "us": "microseconds", "ms": "milliseconds", "s": "seconds"}
TIME_UNITS |= {"min": "minutes", "h": "hours", "d": "days"}
SEPARATOR_NAMES: dict[Any, str] = {"tab": "\t", "\\t": "\t", "space": " "}
ANY_BUS = "*"
Database = tuple[str, str, str]  # a DBC's name, its text and its bus


@dataclass(frozen=True)
class Overrides:
    """The overrides of `tvgl.read`. None leaves the choice to the reader."""

    time: str | Sequence[str] | Literal[False] | None = None
    name_column: str | Literal[False] | None = None
    value: str | None = None
    date_order: str | None = None
    missing: Sequence[float] | None = None
    decimal: str | None = None
    encoding: str | None = None
    sheet: str | None = None
    signals: Sequence[str] | None = None
    combine: str | None = None
    separator: str | None = None
    time_unit: str | None = None
    dbc: Sequence[Database] = ()
    # These two are the reader's own.
    most_channels: int = MAX_SIGNALS  # of a log, that are loaded if none are chosen
    one_of_many: bool = False  # so `signals` may name those of other files

    def __post_init__(self) -> None:
        if self.date_order not in (None, *DATE_ORDERS):
            raise InputError(f"Unknown date order {self.date_order!r}. Choose dmy, mdy or ymd.")
        if self.decimal not in (None, ".", ","):
            raise InputError(f"Unknown decimal mark {self.decimal!r}. Choose a point or a comma.")
        if self.combine not in (None, *COMBINATIONS):
            raise InputError(f"Unknown way to combine {self.combine!r}. Choose join or stack.")
        if self.time_unit not in (None, *TIME_UNITS):
            raise InputError(f"Unknown time unit {self.time_unit!r}. Choose {listed(TIME_UNITS)}.")
        object.__setattr__(self, "separator", SEPARATOR_NAMES.get(self.separator, self.separator))
        if self.separator not in (None, *"\t !#$%&*,/:;=@\\^_|~"):
            raise InputError(
                f"Unknown separator {self.separator!r}. Give one mark, such as ; or tab or space."
            )


@dataclass
class Reading:
    """`notes` is for people; `found` holds the same choices, and their alternatives, as data."""

    notes: list[str] = field(default_factory=list)
    found: dict[str, Any] = field(default_factory=dict)


def pick(wanted: object, choices: Sequence[str], kind: str) -> str:
    """The choice that the user named, in any letter case."""
    if wanted in choices:
        return str(wanted)
    for choice in choices:
        if choice.casefold() == str(wanted).strip().casefold():
            return choice
    raise InputError(f"There is no {kind} {shortened(wanted)!r}. Choose from: {listed(choices)}.")
