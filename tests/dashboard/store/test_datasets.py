import errno
import os
import time

import pytest

import tvgl
from tests.io.results import assert_same, linked_table, small_fit
from tvgl.dashboard.store.datasets import Datasets
from tvgl.dashboard.store.disk import KEPT_DAYS, DiskStore


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.setenv("TVGL_HOME", str(tmp_path))
    return tmp_path / "datasets"


def table(seed):
    """40 kB."""
    return linked_table(rows=1000, seed=seed)


def leave_unused(folder, key, days):
    then = time.time() - days * 86_400
    os.utime(folder / f"{key}.zip", (then, then))


def test_data_survives_a_restart():
    before = Datasets()
    key = before.add(table(0))
    assert_same(Datasets().get(key), before.get(key))
    assert Datasets().add(table(0)) == key != before.add(table(1))


def test_an_opened_analysis_survives_a_restart(tmp_path):
    result = small_fit(table(0), window=100)
    result.save(tmp_path / "a.tvgl")
    key = Datasets().add_saved((tmp_path / "a.tvgl").read_bytes(), "a.tvgl")
    assert_same(Datasets().saved_result(key).solution, result.solution)
    assert Datasets().get(key).attrs["defaults"]["lam"] == result.settings.lam


def test_knowing_the_data_does_not_give_its_key(tmp_path, monkeypatch):
    key = Datasets().add(table(0))
    monkeypatch.setenv("TVGL_HOME", str(tmp_path / "other"))
    assert Datasets().add(table(0)) != key
    assert len(bytes.fromhex(key)) == 16


@pytest.mark.parametrize("key", ["0" * 32, "../outside", "secret", "", "\x00", None, ["stocks"]])
def test_a_key_is_never_a_path(folder, key):
    (folder / f"{Datasets().add(table(0))}.zip").rename(folder.parent / "outside.zip")
    with pytest.raises(tvgl.InputError, match="Data page"):
        Datasets().get(key)


def test_a_damaged_copy_is_reported_and_mended_by_loading_again(folder):
    key = Datasets().add(table(0))
    content = bytearray((folder / f"{key}.zip").read_bytes())
    content[5000] ^= 1
    (folder / f"{key}.zip").write_bytes(content)
    with pytest.raises(tvgl.InputError, match="stored copy of this data set is damaged"):
        Datasets().get(key)
    assert Datasets().add(table(0)) == key
    assert len(Datasets().get(key)) == 1000


def test_room_is_made_from_the_longest_unused_and_its_link_says_so(folder):
    datasets = Datasets(DiskStore(max_bytes=130_000))
    used, older, old = (datasets.add(table(seed)) for seed in range(3))
    for key, days in ((used, 300), (older, 200), (old, KEPT_DAYS + 1)):
        leave_unused(folder, key, days)
    datasets.get(used)
    new = datasets.add(table(3))
    assert {path.stem for path in folder.glob("*.zip")} == {used, old, new}
    with pytest.raises(tvgl.InputError, match="removed to make room"):
        Datasets().get(older)


def test_recent_data_is_never_removed_to_make_room(folder):
    datasets = Datasets(DiskStore(max_bytes=50_000))
    first, second = datasets.add(table(0)), datasets.add(table(1))
    assert [path.stem for path in folder.glob("*.zip")] == [first]
    assert "gone when the server stops" in datasets.get(second).attrs["notes"][0]


def test_data_is_still_usable_on_a_full_disk_and_the_user_is_told(monkeypatch):
    def no_space(descriptor):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "fsync", no_space)
    datasets = Datasets()
    result = small_fit(datasets.get(datasets.add(table(0))), window=100)
    assert "No space left on device" in result.notes[0]
