"""What is shown of a data set that no slider changes: nodes, groups and times."""

from collections import Counter
from typing import Any

import numpy as np
import pandas as pd

from tvgl.analysis.estimate import Estimate
from tvgl.data.subset import format_time
from tvgl.figures import elements, placement, time_labels
from tvgl.figures.timeline import gutter_for


def title_of(table: pd.DataFrame) -> str:
    title = str(table.attrs.get("title") or "Your data")
    unlabelled = table.attrs.get("simulated") and "simulated" not in title.lower()
    return f"{title} (simulated)" if unlabelled else title


def cast(result: Estimate) -> dict[str, Any]:
    """The nodes: their names, places, groups, and order in the matrix."""
    names, attrs, slices = result.signals, result.table.attrs, result.slices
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


def clock(result: Estimate) -> dict[str, Any]:
    return {
        "labels": time_labels.labels(result.times, result.slices.window),
        "positions": time_labels.positions(result.times).tolist(),
        "example": format_time(result.times[len(result.times) // 2]),
    }


def _grouping(group_of_node: list[str]) -> dict[str, Any]:
    """The groups' names, the largest first, and each node's number in that list."""
    names = [name for name, _ in Counter(group_of_node).most_common()]
    return {"names": names, "members": [names.index(group) for group in group_of_node]}
