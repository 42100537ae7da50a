"""Long tables (time, name, value) to one column a signal."""

import re
import unicodedata
from itertools import combinations

import numpy as np
import pandas as pd

from tvgl.data.limits import check_cells, check_signals
from tvgl.data.reader.cells import best_value_field, clean_name, field_key, words_of
from tvgl.data.reader.options import Options, Report, pick
from tvgl.data.wording import counted, listed
from tvgl.errors import InputError

NAME_WORDS = {"ticker", "symbol", "name", "signal", "sensor", "variable", "channel", "pid", "id"}
NAME_WORDS |= {"code", "series", "tag", "permno", "station", "asset", "stock", "parameter", "key"}
MOST_CANDIDATES = 8


def find_name_columns(frame: pd.DataFrame, options: Options) -> list[str]:
    """The columns that say which signal a row belongs to; none in a wide table."""
    if options.name_column is not None:
        wanted = options.name_column
        return [] if wanted is False else [pick(wanted, list(frame), "column")]
    numeric = [name for name in frame if frame[name].dtype.kind == "f"]
    candidates = [name for name in frame if name not in numeric or _names_signals(name)]
    candidates.sort(key=lambda name: (not _names_signals(name), field_key(name) == "name"))
    values = [name for name in numeric if name not in candidates]
    if not candidates or not values:
        return []
    codes = {name: pd.factorize(frame[name])[0] + 1 for name in candidates[:MOST_CANDIDATES]}
    codes = {
        name: code
        for name, code in codes.items()
        if 1 < code.max() <= len(frame) / 2 and not {"unit", "units"} & set(words_of(name))
    }
    times = pd.factorize(frame.index)[0]

    def distinct_share(names: tuple[str, ...]) -> float:
        keys = pd.DataFrame({"": times} | {f" {name}": codes[name] for name in names})
        return 1 - float(keys.duplicated().mean())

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
    frame: pd.DataFrame, name_columns: list[str], value: str | None, report: Report
) -> pd.DataFrame:
    choices = [n for n in frame if frame[n].dtype.kind == "f" and n not in name_columns]
    if not choices:
        raise InputError("The long table has no column of numbers. Check the name column.")
    plain = [name for name in choices if not _names_signals(name)]
    value = pick(value, choices, "value field") if value else best_value_field(choices)
    value = value or (plain or choices)[0]
    report.found |= {"name_column": name_columns[0], "value": value, "values": choices}
    others = listed(name for name in choices if name != value)
    report.notes.append(
        f"The table is long: signals are named by {' and '.join(name_columns)}, "
        f"and their values are {value}{others and f' (not {others})'}."
    )
    signals, names = _signal_codes(frame[name_columns], report)
    rows, times = pd.factorize(frame.index, sort=True)
    check_cells(len(times), len(names))
    values = frame[value].to_numpy()
    known = ~np.isnan(values) & (signals >= 0)
    cells = rows[known] * len(names) + signals[known]
    means = pd.Series(values[known]).groupby(cells, sort=False).mean()
    if repeats := len(cells) - len(means):
        report.notes.append(
            f"Averaged {counted(repeats, 'row')} with a duplicate time stamp for the same signal."
        )
    wide = np.full((len(times), len(names)), np.nan)
    wide.reshape(-1)[means.index] = means
    return pd.DataFrame(wide, times.rename(frame.index.name), names, copy=False)


def _names_signals(column: str) -> bool:
    return not NAME_WORDS.isdisjoint(words_of(column)[-1:])


def _signal_codes(keys: pd.DataFrame, report: Report) -> tuple[np.ndarray, list[str]]:
    """For each row its signal's number (−1 if it has no name), and the sorted names."""
    codes = keys.groupby(list(keys), sort=False, dropna=False).ngroup().to_numpy()
    _, firsts, counts = np.unique(codes, return_index=True, return_counts=True)
    if len(firsts) > 100_000:  # too many to be spellings of an allowed number of names
        check_signals(len(firsts))
    written = [
        clean_name(
            " ".join(f"{part:.15g}" if isinstance(part, float) else str(part) for part in key)
        )
        for key in keys.iloc[firsts].fillna("").to_numpy(dtype=object)
    ]
    totals = pd.Series(counts).groupby(np.array(written, dtype=object)).sum()
    spelling = _usual_spellings(totals, report)
    names = sorted(set(spelling.values()) - {""})
    check_signals(len(names))
    if "" in totals:
        report.notes.append(f"Left out {counted(totals[''], 'row')} with no signal name.")
    return pd.Index(names, dtype=object).get_indexer([spelling[n] for n in written])[codes], names


def _usual_spellings(counts: pd.Series, report: Report) -> dict[str, str]:
    """Map a rare `aapl` or `AAPL.` to the `AAPL` of the other rows."""
    usual: dict[str, str] = {}
    spelling = {}
    for name, count in counts.sort_values(ascending=False, kind="stable").items():
        key = re.sub(r"[.,;]$", "", unicodedata.normalize("NFKC", str(name)).casefold())
        common = usual.setdefault(key, str(name))
        spelling[str(name)] = common if count <= 0.2 * counts[common] else str(name)
    if changed := [f"{name} as {common}" for name, common in spelling.items() if name != common]:
        report.notes.append(f"Read rare spellings as the usual name: {listed(changed)}.")
    return spelling
