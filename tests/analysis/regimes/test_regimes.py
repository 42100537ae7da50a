import pickle

import numpy as np
import pandas as pd
import pytest
from scipy.signal import lfilter
from sklearn.metrics import adjusted_mutual_info_score

import tvgl
from tvgl.analysis.regimes.find import regime_starts, regimes_from
from tvgl.analysis.settings import Settings
from tvgl.analysis.slicing import full_decomposition
from tvgl.data.examples.machine import machine_modes
from tvgl.data.reader.frames import as_table
from tvgl.parallel.long_work import LongWork

TRUTH = np.repeat([0, 1, 2, 1, 0, 2], [170, 130, 150, 110, 190, 150])


def regimes_of(table, count="auto", **work):
    table, settings = as_table(table), Settings(model="auto")
    parts = full_decomposition(table, settings)
    return regimes_from(regime_starts(parts, count, LongWork(**work)), parts, table.index)


def networked(truth=TRUTH, seed=0, memory=0.0):
    """Six signals of unit variance. In state k, signals 2k and 2k + 1 are tied."""
    rows = np.random.default_rng(seed).standard_normal((len(truth), 6))
    for k in range(3):
        rows[truth == k, 2 * k + 1] = rows[truth == k, 2 * k : 2 * k + 2] @ [0.9, 0.436]
    return pd.DataFrame(lfilter([1], [1, -memory], rows, axis=0), columns=list("abcdef"))


def levelled(truth=TRUTH, signals=4, size=2.0, seed=1):
    random = np.random.default_rng(seed)
    levels = size * random.standard_normal((3, signals))
    return pd.DataFrame(levels[truth] + random.standard_normal((len(truth), signals)))


def agreement(regimes, truth=TRUTH):
    return np.mean(regimes.labels.to_numpy() == truth)


def strongest(edges):
    return edges["source"][0] + edges["target"][0]


@pytest.mark.parametrize("memory", [0.0, 0.9, 1.0])
def test_states_that_differ_only_in_their_networks_are_found_with_those_networks(memory):
    regimes = regimes_of(networked(memory=memory))
    assert agreement(regimes) > 0.97
    assert [strongest(regimes.edges(k)) for k in range(3)] == ["ab", "cd", "ef"]
    edge = regimes.edges(0).iloc[0]
    assert 0 < edge["low"] < edge["partial_correlation"] < edge["high"] and edge["q_value"] < 1e-6
    assert regimes.summary["text"][1].count("c tied to d") == 1


def test_the_summary_counts_what_the_labels_hold():
    regimes = regimes_of(levelled(size=20))
    assert list(regimes.summary) == ["regime", "share", "visits", "text"]
    assert agreement(regimes) == 1
    assert regimes.summary["visits"].tolist() == [2, 2, 2]
    np.testing.assert_allclose(regimes.summary["share"], np.bincount(TRUTH) / len(TRUTH))


def test_a_jump_between_levels_is_no_tie():
    """At a false discovery rate of 5%, about one of these 18 networks has an edge by chance."""
    truth = np.repeat(np.arange(24) % 3, np.arange(25, 49))
    found = [regimes_of(levelled(truth, size=20, seed=seed)) for seed in range(6)]
    assert sum(len(regimes.edges(k)) for regimes in found for k in range(3)) <= 3


def test_brief_visits_on_a_timetable_are_regimes_and_no_cycle():
    truth = np.arange(1_200) // 30 % 3
    assert agreement(regimes_of(levelled(truth)), truth) > 0.97


@pytest.mark.parametrize("memory", [0.0, 0.98, 1.0])
def test_noise_is_one_regime_however_smooth(memory):
    regimes = regimes_of(networked(np.zeros(800), memory=memory))
    assert regimes.summary[["share", "visits"]].to_numpy().tolist() == [[1, 1]]
    assert regimes.summary["text"][0].startswith("One regime throughout")


def test_a_signal_that_drifts_does_not_hide_the_states():
    drift = np.random.default_rng(2).standard_normal(len(TRUTH)).cumsum()
    assert agreement(regimes_of(networked().assign(drift=drift))) > 0.97


def test_holes_and_a_late_start_make_no_regime_of_their_own():
    table = levelled(signals=6)
    table = table.mask(np.random.default_rng(3).random(table.shape) < 0.1)
    table.iloc[:400, 0] = np.nan
    table.iloc[50:53] = np.nan
    regimes = regimes_of(table)
    assert agreement(regimes) > 0.98
    assert regimes.edges(0)["partial_correlation"].notna().all()


def test_a_switch_that_flips_within_states_does_not_split_them():
    switch = np.cumsum(np.random.default_rng(4).random(len(TRUTH)) < 0.1) % 2
    assert agreement(regimes_of(levelled().assign(switch=switch))) > 0.98


def test_many_signals_are_summed_up_by_their_components():
    assert agreement(regimes_of(levelled(signals=60, size=0.5))) > 0.99


