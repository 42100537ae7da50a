import ctypes

import numpy as np
import pytest
from numba import njit

from tvgl.engine.kernels import blas


@pytest.mark.parametrize(
    ("integer", "found"), [(ctypes.c_int32, np.int32), (ctypes.c_int64, np.int64), (None, None)]
)
def test_the_width_of_a_blas_integer_is_measured(integer, found):
    whole, real = ctypes.POINTER(integer or ctypes.c_int32), ctypes.POINTER(ctypes.c_double)

    @ctypes.CFUNCTYPE(ctypes.c_double, whole, real, whole, real, whole)
    def ddot(length, x, x_step, y, y_step):
        return sum(x[n * x_step[0]] * y[n * y_step[0]] for n in range(length[0] * bool(integer)))

    assert blas.integer_type(ctypes.cast(ddot, ctypes.c_void_p).value) is found


def test_an_unknown_blas_is_done_without(monkeypatch):
    assert blas._INTEGER is not None
    monkeypatch.setattr(blas, "_INTEGER", None)
    letters, *others = blas.square_arguments.__wrapped__(5, np.float64)
    matrix, out = np.cov(np.random.default_rng(0).normal(size=(5, 9))), np.empty(25)
    njit(blas.square)(matrix.ravel(), out, letters, *others)
    assert not len(letters)
    np.testing.assert_allclose(out.reshape(5, 5), matrix @ matrix)
