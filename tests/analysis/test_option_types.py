import json

import numpy as np
import pandas as pd
import pytest

from tvgl import InputError
from tvgl.analysis.option_types import BySignal, Count, Label, PairWeights, Span, Strength

KINDS = BySignal(lambda: {"level": "Level", "rate": "Rate"})
MATRIX = pd.DataFrame([[1, 0.5], [0.5, 1]], index=["b", "a"], columns=["b", "a"])


@pytest.mark.parametrize(
    ("kind", "given", "plain"),
    [
        (Count(("auto", 1)), np.int64(7), 7),
        (Count(("auto", 1)), "auto", "auto"),
        (Span(), "30", 30),
        (Label(), 2.0, "2"),
        (Label(), "007", "007"),
        (KINDS, {'a,"b"=c': "rate", "a": "level"}, {"a": "level", 'a,"b"=c': "rate"}),
        (PairWeights(), MATRIX, (("a", "b", 0.5),)),
        (PairWeights(), {("c", "a"): np.inf, ("a", "b"): 0}, (("a", "b", 0), ("a", "c", "inf"))),
    ],
)
def test_a_value_becomes_plain_and_survives_text_and_json(kind, given, plain):
    value = kind.check("x", given)
    assert value == plain
    assert {value} == {kind.check("x", kind.read(kind.text(value)))}
    assert kind.check("x", json.loads(json.dumps(value, allow_nan=False))) == value


@pytest.mark.parametrize(
    ("kind", "given"),
    [
        (Count((1,)), "auto"),
        (Label(), [1]),
        (Strength(), 10**400),
        (KINDS, "speed"),
        (KINDS, {"a": "other"}),
        (PairWeights(), {"ab": 1}),
        (PairWeights(), {("a", "b"): -1}),
        (PairWeights(), {("a", "b"): 1, ("b", "a"): 2}),
        (PairWeights(), np.ones((2, 2))),
    ],
)
def test_a_bad_value_is_refused_by_the_name_of_its_option(kind, given):
    with pytest.raises(InputError, match="flavour"):
        kind.check("flavour", given)
