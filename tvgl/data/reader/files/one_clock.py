"""The tables of many files, on one clock."""

from collections import Counter
from typing import Any

import pandas as pd

from tvgl.data.reader.files.combine import Part
from tvgl.data.reader.overrides import Reading
from tvgl.data.wording import listed

TIME_KINDS = {"M": "dates", "f": "seconds", "i": "row numbers"}
# Zones lie half hours apart. Logs that start this close, once the zone is off, ran together.
ZONE_STEP, WIDEST_ZONE, TOGETHER = 1_800, 14 * 3_600, 300


def on_one_clock(parts: list[Part], reading: Reading) -> list[Part]:
    sizes: Counter[str] = Counter()
    for part in parts:
        sizes[part.table.index.dtype.kind] += len(part.table)
    [(kind, _)] = sizes.most_common(1)
    if odd := [part.name for part in parts if part.table.index.dtype.kind != kind]:
        reading.notes.append(
            f"Left out files not timed by {TIME_KINDS[kind]}, as the rest are: {listed(odd)}."
        )
    parts = [part for part in parts if part.name not in odd]
    found = {part.name: part.reading.found for part in parts}
    offsets = {own.get("utc_offset") for own in found.values()}
    if mixed := None not in offsets and len(offsets) > 1:
        reading.notes.append("The files are in different time zones, and were converted to UTC.")
    starts = _starts(found, reading) if all("began" in own for own in found.values()) else {}
    # Only the file in which the clocks went back shows whose clocks they are.
    zone = next((own["clock_zone"] for own in found.values() if "clock_zone" in own), None)
    for name, table, *_ in parts:
        if mixed:
            table.index -= pd.Timedelta(seconds=found[name]["utc_offset"])
        if starts:  # each log counts its seconds from its own start
            table.index = (table.index + (starts[name] - min(starts.values()))).round(6)
        if zone and table.index.tz is None:
            table.index = table.index.tz_localize(zone, ambiguous=True, nonexistent="shift_forward")
    return parts


def _starts(found: dict[str, Any], reading: Reading) -> dict[str, float]:
    """In UTC. A log in local time takes the zone that another states, or that lines them up."""
    local = {name: own["began"] for name, own in found.items() if own["zone"] is None}
    utc = {name: own["began"] - own["zone"] for name, own in found.items() if name not in local}
    if not (local and utc):
        return local | utc
    zone, why = next(filter(None, (found[name]["zone"] for name in utc)), 0.0), "as the others are"
    ahead = min(local.values()) - min(utc.values())
    nearest = round(ahead / ZONE_STEP) * ZONE_STEP
    if not zone and 0 < abs(nearest) <= WIDEST_ZONE and abs(ahead - nearest) < TOGETHER:
        zone, why = nearest, "in which they start with the others"
    reading.notes.append(
        f"These logs state no time zone, and were taken to be in UTC{zone / 3600:+g}, {why}: "
        f"{listed(local)}."
    )
    return utc | {name: began - zone for name, began in local.items()}
