import errno
import io
import json
import subprocess
import sys
import zipfile
from contextlib import suppress
from datetime import timedelta, timezone

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import tvgl
from tests.io.results import HOSTILE_NAMES, assert_same, linked_table, small_fit
from tvgl.io import archive, saved
from tvgl.io.export import dated_edges, to_csv, to_graphml
from tvgl.io.python_script import python_lines


def hours(zone=None, unit="ns"):
    """Across the night on which New York's clocks go back."""
    return pd.date_range("2021-11-06", periods=60, freq="h", tz=zone, unit=unit, name="when")


INDEXES = {
    "rows": None,
    "seconds": pd.Index(np.cumsum(np.linspace(0.1, 0.7, 60)), name="t"),
    "naive": hours(unit="s"),
    "nanoseconds": hours() + pd.Timedelta(1, "ns"),
    "utc": hours("UTC", "ms"),
    "named zone": hours("America/New_York", "us"),
    "fixed offset": hours(timezone(timedelta(hours=5, minutes=30))),
}


@pytest.fixture(scope="module")
def result():
    table = linked_table(index=hours("America/New_York"))
    table.attrs = {"title": "Four", "groups": {"a": "x"}, "notes": ["A note."]}
    return small_fit(table, lam="auto")


@pytest.fixture(scope="module")
def content(result):
    file = io.BytesIO()
    saved.contents_of(result).write(file)
    return file.getvalue()


def members_of(content):
    with zipfile.ZipFile(io.BytesIO(content)) as file:
        return {name: file.read(name) for name in file.namelist()}


def zipped(members, method=zipfile.ZIP_DEFLATED):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", method) as target:
        for name, data in members.items():
            target.writestr(name, data)
    return file.getvalue()


def npy(array):
    file = io.BytesIO()
    np.save(file, array)
    return file.getvalue()


def load(content, **options):
    return saved.load(io.BytesIO(content), "x.tvgl", **options)


def round_trip(result, folder):
    result.save(folder / "a.tvgl")
    opened = tvgl.load(folder / "a.tvgl")
    assert_same(opened, result)
    assert_same(opened.shifts(), result.shifts())
    return opened


@pytest.mark.parametrize("index", INDEXES)
def test_every_kind_of_time_comes_back_exactly(index, tmp_path):
    opened = round_trip(small_fit(linked_table(index=INDEXES[index])), tmp_path)
    assert opened.edge_counts.min() > 0


def test_a_dateutil_zone_comes_back_by_its_name(tmp_path):
    try:
        index = hours("dateutil/America/New_York")
    except AttributeError:
        pytest.skip(
            "this pandas cannot use this dateutil's zones, as with pandas 2.2 and dateutil 4"
        )
    result = small_fit(linked_table(index=index))
    result.save(tmp_path / "a.tvgl")
    assert list(map(str, tvgl.load(tmp_path / "a.tvgl").times)) == list(map(str, result.times))


@pytest.mark.parametrize(
    "options",
    [
        {"lags": 2},
        {"refine": True},
        {"detrend": True},
        {"lam": "auto"},
        {"penalty": "node", "window": "D"},
    ],
    ids=str,
)
def test_options_missing_values_names_and_notes_come_back_exactly(options, tmp_path):
    table = linked_table(HOSTILE_NAMES, index=hours())
    table.iloc[20:23, 1] = np.nan
    table.attrs = {"notes": ["Read twice ✓"], "labels": {"=1+1": "Two"}, "simulated": True}
    assert "Read twice ✓" in round_trip(small_fit(table, **options), tmp_path).notes


def test_a_baseline_comes_back_as_a_baseline(result, tmp_path):
    assert round_trip(result.baseline("kernel"), tmp_path).method == "kernel"


def test_attrs_that_are_not_json_do_not_stop_a_save(tmp_path):
    table = linked_table()
    table.attrs = {"title": "Kept", "count": np.int64(3), "handle": object}
    small_fit(table).save(tmp_path / "a.tvgl")
    assert tvgl.load(tmp_path / "a.tvgl").table.attrs == {"title": "Kept", "count": 3, "notes": []}


def test_a_full_disk_leaves_the_earlier_file_whole(result, content, tmp_path, monkeypatch):
    def fill_up(member, array, **_):
        member.write(b"half")
        raise OSError(errno.ENOSPC, "No space left on device")

    path = tmp_path / "a.tvgl"
    path.write_bytes(content)
    monkeypatch.setattr(archive.npy, "write_array", fill_up)
    with pytest.raises(tvgl.InputError, match=r"No space left.*unchanged"):
        result.save(path)
    assert path.read_bytes() == content
    assert list(tmp_path.iterdir()) == [path]


