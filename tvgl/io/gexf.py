"""All the networks as one dynamic GEXF file, which Gephi's timeline plays."""

from itertools import groupby
from xml.etree.ElementTree import Element, SubElement, tostring

import numpy as np
import pandas as pd

from tvgl.analysis.estimate import Estimate
from tvgl.io.export import TESTED, dated_edges, xml_text

_VERSION_1_2 = {"xmlns": "http://www.gexf.net/1.2draft", "version": "1.2"}
_VERSION_1_3 = {"xmlns": "http://gexf.net/1.3", "version": "1.3"}
_CHANGING = ("weight", "partial_correlation", *TESTED)


def to_gexf(result: Estimate) -> bytes:
    """An edge is there during its spells, and has a weight for each run of slices."""
    time_format, starts, ends = _intervals(result)

    def during(first: int, last: int) -> dict[str, str]:
        return {"start": starts[first], "end": ends[last]}

    table = dated_edges(result)
    # Only from version 1.3 may a pair have several edges, each of its own kind.
    mixed = bool(table["lag"].any())
    root = Element("gexf", _VERSION_1_3 if mixed else _VERSION_1_2)
    # Gephi drops every edge that is not of the default type.
    default = {} if mixed else {"defaultedgetype": "undirected"}
    graph = SubElement(root, "graph", {"mode": "dynamic", **default, "timeformat": time_format})
    _declare(graph, "node", "static", group="string", description="string")
    _declare(graph, "edge", "static", lag="integer")
    _declare(graph, "edge", "dynamic", **dict.fromkeys(_CHANGING, "float"))
    nodes, ids = SubElement(graph, "nodes"), {name: str(n) for n, name in enumerate(result.signals)}
    for name, id in ids.items():
        values = SubElement(SubElement(nodes, "node", id=id, label=xml_text(name)), "attvalues")
        for attribute, source in (("group", "groups"), ("description", "labels")):
            if value := result.table.attrs.get(source, {}).get(name):
                _value(values, attribute, xml_text(str(value)))

    edges = SubElement(graph, "edges")
    slices, strengths = table["slice"].to_numpy(), table["partial_correlation"].to_numpy()
    tested = {name: table[name].to_numpy() for name in TESTED}
    for (source, target, lag), rows in table.groupby(["source", "target", "lag"]).indices.items():
        edge = SubElement(edges, "edge", id=str(len(edges)), source=ids[source], target=ids[target])
        if lag:  # A kind of its own keeps Gephi from merging it with the pair's other edges.
            edge.attrib |= {"type": "directed", "kind": f"lag {lag}"}
        elif mixed:
            edge.set("type", "undirected")
        values, spells = SubElement(edge, "attvalues"), SubElement(edge, "spells")
        _value(values, "lag", str(lag))
        for spell in np.split(rows, np.flatnonzero(np.diff(slices[rows]) > 1) + 1):
            SubElement(spells, "spell", during(slices[spell[0]], slices[spell[-1]]))
            for strength, alike in groupby(spell, lambda row: f"{strengths[row]:.4g}"):
                run = slices[list(alike)]
                _value(values, "weight", strength.lstrip("-"), **during(run[0], run[-1]))
                _value(values, "partial_correlation", strength, **during(run[0], run[-1]))
            for name, column in tested.items():
                for value, alike in groupby(spell, column.__getitem__):
                    run = slices[list(alike)]
                    _value(values, name, f"{value:.4g}", **during(run[0], run[-1]))
    return tostring(root, encoding="utf-8", xml_declaration=True)


def _intervals(result: Estimate) -> tuple[str, list[str], list[str]]:
    """GEXF's intervals include both ends, so each slice stops just short of the next."""
    bounds = result.times.append(result.slices.ends[-1:])
    if isinstance(bounds, pd.DatetimeIndex):
        # Gephi takes a date without a zone for UTC, and shows UTC: it then shows the data's clock.
        clock = bounds.tz_localize(None)
        is_daily = (clock == clock.normalize()).all() and clock[:-1].is_unique
        time_format, values = "date" if is_daily else "dateTime", clock.to_numpy()
        values = values.astype("M8[D]" if is_daily else "M8[ms]")
        ticks = values.view(np.int64)
    else:
        time_format, ticks = "double", np.round(bounds.to_numpy(dtype=float) * 1e6).astype(np.int64)
    # Slices that share a time, as when clocks go back, are put a tick apart.
    steps = np.arange(len(ticks) - 1)
    starts = np.maximum.accumulate(ticks[:-1] - steps) + steps
    both = np.stack([starts, np.append(starts[1:] - 1, max(ticks[-1], starts[-1]))])
    first, last = (both / 1e6 if time_format == "double" else both.view(values.dtype)).astype(str)
    return time_format, first.tolist(), last.tolist()


def _declare(graph: Element, owner: str, mode: str, **types: str) -> None:
    attributes = SubElement(graph, "attributes", {"class": owner, "mode": mode})
    for name, kind in types.items():
        SubElement(attributes, "attribute", id=name, title=name, type=kind)


def _value(values: Element, attribute: str, value: str, **when: str) -> None:
    SubElement(values, "attvalue", {"for": attribute, "value": value} | when)
