"""One table from those of many files: end to end where times follow on, else side by side."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable
from itertools import islice, pairwise
from typing import NamedTuple

import numpy as np
import pandas as pd

from tvgl.data.limits import check_cells
from tvgl.data.reader.channel_list import Channel, pick_channels
from tvgl.data.reader.columns import Columns
from tvgl.data.reader.layout.joining import join_on_time
from tvgl.data.reader.layout.value_fields import best_value_field, choose_value, closing_field
from tvgl.data.reader.names import told_apart
from tvgl.data.reader.overrides import Overrides, Reading
from tvgl.data.table import unique_names
from tvgl.data.wording import counted, listed

RUN_FILE = re.compile(
    r"(^|[\W_])(run|trial|lap|subject|subj?|session|experiment|exp|test|trip|drive|flight|take"
    r"|participant|recording|rep|batch)[\W_]*\d",
    re.IGNORECASE,
)
SAYS_NOTHING = re.compile(r"(download|export|data|file|table|quotes?|chart|untitled|history)_?\d*")
DATE_IN_NAME = re.compile(r"[\W_]*(?<!\d)(19|20)\d\d([-_./T ]?Q?\d\d?)*(?!\d)")
# What is left of a file's name says whose it is: all are one series, or AAPL_2020 and AAPL_2021
# are, or log1_001 and log1_002 are.
OWNERS: list[Callable[[str], str]] = [
    lambda name: "",
    lambda name: DATE_IN_NAME.sub("", name).strip("/_-"),
    lambda name: re.sub(r"(?<=\w)[\W_]+(part)?\d+$", "", name),
]


class Part(NamedTuple):
    name: str
    table: pd.DataFrame
    units: dict[str, str]
    reading: Reading  # of this table alone

    @classmethod
    def of(cls, name: str, table: pd.DataFrame, reading: Reading) -> "Part":
        units, table.attrs = table.attrs.get("units", {}), {}  # pandas copies them at every step
        return cls(name, table, units, reading)

    @property
    def ticker(self) -> str:
        return self.reading.found.get("ticker", "")


def named_from_within(parts: list[Part], reading: Reading) -> list[Part]:
    """Files such as `download (1)` take the name of the ticker, or the one signal, inside."""
    # A browser numbers the downloads that share a name, and an export adds a time or a serial.
    stems = [re.sub(r"\(\d+\)|[\d_]{6,}|\W|copy", "", part.name.lower()) for part in parts]
    inner = [p.ticker or (p.table.columns[0] if p.table.shape[1] == 1 else "") for p in parts]
    uses, distinct, renamed = Counter(stems), len(set(inner)), {}
    for part, stem, name in zip(parts, stems, inner, strict=True):
        vague = (stem and uses[stem] > 1) or SAYS_NOTHING.fullmatch(stem)
        telling = distinct > 1 if part.ticker else distinct == len(parts)
        if vague and telling and name.lower() not in part.name.lower():
            renamed[part.name] = name
    if renamed:
        names = listed((f"{old} as {new}" for old, new in renamed.items()), 4)
        reading.notes.append(f"Named files by what they hold: {names}.")
    return [part._replace(name=renamed.get(part.name, part.name)) for part in parts]


def combine(parts: list[Part], asked: Overrides, reading: Reading, noun: str = "file") -> Columns:
    count, names = counted(len(parts), noun), listed((part.name for part in parts), 6)
    groups = {} if asked.combine else _series(parts)
    reading.found["combine"] = "stack"
    if len(groups) == 1 or (asked.combine == "stack" and _follow_on(_by_start(parts))):
        reading.notes.append(f"Laid {count} end to end, as their times follow on: {names}.")
        whole = _stacked("", _by_start(parts))
        return Columns.timed(whole.table, whole.units, exact=True)
    if asked.combine == "stack" or (not asked.combine and not groups and _are_runs(parts)):
        reading.notes.append(f"Laid {count} end to end, each as a run of its own: {names}.")
        whole, lengths = _stacked("", parts), [len(part.table) for part in parts]
        whole.table["run"] = pd.Categorical([part.name for part in parts]).repeat(lengths)
        return Columns.timed(whole.table, whole.units, exact=True)
    if groups:
        reading.notes.append(f"Laid the {noun}s of each name end to end, as their times follow on.")
        parts = [_stacked(owner, group) for owner, group in groups.items()]
    reading.found["combine"] = "join"
    on = "row number" if parts[0].table.index.dtype.kind == "i" else "time"
    reading.notes.append(f"Joined {count} on {on}, side by side: {names}.")
    if not asked.combine and noun == "file" and _alike(parts) and _has_signals(parts[0]):
        reading.found["may_be_runs"] = True
        reading.notes.append(
            "The files hold the same signals, and each copy counts as a signal of its own. If they "
            'are runs of one thing, lay them end to end (combine="stack", --combine stack).'
        )
    return _joined(_one_field(parts, asked.value, reading, noun), asked, reading)


def _by_start(parts: list[Part]) -> list[Part]:
    return sorted(parts, key=lambda part: part.table.index[0])


def _series(parts: list[Part]) -> dict[str, list[Part]]:
    """The files in groups whose times follow on, if any do."""
    for owner_of in OWNERS:
        groups: dict[str, list[Part]] = defaultdict(list)
        for part in parts:
            groups[owner_of(part.name)].append(part)
        groups = {owner: _by_start(group) for owner, group in groups.items()}
        if len(groups) < len(parts) and all(_alike(g) and _follow_on(g) for g in groups.values()):
            return groups
    return {}


def _alike(parts: list[Part]) -> bool:
    """A logger may gain or lose a channel between two files."""
    names = [set(part.table) for part in parts]
    shared = all(len(a & b) > len(a | b) / 2 for a, b in pairwise(names))
    return shared and len({part.ticker for part in parts}) == 1


def _follow_on(parts: list[Part]) -> bool:
    """Files may share a moment at the seam, or a stretch in which they say the same."""
    for earlier, later in pairwise(part.table for part in parts):
        if later.index.dtype.kind == "i" and later.index[0] == earlier.index[0]:
            return False
        if later.index[0] < earlier.index[-1]:
            if later.index[-1] <= earlier.index[-1] or later.index[0] == earlier.index[0]:
                return False
            a, b = (table[~table.index.duplicated()] for table in (earlier, later))
            a, b = a.align(b, join="inner")
            if not a.size or np.isclose(a, b, equal_nan=True).mean() < 0.9:
                return False
    return True


def _are_runs(parts: list[Part]) -> bool:
    """The same signals again, with no time to join them on, or in files that are named so."""
    first = parts[0].table
    if not _alike(parts):
        return False
    if first.index.dtype.kind != "M" and len({OWNERS[1](part.name) for part in parts}) == 1:
        return True  # a file a day, with the date in its name alone
    if not _has_signals(parts[0]):
        return False
    return first.index.dtype.kind == "i" or all(RUN_FILE.search(part.name) for part in parts)


def _has_signals(part: Part) -> bool:
    """Several, and not one value or a ticker's open, high, low and close."""
    return part.table.shape[1] > 1 and not best_value_field(list(part.table))


