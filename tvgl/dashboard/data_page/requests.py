"""What the page asks for, and the whole table that it is given.

A request is `{"source": …, "choices": {control: value}}`. Its source is one of
`{"key": data set}`, `{"named": the key of the file on the command line}`,
`{"files": [[upload's token, name], …], "databases": spare DBCs}` and `{"tickers", "start", "end"}`.
Where the page opened on an analysis, the source has its `query` and the choices it was `read_as`.
"""

import json
import re
from functools import partial
from typing import Any

import pandas as pd

from tvgl.dashboard.data_page.reading import SEPARATORS, read_named, read_upload
from tvgl.dashboard.services import Services
from tvgl.dashboard.store.datasets import base
from tvgl.data.wording import shortened
from tvgl.data.yahoo import yahoo
from tvgl.errors import InputError
from tvgl.parallel.job import Job

Request = dict[str, Any]
WAIT_SECONDS = 0.5
NONE = "none"  # in a control: no such column, or no missing code


def opening_request(query: dict[str, str], services: Services) -> Request:
    """That which gives the data set of `query`: from its own files, while they are at hand."""
    query = query | {"data": query.get("data") or services.datasets.opening_key}
    key = base(query["data"])
    origin = services.datasets.origin(key)
    if origin is None or not is_at_hand(origin["source"], services):
        is_named = services.named and key == services.datasets.opening_key
        origin = {"source": {"named" if is_named else "key": key}, "choices": {}}
    transform = query.get("transform") or "auto"
    return {
        "source": origin["source"] | {"query": query, "read_as": origin["choices"]},
        "choices": origin["choices"] | ({} if transform == "auto" else {"transform": transform}),
        "go": "",
    }


def origin_of(request: Request) -> Request:
    """What `opening_request` needs of it. A transform is a setting, and no part of the data."""
    lasting = ("key", "named", "files", "databases")
    return {
        "source": {name: it for name, it in request["source"].items() if name in lasting},
        "choices": {name: it for name, it in request["choices"].items() if name != "transform"},
    }


def is_at_hand(source: dict[str, Any], services: Services) -> bool:
    if "named" in source:
        return bool(services.named) and source["named"] == services.datasets.opening_key
    if "files" in source:
        return all(services.uploads.get(token) is not None for token, _ in source["files"])
    return "key" in source and services.datasets.has(source["key"])


def load(request: Request, owner: str, services: Services) -> tuple[Job, pd.DataFrame | None]:
    """The job whose result is the source's whole table. Asking again polls it.

    Where signals are chosen before they are loaded, their list comes with it.
    """
    source, choices = request["source"], request["choices"]

    def submit(owner: str, function: Any, *arguments: Any) -> Job:
        same = {name: it for name, it in source.items() if name not in ("query", "read_as")}
        key = ("data page", json.dumps([same, arguments], sort_keys=True))
        return services.jobs.submit(owner, function, *arguments, cache_key=key, wait=WAIT_SECONDS)

    if "tickers" in source:
        download = partial(yahoo, refresh=bool(source.get("refresh")))
        days = source["start"] or None, source["end"] or None
        return submit(owner, download, str(source["tickers"]), *days), None
    overrides = _reader_overrides(choices)
    if "named" in source and overrides and services.named:
        return submit(owner, read_named, services.named, overrides), None
    if "files" not in source:
        services.jobs.cancel(owner)
        return Job.done(services.datasets.get(source.get("key") or source["named"])), None
    files = [(services.uploads.find(str(token)), str(name)) for token, name in source["files"]]
    spare = [(services.uploads.get(str(t)), str(name)) for t, name in source.get("databases", [])]
    read = partial(read_upload, files, spare=[(it, name) for it, name in spare if it is not None])
    job = submit(owner, read, overrides)
    if job.state != "done" or "offer" not in (offer := job.result).attrs:
        return job, None
    if "signals" in choices:
        # As another owner, or asking for the list would cancel it at every poll.
        chosen = overrides | {"signals": list(map(name_of, choices["signals"]))}
        job = submit(f"{owner} signals", read, chosen)
    return job, offer


def name_of(option: str) -> str:
    """The name behind a control's value, which `controls` writes in hexadecimal."""
    return bytes.fromhex(option).decode()


def _reader_overrides(choices: dict[str, Any]) -> dict[str, Any]:
    plain = ("date_order", "decimal", "encoding", "combine", "time_unit")
    overrides: dict[str, Any] = {name: str(choices[name]) for name in plain if name in choices}
    for name in ("time", "name_column", "value", "sheet"):
        if name in choices:
            overrides[name] = choices[name] != NONE and name_of(choices[name])
    if "separator" in choices:
        overrides["separator"] = SEPARATORS.get(choices["separator"], choices["separator"])
    for tie in choices.get("dbc", []):
        bus, _, name = name_of(tie).partition("=")
        overrides.setdefault("dbc", {}).setdefault(bus, []).append(name)
    if "missing" in choices:
        text = str(choices["missing"]).replace("−", "-").lower()
        try:
            codes = re.split(r",? +|[;,](?=-)|;", text) if text != NONE else []
            overrides["missing"] = [float(code) for code in codes if code]
        except ValueError:
            raise InputError(
                f"The missing code {shortened(text)!r} is not a number. "
                "Type numbers with spaces between, such as -99.99 -999, or none."
            ) from None
    return overrides
