"""Results as CSV, GraphML and NetworkX graphs, in which names are never more than text."""

import csv
import io
import re
from functools import partial
from typing import Any

import pandas as pd

from tvgl.analysis.estimate import Estimate
from tvgl.analysis.interpolation import Moment
from tvgl.analysis.networks import edge_table
from tvgl.data.table import unique_names
from tvgl.errors import InputError

TESTED = ("low", "high", "q_value")
MAX_EDGE_ROWS = 2_000_000
_FORMULA = re.compile(r"[\t\r\n]|\s*[=+\-@＝＋－＠]")
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def to_csv(frame: pd.DataFrame) -> bytes:
    """UTF-8 that a spreadsheet opens safely: text that would start a formula gets a leading '."""
    safe = frame.rename(columns=_as_text)
    for name in safe.columns:
        if safe[name].dtype.kind == "O":
            safe[name] = safe[name].map(_as_text)
    # Quoted, as a spreadsheet that splits at semicolons would find a formula inside a name.
    text = safe.to_csv(index=False, quoting=csv.QUOTE_NONNUMERIC, lineterminator="\n")
    return text.encode("utf-8-sig", errors="replace")


def _as_text(value: Any) -> Any:
    value = "; ".join(value) if isinstance(value, tuple | list) else value  # a finding's signals
    return f"'{value}" if isinstance(value, str) and _FORMULA.match(value) else value


def dated_edges(result: Estimate, t: int | None = None) -> pd.DataFrame:
    """The edges of slice `t`, or of every slice, each with its slice and time."""
    if t is None and (rows := int(result.edge_counts.sum())) > MAX_EDGE_ROWS:
        raise InputError(
            f"The edges at all times make {rows:,} rows, and the limit is {MAX_EDGE_ROWS:,}. "
            "Raise λ, choose a longer window, or save the analysis and open it in Python."
        )
    numbers = range(len(result.times)) if t is None else [t]
    edges = pd.concat([result.edges(t) for t in numbers], keys=numbers)
    slices = edges.index.get_level_values(0).to_numpy(dtype=int) % len(result.times)
    return _dated(edges.reset_index(drop=True), slices, result.times[slices])


def edges_at(result: Estimate, moment: Moment) -> pd.DataFrame:
    """`dated_edges` between two slices. The slice, and the tests, are those of the nearest."""
    tests = partial(result.evidence.of_pairs, moment.nearest)
    return _dated(edge_table(moment.precision, result.signals, tests), moment.nearest, moment.time)


def _dated(edges: pd.DataFrame, slices: Any, times: Any) -> pd.DataFrame:
    return edges.assign(slice=slices, time=times)[["slice", "time", *edges]]


def plain_events(events: pd.DataFrame) -> pd.DataFrame:
    """With whole row numbers where an `end` is one."""
    return events.astype({"end": "Int64"}) if events["time"].dtype.kind == "i" else events


def to_networkx(result: Estimate, edges: pd.DataFrame, **about: str) -> Any:
    """`weight` is the size of `partial_correlation`, and `about` are attributes of the graph.

    With lags it is a MultiDiGraph, keyed by lag, in which an edge at lag 0 runs both ways.
    """
    import networkx as nx  # Slow to import, and seldom needed.

    settings = result.settings
    graph = nx.MultiDiGraph() if settings.lags else nx.Graph()
    graph.graph.update(about, penalty=settings.penalty, lam=settings.lam, beta=settings.beta)
    if title := result.table.attrs.get("title"):
        graph.graph["name"] = str(title)
    graph.add_nodes_from(result.signals)
    for attribute, source in (("description", "labels"), ("group", "groups")):
        nx.set_node_attributes(graph, dict(result.table.attrs.get(source, {})), attribute)
    for edge in edges.itertuples():
        strength, lag = float(edge.partial_correlation), int(edge.lag)
        values = {"weight": abs(strength), "partial_correlation": strength}
        values |= {name: float(getattr(edge, name)) for name in ("precision", *TESTED)}
        if not settings.lags:
            graph.add_edge(edge.source, edge.target, **values)
            continue
        graph.add_edge(edge.source, edge.target, key=lag, lag=lag, **values)
        if lag == 0:
            graph.add_edge(edge.target, edge.source, key=lag, lag=lag, **values)
    return graph


def to_graphml(result: Estimate, edges: pd.DataFrame, **about: str) -> bytes:
    """`to_networkx` as GraphML. Characters that XML cannot hold become U+FFFD."""
    import networkx as nx

    graph = to_networkx(result, edges, **about)
    for values in (graph.graph, *graph.nodes.values()):
        values |= {name: xml_text(text) for name, text in values.items() if isinstance(text, str)}
    names = dict(zip(graph, unique_names(map(xml_text, graph)), strict=True))
    portable = nx.relabel_nodes(nx.create_empty_copy(graph), names)
    for number, (source, target, values) in enumerate(graph.edges(data=True)):
        # A multigraph's keys become edge ids, which GraphML requires to be unique.
        key = {"key": f"e{number}"} if graph.is_multigraph() else {}
        portable.add_edge(names[source], names[target], **key, **values)
    nx.write_graphml_xml(portable, file := io.BytesIO(), named_key_ids=True)
    return file.getvalue()


def xml_text(text: str) -> str:
    return _NOT_XML.sub("\ufffd", text)


def file_name(result: Estimate, ending: str) -> str:
    """A name from the data set's title that is safe in any folder, header or shell."""
    words = re.findall(r"[^\W_]+", str(result.table.attrs.get("title", "")).lower())
    return f"tvgl-{'-'.join(words)[:50] or 'analysis'}{ending}"
