"""LabVIEW measurement files (.lvm): a header of tags, then segments that may each have their own.

`X_Columns` says whether time is written once, for each channel, or left to `X0` and `Delta_X`.
"""

import csv
import io
import re
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from datetime import datetime
from itertools import takewhile
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from tvgl.data.limits import check_cells, check_columns
from tvgl.data.reader.columns import Columns
from tvgl.data.reader.layout.data_block import Row
from tvgl.data.reader.layout.joining import join_on_time
from tvgl.data.reader.names import clean_name
from tvgl.data.reader.numerals import UNREADABLE, parse_numbers
from tvgl.data.reader.overrides import Overrides, Reading
from tvgl.data.table import unique_names
from tvgl.data.wording import noted
from tvgl.errors import InputError

SPECIAL = re.compile(rb"(?ms)^\*\*\*Start_Special.*?(^\*\*\*End_Special[^\n]*\n|\Z)")
NAMES = re.compile(rb"(?m)^(X_Value[\t,;].*)\n")
TAG = re.compile(rb"(?m)^(?!NaN|Inf)[A-Za-z*]")
BLANK = re.compile(rb"(?m)^[\t,; \r]*\n")
NO_ROWS = "The LabVIEW file has no rows under an X_Value line. Save it with headers."
USED_TAGS = ("Date", "Time", "Y_Unit_Label", "X0", "Delta_X")
Tags = dict[str, list[str]]


class Segment(NamedTuple):
    tags: Tags  # each with a cell for every column but the first
    rows: bytes


def read(content: bytes, asked: Overrides, reading: Reading) -> Columns:
    separator = chr(content[19]) if content[19:20] in (b",", b";") else "\t"
    if stated := re.search(rb"(?m)^Separator([\t,;])", content[:2000]):
        separator = stated[1].decode()
    layouts: dict[str, list[Segment]] = defaultdict(list)
    for heading, segment in _segments(SPECIAL.sub(b"", content), separator):
        layouts[heading].append(segment)
    stamps = (_began(segment.tags, 1) for group in layouts.values() for segment in group[:1])
    origin = min(filter(None, stamps), default=0.0)
    reading.notes.append("A LabVIEW measurement file; time is its X value, in seconds.")
    pieces: dict[tuple[str, ...], list[pd.DataFrame]] = defaultdict(list)
    units: dict[str, str] = {}
    for heading, segments in layouts.items():
        titles = list(takewhile(lambda name: name != "Comment", heading.split(separator)))
        values = _numbers(b"".join(s.rows for s in segments), separator, titles, reading)
        for part in _parts(titles, values, segments, origin, units):
            pieces[tuple(part)].append(part)
    parts = [pd.concat(same) for same in pieces.values()]
    if not parts:
        raise InputError(NO_ROWS)
    if len({name for part in parts for name in part}) < sum(part.shape[1] for part in parts):
        names = dict.fromkeys(name for part in parts for name in part)  # channels came and went
        parts = [pd.concat(part[[name]] for part in parts if name in part) for name in names]
    return Columns.timed(join_on_time(parts, reading).rename_axis("X_Value"), units)


def _segments(content: bytes, separator: str) -> Iterator[tuple[str, Segment]]:
    header, *pieces = NAMES.split(content)
    tags: Tags = {}
    for heading, text in zip(pieces[::2], pieces[1::2], strict=True):
        lines = (line.split(separator) for line in header.decode().splitlines())
        tags = tags | {cells[0]: cells for cells in lines if cells[0] in USED_TAGS}
        end = match.start() if (match := TAG.search(text)) else len(text)
        rows, header = BLANK.sub(b"", text[:end].rstrip(b"\r\n") + b"\n"), text[end:]
        if rows:
            yield heading.decode().strip(), Segment(tags, rows)


