"""The search for events, which every window, penalty, λ and β of a data set share."""

from dataclasses import replace
from typing import Any, NamedTuple

import pandas as pd

from tvgl.analysis.guided.evidence import Evidence, gather_evidence
from tvgl.analysis.settings import Settings
from tvgl.changes.change import Change
from tvgl.changes.events import events_table, merged_changes
from tvgl.dashboard.store.datasets import base
from tvgl.data.slices import Slices
from tvgl.models.decomposition import FullDecomposition
from tvgl.parallel.long_work import LongWork


class Search(NamedTuple):
    changes: list[Change]
    events: pd.DataFrame  # the same in words, at the search's lenient level


def subject_key(key: str, settings: Settings) -> str:
    """Equal for analyses that have the same events."""
    return repr((base(key), replace(settings, window="auto").slicing))


def search_key(key: str, settings: Settings) -> tuple[str, str]:
    """Where the jobs' results hold the search, whichever job made it."""
    return "events", subject_key(key, settings)


def search(parts: FullDecomposition, client: Any = None, **hooks: Any) -> Search:
    changes = merged_changes(parts, LongWork(client=client, **hooks))
    return Search(changes, events_table(changes, parts))


def edge_tests(found: Search, parts: FullDecomposition, slices: Slices, **hooks: Any) -> Evidence:
    return gather_evidence(found.changes, parts, slices, LongWork(**hooks))
