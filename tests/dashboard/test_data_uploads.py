import io
import os
from urllib.parse import unquote

import flask
import numpy as np
import pandas as pd
import pytest

import tvgl
from tvgl.dashboard.data_page import drafts, preview, uploads

TEXT = b"time,a,b,c\n0,1,2,9\n1,3,1,7\n2,2,5,8\n3,4,4,6\n4,1,1,5\n"


@pytest.fixture(autouse=True)
def own_home(tmp_path, monkeypatch):
    monkeypatch.setenv("TVGL_HOME", str(tmp_path / "home"))


def read(token, name="a.csv"):
    return uploads.read_upload([[token, name]], {}, progress=lambda *_: None, cancel=lambda: False)


def test_neither_a_token_nor_a_name_is_used_as_a_path(tmp_path):
    (tmp_path / "private.csv").write_bytes(TEXT)
    for path in ("../../private.csv", str(tmp_path / "private.csv"), "", "\0"):
        with pytest.raises(tvgl.InputError, match="no longer on the server"):
            read(path, name=path)
    table = read(uploads.store(io.BytesIO(TEXT)), name="../../new.csv")
    assert table.attrs["source"]["args"] == ["../../new.csv"]
    assert [path.name for path in tmp_path.rglob("*.csv")] == ["private.csv"]


def test_the_route_refuses_a_large_file_and_keeps_nothing_of_it(tmp_path, monkeypatch):
    monkeypatch.setattr("tvgl.data.limits.MAX_BYTES", len(TEXT))
    server = flask.Flask(__name__)
    server.add_url_rule("/", view_func=uploads.receive, methods=["POST"])
    refused = server.test_client().post("/", data=TEXT + b"\n")
    assert (refused.status_code, "limit" in refused.json["error"]) == (413, True)
    assert not any(path.is_file() for path in tmp_path.rglob("*"))
    assert read(server.test_client().post("/", data=TEXT).json["token"]).shape == (5, 3)


def test_a_file_of_groups_is_told_from_the_data_and_a_read_me_that_came_with_it():
    texts = {"a.csv": TEXT, "notes.txt": b"a loud\n", "parts.csv": b"a,Pump\nb,Pump\nc,Fan\n"}
    files = [[uploads.store(io.BytesIO(text)), name] for name, text in texts.items()]
    attrs = uploads.read_upload(files, {}, progress=lambda *_: None, cancel=lambda: False).attrs
    assert attrs["groups"] == {"a": "Pump", "b": "Pump", "c": "Fan"}
    assert attrs["source"]["keywords"] == {"groups": "parts.csv"}
    assert "notes.txt" in attrs["notes"][0] and "parts.csv" not in str(attrs["notes"])


def test_old_uploads_make_room_for_new_ones():
    old, recent = (uploads.store(io.BytesIO(TEXT)) for _ in range(2))
    os.utime(uploads.find(old), (0, 0))
    uploads.store(io.BytesIO(TEXT))
    assert (uploads.is_kept(old), uploads.is_kept(recent)) == (False, True)


def test_a_chosen_part_records_the_call_that_reads_it_again(tmp_path):
    path = tmp_path / "a.csv"
    path.write_bytes(TEXT)
    part = drafts.make_draft(
        tvgl.read(path), {"signals": [b"c".hex(), b"a".hex()], "start": "1"}
    ).table
    source = part.attrs["source"]
    pd.testing.assert_frame_equal(tvgl.read(*source["args"], **source["keywords"]), part)
    assert part.shape == (4, 2)


def test_a_small_plot_keeps_a_spike_and_shows_a_gap():
    values = np.zeros(100_000)
    values[12_345], values[50_000:70_000] = 1, np.nan
    path = unquote(preview.sparkline(np.linspace(0, 1, len(values)), values, "red"))
    assert "L24 2.0V38.0" in path
    assert "M140 " in path
