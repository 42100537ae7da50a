"""Names and units that are not simply the header row: listed above it, or wrapped over rows."""

import re
from collections import defaultdict

from tvgl.data.reader.cell_kinds import TIME
from tvgl.data.reader.layout.data_block import Layout, Row
from tvgl.data.reader.names import field_key

UNIT = re.compile(
    r"[\[(].*[\])]|\w{0,7}(/\w{1,6}\^?\d?)+|.?[%°$€#-].{0,4}|units?|sec\.ms|y+.m+.d+.*|h+:m+.*"
    r"|[kmµμuhc]?(s|m|g|v|a|w|n|j|t|wh|ah|va|pa|hz|bar|nm|l|ohm|ω|mol)\^?[23²³]?|[cfk]|ft|in|lbs?"
    r"|secs?|min|h|deg ?[cf]?|rad|rpm|psi[ag]?|mph|kph|kmh|kn|knots|pp[mb]|db[am]?|lux|lambda|afr"
    r"|(volt|amp|watt|degree|second|meter|metre)s?|percent|inhg|mmhg|usd|eur|gbp|pcs|count"
    r"|unix time",
    re.IGNORECASE,
)
# A line above the data that names one column: `Channel : Speed`, `# Column 2 = Speed`.
LISTED = re.compile(r"\W*+([^\W\d]++(?: [^\W\d]++)?)?[ \[]*+(\d*+)\]? *+[:=,;\t.)]\s*+(.*\w.*)")
NAME_LINE = re.compile(
    "|ch|chan|channel|col|column|name|signal|field|var|variable|label|sensor|parameter"
    "|(channel|column|signal) name"
)
PLAIN_WORDS = re.compile(r"[^\W\d_][^\W_]*\.?( [^\W_]+\.?){0,2}")


def is_units(row: Row) -> bool:
    cells = [cell for cell in row if cell]
    return sum(bool(UNIT.fullmatch(cell)) for cell in cells) > 0.6 * len(cells)


def is_only_units(row: Row) -> bool:
    """Beyond doubt: the time's cell is a unit too, and they are not tickers or single letters."""
    cells = [cell for cell in row if cell]
    written_out = any(len(cell) > 1 and not cell.isupper() for cell in cells)
    return written_out and all(map(UNIT.fullmatch, cells))


def names_all(row: Row, signals: list[int]) -> bool:
    """Unlike a line of a list or of settings, which may have as many cells by chance."""
    keys = filter(None, (LISTED.fullmatch(separator.join(row)) for separator in ", "))
    is_entry = any(NAME_LINE.fullmatch((k[1] or "").lower()) and (k[2] or not k[1]) for k in keys)
    return not is_entry and sum(bool(row[column]) for column in signals) > len(signals) / 2


def listed_names(lines: list[str], layout: Layout) -> tuple[Row, Row] | None:
    """Names, and units if there are as many, from lines that give one each."""
    entries = defaultdict(list)
    for match in filter(None, (LISTED.fullmatch(line[:300].strip()) for line in lines)):
        if match[1] or match[2]:
            entries[(match[1] or "").lower().rstrip("_")].append(match[3].strip(' ",;\t'))
    for key, names in entries.items():
        timeless = len(names) == layout.width - 1  # the list may leave the time out
        if NAME_LINE.fullmatch(key) and len(names) > 1 and (timeless or len(names) == layout.width):
            units = (u for k, u in entries.items() if "unit" in k and len(u) == len(names))
            first = ["Time" if layout.kinds[0] == TIME else ""] * timeless
            return [*first, *names], [*[""] * timeless, *next(units, [])]
    return None


def stacked_rows(rows: list[Row], best: Row, signals: list[int], anchor: int) -> list[Row]:
    """The rows over which names such as `Engine / Speed` are wrapped, or `best` alone.

    Codes, such as tickers or `nmot_w`, are whole names, and so is a row that names its own time.
    """
    if best not in rows:
        return [best]
    # Names that are distinct as they stand need no labels of groups, which repeat.
    distinct = len({best[column] for column in signals} - {""}) == len(signals)
    least_distinct = 0.7 if distinct and all(map(is_units, rows[rows.index(best) + 1 :])) else 0.3

    def is_part(row: Row) -> bool:
        cells = [row[column] for column in signals if row[column]]
        words = [c for c in cells if PLAIN_WORDS.fullmatch(c)]
        plain = len(words) > 0.8 * len(cells) and not "".join(cells).isupper()
        varied = len(set(cells)) > max(1, least_distinct * len(signals))
        return plain and varied and not is_units(row) and not row[0].startswith("#")

    if not is_part(best):
        return [best]
    start = stop = rows.index(best)
    while start > 0 and is_part(rows[start - 1]):
        start -= 1
    while stop + 1 < len(rows) and is_part(rows[stop + 1]):
        stop += 1
    stack = rows[start : stop + 1]
    anchors = [row[anchor] for row in stack if row[anchor]]
    wrapped_time = field_key(" ".join(anchors)) in ("timestamp", "elapsedtime", "datetime")
    whole = len(anchors) > 1 and not wrapped_time
    return [best] if whole or len(stack) > 3 else stack