def _stacked(name: str, parts: list[Part]) -> Part:
    tables = [part.table for part in parts]
    check_cells(sum(map(len, tables)), len(set().union(*tables)))
    units = {signal: unit for part in parts for signal, unit in part.units.items()}
    return Part(name, pd.concat(tables), units, Reading())


def _one_field(parts: list[Part], value: str | None, reading: Reading, noun: str) -> list[Part]:
    """Of each ticker's open, high, low and close, only one."""
    layouts = Counter(tuple(part.table) for part in parts if part.table.shape[1] > 1)
    longest = {tuple(part.table): part.table for part in sorted(parts, key=lambda p: len(p.table))}
    chosen = {
        fields: choose_value(list(fields), field, reading)
        for fields, _ in reversed(layouts.most_common())
        if (field := value or closing_field(longest[fields]))
    }
    if chosen:
        words = listed(dict.fromkeys(words for _, words in chosen.values()), 3)
        reading.notes.append(f"Each {noun} gives one signal, named after it: its {words}.")
    return [
        part._replace(table=part.table[[chosen[fields][0]]]) if fields in chosen else part
        for part in parts
        for fields in [tuple(part.table)]
    ]


def _joined(parts: list[Part], asked: Overrides, reading: Reading) -> Columns:
    signals = [(part, signal) for part in parts for signal in part.table]
    own = told_apart([signal for _, signal in signals], (f"{p.name} {s}" for p, s in signals))
    names = unique_names(
        part.name if part.table.shape[1] == 1 else name
        for (part, _), name in zip(signals, own, strict=True)
    )
    units = {n: part.units.get(s, "") for n, (part, s) in zip(names, signals, strict=True)}
    kept = set(pick_channels([Channel(*pair) for pair in units.items()], asked, reading))
    tables, following = [], iter(names)
    for part in parts:
        table = part.table.set_axis(list(islice(following, part.table.shape[1])), axis=1)
        if chosen := [name for name in table if name in kept]:
            tables.append(table[chosen])
    return Columns.timed(join_on_time(tables, reading), units, exact=True)
