"""What the main page shows of a data set that no slider changes: nodes, groups and times."""

from collections import Counter
from typing import Any

import numpy as np
import pandas as pd

from tvgl.analysis.changes import signal_names
from tvgl.analysis.result import Result
from tvgl.dashboard import elements, placement, time_labels
from tvgl.dashboard.figures.timeline import gutter_for
from tvgl.data.examples import EXAMPLES
from tvgl.data.windows import describe_window, window_choices


def title_of(table: pd.DataFrame) -> str:
    title = str(table.attrs.get("title") or "Your data")
    unlabelled = table.attrs.get("simulated") and "simulated" not in title.lower()
    return f"{title} (simulated)" if unlabelled else title


def dataset_choices(key: str, table: pd.DataFrame) -> list[dict[str, str]]:
    """The data set on show, and the examples."""
    titles = {} if key in EXAMPLES else {key: title_of(table)}
    titles |= {name: example.title for name, example in EXAMPLES.items()}
    return [{"value": value, "label": label} for value, label in titles.items()]


def cast(result: Result) -> dict[str, Any]:
    """The nodes: their names, places, groups, and order in the matrix."""
    names, attrs, slices = signal_names(result), result.table.attrs, result.slices
    signals = slice(len(names))
    covariance = np.einsum("t,tij->ij", slices.weights, slices.covariances[:, signals, signals])
    nodes = elements.nodes(names, placement.place(covariance))
    for node in nodes:
        node["title"] = attrs.get("labels", {}).get(node["name"])
    communities = placement.communities(covariance)
    groupings = {"community": _grouping([f"Community {number + 1}" for number in communities])}
    if groups := attrs.get("groups"):
        groupings["group"] = _grouping([str(groups.get(name, "Other")) for name in names])
    order = placement.leaf_order(covariance)
    return {
        "nodes": nodes,
        "groupings": groupings,
        "order": order[np.argsort(communities[order], kind="stable")].tolist(),
        "gutter": gutter_for(names),
    }


def clock(result: Result, asked_window: int | str) -> dict[str, Any]:
    """The slices' times, and the windows on offer."""
    windows = {str(value): label for value, label in window_choices(result.table)}
    windows.setdefault(str(asked_window), describe_window(asked_window))
    if asked_window == "auto":
        windows["auto"] = f"Automatic ({describe_window(result.slices.window)})"
    return {
        "labels": time_labels.labels(result.times, result.slices.window),
        "positions": time_labels.positions(result.times).tolist(),
        "windows": [{"value": value, "label": label} for value, label in windows.items()],
    }


def _grouping(group_of_node: list[str]) -> dict[str, Any]:
    """The groups' names, the largest first, and each node's number in that list."""
    names = [name for name, _ in Counter(group_of_node).most_common()]
    return {"names": names, "members": [names.index(group) for group in group_of_node]}
