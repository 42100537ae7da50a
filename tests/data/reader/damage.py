"""Damaging a file, and what must hold of reading it. `scripts/fuzz_readers.py` shares these."""

import json

import numpy as np

PATCHES = [b"", b"\n", b"\t", b",", b" ", b'"', b"-", b"0", b"1e999", b"9" * 25, b"nan", b"x"]
PATCHES += [b"\0", b"\xff\xff\xff\x7f", "é".encode(), b"2024-01-01", b"X_Value", b"Time", b"\r"]


def damaged(content, chance):
    for _ in range(chance.randint(1, 4)):
        place, lines = chance.randint(0, len(content)), content.split(b"\n")
        match chance.randrange(8):
            case 0:
                content = content[:place]
            case 1:
                lines.insert(chance.randrange(len(lines)), chance.choice(lines))
                content = b"\n".join(lines)
            case 2:
                del lines[chance.randrange(len(lines))]
                content = b"\n".join(lines)
            case 3 | 4:
                content = content[:place] + chance.randbytes(1) + content[place + 1 :]
            case _:
                patch = chance.choice(PATCHES)
                content = (
                    content[:place] + patch + content[place + chance.choice([0, 3, len(patch)]) :]
                )
    return content


def sound(table):
    assert table.index.is_monotonic_increasing and table.columns.is_unique
    assert table.index.dtype.kind == "M" or np.isfinite(table.index).all()
    assert (table.dtypes == np.float64).all()
    assert table.size and not np.isinf(table.to_numpy()).any()
    json.dumps(table.attrs)
    return table
