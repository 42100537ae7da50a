import runpy
import subprocess
import sys

import numpy as np
import pytest

import tvgl
from tests.engine.problems import assert_valid, shifting
from tvgl.engine import jit
from tvgl.engine.kernels.primitives import square

SOURCE = """
from tvgl.engine.jit import kernel

@kernel
def double(number):
    return 2 * number
"""


def test_kernels_are_cached_on_disk_and_a_damaged_entry_is_compiled_again(tmp_path, monkeypatch):
    (tmp_path / "doubling.py").write_text(SOURCE)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr("numba.config.CACHE_DIR", "")

    def loaded_from_disk():
        double = runpy.run_module("doubling", run_name=__name__)["double"]
        assert double(2) == 4
        return bool(double.compiled.stats.cache_hits)

    assert [loaded_from_disk(), loaded_from_disk()] == [False, True]
    for suffix in ("nbc", "nbi"):
        (entry,) = tmp_path.glob(f"__pycache__/*.{suffix}")
        entry.write_bytes(entry.read_bytes()[:40])
        assert [loaded_from_disk(), loaded_from_disk()] == [False, True]


def test_an_edit_to_a_file_that_a_kernel_reaches_through_another_is_noticed(tmp_path):
    package = tmp_path / "sums"
    package.mkdir()
    (package / "inner.py").write_text(
        "from sums.factor import FACTOR\n" + SOURCE.replace("2 *", "FACTOR *")
    )
    (package / "outer.py").write_text(
        "from sums import inner\n" + SOURCE.replace("2 * number", "inner.double(number)")
    )

    def result(factor):
        (package / "factor.py").write_text(f"FACTOR = {factor}")
        code = "from sums.outer import double; print(double(1))"
        return int(subprocess.check_output([sys.executable, "-B", "-c", code], cwd=tmp_path))

    assert [result(2), result(3)] == [2, 3]
    assert len(list(package.glob("__pycache__/outer.*.nbi"))) <= 1


def test_importing_the_solver_loads_neither_numba_nor_scipy_s_blas():
    code = "import sys, tvgl.engine.warmup; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert "tvgl.engine.solve" in loaded and not {"numba", "scipy.linalg"} & set(loaded)


@pytest.mark.parametrize(("penalty", "tol"), [("l1", 1e-4), ("laplacian", 1e-8)])
def test_while_compiling_is_put_off_numpy_gives_the_same_answer(penalty, tol, monkeypatch):
    S = shifting(9, 6)
    given = {"beta": [1, 1, 0, 1, 3, 1, 1, 1, 1], "anchor": np.eye(6) + 0.1, "tol": tol}
    compiled = tvgl.solve(S, penalty=penalty, **given)
    monkeypatch.setattr(jit, "_seconds_left", 100.0)
    monkeypatch.setattr(jit.Kernel, "is_ready", False)
    monkeypatch.setattr(jit.Kernel, "compiled", property(lambda _: pytest.fail("It compiled.")))
    uncompiled = tvgl.solve(S, penalty=penalty, **given)
    assert_valid(uncompiled, tol)
    assert uncompiled.iterations == compiled.iterations
    np.testing.assert_allclose(uncompiled.precision, compiled.precision, atol=1e-5)
    monkeypatch.setattr(jit, "_seconds_left", 1e-6)
    with pytest.raises(pytest.fail.Exception, match="It compiled"):
        tvgl.solve(S, penalty=penalty, **given)


@pytest.mark.parametrize(("p", "dtype"), [(5, np.float64), (100, np.float32)])
def test_a_kernel_squares_a_matrix_by_blas(p, dtype):
    matrix = np.cov(np.random.default_rng(0).normal(size=(p, 9))).astype(dtype)
    out = np.empty(p * p, dtype)
    jit.kernel(lambda matrix, out, p: square(matrix, out, p))(matrix.ravel(), out, p)
    np.testing.assert_allclose(out.reshape(p, p), matrix @ matrix, atol=1e-4)
