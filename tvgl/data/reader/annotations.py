"""What the user knows beside the data: the signals' groups, and marks at known moments.

`attrs["groups"]` is `{signal: group}`. `attrs["marks"]` is `[{"time", "label", "end"}]` in order
of time, in plain JSON: a time is a number, or a date as text on the table's own clock. Only a
stretch has an `end`.
"""

import os
import re
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any

import pandas as pd

from tvgl.data.reader.encoding import as_utf8
from tvgl.data.reader.files.gather import Gatherer
from tvgl.data.reader.layout.separators import cells_of
from tvgl.data.reader.overrides import Reading
from tvgl.data.reader.times.written_dates import parse_times
from tvgl.data.subset import format_time, parse_time
from tvgl.data.wording import counted, listed, noted, shortened
from tvgl.errors import InputError

MOST_MARKS = 1_000
_MOST_BYTES = 5_000_000
_GROUP_HEADING = re.compile("sector|group|industry|categor|class|system|type", re.IGNORECASE)
_LABEL_HEADING = re.compile("name|description|company|security|label", re.IGNORECASE)
# A whole cell in quotes, which may hold line breaks. A stray quote opens none.
_QUOTED = re.compile(r'(?:^|(?<=[\t;|,])) *"(?:[^"]|"")*+"(?= *(?:[\t;|,\r]|$))', re.MULTILINE)

_MONTH = (
    r"(?:jan(?:uary)?|feb(?:ruary)?|mar(?:ch)?|apr(?:il)?|may|june?|july?|aug(?:ust)?"
    r"|sep(?:t|tember)?|oct(?:ober)?|nov(?:ember)?|dec(?:ember)?)\.?"
)
_DAY = r"\d\d?(?:st|nd|rd|th)?"
_DAY_AND_MONTH = rf"(?:{_DAY}[ -]{_MONTH}|{_MONTH} {_DAY})"
_DATE = (
    rf"(?:\d{{4}}-\d\d|\d{{1,4}}[-/.]\d\d?[-/.]\d{{1,4}}"
    rf"|(?:{_DAY_AND_MONTH}|{_MONTH}),?[ -]\d{{4}})"
)
_CLOCK = r"\d\d?:\d\d(?::\d\d)?(?:\.\d+)?(?: ?[ap]m)?(?:Z|[+-]\d\d:?\d\d)?"
_THOUSANDS = r"[1-9]\d{0,2}(?:,\d{3})+(?:\.\d+)?"
_LABEL = r"(?:[,;:]?\s+(?:[-–—] )?(?P<label>.*))?"
_DATED = rf"(?:week of )?(?P<time>{_DATE}(?:(?:T|,? ){_CLOCK})?|{_CLOCK}){_LABEL}"
_COUNTED = rf"(?:row )?(?P<time>{_DATE}|{_CLOCK}|{_THOUSANDS}|-?\d+(?:[.,]\d+)?)(?: ?s)?{_LABEL}"


def annotated(table: pd.DataFrame, groups: Any = None, marks: Any = None) -> pd.DataFrame:
    """The table with these in its attrs. Either may be a path, a file's bytes or Python values."""
    attrs, notes = dict(table.attrs), list(table.attrs.get("notes", []))
    if groups is not None:
        attrs["groups"], labels = _groups(groups, list(table.columns), notes)
        attrs["labels"] = attrs.get("labels", {}) | labels
    if marks is not None:
        attrs["marks"] = _marks(marks, table.index, notes)
    if (source := attrs.get("source")) and source.get("function") == "read":
        given = {name: it for name, it in (("groups", groups), ("marks", marks)) if it is not None}
        again = {
            name: os.fspath(it) if isinstance(it, str | os.PathLike) else attrs[name]
            for name, it in given.items()
        }
        attrs["source"] = source | {"keywords": source.get("keywords", {}) | again}
    table = table.copy(deep=False)
    table.attrs = attrs | {"notes": notes}
    return table


def time_and_label(line: str, index: pd.Index) -> list[str]:
    """`9 Nov 2020 Pfizer` or `64.7 90° left turn` in two. The time is "" if none comes first."""
    is_dated, line = isinstance(index, pd.DatetimeIndex), " ".join(line.split())
    if found := re.fullmatch(_DATED if is_dated else _COUNTED, line, re.IGNORECASE):
        time = found["time"]
        if re.fullmatch(_THOUSANDS, time):
            time = time.replace(",", "")
        return [time, found["label"] or ""]
    # What is left of a mistyped date must not pass for a label.
    torn = re.match(rf"{_DAY_AND_MONTH}\b|\d+[-/.]\d+[-/.]\S*", line, re.IGNORECASE)
    if is_dated and torn:
        raise InputError(
            f"The time {torn[0]!r} is not understood. "
            f"Give a whole date, such as {format_time(index[0])}."
        )
    return ["", line]


