import pickle

import numpy as np
import pandas as pd
import pytest
from scipy.io import savemat

import tvgl
from tests.data.reader.samples import written

VALUES = np.random.default_rng(0).normal(size=(8, 3))
NAMES, SECONDS = ["aa", "b", "c"], np.arange(8) / 4
DAYS = pd.date_range("2024-01-01", periods=8)


@pytest.mark.parametrize("array", [VALUES, np.asfortranarray(VALUES), VALUES.astype(">f8")])
def test_a_matrix_has_a_column_a_signal(read, array):
    table = read(written(np.save, array))
    assert list(table) == ["0", "1", "2"] and np.array_equal(table, VALUES)


@pytest.mark.parametrize("save", ["npz", "mat"])
@pytest.mark.parametrize(
    "arrays",
    [
        dict(zip(NAMES, VALUES.T, strict=True)),
        {"data": VALUES, "names": NAMES, "rate": 4},
        {"data": VALUES.T, "labels": NAMES, "cube": np.ones((2, 2, 2))},
    ],
)
def test_named_arrays_make_one_table(read, in_process, save, arrays):
    arrays = arrays | {"time": SECONDS}
    content = written(np.savez_compressed, **arrays) if save == "npz" else written(savemat, arrays)
    assert read(content).to_dict() == pd.DataFrame(VALUES, SECONDS, NAMES).to_dict()


def test_dates_survive_records_and_matlab_structs(read):
    frame = pd.DataFrame(VALUES, DAYS.rename("date"), NAMES)
    assert read(written(np.save, frame.to_records())).to_dict() == frame.to_dict()
    fields = {"t": 739_252 + np.arange(8), "x": VALUES, "names": np.array(NAMES, dtype=object)}
    content = written(savemat, {"log": fields}, do_compression=True)
    assert read(content).to_dict() == frame.to_dict()


def test_nothing_is_unpickled(read):
    objects = np.array([{"a": 1}], dtype=object)
    for content in (written(np.save, objects), pickle.dumps(VALUES)):
        with pytest.raises(tvgl.InputError, match="pickle"):
            read(content)
    table = read(written(np.savez, x=VALUES, about=objects))
    assert table.shape == (8, 3) and "pickle" in table.attrs["notes"][0]


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (written(np.save, VALUES).replace(b"(8, 3), }        ", b"(8000000000, 3), }"), "limit"),
        (written(np.save, VALUES)[:-9], "cut short"),
        (written(np.save, np.ones((2, 3, 4))), r"only: \(2, 3, 4\)"),
        (b"MATLAB 7.3 MAT-file", "-v7"),
    ],
)
def test_unusable_arrays_are_refused(read, in_process, content, words):
    with pytest.raises(tvgl.InputError, match=words):
        read(content)


def test_names_alone_show_that_a_matrix_runs_across(read):
    table = read(written(np.savez, data=VALUES.T, labels=NAMES))
    assert table.to_dict() == pd.DataFrame(VALUES, columns=NAMES).to_dict()
