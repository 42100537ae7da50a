"""Whatever the bytes, reading ends in a sound table or an InputError."""

import io
import json
import random
import warnings

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import tvgl
from tests.data.reader.damage import damaged, sound
from tests.data.reader.samples import CANDUMP, DBC, own_formats, tdms, ulog
from tvgl.data.prepare.rows import prepare
from tvgl.data.reader.numerals import parse_numbers
from tvgl.data.slices import cut

AWKWARD = (
    "||NA|.|-|0|1|-999|1e999|1e308|-1e308|5e-324|inf|true|1,5|1.234|1,234.5|$3|(4)|5%|2K|１２|\"|'|\0|é|"
    "99999999999999999999999|2024-01-31|2024-02-30|01/02/03|13/01/2024|01/13/2024|0000-00-00|9999-12-31|"
    "2024-01-31T10:00:00+01:00|2024-01-31 25:61Z|12:30|18.00.00|20240131|202401|1700000000|2024Q5|"
    "2024-W99|Date|Time|time_ms|Year|Month|Day|Ticker|name|value|Close|Adj Close|Total|#|index"
)
cells = st.one_of(
    st.sampled_from(AWKWARD.split("|")),
    st.integers(-3, 40).map(str),
    st.floats().map(repr),
    st.text(max_size=4),
)
SAMPLES = [
    "Date,a,b\n" + "".join(f"2024-01-{n + 10},{n % 3}.5,{n * n}\n" for n in range(8)),
    "Date,Time,a,b\n" + "".join(f"13/01/2024,1{n}.00.00,{n % 3},{n * n}\n" for n in range(8)),
    "time,name,value\n" + "".join(f"{n // 2}.5,{'xy'[n % 2]},{n * n % 7}\n" for n in range(12)),
    "Price,Close,Close,Open,Open\nTicker,A,B,A,B\nDate,,,,\n"
    + "".join(f"2024011{n},{n},2,3,4\n" for n in range(5)),
    "Year,Month,Day,a,b\n" + "".join(f"2024,1,{n + 1},{n % 3},{n * n}\n" for n in range(6)),
]
overrides = st.fixed_dictionaries(
    {},
    optional={
        "time": st.sampled_from([False, "a", "Date", "name", ["Date", "a"], ["a", "b"]]),
        "name_column": st.sampled_from([False, "a", "name"]),
        "date_order": st.sampled_from(["dmy", "mdy", "ymd"]),
        "time_unit": st.sampled_from(["us", "s", "d"]),
        "separator": st.sampled_from([",", ";", "space"]),
        "decimal": st.sampled_from(".,"),
        "missing": st.lists(st.floats(), max_size=2),
        "start": cells,
        "end": cells,
    },
)


@pytest.fixture(scope="module")
def check(tmp_path_factory):
    path = tmp_path_factory.mktemp("anything") / "file"

    def read_and_slice(content, **keywords):
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        with warnings.catch_warnings(action="error"):
            try:
                table = sound(tvgl.read(path, **keywords))
                assert np.isfinite(cut(prepare(table)).covariances).all()
            except tvgl.InputError as error:
                assert len(str(error)) < 1500

    return read_and_slice


@st.composite
def edited_tables(draw):
    rows = [line.split(",") for line in draw(st.sampled_from(SAMPLES)).splitlines()]
    for _ in range(draw(st.integers(0, 5))):
        row = draw(st.sampled_from(rows))
        place = draw(st.integers(0, len(row)))
        row[place : place + draw(st.integers(0, 2))] = draw(st.lists(cells, max_size=2))
    if draw(st.booleans()):
        column, values = draw(st.integers(0, 2)), draw(st.lists(cells, min_size=1, max_size=4))
        for number, row in enumerate(rows[1:]):
            row[column : column + 1] = [values[number % len(values)]]
    return "\n".join(map(draw(st.sampled_from(",;\t ")).join, rows))


@settings(max_examples=250)
@given(edited_tables(), st.just({}) | overrides)
def test_tables_with_odd_cells(check, text, keywords):
    check(text, **keywords)


@given(st.lists(st.lists(cells, max_size=4), max_size=8), st.sampled_from(",;\t |"))
def test_ragged_rows_of_anything(check, rows, separator):
    check("\n".join(map(separator.join, rows)))


@given(
    st.sampled_from([b"", b"\xff\xfe", b"\x1f\x8b", b"PK\x03\x04", b"PAR1\x15", b'{"']), st.binary()
)
def test_any_bytes(check, start, rest):
    check(start + rest)


json_values = st.none() | st.booleans() | st.floats() | st.integers() | cells | st.just([1])


@given(st.lists(st.dictionaries(st.sampled_from(["timestamp", "name", "value", "a"]), json_values)))
def test_any_json_lines(check, records):
    check("\n".join(map(json.dumps, records)))


@pytest.fixture(scope="module")
def packed():
    frame, book = pd.read_csv(io.StringIO(SAMPLES[0]), parse_dates=["Date"]), io.BytesIO()
    frame.to_excel(book)
    return [book.getvalue(), frame.to_parquet()]


@settings(max_examples=40)
@given(st.integers(0, 1), st.floats(0, 1), st.binary(min_size=1, max_size=3))
def test_damaged_workbooks_and_parquet(check, packed, which, where, patch):
    content, place = packed[which], int(where * len(packed[which]))
    check(content[:place] + patch + content[place + len(patch) :])


@given(
    st.floats(allow_nan=False, allow_infinity=False), st.sampled_from(["", ",.2f", ".6e", "_.0f"])
)
def test_numbers_are_parsed_to_the_last_bit(number, style):
    text = format(number, style)
    if len(text) <= 64:
        expected = float(text.replace(",", ""))
        assert parse_numbers([text.replace("_", " ")], ".")[0][0] == expected


@settings(max_examples=200)
@given(st.sampled_from(sorted(own_formats().items())), st.integers(0, 2**32))
def test_damaged_logs_arrays_and_archives(check, sample, seed):
    check(damaged(sample[1], random.Random(seed)))


@settings(max_examples=3)
@given(st.integers(0, 2**32))
def test_damaged_can_logs(check, tmp_path_factory, seed):
    (dbc := tmp_path_factory.mktemp("bus") / "bus.dbc").write_text(DBC)
    check(damaged(CANDUMP.encode(), random.Random(seed)), dbc=dbc)


@settings(max_examples=4)
@given(st.sampled_from([tdms, ulog]), st.integers(0, 2**32))
def test_damaged_tdms_and_ulog(check, sample, seed):
    with pytest.MonkeyPatch.context() as patch:  # a wrong count keeps the parser busy until then
        patch.setattr("tvgl.data.reader.apart.MOST_SECONDS", 3.0)
        check(damaged(sample(), random.Random(seed)))
