"""Excel and OpenDocument workbooks: pick the sheet, then read it as text is read."""

import json

from tvgl.data.limits import MAX_BYTES, TooLarge
from tvgl.data.reader.apart import capped
from tvgl.data.reader.columns import Columns
from tvgl.data.reader.formats import delimited, sheets_to_text
from tvgl.data.reader.overrides import Overrides, Reading, pick
from tvgl.data.wording import listed
from tvgl.errors import InputError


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
    with capped([sheets_to_text.__file__, str(MAX_BYTES)], content) as (code, output):
        sheets = json.load(output) if code == 0 else {}
    if code not in (0, sheets_to_text.UNREADABLE):
        raise TooLarge(
            f"Unpacked, the workbook is larger than the limit of {MAX_BYTES // 10**6} MB. "
            "Delete stray far-off cells, or save the one sheet as CSV."
        )
    if not sheets:
        raise InputError(
            "The workbook is damaged, has a password or is no workbook. "
            "Save it again as .xlsx or CSV."
        )
    return sheets
