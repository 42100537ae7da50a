"""Input past a limit is refused in words, by a process that could not have held it."""

import gzip
import json
import subprocess
import sys
import zipfile
from pathlib import Path

import numpy as np
import openpyxl
import pyarrow
import pyarrow.parquet
import pytest

import tvgl
from tvgl.data.limits import MAX_BYTES, MAX_SIGNALS

MEGABYTE = b"0,0\n" * 250_000
UNDER_A_CAP = """
import json, resource, sys
import psutil, pyarrow.parquet
import tvgl.cli, tvgl.api.fit, tvgl.data.reader

cap = psutil.Process().memory_info().vms + 1_000_000_000
resource.setrlimit(resource.RLIMIT_AS, (cap, cap))
resource.setrlimit(resource.RLIMIT_CPU, (120, 120))
for words in json.loads(sys.argv[1]):
    print(tvgl.cli.main(words))
"""


def big_file(path):
    with path.open("wb") as file:
        file.truncate(MAX_BYTES + 1)


def gzip_bomb(path):
    path.write_bytes(gzip.compress(MEGABYTE) * 5_000)


def workbook_bomb(path):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as book:
        book.writestr("[Content_Types].xml", "")
        with book.open("xl/worksheets/sheet1.xml", "w") as sheet:
            for _ in range(201):
                sheet.write(MEGABYTE)


def workbook_with_a_far_cell(path, cell="XFD1048576"):
    book = openpyxl.Workbook()
    book.active["A1"] = book.active[cell] = 1
    book.save(path)


def parquet_bomb(path):
    zeros = pyarrow.table({"a": np.zeros(1_000_000, np.int8), "b": np.zeros(1_000_000, np.int8)})
    with pyarrow.parquet.ParquetWriter(path, zeros.schema) as writer:
        for _ in range(13):
            writer.write_table(zeros)


def wide_table(path, signals=MAX_SIGNALS + 1):
    np.savetxt(path, np.random.default_rng(0).random((3, signals)), "%.3f", ",")


def long_table(path):
    rows = (f"{time},n{name},1\n" for time in range(2) for name in range(MAX_SIGNALS + 1))
    path.write_text("time,name,value\n" + "".join(rows))


def sparse_long_table(path):
    path.write_text("time,name,value\n" + "".join(f"{n},n{n % 1900},1\n" for n in range(60_000)))


def one_huge_line(path):
    path.write_bytes(b"1," * 5_000_000)


def many_rows(path):
    path.write_text("a,b\n" + "1,2\n3,1\n2,5\n" * 20_000)


CASES = {
    big_file: "larger than the limit of 200 MB",
    gzip_bomb: "Unpacked, the file is larger",
    workbook_bomb: "Unpacked, the file is larger",
    workbook_with_a_far_cell: "Unpacked, the workbook is larger",
    parquet_bomb: "Unpacked, the file is larger",
    wide_table: "2,001 signals and the limit is 2,000",
    long_table: "2,001 signals and the limit is 2,000",
    sparse_long_table: "limit is 100,000,000 cells",
    one_huge_line: "over 1 MB long",
    many_rows: "60,000 slices and the limit is 50,000",
}


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces a cap on memory")
def test_input_past_each_limit_is_refused_under_a_memory_cap(tmp_path):
    commands = []
    for write in CASES:
        write(path := tmp_path / write.__name__)
        commands.append(["fit", str(path), "--window", "1"])
    done = subprocess.run(
        [sys.executable, "-c", UNDER_A_CAP, json.dumps(commands)],
        capture_output=True,
        text=True,
        cwd=Path(tvgl.__file__).parents[1],
    )
    assert done.stdout.split() == ["2"] * len(CASES), done.stderr
    for line, words in zip(done.stderr.splitlines(), CASES.values(), strict=True):
        assert words in line


def test_a_workbook_that_fills_memory_is_stopped_without_a_cap(tmp_path, monkeypatch):
    monkeypatch.setattr("tvgl.data.reader.apart.MOST_MEMORY", 100_000_000)
    workbook_with_a_far_cell(tmp_path / "far.xlsx", "T1000000")
    with pytest.raises(tvgl.InputError, match="far-off cells"):
        tvgl.read(tmp_path / "far.xlsx")


def test_a_long_text_repeated_in_parquet_is_held_once(tmp_path):
    rows = 100_000
    remark = pyarrow.DictionaryArray.from_arrays(np.zeros(rows, np.int32), ["x" * 1_000_000])
    table = pyarrow.table({"a": np.arange(rows) % 7, "b": np.arange(rows) % 5, "remark": remark})
    pyarrow.parquet.write_table(table, tmp_path / "text.parquet", store_schema=False)
    assert tvgl.read(tmp_path / "text.parquet").shape == (rows, 2)


def test_the_most_signals_allowed_are_read(tmp_path):
    wide_table(tmp_path / "wide.csv", MAX_SIGNALS)
    assert tvgl.read(tmp_path / "wide.csv").shape == (3, MAX_SIGNALS)
