"""A stream with a reference tells of the batch check's incidents, however the rows come."""

import json

import numpy as np
import pandas as pd
import pytest

import tvgl
from benchmarks.streaming import sensors
from tvgl.cli import main


def good_and_faulty():
    """Simulated. `a` reads high for 60 rows, and later `d` leaps and stays there."""
    table = pd.DataFrame(sensors(0, 1_000)[:, :4], columns=list("abcd"))
    table.index = pd.date_range("2024-01-01", periods=1_000, freq="s", name="time")
    good, run = table[:600], table[600:].copy()
    run.iloc[103:163, 0] += 12 * good["a"].std()
    run.iloc[355:, 3] -= 12 * good["d"].std()
    run.iloc[50, 1] = np.nan
    return good, run


@pytest.fixture(scope="module")
def checked():
    good, run = good_and_faulty()
    reference = tvgl.fit(good, 100, "none", lam=0.2, beta=1.0, model="sensors")
    incidents = reference.check(run).incidents.sort_values("time")
    assert [signals[0] for signals in incidents["signals"]] == ["a", "d"]
    return reference, run, incidents


@pytest.mark.parametrize("rows", [7, 400])
def test_an_incident_raises_one_alert_as_it_opens_and_one_as_it_closes(checked, rows):
    reference, run, incidents = checked
    stream, alerts = tvgl.Stream(memory=1, standardise=True, reference=reference), []
    for start in range(0, len(run), rows):
        stream.update(run.iloc[start : start + rows, ::-1])
        assert stream.alert == next(iter(stream.alerts), None)
        alerts += stream.alerts
    first, second = incidents["time"]
    assert [(a.onset, a.is_over) for a in alerts] == [
        (first, False),
        (first, True),
        (second, False),
    ]
    assert {(alert.shape, alert.type) for alert in alerts} == {("incident", "level")}
    assert alerts[1].signals == incidents["signals"].iloc[0]
    assert incidents["text"].iloc[0] in alerts[1].text
    assert alerts[1].slice == run.index.get_loc(incidents["end"].iloc[0]) // rows


def test_bare_numbers_take_the_references_names(checked):
    reference, run, incidents = checked
    stream = tvgl.Stream(memory=1, standardise=True, reference=reference)
    for rows in np.split(run.to_numpy()[:110], [10, 20, 100]):
        stream.update(rows)
    assert (stream.alert.node, run.index[stream.alert.onset]) == ("a", incidents["time"].iloc[0])


def test_rows_that_do_not_fit_the_reference_are_refused(checked):
    reference, run, _ = checked
    with pytest.raises(tvgl.InputError, match="a fit of good data"):
        tvgl.Stream(reference=run)
    stream = tvgl.Stream(reference=reference)
    with pytest.raises(tvgl.InputError, match="another rate"):
        stream.update(run[::5])
    stream.update(run[:30])
    with pytest.raises(tvgl.InputError, match="in order"):
        stream.update(run[:30])
    assert stream.count == 1


@pytest.mark.parametrize("source", ["file", "pipe"])
def test_the_command_prints_the_same_alerts(checked, tmp_path, capsys, monkeypatch, source):
    reference, run, incidents = checked
    reference.save(tmp_path / "good.tvgl")
    run.to_csv(path := tmp_path / "run.csv")
    flags = ["--reference", str(tmp_path / "good.tvgl"), "--window", "30", "--transform", "diff"]
    with path.open() as file:
        monkeypatch.setattr("sys.stdin", file)
        assert (
            main(["stream", "-" if source == "pipe" else str(path), "--alerts-only", *flags]) == 0
        )
    alerts = [json.loads(line) for line in capsys.readouterr().out.splitlines()]
    assert [pd.Timestamp(a["onset"]) for a in alerts if not a["is_over"]] == list(incidents["time"])
    assert incidents["text"].iloc[0] in alerts[1]["text"] and len(alerts) == 3
