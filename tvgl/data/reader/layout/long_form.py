"""Long tables (time, name, value) to one column a signal."""

import re
import unicodedata
from itertools import combinations

import numpy as np
import pandas as pd

from tvgl.data.limits import check_cells, check_columns
from tvgl.data.reader.cell_shapes import as_text
from tvgl.data.reader.channel_list import Channel, pick_channels
from tvgl.data.reader.layout.value_fields import RETURN_FIELDS, choose_value, closing_field
from tvgl.data.reader.names import clean_name, field_key, names_signals, words_of
from tvgl.data.reader.overrides import Overrides, Reading, pick
from tvgl.data.wording import noted
from tvgl.errors import InputError

# These name a row's signal even where no two signals share a time.
TICKER_WORDS = {"ticker", "symbol", "permno", "tic", "gvkey", "isin", "cusip", "ric"}
TICKER_WORDS |= {"股票代码", "代码"}
# CRSP's codes for a return that is not known.
NO_RETURN = (-44, -55, -66, -77, -88, -99)
MOST_CANDIDATES = 8


def find_name_columns(frame: pd.DataFrame, asked: Overrides) -> list[str]:
    """The columns that say which signal a row belongs to; none in a wide table."""
    if asked.name_column is not None:
        wanted = asked.name_column
        return [] if wanted is False else [pick(wanted, list(frame), "column")]
    numeric = dict.fromkeys(name for name, kind in frame.dtypes.items() if kind.kind == "f")
    candidates = [name for name in frame if name not in numeric or names_signals(name)]
    candidates.sort(key=lambda n: (not names_signals(n), n in numeric, field_key(n) == "name"))
    values = [name for name in numeric if name not in candidates]
    if not candidates or not values:
        return []
    times = _time_codes(frame.index)[0]
    # Names repeat, unless the table holds only a day or two of a whole market.
    most = len(frame) * max(0.5, 1.5 / (times.max() + 1))
    codes = {n: _codes(frame[n]) for n in candidates[:MOST_CANDIDATES] if not _names_unit(n)}
    codes = {name: code for name, code in codes.items() if 1 < _count_distinct(code) <= most}

    def distinct_share(names: tuple[str, ...]) -> float:
        keys = times
        for name in names:
            keys = keys * (codes[name].max() + 1) + codes[name]
        return _count_distinct(keys) / len(keys)

    if times.max() + 1 > 0.9 * len(frame):
        # Each signal on its own clock, or a wide table with a column of remarks.
        one_value = len(values) == 1 or "value" in map(field_key, values)
        named = [name for name in codes if len(values) == 1 or names_signals(name)]
        return named[:1] if one_value else _lopsided(frame, codes, times)
    shares = {names: distinct_share(names) for n in (1, 2) for names in combinations(codes, n)}
    best = max(shares.values(), default=0.0)
    for names, share in shares.items():
        telling = share > 0.9 or len(values) == 1 or all(map(names_signals, names))
        if share >= 0.97 * best and share > 1.1 * distinct_share(()) and telling:
            return list(names)
    return _lopsided(frame, codes, times)


def _lopsided(frame: pd.DataFrame, codes: dict[str, np.ndarray], times: np.ndarray) -> list[str]:
    """Where one name has most of the rows, few times repeat: those of the other names do."""
    for name, code in codes.items():
        usual = code == np.bincount(code).argmax()
        if not as_text(frame[name].iloc[[usual.argmax()]])[0].strip():
            continue  # remarks on a few rows
        shared = np.isin(times[~usual], times[usual]).mean()
        distinct = _count_distinct(times * (code.max() + 1) + code) > 0.97 * len(code)
        overlap = shared > 0.5 and np.count_nonzero(~usual) >= (3 if names_signals(name) else 10)
        if distinct and (overlap or names_signals(name, TICKER_WORDS)):
            return [name]
    return []


def sole_ticker(frame: pd.DataFrame) -> str:
    """The ticker, if the table is that of one and says which."""
    cells = (as_text(frame[n].iloc[:1])[0] for n in frame if names_signals(n, TICKER_WORDS))
    return clean_name(next(cells, "")).removesuffix(".0")


