"""What is shown of a data set that no slider changes: nodes, groups and times."""

from collections import Counter
from typing import Any

import numpy as np
import pandas as pd

from tvgl.analysis.estimate import Estimate
from tvgl.data.slices import Slices
from tvgl.data.subset import format_time
from tvgl.figures import placement, time_labels
from tvgl.figures.timeline import gutter_for

_UNGROUPED_SIGNALS = 30


def title_of(table: pd.DataFrame) -> str:
    title = str(table.attrs.get("title") or "Your data")
    unlabelled = table.attrs.get("simulated") and "simulated" not in title.lower()
    return f"{title} (simulated)" if unlabelled else title


def cast(result: Estimate, whole: bool = True) -> dict[str, Any]:
    """The nodes, and each way to group them. They lie where the `usual` way puts them.

    Unless it is to be `whole`, it has no other way, which spares a first picture much of its time.
    """
    signals, attrs = result.signals, result.table.attrs
    covariance = _covariance(result.slices)[: len(signals), : len(signals)]
    ways = {
        "none": lambda: _arranged(covariance),
        "community": lambda: _communities(signals, covariance),
    }
    usual = "community" if len(signals) > _UNGROUPED_SIGNALS else "none"
    if attrs.get("groups"):
        given = [str(attrs["groups"].get(name, "Other")) for name in signals]
        names = [name for name, _ in Counter(given).most_common()]
        members, usual = np.array(list(map(names.index, given))), "group"
        ways["group"] = lambda: _grouping(names, members, covariance)
    groupings = {name: make() for name, make in ways.items() if whole or name == usual}
    placed = nodes(signals, groupings[usual]["places"], attrs.get("labels", {}))
    return {"nodes": placed, "groupings": groupings, "usual": usual, "gutter": gutter_for(signals)}


def nodes(names: list[str], places: list[dict], labels: dict[str, str]) -> list[dict[str, Any]]:
    """What the network view takes."""
    pairs = zip(names, places, strict=True)
    return [place | {"name": name, "title": labels.get(name)} for name, place in pairs]


def places(covariance: np.ndarray, members: np.ndarray | None = None) -> list[dict[str, float]]:
    return [{"x": x, "y": y} for x, y in placement.place(covariance, members).round(4).tolist()]


def _covariance(slices: Slices) -> np.ndarray:
    """Of all rows. Unless values were missing, that needs no matrix for each slice."""
    if slices.missing is None:
        return slices.moments(slices.bounds[[0, -1]])[0]
    return np.tensordot(slices.weights / len(slices.weights), slices.covariances, 1)


def _communities(signals: list[str], covariance: np.ndarray) -> dict[str, Any]:
    """Each is named after its two most closely tied signals."""
    members, names = placement.communities(covariance), []
    for group in range(members.max() + 1):
        inside = np.flatnonzero(members == group)
        ties = np.abs(covariance[np.ix_(inside, inside)]).sum(0)
        leaders = [signals[node] for node in inside[np.argsort(-ties)[:2]]]
        names.append(", ".join(leaders) + (f" +{len(inside) - 2}" if len(inside) > 2 else ""))
    return _grouping(names, members, covariance)


def _grouping(names: list[str], members: np.ndarray, covariance: np.ndarray) -> dict[str, Any]:
    """`names` has the largest group first, and `members` each signal's number in that list."""
    return {"names": names, "members": members.tolist()} | _arranged(covariance, members)


def _arranged(covariance: np.ndarray, members: np.ndarray | None = None) -> dict[str, Any]:
    order = placement.leaf_order(covariance, members).tolist()
    return {"places": places(covariance, members), "order": order}


def clock(result: Estimate) -> dict[str, Any]:
    times, middle = time_labels.worded(result), result.times[len(result.times) // 2]
    typed = time_labels.exact_label(middle, times) if time_labels.is_clock(times) else None
    return {
        "labels": time_labels.labels(times, result.slices.window),
        "positions": time_labels.positions(result.times).tolist(),
        "example": typed or format_time(middle),
    }
