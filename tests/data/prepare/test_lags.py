import numpy as np
import pandas as pd
import pytest

from tvgl.data.prepare.lags import add_lags
from tvgl.data.prepare.rows import prepare
from tvgl.errors import InputError


def prepared(index, names=("a", "b")):
    values = np.random.default_rng(0).standard_normal((len(index), len(names)))
    return prepare(pd.DataFrame(values, index, list(names)), "none")


def test_each_row_stands_beside_those_before_it_and_none_is_lost():
    plain = prepared(range(20))
    lagged = add_lags(plain, 2)
    frame = pd.DataFrame(plain.values)
    expected = pd.concat([frame, frame.shift(1), frame.shift(2)], axis=1)
    assert lagged.names == ["a", "b", "a (t−1)", "b (t−1)", "a (t−2)", "b (t−2)"]
    assert np.array_equal(lagged.values, expected, equal_nan=True)


def test_a_lag_crosses_a_weekend_but_not_a_long_gap():
    days = pd.bdate_range("2024-01-01", periods=20).append(pd.bdate_range("2024-06-03", periods=20))
    lagged = add_lags(prepared(days), 1)
    assert np.flatnonzero(np.isnan(lagged.values[:, 2])).tolist() == [0, 20]
    assert "1 long gap" in lagged.notes[-1]


def test_a_signal_named_like_a_lag_keeps_its_name():
    names = add_lags(prepared(range(20), ["a", "a (t−1)"]), 1).names
    assert names[:2] == ["a", "a (t−1)"] and len(set(names)) == 4


@pytest.mark.parametrize(("rows", "lags", "words"), [(20, 10, "20 rows"), (5000, 1000, "2,002")])
def test_too_many_lags_are_refused(rows, lags, words):
    with pytest.raises(InputError, match=words):
        add_lags(prepared(range(rows)), lags)
