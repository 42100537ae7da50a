import numpy as np
import pandas as pd
import pytest

from benchmarks.accuracy.unchanging import sensors, working_weeks
from tvgl.models.autoregression import innovations
from tvgl.models.cycles import Clock, cyclic_scale, find_cycles

ROWS = np.arange(1000)
CLOCK = Clock.of(pd.Index(ROWS))


@pytest.mark.parametrize("period", [7.3, 60, 171.7])
def test_a_cycle_of_any_length_is_found_beside_a_step(period):
    wave = np.sin(2 * np.pi * ROWS / period)
    cycle, periods = find_cycles(wave + 0.3 * sensors(0)["x0"].to_numpy() + (ROWS > 600), CLOCK)
    assert periods == pytest.approx([period], rel=0.02)
    assert np.std(cycle - wave) < 0.2


@pytest.mark.parametrize("memory", [(), (0.95,), (1.5, -0.7), (1.0,)])
def test_noise_has_no_cycle(memory):
    assert not any(find_cycles(values, CLOCK)[1] for values in sensors(0, *memory).to_numpy().T)


def test_a_working_week_is_taken_out_of_the_level_and_the_scale():
    table = working_weeks(0)
    clock, busy = Clock.of(table.index), (table.index.day_of_week < 5) & (table.index.hour == 12)
    cycle, periods = find_cycles(table["x0"].to_numpy(), clock)
    assert list(map(clock.describe, periods)) == ["a day", "a week"]
    left = table["x0"].to_numpy() - cycle
    assert abs(left[busy].mean() - left.mean()) < 0.5
    scale = cyclic_scale(
        sensors(0, rows=len(table))["x0"].to_numpy() * (1 + 4 * (table.index.hour >= 12)), clock
    )
    assert scale[busy].mean() / scale[table.index.hour == 6].mean() > 3


def test_the_filter_leaves_the_true_innovations():
    values = sensors(0, 1.5, -0.7)["x0"].to_numpy()
    true = values[2:] - 1.5 * values[1:-1] + 0.7 * values[:-2]
    found = innovations(values, ROWS == 0)
    assert np.isnan(found[0]) and np.corrcoef(found[2:], true)[0, 1] > 0.99
