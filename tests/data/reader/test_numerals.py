import numpy as np
import pytest


def column(cells, separator=";"):
    rows = [f'{n}{separator}"{cell}"{separator}{n * n % 7}\n' for n, cell in enumerate(cells)]
    return separator.join(["time", "x", "y\n"]) + "".join(rows)


@pytest.mark.parametrize("separator", [",", ";", "\t"])
@pytest.mark.parametrize(
    ("cells", "values"),
    [
        ("1,234.5|12,345,678|0.5", [1234.5, 12345678, 0.5]),
        ("1.234,5|1.234|0,5", [1234.5, 1234, 0.5]),
        ("1 234,5|12\u00a0345|1\u202f000\u202f000", [1234.5, 12345, 1e6]),
        ("1'234.5|12’345|7", [1234.5, 12345, 7]),
        ("12,34,567.5|1,000|2", [1234567.5, 1000, 2]),
        ("$1.50|-$2.25|$-3|US$ 4", [1.5, -2.25, -3, 4]),
        ("1,50 €|€2,25|EUR 3|4 kr.", [1.5, 2.25, 3, 4]),
        ("(1.5)|($2,000.25)|$(3)|4.5-|−5.5|+6", [-1.5, -2000.25, -3, -4.5, -5.5, 6]),
        ("1.5%|-0.25 %|(2%)", [1.5, -0.25, -2]),
        ("11.05K|2.5M|1.25B|3k|1.5T", [11050, 2.5e6, 1.25e9, 3000, 1.5e12]),
        ("1,5E+03|2,5e-2|3,0D2", [1500, 0.025, 300]),
        ("0,125|0,250|1,500", [0.125, 0.25, 1.5]),
        ("１２.５|.5|7.", [12.5, 0.5, 7]),
        ("TRUE|FALSE|true", [1, 0, 1]),
        ("12.5 °C|13.0 °C|-1.5 °C", [12.5, 13, -1.5]),
        ("50km/h|62.5 km/h|0 km/h", [50, 62.5, 0]),
    ],
)
def test_numbers_are_read_as_people_write_them(read, cells, values, separator):
    assert read(column(cells.split("|"), separator))["x"].tolist() == values


@pytest.mark.parametrize(
    "spelling", ["", "NA", "n/a", "NaN", "null", ".", "-", "—", "?", "#N/A", "#DIV/0!", " ND "]
)
def test_the_usual_spellings_of_missing_need_no_note(read, spelling):
    table = read(column(["1.5", spelling, "2.5", "3.5"]))
    np.testing.assert_array_equal(table["x"], [1.5, np.nan, 2.5, 3.5])
    assert "not numbers" not in " ".join(table.attrs["notes"])


def test_a_word_among_numbers_is_missing_with_a_note(read):
    table = read(column(["1.5", "about 2", "2.5", "1.2.3.4", "3.5"]))
    assert table["x"].count() == 3
    assert "such as 'about 2', count as missing: x (2 rows)" in " ".join(table.attrs["notes"])


@pytest.mark.parametrize(("separator", "first"), [(",", 1234), (";", 1.234)])
def test_an_ambiguous_comma_is_reported_and_can_be_overridden(read, separator, first):
    text = column(["1,234", "2,345", "3,456"], separator)
    table = read(text)
    assert table["x"].iloc[0] == first
    assert "ambiguous" in " ".join(table.attrs["notes"])
    assert read(text, decimal=",")["x"].iloc[0] == 1.234
    assert read(text, decimal=".")["x"].iloc[0] == 1234


def test_one_column_settles_the_mark_for_another(read):
    assert read("time;a;b\n0;1.234;0,5\n1;2.345;1,5\n2;999;2,5\n")["a"].tolist() == [
        1234,
        2345,
        999,
    ]


def with_code(values, code, every=9):
    return [code if n % every == 0 else value for n, value in enumerate(values)]


READINGS = np.random.default_rng(0).uniform(5, 30, 60).round(1).tolist()


@pytest.mark.parametrize("code", [-99.99, -200, -999, -9999, 9999, 999.9, -32768, 65535, 9.97e36])
def test_a_repeated_code_far_outside_the_range_is_missing(read, code):
    table = read(column(with_code(READINGS, code)))
    assert table["x"].isna().sum() == 7
    assert f"The code {code:g}" in " ".join(table.attrs["notes"])
    assert read(column(with_code(READINGS, code)), missing=[])["x"].count() == 60


def test_two_codes_in_one_column_are_both_found(read):
    cells = with_code(with_code(READINGS, -99.99), -999, every=25)
    assert read(column(cells))["x"].min() >= 5


@pytest.mark.parametrize(
    "values",
    [
        with_code([800 + value for value in READINGS], 0),  # an engine that is off
        with_code(READINGS, 100),  # a pedal on the floor
        with_code([0] * 60, -1),  # a switch
        np.maximum(np.linspace(-260, 100, 60), -200).round(1).tolist(),  # a sensor at its stop
        [*READINGS, -200],  # one bad day
    ],
)
def test_real_values_are_not_taken_for_codes(read, values):
    assert read(column(values))["x"].tolist() == values


def test_a_code_spares_a_signal_that_passes_through_it(read):
    torque = [-200, -350.5, *range(-290, 290, 10)]
    rows = zip(with_code(READINGS, -200), torque, strict=True)
    table = read("gas,torque\n" + "".join(f"{gas},{value}\n" for gas, value in rows))
    assert table.isna().sum().tolist() == [7, 0]


def test_a_code_can_be_named(read):
    assert read(column(with_code(READINGS, 0)), missing=0)["x"].isna().sum() == 7
