import numpy as np
import pandas as pd
import pytest

import tvgl

TABLE = tvgl.example("stocks").loc["2019", ["BAC", "JPM", "KO", "PEP", "AMD"]]
SET = {"window": "Q", "beta": 1}
WEIGHTS = {("JPM", "BAC"): np.inf, ("KO", "AMD"): 0}


@pytest.mark.parametrize("more", [{}, {"refine": True}, {"lags": 1}, {"model": "markets"}])
def test_weights_forbid_and_favour_edges_and_are_saved(more, tmp_path):
    plain = tvgl.fit(TABLE, lam=0.2, **SET, **more)
    result = tvgl.fit(TABLE, lam=0.2, pair_weights=WEIGHTS, **SET, **more)
    assert plain.precision[:, 0, 1].any() and not result.precision[:, 0, 1].any()
    assert result.precision[:, 2, 4].all() and not plain.precision[:, 2, 4].all()
    result.save(tmp_path / "a.tvgl")
    assert tvgl.load(tmp_path / "a.tvgl").settings == result.settings


def test_a_matrix_for_lam_is_matched_by_name_and_solves_that_problem():
    half = np.random.default_rng(0).uniform(0.02, 0.2, (5, 5))
    lam = pd.DataFrame(half + half.T, TABLE.columns, TABLE.columns)
    result = tvgl.fit(TABLE, lam=lam.iloc[::-1, [2, 0, 1, 4, 3]], **SET)
    slices = result.slices
    direct = tvgl.solve(slices.covariances, lam.to_numpy(), 1, "l2", slices.weights, slices.gaps)
    np.testing.assert_allclose(result.precision, direct.precision, atol=1e-6)
    assert tvgl.fit(TABLE, lam=lam.to_numpy(), **SET).settings == result.settings


def test_pairs_that_lam_leaves_out_get_the_automatic_one():
    settings = tvgl.fit(TABLE, lam={("KO", "PEP"): 0.5}, **SET).settings
    assert settings.lam == tvgl.fit(TABLE, **SET).settings.lam
    assert settings.pair_weights == (("KO", "PEP", 0.5 / settings.lam),)


@pytest.mark.parametrize(
    ("keywords", "words"),
    [
        ({"lam": 0.1, "pair_weights": {("KO", "COKE"): 1}}, "name COKE"),
        ({"lam": np.ones((3, 3))}, "signals on both axes"),
        ({"lam": {("KO", "PEP"): -1}}, "0 or more"),
    ],
)
def test_weights_that_cannot_be_placed_are_refused(keywords, words):
    with pytest.raises(tvgl.InputError, match=words):
        tvgl.fit(TABLE, **keywords, **SET)
