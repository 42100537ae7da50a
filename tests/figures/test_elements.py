from types import SimpleNamespace

import numpy as np
import pytest
from scipy.spatial.distance import pdist, squareform

from tvgl.analysis.settings import Settings
from tvgl.figures import elements, placement


def result_of(precision):
    times, signals = map(range, precision.shape[:2])
    return SimpleNamespace(matrices=precision, times=times, signals=signals, settings=Settings())


def test_a_frame_holds_the_strongest_edges_and_counts_them_all():
    precision = np.array([[4, -1, 1e-7], [-1, 1, 0.6], [1e-7, 0.6, 1]])
    frame = elements.frame(precision, limit=2)
    assert frame["pairs"].tolist() == [1 * 3 + 2, 0 * 3 + 1]
    assert frame["weights"].tolist() == [-0.6, 0.5]
    assert frame["total"] == 3
    assert elements.frame(precision)["weights"][2] < 0


def test_a_block_does_not_grow_with_the_problem():
    dense = np.random.default_rng(0).normal(size=(200, 150, 150)) + 100 * np.eye(150)
    length = elements.block_length(dense, 150 * 149 // 2)
    block = elements.block(result_of(dense), 130, length)
    assert block["first"] <= 130 < block["first"] + len(block["frames"])
    assert sum(len(frame["pairs"]) for frame in block["frames"]) <= 60_000


def test_an_unchanged_slice_is_not_sent_again():
    precision = np.array([[[1, weight], [weight, 1]] for weight in (0.1, 0.1, 0.2, 0.2)])
    frames = elements.block(result_of(precision), 0, 10)["frames"]
    assert [frame is None for frame in frames] == [False, True, False, True]


@pytest.mark.parametrize("signals", [1, 2, 3, 12, 13, 61])
@pytest.mark.parametrize("correlation", [0, 1])
def test_nodes_never_coincide_however_alike_the_signals(signals, correlation):
    covariance = np.where(np.eye(signals), 1.0, correlation)
    places = placement.place(covariance)
    assert ((places >= 0) & (places <= 1)).all()
    assert pdist(places).min(initial=1) > 0.01
    assert len(placement.communities(covariance)) == signals


def test_related_signals_are_placed_together():
    group = np.arange(40) % 4
    random = np.random.default_rng(0)
    rows = random.normal(size=(500, 4))[:, group] + random.normal(size=(500, 40))
    distances = squareform(pdist(placement.place(np.cov(rows.T))))
    same = group[:, None] == group
    assert distances[same].mean() < 0.55 * distances[~same].mean()
