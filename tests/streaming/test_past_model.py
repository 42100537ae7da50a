import numpy as np
import pandas as pd
import pytest

import tvgl
from tests.streaming.test_live_fit import newest, replayed


def market(rows=500, signals=10):
    """Simulated: one factor, a threefold crisis from row 300, and one edge, between 0 and 1."""
    random = np.random.default_rng(0)
    rest = random.standard_normal((rows, signals))
    rest[:, 1] += rest[:, 0]
    returns = 0.01 * (rest + 1.5 * random.standard_normal((rows, 1)))
    returns[300:400] *= 3
    return returns


def edges(precision):
    return set(map(tuple, np.argwhere(np.triu(precision, 1)).tolist()))


def test_under_the_market_model_a_crisis_adds_no_edges():
    def in_the_crisis(**model):
        stream = tvgl.Stream(0.25, 1.0, standardise=True, **model)
        return [edges(stream.update(rows)) for rows in np.split(market(), 25)][17]

    assert len(in_the_crisis()) > 30
    assert in_the_crisis(model="markets") == in_the_crisis(model="auto") == {(0, 1)}


def test_under_the_sensor_model_levels_and_clocks_make_no_edges_and_rest_ends_one():
    steps = np.random.default_rng(0).standard_normal((400, 4))
    steps[:, 1] += steps[:, 0]
    steps[300:, 0] = 0
    readings = np.column_stack([steps.cumsum(axis=0), np.arange(400)])
    stream = tvgl.Stream(0.25, 1.0, model="sensors")
    found, notes = [], []
    for rows in np.split(readings, 20):
        found.append(edges(stream.update(rows)))
        notes += stream.notes
    assert found[14] == {(0, 1)} and found[-1] == set()
    assert sum("Set aside as clocks" in note for note in notes) == 1


@pytest.mark.parametrize("model", ["markets", "sensors"])
def test_a_model_uses_no_later_row(model):
    table = pd.DataFrame(market(200, 5))
    table.iloc[40:60, 2] = np.nan
    altered = table.copy()
    altered.iloc[150:] = altered.iloc[150:].cumsum() * 9
    settings = {"window": 25, "model": model, "lags": 1, "lam": 0.1}
    first, second = (newest(replayed(rows, **settings))[:6] for rows in (table, altered))
    assert np.allclose(first, second, atol=1e-3) and first[-1, 0, 1] < 0


@pytest.mark.parametrize("model", ["markets", "sensors", "auto"])
def test_a_stream_starts_from_single_rows_that_do_not_vary(model):
    stream = tvgl.Stream(model=model, alerts=True)
    for row in np.vstack([np.ones((4, 6)), market(25, 6)]):
        assert np.isfinite(stream.update(row)).all()
    assert stream.solution.converged


@pytest.mark.parametrize(
    ("choice", "words"),
    [
        ({"model": "markets", "factors": 9}, "factors=9"),
        ({"model": "sensors", "kinds": {"speed": "level"}}, "speed"),
    ],
)
def test_a_choice_that_no_rows_could_meet_is_refused_at_the_first(choice, words):
    with pytest.raises(tvgl.InputError, match=words):
        tvgl.Stream(**choice).update(market()[:2])
