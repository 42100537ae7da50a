import numpy as np

import tvgl
from tvgl.analysis.shifts.edge_changes import Change, changed_edges, explain


def precision_with(edges, size=4):
    matrix = np.eye(size)
    for (row, column), weight in edges.items():
        matrix[row, column] = matrix[column, row] = -weight
    return matrix


def test_each_kind_of_change_is_named_and_the_largest_comes_first():
    before = {(0, 1): 0.3, (0, 2): 0.2, (0, 3): -0.1, (1, 2): -0.2, (2, 3): 0.1}
    after = {(0, 2): -0.2, (0, 3): -0.3, (1, 2): -0.1, (1, 3): 0.05, (2, 3): 0.1001}
    edges = changed_edges(precision_with(before), precision_with(after), 4)
    assert edges[["source", "target", "change"]].values.tolist() == [
        [0, 2, "flipped"],
        [0, 1, "vanished"],
        [0, 3, "stronger"],
        [1, 2, "weaker"],
        [1, 3, "appeared"],
    ]
    sentence = Change(3, 4, edges, "one node", "AAPL", 0.9).sentence("Feb 2020")
    assert sentence == (
        "Feb 2020: centred on AAPL; 1 edge appeared, 1 vanished, 1 changed sign; mostly volatility."
    )


def test_faint_edges_are_listed_but_not_counted():
    edges = changed_edges(np.eye(4), precision_with({(0, 1): 0.004, (2, 3): -1e-6}), 4)
    assert edges["change"].tolist() == ["faint", "faint"]
    assert "no edge moved by as much as 0.02" in Change(3, 4, edges, "network").sentence("Then")


def test_a_lagged_edge_runs_from_the_past_and_two_pasts_have_none():
    edges = changed_edges(np.eye(4), precision_with({(3, 0): 0.4, (2, 3): 0.2}), signals=2)
    assert edges[["source", "target", "lag"]].values.tolist() == [[1, 0, 1]]


def test_a_lagged_copy_counts_with_its_signal_in_every_slice():
    result = tvgl.fit(tvgl.example("local-shift")[:300], 30, "none", lam=0.15, beta=0.3, lags=1)
    for t in set(np.flatnonzero(result.deviation)) - set(result.shifts()["slice"]):
        shares = result.node_change[t].reshape(2, -1).sum(axis=0)
        assert explain(result, t).node == result.signals[shares.argmax()]


def test_a_shift_is_explained_across_its_whole_width_and_a_still_slice_says_so():
    result = tvgl.fit(tvgl.example("global-shift"), 10, "none", lam=0.15, beta=3)
    top = result.shifts().iloc[0]
    change = explain(result, top["slice"])
    assert (change.before, change.after, change.kind) == (top["before"], top["after"], top["kind"])
    still = int(np.flatnonzero(result.deviation == 0)[1])
    assert explain(result, still).sentence("Then") == "Then: no change from the slice before."
    assert "first slice" in explain(result, 0).sentence("Then")
