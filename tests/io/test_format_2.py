"""formats/format-2.tvgl holds a simulated market. Never write it again: add another file."""

import hashlib
from pathlib import Path

import pandas as pd
import pytest

import tvgl

FILE = Path(__file__).parent / "formats" / "format-2.tvgl"


@pytest.fixture(scope="module")
def result():
    assert hashlib.sha256(FILE.read_bytes()).hexdigest().startswith("90db55c2c1ae4717")
    return tvgl.load(FILE)


def test_the_data_and_its_marks_groups_and_units_are_as_saved(result):
    assert result.table.iloc[0].tolist() == [-0.0063, 0.0024, -0.003, -0.0154, -0.0172]
    attrs = result.table.attrs
    assert (attrs["groups"]["温度"], attrs["units"]) == ("y", {"a": "USD"})
    assert attrs["marks"][1] == {"time": "2021-04-12", "label": "storm", "end": "2021-06-04"}


def test_the_model_and_what_it_took_out_are_as_saved(result):
    settings = result.settings
    assert (settings.model, settings.factors, settings.kinds) == ("markets", 1, {"a": "level"})
    assert settings.pair_weights == (("a", "b", 0.5), ("c", "d", "inf"))
    assert result.precision.shape == (8, 5, 5) and result.precision[0, 0, 1] == -0.9897678345441818
    assert result.backdrop.iloc[4].tolist() == pytest.approx([1.866317, 0.534568], abs=1e-6)
    assert result.covariance(4).loc["a", "b"] == pytest.approx(0.003932753)


def test_the_events_are_as_saved_and_not_searched_for_again(result):
    (event,) = result.events().itertuples()
    assert (event.time, event.end) == (pd.Timestamp("2021-04-12"), pd.Timestamp("2021-06-07"))
    assert (event.type, event.signals) == ("volatility", ("b", "a", "温度", "d", "c"))
    assert event.p_value == pytest.approx(0.006382, abs=1e-6)


def test_its_events_gain_a_shape_and_survive_being_saved_again(tmp_path):
    result = tvgl.load(Path(__file__).parent / "formats" / "format-2.tvgl")
    events = result.events()
    assert events["shape"].notna().all() and events[["node", "size"]].isna().all(axis=None)
    result.save(tmp_path / "again.tvgl")
    assert tvgl.load(tmp_path / "again.tvgl").events().equals(events)
