import threading
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from tests.io.results import linked_table
from tvgl.analysis.settings import Settings
from tvgl.analysis.slicing import slice_table
from tvgl.dashboard.store.cache import ByteCache, size_of


def test_sizes_count_the_arrays_inside_a_value():
    value = {"frame": pd.DataFrame(np.ones((1000, 50))), "strided": np.ones((1000, 100))[:, ::2]}
    assert size_of(value) == pytest.approx(800_000, rel=0.01)


def test_the_least_recently_used_goes_first():
    cache = ByteCache(max_bytes=2500)
    for key in "ab":
        cache.put(key, bytes(1000))
    cache.get("a")
    cache.put("c", bytes(1000))
    assert [key for key in "abc" if cache.get(key)] == ["a", "c"]


def test_a_value_beyond_the_bound_stays_alone_and_only_until_the_next():
    cache = ByteCache(max_bytes=100)
    cache.put("large", bytes(1000))
    assert cache.get("large")
    cache.put("small", b"x")
    assert cache.get("large") is None
    assert cache.bytes == size_of(b"x")


def test_threads_that_miss_together_make_a_value_once():
    cache, made, together = ByteCache(max_bytes=10**7), [], threading.Barrier(4)

    def make():
        made.append(np.sort(np.random.default_rng(0).random(10**6)))
        return made[-1]

    def ask(_):
        together.wait()
        return cache.get_or_make("key", make)

    with ThreadPoolExecutor(4) as threads:
        assert all(value is made[0] for value in threads.map(ask, range(4)))
    assert len(made) == 1


def test_slices_count_with_the_decomposition_that_they_hold():
    slices = slice_table(linked_table(rows=2_000), Settings(model="sensors"))
    assert size_of(slices) > size_of(replace(slices, decomposition=None)) + slices.rows.nbytes / 2
