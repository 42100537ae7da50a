import io
import json
import zipfile

import pandas as pd
import pytest

import tvgl
from benchmarks.accuracy.events import sensors
from tvgl.cli import main
from tvgl.io.downloads import DOWNLOADS
from tvgl.io.view import View

INDEXES = {
    "rows": pd.RangeIndex(400),
    "seconds": pd.Index(range(400)) / 10,
    "dates": pd.date_range("2024-03-31", periods=400, freq="min", tz="Europe/Berlin"),
}


def eventful(index):
    table = sensors(1, 0.5, signals=3, rows=400)
    table.loc[100:199, "x0"] += 12
    table.loc[300:, "x2"] += 9
    return table.set_axis(index)


@pytest.mark.parametrize("kind", INDEXES)
def test_found_events_are_stored_whole_and_exported(kind, tmp_path):
    index = INDEXES[kind]
    result = tvgl.fit(eventful(index), lam=0.3, beta=1.0)
    searches = {(alpha, 0): result.events(alpha) for alpha in (0.05, 1e-300)}
    assert [len(events) for events in searches.values()] == [2, 0]
    result.save(tmp_path / "a.tvgl")
    known = tvgl.load(tmp_path / "a.tvgl").known_events
    for key, events in searches.items():
        pd.testing.assert_frame_equal(known[key], events)
    rows = pd.read_csv(io.BytesIO(DOWNLOADS["events"].content(result, View())), dtype=str)
    assert rows.sort_values("signals").fillna("")[["time", "end", "signals"]].values.tolist() == [
        [str(index[100]), str(index[200]), "x0"],
        [str(index[300]), "", "x2"],
    ]


@pytest.mark.parametrize("fault", [{"time": 9}, {"type": "x"}, {"signals": ["y"]}, {"p_value": 2}])
def test_a_stored_event_that_makes_no_sense_is_damage(fault, tmp_path):
    result = tvgl.fit(eventful(INDEXES["rows"]), lam=0.3, beta=1.0)
    result.events()
    result.save(tmp_path / "a.tvgl")
    with zipfile.ZipFile(tmp_path / "a.tvgl") as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    manifest = json.loads(members["tvgl.json"])
    manifest["events"][0]["events"][0] |= fault
    with zipfile.ZipFile(tmp_path / "b.tvgl", "w") as archive:
        for name, content in (members | {"tvgl.json": json.dumps(manifest)}).items():
            archive.writestr(name, content)
    with pytest.raises(tvgl.InputError, match="damaged"):
        tvgl.load(tmp_path / "b.tvgl")


def test_the_command_prints_events_and_saves_them(tmp_path, capsys):
    eventful(pd.date_range("2024-03-31", periods=400, freq="min")).to_csv(
        tmp_path / "a.csv", index_label="time"
    )
    saved = str(tmp_path / "a.tvgl")
    main(["fit", str(tmp_path / "a.csv"), "--lam=.3", "--beta=1", "--events", "--save", saved])
    assert "x2 rose from" in capsys.readouterr().out and tvgl.load(saved).known_events
    main(["fit", saved, "--events", "--json"])
    ends = {e["signals"][0]: e["end"] for e in json.loads(capsys.readouterr().out)["events"]}
    assert ends == {"x0": "2024-03-31T03:20:00", "x2": None}
