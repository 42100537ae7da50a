"""What the main page shows of a data set that no slider changes: nodes, groups and times."""

from collections import Counter
from typing import Any

import numpy as np
import pandas as pd

from tvgl.analysis.result import Result
from tvgl.analysis.settings import Settings
from tvgl.dashboard import elements, placement, time_labels
from tvgl.dashboard.components import PENALTY_WORDS, safe_label
from tvgl.dashboard.figures.timeline import gutter_for
from tvgl.data.examples import EXAMPLES
from tvgl.data.selection import format_time
from tvgl.data.transforms import TRANSFORMS
from tvgl.data.windows import describe_window, window_choices
from tvgl.data.wording import counted

Options = list[dict[str, Any]]


def title_of(table: pd.DataFrame) -> str:
    title = str(table.attrs.get("title") or "Your data")
    unlabelled = table.attrs.get("simulated") and "simulated" not in title.lower()
    return f"{title} (simulated)" if unlabelled else title


def choices(key: str, settings: Settings, table: pd.DataFrame) -> dict[str, Options]:
    """The options of each dropdown. They include whatever the address has asked for."""
    datasets = {} if key in EXAMPLES else {key: title_of(table)}
    datasets |= {name: example.title for name, example in EXAMPLES.items()}
    means = {"false": "Keep", "true": "Remove"}
    if not isinstance(settings.detrend, bool):
        means[str(settings.detrend)] = f"Remove, over {describe_window(settings.detrend)}"
    lags = sorted({0, 1, 2, 3, settings.lags})
    return {
        "data": _options(datasets),
        "penalty": _options({name: words for name, (words, _) in PENALTY_WORDS.items()}),
        "transform": _options(TRANSFORMS),
        "detrend": _options(means),
        "lags": _options({str(n): f"Up to {counted(n, 'row')}" if n else "None" for n in lags}),
    }


def cast(result: Result) -> dict[str, Any]:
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
    titles = [" · ".join(filter(None, (node["name"], node["title"]))) for node in nodes]
    order = placement.leaf_order(covariance)
    return {
        "nodes": nodes,
        "choices": _options(dict(sorted(enumerate(titles), key=lambda item: item[1].lower()))),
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
        "windows": _options(windows),
        "example": format_time(result.times[len(result.times) // 2]),
    }


def _grouping(group_of_node: list[str]) -> dict[str, Any]:
    """The groups' names, the largest first, and each node's number in that list."""
    names = [name for name, _ in Counter(group_of_node).most_common()]
    return {"names": names, "members": [names.index(group) for group in group_of_node]}


def _options(labels: dict[Any, str]) -> Options:
    return [{"value": value, "label": safe_label(label)} for value, label in labels.items()]
