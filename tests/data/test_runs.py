import numpy as np
import pandas as pd
import pytest

import tvgl
from tvgl.data.prepare.lags import add_lags
from tvgl.data.prepare.moving_mean import remove_moving_mean
from tvgl.data.prepare.rows import prepare
from tvgl.data.reader.frames import as_table
from tvgl.data.runs import one_run, run_names

CLOCKS = {
    "rows": pd.RangeIndex(60, name="step"),
    "seconds": pd.Index(np.arange(60) / 10, name="time"),
    "dates": pd.bdate_range("2024-01-01", periods=60, name="date"),
    "stamps": pd.date_range("2024-01-01 09:00", periods=60, freq="100ms", name="time"),
}


def three_runs(clock="seconds"):
    noise = np.random.default_rng(0).standard_normal((3, 60, 3))
    return [pd.DataFrame(v + 100 * k, CLOCKS[clock], list("abc")) for k, v in enumerate(noise)]


def labelled(parts, column, names="PQR"):
    return pd.concat([p.assign(**{column: n}) for p, n in zip(parts, names, strict=True)])


LAYOUTS = {
    "time starts again": (pd.concat, ["1", "2", "3"]),
    "an id column": (lambda parts: labelled(parts, "id", [7, 3, 5]), ["7", "3", "5"]),
    "any number column": (lambda parts: labelled(parts, "rig", [7, 3, 5]), ["7", "3", "5"]),
    "interleaved": (
        lambda parts: labelled(parts, "Subject ID").sort_index(kind="stable"),
        list("PQR"),
    ),
}


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("clock", CLOCKS)
def test_runs_are_laid_end_to_end_and_each_can_be_picked(tmp_path, layout, clock):
    parts, (lay, names) = three_runs(clock), LAYOUTS[layout]
    lay(parts).to_csv(tmp_path / "runs.csv")
    from_file = tvgl.read(tmp_path / "runs.csv", time=CLOCKS[clock].name)
    for table in (as_table(lay(parts)), as_table(from_file)):
        assert run_names(table) == names and np.allclose(table, pd.concat(parts))
        assert table.index.is_unique and table.index.is_monotonic_increasing
        changes = prepare(table, "diff")
        assert np.allclose(
            changes.values * changes.scale + changes.centre,
            np.vstack([np.diff(part, axis=0) for part in parts]),
        )
        picked = one_run(table, names[1])
        assert np.allclose(picked, parts[1]) and list(picked.index) == list(parts[1].index)


def test_neither_a_lag_nor_a_moving_mean_reaches_across_a_seam():
    prepared = prepare(pd.concat(three_runs()), "none")
    assert list(np.flatnonzero(np.isnan(add_lags(prepared, 1).values[:, -1]))) == [0, 60, 120]
    assert (remove_moving_mean(prepared, 20).scale < 1.2).all()


def test_runs_on_one_clock_keep_their_times():
    table = pd.concat(three_runs(), ignore_index=True).assign(trial=np.repeat([1, 2, 3], 60))
    prepared = prepare(table, "none")
    assert list(prepared.index) == list(range(180)) and prepared.names == list("abc")
    assert list(np.flatnonzero(prepared.breaks)) == [60, 120]


def test_rows_that_are_only_out_of_order_or_repeated_are_one_run():
    run = three_runs()[0]
    for table in (
        pd.concat([run.iloc[30:], run.iloc[:30]]),
        pd.concat([run.iloc[:50], run.iloc[5:]]),
        pd.concat([run[["a", "b"]], run[["c"]]]),
        run.sample(frac=1, random_state=0),
        run.iloc[::-1].assign(id=range(60)),
        run.assign(run=np.arange(60) // 10 % 2),
    ):
        assert run_names(as_table(table)) == []


def test_an_unknown_run_is_refused_with_the_choices():
    with pytest.raises(tvgl.InputError, match=r"no run '9'\. Choose from: 1, 2, 3"):
        one_run(as_table(pd.concat(three_runs())), "9")


def test_a_picked_run_gives_the_result_of_that_run_alone_and_is_saved(tmp_path):
    parts, settings = three_runs(), {"window": 20, "lam": 0.05, "beta": 0.5}
    result = tvgl.fit(labelled(parts, "subject", [7, 3, 5]), run=3, **settings)
    assert np.allclose(result.precision, tvgl.fit(parts[1], **settings).precision)
    result.save(tmp_path / "run.tvgl")
    loaded = tvgl.load(tmp_path / "run.tvgl")
    assert loaded.settings.run == "3" and loaded.table.index.equals(parts[1].index)
