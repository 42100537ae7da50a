import numpy as np
import pandas as pd
import pytest

from tvgl.analysis.networks import deviation
from tvgl.analysis.shifts.spikes import describe_shifts, find_spikes

NAMES = list("abcdefghij")


def ties(*pairs, size=0.3):
    change = np.zeros((10, 10))
    for i, j in pairs:
        change[i, j] = change[j, i] = size
    return change


EVERYWHERE = ties((0, 1), (2, 3), (4, 5), (6, 7), (8, 9))


def shifts_of(changes, start=None):
    """The shifts of 40 slices, given the change into some of them."""
    steps = np.zeros((40, 10, 10))
    steps[0] = np.eye(10) if start is None else start
    for t, change in changes.items():
        steps[t] = change
    precision = steps.cumsum(axis=0)
    times = pd.date_range("2020-01-01", periods=40)
    return describe_shifts(precision, find_spikes(precision, deviation(precision)), times, NAMES)


def test_a_smeared_spike_is_one_shift_of_its_whole_size():
    shifts = shifts_of({18: 0.2 * EVERYWHERE, 20: 0.5 * EVERYWHERE, 21: 0.3 * EVERYWHERE})
    assert shifts[["slice", "before", "after"]].values.tolist() == [[20, 17, 21]]
    assert shifts["time"][0] == pd.Timestamp("2020-01-21")
    assert shifts["size"][0] == pytest.approx(np.linalg.norm(EVERYWHERE))


def test_a_smooth_hill_is_one_shift():
    hill = {t: 0.1 * np.exp(-(((t - 20) / 6) ** 2)) * EVERYWHERE for t in range(1, 40)}
    assert shifts_of(hill)["slice"].tolist() == [20]


def test_a_change_that_is_undone_at_once_is_two_shifts():
    assert shifts_of({20: EVERYWHERE, 21: -0.9 * EVERYWHERE})["slice"].tolist() == [20, 21]


def test_shifts_are_ranked_by_size_and_found_at_either_end():
    shifts = shifts_of({1: 0.3 * EVERYWHERE, 15: 0.5 * EVERYWHERE, 39: EVERYWHERE})
    assert shifts["slice"].tolist() == [39, 15, 1]


def test_a_constant_network_has_no_shifts_but_the_same_columns():
    shifts = shifts_of({7: 1e-6 * EVERYWHERE})
    assert shifts.empty
    assert list(shifts) == list(shifts_of({7: EVERYWHERE}))


@pytest.mark.parametrize(
    ("change", "kind", "nodes"),
    [
        (ties((3, 0), (3, 5), (3, 8)), "one node", "d"),
        (np.diag(np.arange(10) == 6).astype(float), "one node", "g"),
        (ties((1, 2)), "a few edges", "bc"),
        (ties((1, 2), (5, 6)), "a few edges", "bcfg"),
        (EVERYWHERE, "global", NAMES),
        (np.eye(10), "global", NAMES),
    ],
)
def test_a_shift_gets_its_kind_and_node(change, kind, nodes):
    shift = shifts_of({20: change}).iloc[0]
    assert shift["kind"] == kind
    assert shift["node"] in nodes


def test_volatility_is_told_from_structure():
    network = np.eye(10) + EVERYWHERE
    scale = np.diag(np.linspace(0.5, 2, 10))
    rescaled = scale @ network @ scale
    assert shifts_of({20: rescaled - network}, network)["volatility"][0] == pytest.approx(1)
    assert shifts_of({20: EVERYWHERE}, network)["volatility"][0] == 0
    assert 0.2 < shifts_of({20: 0.4 * network + EVERYWHERE}, network)["volatility"][0] < 0.8


def test_a_signal_that_sticks_hides_no_other_shift():
    sticks = np.diag([100.0] + [0.0] * 9)
    shifts = shifts_of({10: EVERYWHERE, 20: 0.02 * EVERYWHERE, 30: sticks})
    assert shifts["slice"].tolist() == [30, 10]
