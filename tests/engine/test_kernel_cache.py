import runpy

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
