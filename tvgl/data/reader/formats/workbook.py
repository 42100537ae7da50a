"""Excel and OpenDocument workbooks: pick the sheet, then read it as text is read."""

import json
import subprocess
import sys
import tempfile
from contextlib import suppress

import psutil

from tvgl.data.limits import MAX_BYTES
from tvgl.data.reader.columns import Columns
from tvgl.data.reader.formats import delimited, sheets_to_text
from tvgl.data.reader.overrides import Overrides, Reading, pick
from tvgl.data.wording import listed
from tvgl.errors import InputError

MOST_MEMORY = 5 * MAX_BYTES


def read(content: bytes, asked: Overrides, reading: Reading) -> Columns:
    sheets = _sheets(content)
    if asked.sheet is not None:
        name = pick(asked.sheet, list(sheets), "sheet")
    else:
        # The first sheet with a fair share of the numbers, which passes over covers and notes.
        digits = {name: sum(map(text.count, "0123456789")) for name, text in sheets.items()}
        name = next(name for name in sheets if digits[name] >= max(digits.values()) / 5)
    reading.found |= {"sheet": name, "sheets": list(sheets)}
    if others := listed(other for other in sheets if other != name):
        reading.notes.append(f"Read the sheet {name}, not {others}.")
    text = sheets[name].replace("\r", " ").replace("\0", "").encode(errors="replace")
    return delimited.read(text, asked, reading, separator="\t")


def _sheets(content: bytes) -> dict[str, str]:
    command = [sys.executable, "-P", sheets_to_text.__file__, str(MAX_BYTES)]
    with tempfile.TemporaryFile() as source, tempfile.TemporaryFile() as output:
        source.write(content)
        source.seek(0)
        with subprocess.Popen(
            command, stdin=source, stdout=output, stderr=subprocess.DEVNULL
        ) as child:
            try:
                _wait_within_memory(child)
            finally:
                child.kill()
        output.seek(0)
        sheets = json.load(output) if child.returncode == 0 else {}
    if child.returncode not in (0, sheets_to_text.UNREADABLE):
        raise InputError(
            f"Unpacked, the workbook is larger than the limit of {MAX_BYTES // 10**6} MB. "
            "Delete stray far-off cells, or save the one sheet as CSV."
        )
    if not sheets:
        raise InputError(
            "The workbook is damaged, has a password or is no workbook. "
            "Save it again as .xlsx or CSV."
        )
    return sheets


def _wait_within_memory(child: subprocess.Popen[bytes]) -> None:
    with suppress(psutil.Error):
        process = psutil.Process(child.pid)
        while child.poll() is None:
            # On Windows a virtual environment's python.exe starts the real one as its child.
            family = [process, *(process.children() if sys.platform == "win32" else [])]
            if sum(member.memory_info().rss for member in family) > MOST_MEMORY:
                for member in family:
                    member.kill()
            with suppress(subprocess.TimeoutExpired):
                child.wait(0.02)
    child.wait()
