import io
from xml.etree import ElementTree

import networkx as nx
import numpy as np
import pandas as pd
import pytest

from tests.io.results import HOSTILE_NAMES, linked_table, small_fit
from tvgl.io.export import dated_edges
from tvgl.io.gexf import to_gexf


@pytest.mark.parametrize("index", [pd.bdate_range("2020-01-01", periods=60), np.arange(60) / 4])
def test_playing_the_file_gives_each_slices_network(index):
    result = small_fit(linked_table(HOSTILE_NAMES, index=index), lam=0.5, penalty="l1")
    graph = nx.read_gexf(io.BytesIO(to_gexf(result)))
    assert graph.nodes["4"]["label"] == HOSTILE_NAMES[4]
    assert len(set(result.edge_counts)) > 1
    for t, time in enumerate(result.times):
        now = time if isinstance(time, float) else str(time.date())
        shown, present = np.eye(8), np.eye(8, dtype=bool)
        for a, b, edge in graph.edges(data=True):
            pair = [int(a), int(b)], [int(b), int(a)]
            shown[pair] = sum(
                v for v, *span in edge["partial_correlation"] if span[0] <= now <= span[1]
            )
            present[pair] = any(start <= now <= end for start, end in edge["spells"])
        np.testing.assert_allclose(shown, result.partial_correlation[t], atol=1e-4)
        assert (present == (result.precision[t] != 0)).all()


def test_clock_times_stay_the_datas_own_and_lagged_links_are_directed():
    index = pd.date_range("2021-11-06", periods=60, freq="h", tz="America/New_York")
    graph = ElementTree.fromstring(to_gexf(small_fit(linked_table(index=index), lags=1)))[0]
    assert graph.get("timeformat") == "dateTime"
    starts = {spell.get("start") for spell in graph.findall(".//{*}spell")}
    assert min(starts) == "2021-11-06T00:00:00.000"
    assert {edge.get("type") for edge in graph.findall(".//{*}edge")} == {"undirected", "directed"}


@pytest.mark.parametrize("lags", [0, 2])
def test_the_file_keeps_the_rules_of_the_format_and_of_gephi(lags):
    result = small_fit(linked_table(), lags=lags, lam=0.05)
    root = ElementTree.fromstring(to_gexf(result))
    graph, edges = root[0], root.findall(".//{*}edge")
    spaces = {"1.2": "http://www.gexf.net/1.2draft", "1.3": "http://gexf.net/1.3"}
    assert root.tag == f"{{{spaces[root.get('version')]}}}gexf"
    assert root.get("version") == "1.3" or not any("kind" in edge.attrib for edge in edges)

    # Gephi keeps an edge if it is of the default type, or has its own where there is no default.
    default = graph.get("defaultedgetype")
    types = [edge.get("type", default) for edge in edges]
    assert set(types) <= ({default} if default else {"directed", "undirected"})
    links = dated_edges(result).drop_duplicates(["source", "target", "lag"])
    assert len(edges) == len(links) and types.count("directed") == (links["lag"] > 0).sum()
    assert ("directed" in types) == bool(lags)

    nodes = {node.get("id") for node in root.findall(".//{*}node")}
    keys = {(edge.get("source"), edge.get("target"), edge.get("kind")) for edge in edges}
    assert len(keys) == len(edges) == len({edge.get("id") for edge in edges})
    assert {end for key in keys for end in key[:2]} <= nodes
    declared = {attribute.get("id") for attribute in root.findall(".//{*}attribute")}
    assert {value.get("for") for value in root.findall(".//{*}attvalue")} <= declared
    for edge in edges:
        bounds = [
            float(s.get(end)) for s in edge.findall(".//{*}spell") for end in ("start", "end")
        ]
        assert bounds == sorted(bounds)
