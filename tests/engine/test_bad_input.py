import numpy as np
import pytest

import tvgl
from tests.engine.problems import assert_valid, covariances, shifting, shifting_rows

S = shifting()


def changed(index, value):
    copy = S.copy()
    copy[index] = value
    return copy


def flat(slices):
    rows = shifting_rows()
    rows[slices, :, 2] = 0
    return covariances(rows)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"S": S[0]}, r"shape \(4, 4\).*tvgl.fit"),
        ({"S": S[:, :3]}, r"shape \(6, 3, 4\)"),
        ({"S": S[:0]}, r"shape \(0, 4, 4\)"),
        ({"S": [[[1, 2], [3]]]}, "real numbers"),
        ({"S": S * 1j}, "real numbers"),
        ({"S": changed((3, 1, 1), np.nan)}, "Slice 3 .*NaN.* signal 1"),
        ({"S": changed((2, 0, 0), np.inf), "names": list("abcd")}, "Slice 2 .* signal 'a'"),
        ({"S": changed((4, 2, 2), -1)}, "Slice 4 .* signal 2 a negative variance"),
        ({"S": changed((1, 0, 3), 9)}, "Slice 1 .* not symmetric"),
        ({"S": changed((5, [0, 1], [1, 0]), 9)}, "Slice 5 .* not positive semidefinite"),
        ({"S": flat(slice(None))}, "no minimum: signal 2 has zero variance in every slice"),
        ({"S": flat(4), "beta": 0}, "signal 2 has zero variance in slice 4.*raise beta"),
        ({"S": flat([4, 5]), "beta": [1, 1, 1, 0, 1]}, "zero variance in slice 4 to 5"),
        ({"S": shifting(2, 6, 2), "lam": 0}, "no minimum: lam is zero.*Raise lam"),
        ({"S": shifting(9, 4, 2), "lam": 0, "beta": 0}, "lam is zero, and in slice 0"),
        ({"lam": -1}, "lam is -1"),
        ({"lam": "auto"}, "lam must hold real numbers"),
        ({"lam": np.ones(3)}, r"lam has shape \(3,\)"),
        ({"beta": np.nan}, "beta is nan"),
        ({"weights": [1, 1, 0, 1, 1, 1]}, r"weights\[2\] is 0"),
        ({"gaps": np.ones(6)}, r"gaps has shape \(6,\).*\(5,\)"),
        ({"penalty": "l3"}, "no penalty 'l3'. Choose one of l1, l2"),
        ({"tol": 0}, "tol is 0"),
        ({"workers": 0}, "workers is 0"),
        ({"max_iterations": 0}, "max_iterations is 0"),
        ({"start": np.ones((2, 4, 4))}, r"start has shape \(2, 4, 4\)"),
        ({"start": -S}, "start is not positive definite"),
        ({"anchor": np.zeros((4, 4))}, "anchor is not positive definite"),
    ],
)
def test_bad_input_is_named(arguments, message):
    with pytest.raises(tvgl.InputError, match=message):
        tvgl.solve(**{"S": S} | arguments)


def test_an_anchor_gives_a_flat_signal_a_minimum():
    assert_valid(tvgl.solve(flat(slice(None)), anchor=np.eye(4)))


def test_a_problem_too_large_for_memory_is_refused_before_it_is_allocated():
    huge = np.broadcast_to(np.eye(2000), (100_000, 2000, 2000))
    with pytest.raises(
        tvgl.InputError, match=r"need about [\d,.]+ GB.*longer window.*fewer signals"
    ):
        tvgl.solve(huge)


def test_running_out_of_memory_all_the_same_names_the_settings_to_change(monkeypatch):
    monkeypatch.setattr("tvgl.engine.admm.team.aligned_zeros", lambda *_: np.empty(2**60, "b"))
    with pytest.raises(tvgl.InputError, match=r"ran out of memory.*window.*signals") as caught:
        tvgl.solve(np.eye(3)[None])
    assert isinstance(caught.value, MemoryError)
