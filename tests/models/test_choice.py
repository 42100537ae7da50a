import numpy as np
import pytest

import tvgl
from benchmarks.accuracy.problems import PROBLEMS
from benchmarks.accuracy.simulated_market import simulated_market

SET = {"lam": 0.3, "beta": 3.0}


def random_walks():
    return 1_000 + np.cumsum(np.random.default_rng(0).normal(size=(600, 5)), axis=0)


@pytest.mark.parametrize(
    ("model", "make"),
    [
        ("markets", lambda: tvgl.example("stocks")),
        ("markets", lambda: tvgl.example("stocks").to_numpy()),
        ("markets", lambda: simulated_market(0, 12).table.to_numpy()),
        ("markets", lambda: simulated_market(0, 12, factors=0).table),
        ("markets", lambda: simulated_market(0, 12, factors=0, crisis=1, garch="each").table),
        ("sensors", lambda: tvgl.example("car")),
        ("sensors", lambda: PROBLEMS["AR(1)"](0).table),
        ("sensors", random_walks),
        ("paper", lambda: tvgl.example("global-shift")),
        ("paper", lambda: tvgl.example("local-shift")),
    ],
)
def test_auto_says_what_it_chose_and_the_paper_s_model_names_a_better_one(model, make):
    table = make()
    chosen, default = tvgl.fit(table, model="auto", **SET), tvgl.fit(table, **SET)
    assert (chosen.settings.model, default.settings.model) == (model, "paper")
    assert any(f"Chose the model {model}, because" in note for note in chosen.notes)
    assert np.array_equal(chosen.precision, tvgl.fit(table, model=model, **SET).precision)
    warnings = [note for note in default.notes if "may mislead" in note]
    assert [f"The model {model}" in note for note in warnings] == [True] * (model != "paper")


def test_a_setting_that_the_model_does_not_use_is_noted():
    notes = tvgl.fit(tvgl.example("car"), model="auto", factors=2, **SET).notes
    assert "The model sensors has no use for the setting factors." in notes


def test_the_papers_model_names_the_signals_that_events_leave_out():
    table = tvgl.example("car").assign(ticks=np.arange(600.0), mode=np.arange(600) // 400)
    result = tvgl.fit(table, "10s", lam=0.3, beta=1)
    (note,) = [note for note in result.notes if note.startswith("Events are not looked for")]
    assert ": ticks, mode." in note and {"ticks", "mode"} < set(result.names)