def _cells(source: Any, what: str, split_line: Callable[[str], list[str]]) -> pd.DataFrame:
    """Any source as rows of text. The first may be a heading."""
    if isinstance(source, str | os.PathLike):
        source = Gatherer().load(Path(os.path.expanduser(source)))
    rows: list[Any]
    if isinstance(source, bytes):
        text = as_utf8(source, None, Reading()) if len(source) <= _MOST_BYTES else None
        if text is None:
            raise InputError(f"The file of {what} must be text, under 5 MB. Save it as CSV.")
        rows = _split(text.decode(errors="replace"), split_line)
    elif isinstance(source, pd.DataFrame):
        frame = source.reset_index(drop=isinstance(source.index, pd.RangeIndex))
        rows = [list(frame.columns), *frame.itertuples(index=False)]
    elif isinstance(source, Mapping | pd.Series):
        rows = [(one, key) for key, many in source.items() if _is_list(many) for one in many]
        rows += [(key, one) for key, one in source.items() if not _is_list(one)]
    elif _is_list(source):
        rows = [_row(item) for item in source]
    else:
        raise InputError(f"{what} must be a file's path, a dict, a list or a DataFrame.")
    texts = [["" if pd.isna(cell) is True else str(cell).strip() for cell in row] for row in rows]
    return pd.DataFrame(texts, dtype=object).fillna("")


def _split(text: str, split_line: Callable[[str], list[str]]) -> list[list[str]]:
    """By the commonest separator, or else by `split_line`."""
    text = _QUOTED.sub(lambda cell: " ".join(cell[0].splitlines()), text)
    lines = [line[:2_000] for line in text.splitlines() if line.strip()]
    separator = max("\t;|,", key=lambda mark: sum(mark in line for line in lines))
    if 2 * sum(separator in line for line in lines) <= len(lines):
        return list(map(split_line, lines))
    return [cells_of(line, separator)[:50] for line in lines]


def _before_first_word(line: str) -> list[str]:
    return re.split(r"\s+(?=[^\W\d])", line.strip(), maxsplit=1)


def _mark_cells(index: pd.Index, line: str) -> list[str]:
    with suppress(InputError):
        if (cells := time_and_label(line, index))[0]:
            return cells
    return _before_first_word(line)


def _is_list(value: Any) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, str | bytes)


def _named(mark: Any) -> Any:
    """`(time, label)` and `(start, end, label)` may stand side by side in one list."""
    if not isinstance(mark, list | tuple) or len(mark) not in (2, 3):
        return mark
    return dict(zip(("time", "end"), mark[:-1], strict=False), label=mark[-1])


def _row(item: Any) -> Iterable[Any]:
    if isinstance(item, Mapping):
        return item.get("time"), item.get("end"), item.get("label")
    return item if _is_list(item) else [item]


def _groups(source: Any, signals: list[str], notes: list[str]) -> tuple[dict[str, str], ...]:
    """Each signal's group, and its description if the source has one."""
    cells = _cells(source, "groups", _before_first_word)
    spelling = {name.casefold(): name for name in signals} | {name: name for name in signals}
    found = cells.map(lambda cell: spelling.get(cell) or spelling.get(cell.casefold()))
    if cells.shape[1] < 2 or not found.notna().any(axis=None):
        raise InputError(
            "The groups name none of the signals. Give a column of signals, such as "
            f"{listed(signals, 3)}, and a column with the group of each."
        )
    key = found.nunique().idxmax()
    named = found[key].notna()
    headings = cells.iloc[0].drop(key) if not named.iloc[0] else pd.Series("", cells.columns)
    others = cells[named].set_axis(found[key][named]).drop(columns=key)
    # Without a telling heading, the groups are in the column that repeats itself most.
    kinds = others.nunique()
    column = min(
        kinds.index, key=lambda c: (not _GROUP_HEADING.search(headings[c]), kinds[c] < 2, kinds[c])
    )
    groups = {signal: shortened(group) for signal, group in others[column].items() if group}
    described = [c for c in others if c != column and _LABEL_HEADING.search(headings[c])]
    distinct = dict.fromkeys(groups.values())
    notes.append(f"The signals are in {counted(len(distinct), 'group')}: {listed(distinct)}.")
    notes += noted("In no group: {}.", [name for name in signals if name not in groups])
    return groups, dict(others[described[0]].map(shortened)) if described else {}


