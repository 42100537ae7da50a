import errno
import os
from urllib.parse import unquote

import numpy as np
import pandas as pd
import pytest

import tvgl
from tests.data.reader.samples import CANDUMP
from tests.io.results import linked_table
from tvgl.dashboard.app import create_app
from tvgl.dashboard.data_page import drafts, preview, requests
from tvgl.dashboard.data_page.reading import read_upload
from tvgl.dashboard.messages import by_weight, reworded
from tvgl.dashboard.services import services
from tvgl.dashboard.store.uploads import Uploads

TEXT = b"time,a,b,c\n0,1,2,9\n1,3,1,7\n2,2,5,8\n3,4,4,6\n4,1,1,5\n"


@pytest.fixture(autouse=True)
def own_home(tmp_path, monkeypatch):
    monkeypatch.setenv("TVGL_HOME", str(tmp_path / "home"))


@pytest.fixture
def server():
    return create_app().server


def read(content, name="a.csv"):
    return read_upload([(content, name)], {}, progress=lambda *_: None)


def names(*signals):
    return [name.encode().hex() for name in signals]


def test_neither_a_token_nor_a_name_is_used_as_a_path(tmp_path):
    (tmp_path / "private.csv").write_bytes(TEXT)
    uploads = Uploads()
    for path in ("../../private.csv", str(tmp_path / "private.csv"), "", "\0"):
        with pytest.raises(tvgl.InputError, match="no longer on the server"):
            uploads.find(path)
    table = read(uploads.find(uploads.add(TEXT)), name="../../new.csv")
    assert table.attrs["source"]["args"] == ["../../new.csv"]
    assert [path.name for path in tmp_path.rglob("*.csv")] == ["private.csv"]


def test_the_route_refuses_a_large_file_and_keeps_nothing_of_it(server, tmp_path, monkeypatch):
    monkeypatch.setattr("tvgl.data.limits.MAX_BYTES", len(TEXT))
    refused = server.test_client().post("/data/upload", data=TEXT + b"\n")
    assert (refused.status_code, "limit" in refused.json["error"]) == (413, True)
    assert not any(path.is_file() for path in tmp_path.rglob("*"))


@pytest.mark.parametrize(("number", "remedy"), [(errno.ENOSPC, "room"), (errno.EROFS, "TVGL_HOME")])
def test_what_the_disk_refuses_is_held_in_memory(server, monkeypatch, number, remedy):
    def refuse(descriptor):
        raise OSError(number, os.strerror(number))

    monkeypatch.setattr(os, "fsync", refuse)
    token = server.test_client().post("/data/upload", data=TEXT).json["token"]
    datasets = services(server).datasets
    key = datasets.add(read(services(server).uploads.find(token)))
    marked = datasets.get(datasets.annotate(key, {"marks": [{"time": 1, "label": "x"}]}))
    assert marked.shape == (5, 3) and marked.attrs["marks"] and remedy in marked.attrs["notes"][0]


def test_a_file_of_groups_is_told_from_the_data_and_a_read_me_that_came_with_it():
    texts = {"a.csv": TEXT, "notes.txt": b"a loud\n", "parts.csv": b"a,Pump\nb,Pump\nc,Fan\n"}
    files = [(text, name) for name, text in texts.items()]
    attrs = read_upload(files, {}, progress=lambda *_: None).attrs
    assert attrs["groups"] == {"a": "Pump", "b": "Pump", "c": "Fan"}
    assert attrs["source"]["keywords"] == {"groups": "parts.csv"}
    assert "notes.txt" in attrs["notes"][0] and "parts.csv" not in str(attrs["notes"])


def test_old_uploads_make_room_for_new_ones():
    uploads = Uploads()
    old, recent = uploads.add(TEXT), uploads.add(TEXT)
    os.utime(uploads.find(old), (0, 0))
    uploads.add(TEXT)
    assert uploads.get(old) is None and uploads.read(recent) == TEXT


def test_a_chosen_part_records_the_call_that_reads_it_again(server, tmp_path):
    (path := tmp_path / "a.csv").write_bytes(TEXT)
    request = {"source": {}, "choices": {"signals": names("c", "a"), "start": "1"}}
    part = drafts.make_draft(tvgl.read(path), request, services(server)).table
    source = part.attrs["source"]
    pd.testing.assert_frame_equal(tvgl.read(*source["args"], **source["keywords"]), part)
    assert part.shape == (4, 2)


def test_a_part_takes_the_work_along_and_says_what_it_could_not(server):
    shared = services(server)
    whole = shared.datasets.add(linked_table(rows=200))
    marks = [{"time": 20.0, "label": "early"}, {"time": 150.0, "label": "late"}]
    kept = {"window": "20", "lam": "0.3", "refine": "false", "periods": "100,140,150,190"}
    lost = {"pair_weights": '[["a","d",0]]', "node": "3", "t": "7"}
    query = {"data": shared.datasets.annotate(whole, {"marks": marks})} | kept | lost
    request = requests.opening_request(query, shared)
    request["choices"] = {"signals": names("a", "b", "c"), "start": "100"}
    draft = drafts.make_draft(shared.datasets.get(whole), request, shared)
    carried = drafts.keep(draft, request, shared)
    assert carried == kept | {"data": carried["data"], "t": "2"}
    assert shared.datasets.get(carried["data"]).attrs["marks"] == marks[1:]
    notes = by_weight(draft.notes)
    assert "Weights by pair" in notes["doubts"][0] and "1 mark outside" in notes["changes"][0]
    assert requests.opening_request(carried, shared)["choices"] == request["choices"]


def test_the_preview_counts_the_signals_that_the_model_keeps(server):
    table = linked_table(rows=300).cumsum().assign(clock=np.arange(300) * 0.25)
    query = {"data": services(server).datasets.add(table), "model": "sensors"}
    draft = drafts.make_draft(
        table, requests.opening_request(query, services(server)), services(server)
    )
    assert "5 signals, 4 in the network" in preview.summary(draft)
    assert preview.notes(draft)[0].children.startswith("Set aside as clocks")
    assert "Kinds of signal" in str(preview.notes(draft)) and "setting" not in str(
        preview.notes(draft)
    )


def test_a_page_names_its_own_controls_where_the_library_names_keywords():
    with pytest.raises(tvgl.InputError) as refusal:
        read(CANDUMP.encode())
    unitless = read(
        b"time,a,b\n" + b"".join(b"%d,%d,%d\n" % (20 * n, n % 7, n % 3) for n in range(51))
    )
    unclear = read(b"day,a,b\n01/02/2020,1,2\n02/03/2020,3,1\n03/05/2020,2,5\n")
    texts = [str(refusal.value), *unitless.attrs["notes"], *unclear.attrs["notes"]]
    pages = [reworded(text) for text in texts if "--" in text]
    assert len(pages) == 3
    assert all("Data page" in text and "--" not in text and "=" not in text for text in pages)


def test_a_small_plot_keeps_a_spike_and_shows_a_gap():
    values = np.zeros(100_000)
    values[12_345], values[50_000:70_000] = 1, np.nan
    path = unquote(preview.sparkline(np.linspace(0, 1, len(values)), values, "red"))
    assert "L24 2.0V38.0" in path
    assert "M140 " in path