def test_labels_keep_a_zoned_index_with_a_gap():
    times = pd.date_range("2024-03-30 20:00", periods=1_100, freq="min", tz="Europe/Paris")
    table = levelled().set_axis(times.delete(slice(400, 600)))
    regimes = regimes_of(table)
    pd.testing.assert_index_equal(regimes.labels.index, as_table(table).index)
    assert agreement(regimes) > 0.98


@pytest.mark.parametrize("count", [1, 2, 7])
@pytest.mark.parametrize("truth", [TRUTH, np.zeros(200, dtype=int)], ids=["states", "noise"])
def test_the_count_can_be_set(count, truth):
    labels = regimes_of(levelled(truth), count).labels
    assert labels.unique().tolist() == list(range(count))


def test_the_answer_is_the_same_again_and_in_other_units():
    first = pickle.loads(pickle.dumps(regimes_of(levelled())))
    pd.testing.assert_series_equal(first.labels, regimes_of(1e6 * levelled() + 5).labels)


def test_runs_share_their_regimes_and_can_be_compared_within_one():
    first, second = np.repeat([0, 1], [300, 100]), np.repeat([1, 0], [300, 100])
    one, other = (networked(truth, seed) for seed, truth in enumerate((first, second)))
    other["f"] = 0.5 * other["e"] + 0.87 * other["f"]
    for table, truth in ((one, first), (other, second)):
        table[["a", "c"]] += 6 * truth[:, None]
    both = pd.concat([one.assign(run="B"), other.assign(run="A")], ignore_index=True)
    regimes = regimes_of(both, 2)
    assert regimes.runs.index.tolist() == ["B", "A"]
    np.testing.assert_allclose(regimes.runs, [[0.75, 0.25], [0.25, 0.75]], atol=0.01)
    assert regimes.summary["visits"].tolist() == [2, 2]
    tied = [regimes.edges(1, run).query("partial_correlation > 0.2")["source"] for run in "BA"]
    assert ["e" in set(sources) for sources in tied] == [False, True]
    with pytest.raises(tvgl.InputError, match="Choose from: B, A"):
        regimes.edges(0, "C")


def test_the_machine_chatters_at_the_levels_of_roughing_with_another_network():
    regimes = regimes_of(tvgl.example("machine"))
    assert adjusted_mutual_info_score(machine_modes(), regimes.labels) > 0.95
    assert regimes.summary["visits"].tolist() == [8, 8, 8, 3]
    assert "Spindle speed (rpm) low at 600 (" in regimes.summary["text"][0]
    assert "Cutting force (N) tied to Vibration (mm/s)" in regimes.summary["text"][3]


def test_the_crash_of_2020_is_a_regime_apart():
    prices = tvgl.example("stocks")
    regimes = regimes_of(prices)
    assert regimes.labels.index.equals(prices.index)
    (crash,) = regimes.labels["2020-03"].unique()
    days = prices.index[regimes.labels == crash]
    assert pd.Timestamp("2020-02-01") < days[0] < days[-1] < pd.Timestamp("2020-05-31")
    assert regimes.summary["text"][crash].startswith("Median volatility of ±5.")


def test_the_real_drive_is_labelled_on_its_own_clocks_and_parks_apart(outside_data):
    drive = tvgl.read(outside_data / "car" / "openxc_drive.trace")
    labels = regimes_of(drive).labels
    assert labels.index.equals(drive.index)
    (parked,) = labels[102.0:110.0].unique()
    assert set(labels[198.0:]) == {parked}
    assert parked not in set(labels[25.0:95.0])


@pytest.mark.parametrize(
    ("rows", "count", "message"),
    [
        (30, "auto", "30 usable rows.*at least 40. Give more rows"),
        (90, 5, "at least 100.*ask for fewer"),
        *((90, bad, "Give a whole number") for bad in (0, 2.5, True, "many", None)),
    ],
)
def test_bad_input_is_refused_with_its_remedy(rows, count, message):
    with pytest.raises(tvgl.InputError, match=message):
        regimes_of(levelled()[:rows], count)


def test_set_points_alone_are_refused_since_they_have_no_network():
    with pytest.raises(tvgl.InputError, match="Fewer than two signals are left"):
        regimes_of(pd.DataFrame({"a": 3.0 * TRUTH, "b": TRUTH**2.0}))


@pytest.mark.parametrize("k", [-1, 1, "0"])
def test_an_unknown_regime_is_refused(k):
    with pytest.raises(tvgl.InputError, match="There is no regime"):
        regimes_of(levelled(), 1).edges(k)


def test_progress_rises_to_one_and_the_search_can_be_cancelled():
    seen = []
    regimes_of(levelled(), progress=lambda done, _: seen.append(done))
    assert seen == sorted(seen)
    assert seen[-1] == 1
    with pytest.raises(tvgl.Cancelled):
        regimes_of(levelled(), cancel=lambda: True)