def test_a_kill_during_a_save_leaves_the_earlier_file_whole(content, tmp_path):
    path = tmp_path / "a.tvgl"
    path.write_bytes(content)
    script = (
        "import sys, numpy, psutil, tvgl; result = tvgl.load(sys.argv[1]);"
        "numpy.lib.format.write_array = lambda *a, **k: psutil.Process().kill();"
        "result.save(sys.argv[1])"
    )
    assert subprocess.run([sys.executable, "-c", script, path]).returncode != 0
    assert len(list(tmp_path.iterdir())) == 2, "the save had not begun"
    assert path.read_bytes() == content


def test_a_missing_file_or_folder_is_named(result, tmp_path):
    with pytest.raises(tvgl.InputError, match=r"Cannot open .*none\.tvgl"):
        tvgl.load(tmp_path / "none.tvgl")
    with pytest.raises(tvgl.InputError, match=r"Could not save .*folder that exists"):
        result.save(tmp_path / "none" / "a.tvgl")


def test_a_fault_of_our_own_is_not_called_damage(content, monkeypatch):
    monkeypatch.setattr(saved, "read_slices", lambda *given: {}["a slip"])
    with pytest.raises(KeyError):
        load(content)


def test_a_newer_format_asks_for_an_upgrade():
    with pytest.raises(tvgl.InputError, match=r"newer TVGL \(format 4.*Upgrade"):
        load(zipped({"tvgl.json": '{"format": 4}'}))


@pytest.mark.parametrize(
    "precision",
    [
        np.array([{"a": 1}], dtype=object),
        np.zeros((6, 4, 4)),
        np.full((6, 4, 4), np.nan),
        np.tile(np.eye(4), (5, 1, 1)),
        np.tile(np.eye(4) + np.eye(4, k=1), (6, 1, 1)),
    ],
    ids=["pickle", "singular", "nan", "short", "asymmetric"],
)
def test_networks_that_cannot_be_right_are_called_damage(content, precision):
    with pytest.raises(tvgl.InputError, match=r"x\.tvgl is damaged"):
        load(zipped(members_of(content) | {"result/precision.npy": npy(precision)}))


def test_a_file_that_unpacks_to_too_much_is_refused_unread(content):
    swollen = zipped(members_of(content) | {"table/values.npy": bytes(5_000_000)})
    with pytest.raises(tvgl.InputError, match="unpacks to 5 MB, and at most 1 MB"):
        load(swollen, max_bytes=1_000_000)


def test_a_file_too_large_for_memory_is_refused_with_its_size(content):
    file = io.BytesIO(content)
    with zipfile.ZipFile(file, "a") as swollen:
        swollen.writestr("more.npy", b"")
        swollen.getinfo("more.npy").file_size = 10**14
    with pytest.raises(tvgl.InputError, match=r"unpacks to 100,000,000 MB.*free memory"):
        load(file.getvalue())


def test_an_array_header_cannot_claim_more_than_the_file_holds(content):
    header = io.BytesIO()
    claim = {"descr": "<i8", "fortran_order": False, "shape": (10**12,)}
    np.lib.format.write_array_header_1_0(header, claim)
    with pytest.raises(tvgl.InputError, match="damaged"):
        load(zipped(members_of(content) | {"table/index.npy": header.getvalue()}))


@settings(max_examples=300)
@given(st.data())
def test_damaged_bytes_never_give_a_different_result(result, content, data):
    start = data.draw(st.integers(0, len(content)))
    stop = data.draw(st.sampled_from([start + 1, start + 8, len(content)]))
    with suppress(tvgl.InputError):
        assert_same(
            load(content[:start] + data.draw(st.binary(max_size=8)) + content[stop:]), result
        )


JSON = st.recursive(
    st.none()
    | st.booleans()
    | st.integers()
    | st.floats()
    | st.text(max_size=5)
    | st.sampled_from([1, 3, "auto", "rows", "seconds", "s", "W", "../UTC", "\ud800", 10**400]),
    lambda inner: st.lists(inner, max_size=4) | st.dictionaries(st.text(max_size=3), inner),
    max_leaves=4,
)


def places(node):
    """Every (container, key) of a JSON document."""
    if isinstance(node, dict | list):
        for key in node if isinstance(node, dict) else range(len(node)):
            yield node, key
            yield from places(node[key])


@settings(max_examples=200)
@given(st.data())
def test_any_manifest_gives_a_usable_result_or_an_input_error(content, data):
    members = members_of(content)
    manifest = json.loads(members["tvgl.json"])
    choices = list(places(manifest))
    container, key = choices[data.draw(st.integers(0, len(choices) - 1))]
    if data.draw(st.booleans()):
        container[key] = data.draw(JSON)
    else:
        del container[key]
    try:
        opened = load(zipped(members | {"tvgl.json": json.dumps(manifest)}))
    except tvgl.InputError:
        return
    assert len(opened.deviation) == len(opened.times) == 6
    assert to_csv(opened.shifts()) and to_csv(dated_edges(opened, 0))
    assert to_graphml(opened, opened.edges(0))
    assert compile(python_lines(opened), "recipe", "exec")
    saved.contents_of(opened).write(io.BytesIO())