def _parts(
    heading: Row, values: np.ndarray, segments: list[Segment], origin: float, units: dict[str, str]
) -> Iterator[pd.DataFrame]:
    """The channels of segments that have the same columns: a table for each clock among them."""
    lengths = np.array([segment.rows.count(b"\n") for segment in segments])
    places = [place for place, name in enumerate(heading) if name != "X_Value"]
    names = unique_names(clean_name(heading[place]) or str(place) for place in places)
    clocks: dict[tuple[Any, ...], dict[str, int]] = defaultdict(dict)
    x, tags = 0, segments[0].tags
    for name, place in zip(names, places, strict=True):
        x = place - 1 if heading[place - 1] == "X_Value" else x
        units[name] = clean_name(_cell(tags, "Y_Unit_Label", place))
        written = not np.isnan(values[:, x]).all()
        key = [x] if written else [_cell(tags, tag, place) for tag in ("X0", "Delta_X", "Time")]
        clocks[written, *key][name] = place
    for (written, x, *_), channels in clocks.items():
        own, first = values[:, list(channels.values())], next(iter(channels.values()))
        # A slower channel's cells are empty below its last sample in each packet.
        filled = ~np.isnan(own).all(axis=1) | (len(clocks) == 1 and not written)
        counts = np.add.reduceat(filled.astype(int), np.cumsum(lengths) - lengths)
        times = values[filled, x] if written else None
        if filled.any():
            index = _times(segments, counts, first, times, origin)
            yield pd.DataFrame(own[filled], index, list(channels))


def _numbers(rows: bytes, separator: str, heading: Row, reading: Reading) -> np.ndarray:
    # Older files state no decimal mark, and numbers have no other use for a comma.
    rows = rows if separator == "," else rows.replace(b",", b".")
    check_columns(width := len(heading))
    check_cells(rows.count(b"\n"), width)
    header = separator.join(map(str, range(width + 1))).encode()
    try:
        frame = pd.read_csv(
            io.BytesIO(b"%b\n%b" % (header, rows.replace(b"\r", b""))),
            sep=separator,
            usecols=range(width),
            index_col=False,
            quoting=csv.QUOTE_NONE,
            skip_blank_lines=False,
            low_memory=False,
        )
    except (pd.errors.ParserError, OverflowError):
        raise InputError("The LabVIEW file is damaged or cut short. Export it again.") from None
    unreadable = {}
    for name, (label, column) in zip(heading, frame.items(), strict=True):
        if column.dtype.kind not in "fiu":
            frame[label], bad = parse_numbers(column, ".")
            unreadable[name] = int(bad.sum())
    reading.notes += noted(UNREADABLE, unreadable)
    return frame.to_numpy(float)


def _times(
    segments: list[Segment], counts: np.ndarray, place: int, x: np.ndarray | None, origin: float
) -> np.ndarray:
    times, start, end = [], 0, -np.inf
    for (tags, _), count in zip(segments, counts, strict=True):
        step = _number(_cell(tags, "Delta_X", place), 1.0)
        if x is None:
            own = _number(_cell(tags, "X0", place), 0.0) + step * np.arange(count)
        else:
            own = x[start : (start := start + count)]
        if not count:
            continue
        # X may start again with each segment, and then counts from the segment's own time stamp.
        later = (_began(tags, place) or origin) - origin
        if own[0] <= end or (own[0] == 0 and later > 0):
            own = own + (later if own[0] + later > end else end + step - own[0])
        times.append(own)
        end = own[-1]
    return np.round(np.concatenate(times), 12)


def _cell(tags: Tags, tag: str, place: int) -> str:
    cells = tags.get(tag, [])
    return cells[place].strip() if place < len(cells) else ""


def _number(cell: str, absent: float) -> float:
    with suppress(ValueError):
        return float(cell.replace(",", "."))
    return absent


def _began(tags: Tags, place: int) -> float | None:
    stamp = f"{_cell(tags, 'Date', place)}T{_cell(tags, 'Time', place)[:15]}"
    with suppress(ValueError):
        return datetime.fromisoformat(f"{stamp.replace('/', '-')}+00:00").timestamp()
    return None
