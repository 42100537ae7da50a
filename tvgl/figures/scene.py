"""What is shown of a data set that no slider changes: nodes, groups and times."""

from collections import Counter
from typing import Any

import numpy as np
import pandas as pd

from tvgl.analysis.estimate import Estimate
from tvgl.data.slices import Slices
from tvgl.data.subset import format_time
from tvgl.figures import elements, placement, time_labels
from tvgl.figures.timeline import gutter_for

_UNGROUPED_SIGNALS = 30


def title_of(table: pd.DataFrame) -> str:
    title = str(table.attrs.get("title") or "Your data")
    unlabelled = table.attrs.get("simulated") and "simulated" not in title.lower()
    return f"{title} (simulated)" if unlabelled else title


def cast(result: Estimate) -> dict[str, Any]:
    """The nodes, and each way to group them. They lie where the `usual` way puts them."""
    names, attrs, covariance = result.signals, result.table.attrs, _covariance(result.slices)
    covariance = covariance[: len(names), : len(names)]
    groupings = {"none": _arranged(covariance, None)}
    for name in ("community", "group") if attrs.get("groups") else ("community",):
        titles, members = groups_of(result, name)
        groupings[name] = {"names": titles, "members": members.tolist()}
        groupings[name] |= _arranged(covariance, members)
    usual = usual_grouping(result)
    places = [[place["x"], place["y"]] for place in groupings[usual]["places"]]
    nodes = elements.nodes(names, np.array(places))
    for node in nodes:
        node["title"] = attrs.get("labels", {}).get(node["name"])
    return {"nodes": nodes, "groupings": groupings, "usual": usual, "gutter": gutter_for(names)}


def usual_grouping(result: Estimate) -> str:
    if result.table.attrs.get("groups"):
        return "group"
    return "community" if len(result.signals) > _UNGROUPED_SIGNALS else "none"


def groups_of(result: Estimate, grouping: str) -> tuple[list[str], np.ndarray]:
    """The groups' names, the largest first, and each signal's number in that list."""
    signals = result.signals
    if grouping == "group":
        given = [str(result.table.attrs["groups"].get(name, "Other")) for name in signals]
        names = [name for name, _ in Counter(given).most_common()]
        return names, np.array([names.index(group) for group in given])
    covariance = _covariance(result.slices)[: len(signals), : len(signals)]
    members, names = placement.communities(covariance), []
    for group in range(members.max() + 1):
        inside = np.flatnonzero(members == group)
        ties = np.abs(covariance[np.ix_(inside, inside)]).sum(0)
        leaders = [signals[node] for node in inside[np.argsort(-ties)[:2]]]
        names.append(", ".join(leaders) + (f" +{len(inside) - 2}" if len(inside) > 2 else ""))
    return names, members


def _covariance(slices: Slices) -> np.ndarray:
    return np.tensordot(slices.weights, slices.covariances, 1)


def _arranged(covariance: np.ndarray, members: np.ndarray | None) -> dict[str, Any]:
    places = np.round(placement.place(covariance, members), 4).tolist()
    order = placement.leaf_order(covariance, members).tolist()
    return {"places": [{"x": x, "y": y} for x, y in places], "order": order}


def clock(result: Estimate) -> dict[str, Any]:
    times, middle = time_labels.worded(result), result.times[len(result.times) // 2]
    typed = time_labels.exact_label(middle, times) if time_labels.is_clock(times) else None
    return {
        "labels": time_labels.labels(times, result.slices.window),
        "positions": time_labels.positions(result.times).tolist(),
        "example": typed or format_time(middle),
    }
