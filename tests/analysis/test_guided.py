from dataclasses import replace
from itertools import pairwise

import numpy as np
import pandas as pd
import pytest

import tvgl
from benchmarks.accuracy.guided import KNOWN, calibration, edge_f1, guided, weak_edges
from benchmarks.accuracy.measures import f1_score
from benchmarks.accuracy.models import steering_scores
from benchmarks.accuracy.problems import PROBLEMS
from tvgl.analysis.fit import fit_slices


def refined(truth, **keywords):
    return tvgl.fit(truth.table, window=10, transform="none", refine=True, **keywords)


@pytest.mark.parametrize("problem", ["none", "global", "local", "three shifts", "none, AR(1)"])
@pytest.mark.parametrize("seed", range(2))
def test_the_network_changes_at_the_true_shifts_and_nowhere_else(problem, seed):
    truth = PROBLEMS[problem](seed)
    result = refined(truth)
    assert np.flatnonzero(result.deviation).tolist() == truth.shift_slices
    score = f1_score(result.precision, truth.precision, diagonal=True)
    plain = f1_score(result.first_stage.precision, truth.precision, diagonal=True)
    assert score > 0.9 and score >= plain


@pytest.mark.parametrize("penalty", ["l1", "l2", "linf", "node"])
def test_a_local_shift_is_laid_to_its_node_under_any_penalty(penalty):
    shifts = refined(PROBLEMS["local"](0), penalty=penalty).shifts()
    assert shifts[["slice", "node", "kind"]].values.tolist() == [[50, "x0", "one node"]]


def test_edges_are_shrunk_far_less():
    truth = PROBLEMS["global"](0)
    result = refined(truth)
    scale = truth.table.std(ddof=0).to_numpy()
    real = truth.precision * np.outer(scale, scale)
    before, after = (np.linalg.norm(fit.precision - real) for fit in (result.first_stage, result))
    assert after < before / 3


def test_the_first_stage_stays_the_papers_optimum():
    truth = PROBLEMS["global"](0)
    result = refined(truth)
    plain = tvgl.fit(truth.table, **vars(result.settings) | {"refine": False})
    np.testing.assert_array_equal(result.first_stage.precision, plain.precision)


def test_lam_and_beta_keep_their_hold():
    truth = PROBLEMS["global"](0)
    assert not refined(truth, lam=3).edge_counts.any()
    assert not refined(truth, beta=1000).deviation.any()


@pytest.fixture(scope="module")
def stocks():
    return guided(tvgl.example("stocks"), window="M")


def test_an_edge_is_drawn_if_it_passes_and_is_not_shrunk(stocks):
    edges = stocks.edges(-1)
    assert len(edges) >= 15 and (edges["q_value"] <= 0.05).all()
    assert (edges["low"] * edges["high"] > 0).all()
    assert edges["partial_correlation"].between(edges["low"], edges["high"]).mean() >= 0.9


def test_every_structural_event_is_a_spike_with_its_edge_and_every_spike_an_event(stocks):
    events = stocks.events().query("type in ('tie', 'network')")
    spikes = np.flatnonzero(stocks.deviation)
    assert len(spikes) == len(events) >= 2
    for t, event in zip(spikes, events.sort_values("time").itertuples(), strict=True):
        assert abs(stocks.times[t] - event.time).days <= 17
        change = pd.DataFrame(
            stocks.precision[t] - stocks.precision[t - 1], stocks.names, stocks.names
        )
        others = [name for name in stocks.names if name not in event.signals]
        assert not change.loc[others, others].to_numpy().any()
        assert change.loc[event.signals[:2]] != 0


def test_the_sliders_move_the_picture_at_every_step_in_order_of_evidence(stocks):
    def moved(**factors):
        values = {name: getattr(stocks.settings, name) * by for name, by in factors.items()}
        settings = replace(stocks.settings, **values)
        return fit_slices(stocks.table, stocks.slices, settings, evidence=stocks.evidence)

    supports = [moved(lam=by).precision[-1] != 0 for by in (2, 1.4, 1, 0.8, 0.6)]
    for fewer, more in pairwise(supports):
        assert (fewer <= more).all() and fewer.sum() < more.sum()
    spikes = [np.count_nonzero(moved(beta=by).deviation) for by in (4, 1.5, 1, 0.7, 0.4)]
    assert spikes[0] == 0 and all(np.diff(spikes) > 0)


def test_a_copy_is_named_and_leaves_the_other_edges_alone(stocks):
    result = guided(stocks.table.assign(cents=100 * stocks.table["KO"]), window="M")
    assert "Set aside as copies: cents of KO." in result.notes
    assert np.array_equal(result.precision != 0, stocks.precision != 0)


def test_a_near_twin_is_named_and_tied_to_its_original_alone():
    table, precision = KNOWN["Gaussian"](0)
    twin = table["x3"] + 0.05 * np.random.default_rng(1).standard_normal(len(table))
    result = guided(table.assign(twin=twin))
    assert any("twin nearly repeats x3" in note for note in result.notes)
    assert list(np.flatnonzero(result.precision[0, 20])) == [3, 20]
    assert edge_f1(result.precision[0, :20, :20], precision) >= 0.9


def test_weak_edges_and_their_change_are_found():
    edges, changes = np.mean([weak_edges(seed)["Guided"] for seed in range(4)], axis=0)
    assert edges >= 0.8 and changes == 1


@pytest.mark.parametrize("name", KNOWN)
def test_false_edges_are_few_and_intervals_cover(name):
    seeds = range(1 if name.startswith("200") else 6)
    false, drawn, covered, true = sum(calibration(name, seed) for seed in seeds)
    assert false <= 0.1 * drawn and covered >= 0.9 * true and drawn >= 0.4 * true


def test_who_leads_has_a_tested_answer():
    table = pd.DataFrame(np.random.default_rng(0).standard_normal((800, 4)), columns=list("abcd"))
    table["b"] += 0.4 * table["a"].shift().fillna(0)
    edge = guided(table, lags=1, model="paper").edges(0).iloc[0]
    assert (edge["source"], edge["target"], edge["lag"]) == ("a", "b", 1)
    assert edge["low"] < 0.4 / 1.16**0.5 < edge["high"] and edge["q_value"] < 1e-9


def test_under_the_laplacian_the_network_still_drifts():
    result = guided(tvgl.example("car"), penalty="laplacian", window="1s")
    assert np.count_nonzero(result.deviation) == len(result.times) - 1
    assert result.solution.converged and result.edge_counts.mean() >= 1


def test_the_real_drive_still_shows_its_turns(outside_data):
    drive = tvgl.read(outside_data / "car" / "openxc_drive.trace")
    area, parked = steering_scores(guided(drive, penalty="laplacian", window="1s"))
    assert area >= 0.9 and parked == 0
