"""A script: a workbook on standard input, its sheets as JSON {name: TSV} on standard output.

It runs in a process of its own because the parser lays out each sheet in full, and may abort the
process if that fails: a workbook of 5 kB with one far-off cell can ask for gigabytes.
"""

import csv
import datetime
import io
import json
import sys

from python_calamine import CalamineWorkbook, SheetVisibleEnum

TOO_LARGE, UNREADABLE = 3, 4


def as_text(cell: object) -> object:
    if isinstance(cell, float):
        text = repr(cell).removesuffix(".0")
        # A fourth decimal keeps 1.234 from being taken for a thousand beside texts like "1,5".
        return text + "0" if text[-4:-3] == "." else text
    if isinstance(cell, datetime.timedelta):
        return cell.total_seconds()
    return cell


def main(most_bytes: int) -> int:
    sheets, size = {}, 0
    try:
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(sys.stdin.buffer.read()))
        shown_first = sorted(
            workbook.sheets_metadata, key=lambda sheet: sheet.visible != SheetVisibleEnum.Visible
        )
        for name in (sheet.name for sheet in shown_first):
            text = io.StringIO()
            writer = csv.writer(text, delimiter="\t", lineterminator="\n")
            sheet = workbook.get_sheet_by_name(name)
            for row in sheet.iter_rows() if sheet.height else ():
                size += writer.writerow(map(as_text, row))
                if size > most_bytes:
                    return TOO_LARGE
            sheets[name] = text.getvalue()
    except MemoryError:
        return TOO_LARGE
    except BaseException as error:  # the parser's panics are not Exceptions
        return TOO_LARGE if "limit exceeded" in str(error) else UNREADABLE
    json.dump(sheets, sys.stdout)
    return 0


if __name__ == "__main__":
    sys.exit(main(int(sys.argv[1])))
