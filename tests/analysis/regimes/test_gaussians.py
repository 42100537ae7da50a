from itertools import product

import numpy as np
import pytest
from scipy.stats import multivariate_normal

from tvgl.analysis.regimes.gaussians import estimate, moments, row_costs, viterbi

RIDGE = np.full(3, 0.04)


@pytest.fixture
def rows():
    random = np.random.default_rng(0)
    return random.standard_normal((400, 3)) @ random.standard_normal((3, 3))


@pytest.mark.parametrize("seen", [[0, 1, 2], [0, 1], [0, 2], [1]])
def test_a_rows_cost_is_the_negative_log_density_of_what_was_seen(rows, seen):
    states = estimate(moments(rows, np.arange(400) // 200), RIDGE)
    holed = np.where(np.isin(range(3), seen), rows, np.nan)
    for costs, mean, factor in zip(row_costs(holed, states).T, *states[1:], strict=True):
        law = multivariate_normal(mean[seen], (factor @ factor.T)[np.ix_(seen, seen)])
        constant = len(seen) * np.log(2 * np.pi) / 2
        np.testing.assert_allclose(costs + constant, -law.logpdf(rows[:, seen]))


def test_the_moments_of_two_states_add_up_to_those_of_both(rows):
    rows[::7, 1] = np.nan
    both = moments(rows, np.zeros(400, dtype=int))[0]
    np.testing.assert_allclose(moments(rows, np.arange(400) % 2).sum(axis=0), both)


def test_pairs_that_contradict_each_other_still_give_a_covariance():
    x, hole = np.random.default_rng(0).standard_normal(50), np.full(50, np.nan)
    rows = np.vstack([np.c_[x, x, hole], np.c_[hole, x, x], np.c_[x, hole, -x]])
    factor = estimate(moments(rows, np.zeros(150, dtype=int)), RIDGE).factors[0]
    assert np.linalg.eigvalsh(factor @ factor.T).min() >= 0.04


@pytest.mark.parametrize("seed", range(5))
def test_viterbi_finds_the_cheapest_of_all_labellings(seed):
    random = np.random.default_rng(seed)
    costs, penalties = random.random((7, 3)), 0.5 * random.random(7)

    def total(labels):
        return costs[range(7), labels].sum() + penalties[1:][np.diff(labels) != 0].sum()

    assert tuple(viterbi(costs, penalties)) == min(product(range(3), repeat=7), key=total)
