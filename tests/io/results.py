"""Small tables and results for the tests."""

from dataclasses import fields

import numpy as np
import pandas as pd

import tvgl

HOSTILE_NAMES = [
    "=1+1",
    "@SUM(A1)",
    "-2+3",
    "+x;=y",
    '<a href="x">&amp;</a>',
    "a'); raise SystemExit('\n\"\\",
    "bell\x07",
    "温度 λ",
]


def linked_table(names="abcd", rows=60, seed=0, index=None):
    """Signals that share a factor, of which the first changes sign half way."""
    random = np.random.default_rng(seed)
    values = random.normal(size=(rows, 1)) + 0.7 * random.normal(size=(rows, len(names)))
    values[rows // 2 :, 0] *= -1
    return pd.DataFrame(values, columns=list(names), index=index)


def small_fit(table, **settings):
    return tvgl.fit(table, **{"window": 10, "lam": 0.05, "beta": 0.3} | settings)


def assert_same(left, right):
    """Field by field, so that a field which is added but not saved fails the tests."""
    if isinstance(left, pd.DataFrame):
        pd.testing.assert_frame_equal(left, right, check_exact=True, check_index_type="equiv")
        assert left.attrs == right.attrs
    elif isinstance(left, pd.Index):
        pd.testing.assert_index_equal(left, right, exact="equiv")
    elif isinstance(left, np.ndarray):
        np.testing.assert_array_equal(left, right)
    elif hasattr(left, "__dataclass_fields__"):
        for field in fields(left):
            # Slices may leave their covariances until they are asked for.
            name = "covariances" if field.name == "stored" else field.name
            if name not in ("state", "decomposition"):  # These are not saved.
                assert_same(getattr(left, name), getattr(right, name))
    else:
        assert left == right
