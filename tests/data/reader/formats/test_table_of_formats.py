"""A format is one new file and one line in the table."""

import json

import pytest

import tvgl
from tvgl.cli import main
from tvgl.dashboard.data_page import reading, sources
from tvgl.data.reader import formats

MODULE = """
import numpy as np
import pandas as pd

from tvgl.data.reader.columns import Columns


def read(content, asked, reading):
    rows = np.frombuffer(content[4:], np.uint8).reshape(-1, 3).astype(float)
    return Columns(pd.DataFrame(rows, columns=["time", "left", "right"]))
"""
CONTENT = b"TOY\1" + bytes([0, 5, 1, 1, 7, 4, 2, 6, 2, 3, 2, 8, 4, 3, 3])


@pytest.fixture
def toy(tmp_path, monkeypatch):
    (tmp_path / "toy_format.py").write_text(MODULE)
    monkeypatch.syspath_prepend(tmp_path)
    line = formats.Format("Toy logs", "toy_format", rb"TOY\x01", binary=True)
    monkeypatch.setattr(formats, "FORMATS", [line, *formats.FORMATS])
    (path := tmp_path / "run.toy").write_bytes(CONTENT)
    return path


def test_without_its_line_the_format_is_unknown(read):
    with pytest.raises(tvgl.InputError, match="not a table"):
        read(CONTENT)


def test_python_reads_it_and_refusals_name_it(toy, read):
    assert tvgl.read(toy, start=3)["right"].to_dict() == {3: 8, 4: 3}
    with pytest.raises(tvgl.InputError, match="Toy logs"):
        read(b"%PDF-1.4")


def test_the_command_reads_it(toy, capsys):
    assert main(["inspect", str(toy), "--json"]) == 0
    assert [signal["max"] for signal in json.loads(capsys.readouterr().out)["signals"]] == [7, 8]


def test_the_data_page_offers_it_and_reads_it(toy):
    assert "Toy logs" in str(sources.file_card())
    table = reading.read_upload([(CONTENT, toy.name)], {}, progress=lambda *_: None, cancel=bool)
    assert list(table) == ["left", "right"]
