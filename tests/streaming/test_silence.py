import json

import numpy as np
import pytest

from tvgl.cli import main
from tvgl.commands import stream
from tvgl.streaming import followed
from tvgl.streaming.silence import Silence


def told(arrivals, end, gone=(), row_step=None):
    """What is said, by the second, of a feed that is read every second."""
    silence, looks = Silence(0), {}
    for t in range(1, end):
        looks[t] = silence.look(t - 1e-3, True, t in gone, row_step) if t in arrivals else ""
        looks[t] += silence.look(t, False, t in gone, row_step)
    return {t: text for t, text in looks.items() if text}


def test_silence_is_told_once_by_the_feeds_own_pace_and_so_is_its_end():
    assert told({*range(0, 50, 5), 400}, 410) == {
        86: "The feed is silent: no row has come for 41 s.",
        400: "Rows are coming again, after 6 minutes.",
    }
    assert list(told(range(50), 200)) == [59]
    assert list(told([], 200)) == [61] and list(told([1], 200, row_step=15)) == [151]


def test_a_writer_that_sends_bursts_is_soon_known_for_it():
    bursts = [t for t in range(2_000) if t % 100 < 20 and t % 2]
    assert max(told(bursts, 2_000)) < 300


def test_a_rotation_is_no_loss_of_the_file():
    assert told(range(100), 100, gone=[40]) == {}
    assert list(told({*range(40), 90}, 95, gone=range(40, 80))) == [42, 80, 90]


@pytest.mark.parametrize("flags", [[], ["--alerts-only"]])
def test_the_command_tells_of_a_silent_feed_and_a_deleted_file(
    tmp_path, monkeypatch, capsys, flags
):
    path, now = tmp_path / "feed.csv", [0]
    rows = np.column_stack([np.arange(20), np.random.default_rng(0).normal(size=(20, 2))])
    np.savetxt(path, rows, delimiter=",", header="time,a,b", comments="")

    def sleep(seconds):
        now[0] += 5
        if now[0] == 100:
            path.unlink()
        if now[0] == 200:
            raise KeyboardInterrupt

    monkeypatch.setattr(followed, "monotonic", lambda: now[0])
    monkeypatch.setattr(stream, "sleep", sleep)
    main(["stream", str(path), "--follow", "--transform", "none", *flags])
    alerts = lines = [json.loads(line) for line in capsys.readouterr().out.splitlines()]
    if not flags:
        assert [line["rows"] for line in lines] == [10, 10, 0, 0]
        assert all(line.keys() == lines[0].keys() for line in lines)
        alerts = [line["alert"] for line in lines[2:]]
    assert [alert["text"].split(":")[0] for alert in alerts] == [
        "The feed is silent",
        "The file is gone",
    ]
    assert {(a["type"], a["shape"], a["onset"]) for a in alerts} == {("level", "silence", 19)}
