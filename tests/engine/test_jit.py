import runpy
import subprocess
import sys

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
        return bool(double.stats.cache_hits)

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