def to_wide(
    frame: pd.DataFrame, name_columns: list[str], asked: Overrides, reading: Reading
) -> tuple[pd.DataFrame, dict[str, str]]:
    """With each signal's unit, if a column gives it."""
    if not reading.found["time"] and frame.index.dtype.kind == "i" and frame.index.is_unique:
        by_signal = frame.groupby(name_columns, dropna=False, observed=True)
        frame.index = pd.Index(by_signal.cumcount().to_numpy())  # each counts its own rows
    choices = [n for n in frame if frame[n].dtype.kind == "f" and n not in name_columns]
    if not choices:
        raise InputError("The long table has no column of numbers. Check the name column.")
    # Failing a telling name: the first that is no code, and moves from row to row.
    sample = frame[choices].iloc[:2_000]
    still = (sample.diff().abs() > 0).mean() < 0.1
    choices.sort(key=lambda name: (names_signals(name), still[name]))
    varied = [name for name in choices if asked.value or frame[name].min() < frame[name].max()]
    first = _codes(frame[name_columns[0]])
    bars = frame.loc[first == first[0], varied].sort_index(kind="stable")
    value, words = choose_value(varied or choices, asked.value or closing_field(bars), reading)
    reading.found["name_column"] = name_columns[0]
    reading.notes.append(
        f"The table is long: signals are named in the column {' and '.join(name_columns)}, "
        f"and their values are in the column {words}."
    )
    signals, names = _signal_codes(frame[name_columns], reading)
    units = _units(frame, signals, names)
    counts = np.bincount(signals + 1, minlength=len(names) + 1)[1:].tolist()
    offered = [Channel(n, units.get(n, ""), count) for n, count in zip(names, counts, strict=True)]
    if len(kept := pick_channels(offered, asked, reading)) < len(names):
        signals = np.append(pd.Index(kept).get_indexer(names), -1)[signals]
        frame, signals, names = frame[signals >= 0], signals[signals >= 0], kept
    index, values = frame.index, _without_vendor_marks(frame, value, reading)
    rows, times = _time_codes(index)
    check_cells(len(times), len(names))
    known = ~np.isnan(values) & (signals >= 0)
    cells = rows[known] * len(names) + signals[known]
    wide = np.full(len(times) * len(names), np.nan)
    wide[cells] = values[known]
    if repeats := len(cells) - np.count_nonzero(~np.isnan(wide)):
        means = pd.Series(values[known]).groupby(cells).mean()
        wide[means.index] = means
    reading.notes += noted("Averaged {} with a duplicate time stamp for the same signal.", repeats)
    table = pd.DataFrame(wide.reshape(len(times), -1), times.rename(index.name), names, copy=False)
    return table if asked.signals else _without_markers(table, reading), units


def _without_markers(table: pd.DataFrame, reading: Reading) -> pd.DataFrame:
    """A logger's own, such as `$RT_OFF$`: rare, constant, and set apart by name or in time."""
    counts = table.count()
    rare = table.loc[:, counts <= counts.median() / 10]
    if rare.empty:
        return table
    sampled = table.drop(columns=rare.columns).count(axis=1)
    in_step = sampled[sampled > 0].median() > 1
    markers = [
        name
        for name, values in rare.items()
        if values.nunique() <= 1
        and (re.fullmatch(r"\W.*\W", name) or (in_step and not values[sampled > 0].count()))
    ]
    reading.notes += noted("Left out the logger's markers: {}.", markers)
    return table.drop(columns=markers).dropna(how="all") if markers else table


def _units(frame: pd.DataFrame, signals: np.ndarray, names: list[str]) -> dict[str, str]:
    column = next((n for n in frame if _names_unit(n) and frame[n].dtype.kind != "f"), None)
    if column is None:
        return {}
    rows = np.zeros(len(names) + 1, dtype=np.intp)
    rows[signals] = np.arange(len(signals))
    return dict(zip(names, map(clean_name, as_text(frame[column].iloc[rows[:-1]])), strict=True))


def _without_vendor_marks(frame: pd.DataFrame, value: str, reading: Reading) -> np.ndarray:
    """CRSP writes codes among its returns, and marks a mean of bid and ask by a minus sign."""
    values, key = frame[value].to_numpy(), field_key(value)
    if "permno" not in map(field_key, frame):
        return values
    if key == "prc" and (values < 0).any():
        reading.notes.append(
            "CRSP's negative prices are means of bid and ask; the sign is dropped."
        )
        return np.abs(values)
    coded = np.isin(values, NO_RETURN) & (key in RETURN_FIELDS)
    reading.notes += noted("CRSP's codes for no return count as missing: {}.", coded.sum())
    return np.where(coded, np.nan, values)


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


def _names_unit(column: str) -> bool:
    return not {"unit", "units", "uom"}.isdisjoint(words_of(column))


def _signal_codes(keys: pd.DataFrame, reading: Reading) -> tuple[np.ndarray, list[str]]:
    """For each row its signal's number (−1 if it has no name), and the sorted names."""
    codes = _codes(keys.iloc[:, 0])
    if keys.shape[1] > 1:
        codes = pd.factorize(codes * (len(keys) + 1) + _codes(keys.iloc[:, 1]))[0]
    counts = np.bincount(codes)
    examples = np.zeros(len(counts), dtype=np.intp)
    examples[codes] = np.arange(len(codes))
    present = np.flatnonzero(counts)
    check_columns(len(present))
    parts = [as_text(column) for _, column in keys.iloc[examples[present]].items()]
    written = [
        clean_name(" ".join(re.sub(r"^([0-9]+)\.0$", r"\1", part) for part in key))
        for key in zip(*parts, strict=True)
    ]
    totals = pd.Series(counts[present]).groupby(np.array(written, dtype=object)).sum()
    spelling = _usual_spellings(totals, reading)
    names = sorted(set(spelling.values()) - {""})
    reading.notes += noted("Left out {} with no signal name.", totals.get("", 0))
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
    changed = [f"{name} as {common}" for name, common in spelling.items() if name != common]
    reading.notes += noted("Read rare spellings as the usual name: {}.", changed)
    return spelling
