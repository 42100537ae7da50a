"""The public table of events."""

from collections.abc import Sequence
from numbers import Real

import pandas as pd

from tvgl.changes.change import Change
from tvgl.changes.find import find_changes
from tvgl.changes.merging import merged
from tvgl.changes.sentences import sentence
from tvgl.errors import InputError
from tvgl.models.decomposition import FullDecomposition
from tvgl.parallel.long_work import LongWork

COLUMNS = ("time", "end", "type", "signals", "p_value", "text", "shape", "node", "size")


def checked(alpha: object) -> float:
    if isinstance(alpha, bool) or not isinstance(alpha, Real) or not 0 < float(alpha) <= 1:
        raise InputError(f"alpha must be a number above 0 and at most 1, not {alpha!r}.")
    return float(alpha)


def merged_changes(parts: FullDecomposition, work: LongWork) -> list[Change]:
    """All that pass the search's lenient level."""
    return merged(find_changes(parts, work), bool(parts.market))


def events_table(events: Sequence[Change], parts: FullDecomposition) -> pd.DataFrame:
    names = parts.readings.names
    rows = [
        (
            event.row,
            event.end,
            event.type,
            tuple(names[column] for column in event.signals),
            event.p_value,
            sentence(event, parts),
            event.shape,
            None if event.node is None else names[event.node],
            event.size,
        )
        for event in events
    ]
    return table_of_rows(parts.readings.index, rows)


def at_level(events: pd.DataFrame, alpha: float) -> pd.DataFrame:
    events = events[events["p_value"] <= alpha].reset_index(drop=True)
    return events if events["end"].hasnans else events.astype({"end": events["time"].dtype})


def table_of_rows(index: pd.Index, rows: Sequence[tuple]) -> pd.DataFrame:
    """Each row's time and end are given as places in `index`."""
    table = pd.DataFrame(list(rows), columns=list(COLUMNS), dtype=object)
    ended = table["end"].notna()
    return table.assign(
        time=index[table["time"].to_numpy(int)],
        end=pd.Series(index[table["end"].where(ended, 0).to_numpy(int)]).where(ended),
        p_value=table["p_value"].astype(float),
        size=table["size"].astype(float),
    )