def _marks(source: Any, index: pd.Index, notes: list[str]) -> list[dict[str, Any]]:
    if isinstance(source, list | tuple):
        source = list(map(_named, source))
    cells = _cells(source, "marks", partial(_mark_cells, index))
    is_named = isinstance(source, list) and all(isinstance(item, Mapping) for item in source)
    # A label that is a number is no time where the source says that it is a label.
    labelled = is_named or isinstance(source, Mapping | pd.Series)
    if cells.empty:
        return []
    if len(cells) > 10 * MOST_MARKS:
        raise InputError(f"There are {len(cells):,} marks. Keep at most {MOST_MARKS:,}.")
    candidates = cells.columns[:-1] if labelled else cells.columns
    times = pd.DataFrame({c: _times(cells[c], index, notes) for c in candidates}, dtype=object)
    first, last = _time_columns(cells, times, index)
    words = cells.drop(columns=[first, last], errors="ignore")
    marks, unread, outside = [], [], 0
    for row, time in enumerate(times[first]):
        end = None if last is None else times[last][row]
        if time is None:
            if row or any(map(str.isdigit, cells[first][row])):  # Or else it is the heading.
                unread.append(cells[first][row] or "(empty)")
        elif time > index[-1] or (time if end is None else end) < index[0]:
            outside += 1
        else:
            label = shortened(" · ".join(filter(None, words.iloc[row]))) or cells[first][row]
            stretch = {} if end is None else {"end": _plain(end)}
            marks.append((time, {"time": _plain(time), "label": label} | stretch))
    if len(marks) > MOST_MARKS:
        raise InputError(f"There are {len(marks):,} marks. Keep at most {MOST_MARKS:,}.")
    if unread:
        notes.append(f"Left out marks whose time is not understood: {listed(unread, 4)}.")
    if outside:
        span = f"{format_time(index[0])} to {format_time(index[-1])}"
        notes.append(f"Left out {counted(outside, 'mark')} outside the data, {span}.")
    return [mark for _, mark in sorted(marks, key=lambda pair: pair[0])]


def _time_columns(cells: pd.DataFrame, times: pd.DataFrame, index: pd.Index) -> tuple[Any, Any]:
    """The column of the marks' times, and that of their ends if there is one."""
    read = {c: times[c].dropna() for c in times}
    timed = [c for c in times if 2 * len(read[c]) >= (cells[c] != "").sum() > 0]
    if not timed:
        raise InputError(
            f"The marks have no column of times such as {format_time(index[0])}. "
            "Give a time and a label on each line."
        )
    # Lap numbers read as seconds too.
    first = min(timed, key=lambda c: list(read[c]) == list(range(1, max(len(read[c]), 2) + 1)))
    for column in timed[timed.index(first) + 1 :]:
        both = times[[first, column]].dropna()
        if len(both) and (both[first] <= both[column]).all():
            return first, column
    return first, None


def _times(cells: pd.Series, index: pd.Index, notes: list[str]) -> list[Any]:
    """Each cell as a time of `index`, or None. Dates are read as those of a data file are."""
    reading, is_dated = Reading(), isinstance(index, pd.DatetimeIndex)
    times: list[Any] = [None] * len(cells)
    for row, cell in enumerate(cells):
        if not is_dated or re.match(r"\d{4}-\d\d(?!\d)", cell):
            with suppress(InputError):
                times[row] = parse_time(cell.replace(",", "."), index)
    rest = [row for row, time in enumerate(times) if time is None and re.search(r"\d", cells[row])]
    written = parse_times(list(cells[rest]), None, reading) if rest else pd.Index([])
    for row, time in zip(rest, written, strict=True):
        if is_dated and isinstance(time, float) and not pd.isna(time):  # A clock time alone.
            time = index[0].tz_localize(None).normalize() + pd.Timedelta(seconds=time)
        with suppress(InputError):
            times[row] = parse_time(time, index)
    notes += [f"In the marks: {note}" for note in reading.notes]
    return times


def _plain(time: Any) -> str | float:
    return format_time(time) if isinstance(time, pd.Timestamp) else float(time)
