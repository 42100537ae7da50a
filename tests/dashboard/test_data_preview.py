import numpy as np
import pytest

from tvgl.dashboard.data_page.preview import _coverage


@pytest.mark.parametrize(
    ("present", "words"),
    [(5_000, ""), (4_999, "1% missing"), (4_000, "20% missing"), (20, "in 20 of 5,000 rows")],
)
def test_a_signal_with_any_values_is_never_called_wholly_missing(present, words):
    assert _coverage(np.where(np.arange(5_000) < present, 1.0, np.nan)) == words
