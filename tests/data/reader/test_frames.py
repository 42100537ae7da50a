import numpy as np
import pandas as pd
import pytest

import tvgl
from tvgl.data.reader.frames import as_table

DAYS = pd.bdate_range("2024-01-10", periods=30, name="Date")
WIDE = pd.DataFrame(np.random.default_rng(0).normal(50, 2, (30, 3)), DAYS, ["A", "B", "C"])
LONG = WIDE.reset_index().melt("Date", var_name="ticker", value_name="close")
FIELDS = pd.concat({"Open": WIDE + 1, "Close": WIDE}, axis=1, names=["Price", "Ticker"])
FRAMES = {
    "fields first": FIELDS,
    "tickers first": FIELDS.swaplevel(axis=1),
    "two levels, dates in a column": FIELDS.reset_index(),
    "dates as text": WIDE.set_axis(DAYS.strftime("%d/%m/%Y")).reset_index(),
    "an index of text, newest first": WIDE.set_axis(DAYS.strftime("%b %d, %Y"))[::-1],
    "numbers as text": WIDE.map(repr),
    "long": LONG,
    "long, filtered": LONG.sample(frac=1, random_state=0),
    "long, by date": LONG.set_index("Date"),
    "long, by ticker": LONG.set_index("ticker"),
    "long, in categories": LONG.astype({"ticker": pd.CategoricalDtype(list("ABC"), True)}),
    "a stacked series": WIDE.stack(),
    "time across": WIDE.T,
    "series": dict(WIDE.items()),
    "series in other orders": {"A": WIDE["A"][::-1], "B": WIDE["B"], "C": WIDE["C"]},
    "a frame a ticker": {name: FIELDS.xs(name, axis=1, level=1) for name in WIDE},
    "lists": WIDE.reset_index().to_dict("list"),
}


@pytest.mark.parametrize("form", FRAMES)
def test_a_frame_reads_like_a_file_and_is_left_as_it_was(form):
    before = repr(FRAMES[form])
    table = as_table(FRAMES[form])
    assert (list(table), list(table.index)) == (list(WIDE), list(DAYS))
    np.testing.assert_allclose(table, WIDE, rtol=1e-15)
    assert repr(FRAMES[form]) == before
    assert as_table(table).attrs == table.attrs


def test_other_packages_frames_keep_their_dates_zones_and_names():
    import polars
    import pyarrow
    import xarray

    zoned = WIDE.tz_localize("Asia/Tokyo").reset_index()
    for other in (
        polars.from_pandas(zoned),
        polars.from_pandas(zoned).lazy(),
        pyarrow.table(zoned),
    ):
        assert as_table(other).to_dict() == zoned.set_index("Date").to_dict()
    array = xarray.DataArray(WIDE.rename_axis(columns="firm"), attrs={"units": "USD"})
    for other in (
        array,
        array.T,
        array.to_dataset("firm"),
        xarray.Dataset({"open": array + 1, "close": array}),
    ):
        assert as_table(other).to_dict() == WIDE.to_dict()
    assert as_table(array).attrs["units"] == dict.fromkeys("ABC", "USD")
    gears = polars.Series(["low", "high", None], dtype=polars.Enum(["low", "high"]))
    assert as_table(polars.DataFrame({"gear": gears, "a": [3, 1, 2]}))[
        "gear"
    ].dropna().tolist() == [0, 1]


def test_stray_words_codes_and_categories_get_notes():
    frame = WIDE.astype({"A": object}).assign(
        mood=pd.Categorical(["ok", "bad", "good"] * 10, ["bad", "ok", "good"], ordered=True),
        site=pd.Categorical([7, 8, 9] * 10),
    )
    frame.iloc[[3, 4], 0], frame.iloc[[5, 6], 1] = ["n/a", "oops"], -999
    result = tvgl.fit(frame, lam=0.1, beta=1)
    assert result.table.count().to_dict() == {"A": 28, "B": 28, "C": 30, "mood": 30}
    assert result.table["mood"].head(3).tolist() == [1, 0, 2]
    for words in ("mood (bad < ok < good)", "not numbers: site", "A (1 row)", "code -999"):
        assert words in " ".join(result.notes)
    assert as_table(tvgl.read(frame, missing=[]))["B"].min() == -999


def test_what_was_a_signal_stays_one():
    noisy = WIDE.reset_index(drop=True).rename(columns={"A": "time", "B": " two  spaces"})
    assert list(as_table(noisy)) == list(noisy)
    counting = np.column_stack([np.arange(30), WIDE])
    assert np.array_equal(as_table(counting), counting)


def test_read_takes_a_frame_with_overrides():
    assert tvgl.read(FIELDS, value="Open", signals=["B"])["B"].tolist() == (WIDE["B"] + 1).tolist()


def test_a_time_unit_applies_to_a_level_of_the_index():
    index = pd.MultiIndex.from_product([[0, 500, 1_000], ["a", "b"]], names=["time", "name"])
    table = tvgl.read(pd.DataFrame({"value": [1.5, 4, 2, 6, 3, 5]}, index), time_unit="ms")
    assert table["b"].to_dict() == {0: 4, 0.5: 6, 1: 5}
