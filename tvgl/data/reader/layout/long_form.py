"""Long tables (time, name, value) to one column a signal."""

import re
import unicodedata
from itertools import combinations

import numpy as np
import pandas as pd

from tvgl.data.limits import MAX_SIGNALS, check_cells, check_signals
from tvgl.data.reader.cell_kinds import clean_name, field_key, words_of
from tvgl.data.reader.cell_shapes import as_text
from tvgl.data.reader.layout.header import choose_value
from tvgl.data.reader.overrides import Overrides, Reading, pick
from tvgl.data.wording import counted, listed
from tvgl.errors import InputError

NAME_WORDS = {"ticker", "symbol", "name", "signal", "sensor", "variable", "channel", "pid", "id"}
NAME_WORDS |= {"code", "series", "tag", "permno", "station", "asset", "stock", "parameter", "key"}
NAME_WORDS |= {"field", "metric", "indicator", "instrument"}
MOST_CANDIDATES = 8


def find_name_columns(frame: pd.DataFrame, asked: Overrides) -> list[str]:
    """The columns that say which signal a row belongs to; none in a wide table."""
    if asked.name_column is not None:
        wanted = asked.name_column
        return [] if wanted is False else [pick(wanted, list(frame), "column")]
    numeric = dict.fromkeys(name for name, kind in frame.dtypes.items() if kind.kind == "f")
    candidates = [name for name in frame if name not in numeric or _names_signals(name)]
    candidates.sort(
        key=lambda name: (not _names_signals(name), name in numeric, field_key(name) == "name")
    )
    values = [name for name in numeric if name not in candidates]
    if not candidates or not values:
        return []
    codes = {name: _codes(frame[name]) for name in candidates[:MOST_CANDIDATES]}
    codes = {
        name: code
        for name, code in codes.items()
        if 1 < _count_distinct(code) <= len(frame) / 2
        and not {"unit", "units"} & set(words_of(name))
    }
    times = _time_codes(frame.index)[0]

    def distinct_share(names: tuple[str, ...]) -> float:
        keys = times
        for name in names:
            keys = keys * (codes[name].max() + 1) + codes[name]
        return _count_distinct(keys) / len(keys)

    if times.max() + 1 > 0.9 * len(frame):
        # Each signal on its own clock, or a wide table with a column of remarks.
        one_value = len(values) == 1 or "value" in map(field_key, values)
        named = [name for name in codes if len(values) == 1 or _names_signals(name)]
        return named[:1] if one_value else []
    shares = {names: distinct_share(names) for n in (1, 2) for names in combinations(codes, n)}
    best = max(shares.values(), default=0.0)
    for names, share in shares.items():
        telling = share > 0.9 or len(values) == 1 or all(map(_names_signals, names))
        if share >= 0.97 * best and share > 1.1 * distinct_share(()) and telling:
            return list(names)
    return []


def to_wide(
    frame: pd.DataFrame, name_columns: list[str], value: str | None, reading: Reading
) -> pd.DataFrame:
    choices = [n for n in frame if frame[n].dtype.kind == "f" and n not in name_columns]
    if not choices:
        raise InputError("The long table has no column of numbers. Check the name column.")
    value, words = choose_value(sorted(choices, key=_names_signals), value, reading)
    reading.found["name_column"] = name_columns[0]
    reading.notes.append(
        f"The table is long: signals are named in the column {' and '.join(name_columns)}, "
        f"and their values are in the column {words}."
    )
    signals, names = _signal_codes(frame[name_columns], reading)
    index, values = frame.index, frame[value].to_numpy()
    rows, times = _time_codes(index)
    check_cells(len(times), len(names))
    known = ~np.isnan(values) & (signals >= 0)
    cells = rows[known] * len(names) + signals[known]
    wide = np.full(len(times) * len(names), np.nan)
    wide[cells] = values[known]
    if repeats := len(cells) - np.count_nonzero(~np.isnan(wide)):
        means = pd.Series(values[known]).groupby(cells).mean()
        wide[means.index] = means
        reading.notes.append(
            f"Averaged {counted(repeats, 'row')} with a duplicate time stamp for the same signal."
        )
    return pd.DataFrame(wide.reshape(len(times), -1), times.rename(index.name), names, copy=False)


def _codes(column: pd.Series) -> np.ndarray:
    """A small whole number for each distinct value."""
    codes = column.cat.codes.to_numpy() if column.dtype == "category" else pd.factorize(column)[0]
    return codes.astype(np.int64) + 1


def _time_codes(index: pd.Index) -> tuple[np.ndarray, pd.Index]:
    if not index.is_monotonic_increasing:
        return pd.factorize(index, sort=True)
    new = np.append(True, index[1:] != index[:-1])
    return np.cumsum(new) - 1, index[new]


def _count_distinct(codes: np.ndarray) -> int:
    if not 0 <= codes.min() <= codes.max() < 20 * len(codes):
        return len(pd.unique(codes))
    seen = np.zeros(codes.max() + 1, dtype=bool)
    seen[codes] = True
    return int(np.count_nonzero(seen))


def _names_signals(column: str) -> bool:
    return not NAME_WORDS.isdisjoint(words_of(column)[-1:])


def _signal_codes(keys: pd.DataFrame, reading: Reading) -> tuple[np.ndarray, list[str]]:
    """For each row its signal's number (−1 if it has no name), and the sorted names."""
    codes = _codes(keys.iloc[:, 0])
    if keys.shape[1] > 1:
        codes = pd.factorize(codes * (len(keys) + 1) + _codes(keys.iloc[:, 1]))[0]
    counts = np.bincount(codes)
    examples = np.zeros(len(counts), dtype=np.intp)
    examples[codes] = np.arange(len(codes))
    present = np.flatnonzero(counts)
    if len(present) > 50 * MAX_SIGNALS:  # too many to be spellings of an allowed number of names
        check_signals(len(present))
    parts = [as_text(column) for _, column in keys.iloc[examples[present]].items()]
    written = [
        clean_name(" ".join(re.sub(r"^([0-9]+)\.0$", r"\1", part) for part in key))
        for key in zip(*parts, strict=True)
    ]
    totals = pd.Series(counts[present]).groupby(np.array(written, dtype=object)).sum()
    spelling = _usual_spellings(totals, reading)
    names = sorted(set(spelling.values()) - {""})
    check_signals(len(names))
    if "" in totals:
        reading.notes.append(f"Left out {counted(totals[''], 'row')} with no signal name.")
    numbers = np.full(len(counts), -1)
    numbers[present] = pd.Index(names, dtype=object).get_indexer([spelling[n] for n in written])
    return numbers[codes], names


def _usual_spellings(counts: pd.Series, reading: Reading) -> dict[str, str]:
    """Map a rare `aapl` or `AAPL.` to the `AAPL` of the other rows."""
    usual: dict[str, str] = {}
    spelling = {}
    for name, count in counts.sort_values(ascending=False, kind="stable").items():
        key = re.sub(r"[.,;]$", "", unicodedata.normalize("NFKC", str(name)).casefold())
        common = usual.setdefault(key, str(name))
        spelling[str(name)] = common if count <= 0.2 * counts[common] else str(name)
    if changed := [f"{name} as {common}" for name, common in spelling.items() if name != common]:
        reading.notes.append(f"Read rare spellings as the usual name: {listed(changed)}.")
    return spelling
