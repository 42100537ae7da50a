"""PX4's ULog, through pyulog: the fields of each topic, timed in seconds since boot."""

import io

import pandas as pd
from pyulog import ULog

from tvgl.data.reader.channel_list import Channel
from tvgl.data.reader.columns import Columns
from tvgl.data.reader.formats.vehicle.logs import choose, log_columns
from tvgl.data.reader.names import clean_name
from tvgl.data.reader.overrides import Overrides, Reading


def read(content: bytes, asked: Overrides, reading: Reading) -> Columns:
    log = ULog(io.BytesIO(content))
    reading.notes.append("A ULog file; time is in seconds since boot.")
    if log.file_corruption:
        reading.notes.append("Parts of the file are damaged, and were skipped.")
    topics = []
    for topic in log.data_list:
        title = f"{topic.name}_{topic.multi_id}" if topic.multi_id else topic.name
        fields = {
            clean_name(f"{title}.{field.field_name}"): topic.data[field.field_name]
            for field in topic.field_data
            if field.type_str != "char" and not field.field_name.startswith(("timestamp", "_pad"))
        }
        topics.append((topic.data["timestamp"], fields))
    offered = [Channel(name, "", len(times)) for times, fields in topics for name in fields]
    chosen = choose(offered, asked, reading)
    parts = [
        pd.DataFrame(own, times / 1e6, dtype=float)
        for times, fields in topics
        if (own := {name: values for name, values in fields.items() if name in chosen})
    ]
    return log_columns(parts, offered, reading)
