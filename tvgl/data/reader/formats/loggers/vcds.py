"""Ross-Tech VCDS logs: three header rows, and a time stamp for each group that is polled.

Measuring blocks spread a name over the first two rows. Advanced measuring values have their
source in the first and their name in the second. Units are in the third.
"""

import re
from collections import defaultdict

from tvgl.data.reader.columns import Columns
from tvgl.data.reader.formats.delimited import read_rows
from tvgl.data.reader.layout.separators import cells_of
from tvgl.data.reader.names import told_apart
from tvgl.data.reader.overrides import Overrides, Reading
from tvgl.data.wording import noted
from tvgl.errors import InputError

# VCDS adds each new log to the end of the same file, under a line with its date.
SESSION = re.compile(rb"(?m)^[^\d\n,;]+([,;])\d\d?\1[^\d\n,;]+\1\d{4}\1\d\d?:\d\d.*\n")
ROW = re.compile(rb"(?m)^\d*[,;] *\d+([.,]\d+)?[,;]")


def read(content: bytes, asked: Overrides, reading: Reading) -> Columns:
    sessions: dict[tuple[str, ...], list[bytes]] = defaultdict(list)
    _, *pieces = SESSION.split(content)
    for session in pieces[1::2]:
        if row := ROW.search(session):
            head = session[: row.start()].decode().splitlines()
            if len(lines := [line for line in head if line.strip(",; ")]) >= 3:
                sessions[tuple(lines[-3:])].append(session[row.start() :].rstrip() + b"\n")
    if not sessions:
        raise InputError("The VCDS log has no rows under its header. Log again.")
    header = max(sessions, key=lambda lines: sum(map(len, sessions[lines])))
    others = sum(map(len, sessions.values())) - len(sessions[header])
    reading.notes += noted("Left out {} of other groups.", others, "shorter log")

    separator = pieces[0].decode()
    rows = [cells_of(line, separator) for line in header]
    width = max(2, *map(len, rows))
    cells = [tuple(row[n].strip() if n < len(row) else "" for row in rows) for n in range(width)]
    blocks = bool(cells[0][2])  # where "Marker" stands
    names = [f"{top} {middle}".strip() if blocks else middle or top for top, middle, _ in cells]
    stamps = [place for place, column in enumerate(cells) if column == cells[1]]
    names = told_apart(names, (name and f"{name} {place}" for place, name in enumerate(names)))
    names[1], units = "Time", [unit for *_, unit in cells]
    units[1] = "s"
    body = b"".join(sessions[header])
    columns = read_rows(body, separator, names, units, asked, reading, skip={0, *stamps[1:]})
    reading.notes.append(
        "A VCDS log. Its groups are polled in turn, and each row is timed by the first one's stamp."
    )
    return columns
