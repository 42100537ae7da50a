"""From what the page asks for to a draft: a table as it would be analysed, and why.

A request is `{"source": …, "choices": {control: value}}`. Its source is one of
`{"key": data set}`, `{"files": [[upload's token, name], …]}` and `{"tickers", "start", "end"}`.
"""

import json
import re
from dataclasses import dataclass
from functools import partial
from typing import Any

import pandas as pd

from tvgl.dashboard.data_page.uploads import SEPARATORS, read_upload
from tvgl.dashboard.services import Services
from tvgl.data.prepare.rows import prepare
from tvgl.data.subset import select
from tvgl.data.wording import shortened
from tvgl.data.yahoo import yahoo
from tvgl.errors import InputError
from tvgl.parallel.job import Job

Request = dict[str, Any]
WAIT_SECONDS = 0.5
NONE = "none"  # in a control: no such column, or no missing code


@dataclass(frozen=True)
class Draft:
    whole: pd.DataFrame  # before signals and a range are chosen
    table: pd.DataFrame
    used: list[str]  # the signals that would reach the network
    transform: str
    notes: list[str]
    problem: str  # why it cannot be analysed as it is, if it cannot


def load(request: Request, owner: str, services: Services) -> tuple[Job, pd.DataFrame | None]:
    """The job whose result is the source's whole table. Asking again polls it.

    Where signals are chosen before they are loaded, their list comes with it.
    """
    source, choices = request["source"], request["choices"]
    if "key" in source:
        services.jobs.cancel(owner)
        return Job.done(services.datasets.get(source["key"])), None

    def submit(owner: str, function: Any, *arguments: Any) -> Job:
        key = ("data page", json.dumps([source, arguments], sort_keys=True))
        return services.jobs.submit(owner, function, *arguments, cache_key=key, wait=WAIT_SECONDS)

    if "tickers" in source:
        download = partial(yahoo, refresh=bool(source.get("refresh")))
        days = source["start"] or None, source["end"] or None
        return submit(owner, download, str(source["tickers"]), *days), None
    files = [[str(token), str(name)] for token, name in source["files"]]
    job = submit(owner, read_upload, files, overrides := _reader_overrides(choices))
    if job.state != "done" or "offer" not in (offer := job.result).attrs:
        return job, None
    if "signals" in choices:
        # As another owner, or asking for the list would cancel it at every poll.
        chosen = overrides | {"signals": list(map(name_of, choices["signals"]))}
        job = submit(f"{owner} signals", read_upload, files, chosen)
    return job, offer


def with_database(files: list[list[str]], before: list[list[str]]) -> list[list[str]]:
    """A CAN log and its DBC may be dropped one after the other, in either order."""

    def is_dbc(file: list[str]) -> bool:
        return file[1].lower().endswith(".dbc")

    if all(map(is_dbc, files)):
        return [file for file in before if file[1] not in {name for _, name in files}] + files
    return files + before if all(map(is_dbc, before)) else files


def make_draft(whole: pd.DataFrame, choices: dict[str, Any]) -> Draft:
    table, problem = whole, whole.attrs.get("refusal", "")
    transform = choices.get("transform") or whole.attrs.get("defaults", {}).get("transform", "auto")
    try:
        table = _chosen_part(whole, choices)
        prepared = prepare(table, transform)
    except InputError as error:
        notes = table.attrs.get("notes", [])
        return Draft(whole, table, list(table.columns), transform, notes, problem or str(error))
    return Draft(whole, table, prepared.names, prepared.transform, prepared.notes, problem)


def keep(draft: Draft, request: Request, services: Services) -> tuple[str, dict[str, str]]:
    """The data set's key, and the query that opens its network."""
    source = request["source"]
    unchanged = "key" in source and draft.table is draft.whole
    key = source["key"] if unchanged else services.datasets.add(draft.table)
    query = dict(source.get("query", {})) if unchanged else {}
    if (transform := request["choices"].get("transform")) != query.get("transform"):
        query = {"transform": transform} if transform else {}
    return key, query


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


def _chosen_part(whole: pd.DataFrame, choices: dict[str, Any]) -> pd.DataFrame:
    asked = {name: choices[name] for name in ("signals", "start", "end") if name in choices}
    if "signals" in asked:
        asked["signals"] = list(map(name_of, asked["signals"]))
    table = select(whole, **asked)
    if table.shape == whole.shape:
        return whole
    attrs = table.attrs
    attrs["title"] = f"{attrs.get('title', 'Data').removesuffix(', in part')}, in part"
    # A saved analysis's λ and β, and a window that suits years, do not carry over to a part.
    carried = ("transform", "penalty")
    attrs["defaults"] = {k: v for k, v in attrs.get("defaults", {}).items() if k in carried}
    source = attrs.pop("source", {})
    if source.get("function") == "read":
        kept: dict[str, Any] = {"signals": list(table.columns)} if "signals" in asked else {}
        if len(table) < len(whole):
            kept |= {"start": str(table.index[0]), "end": str(table.index[-1])}
        attrs["source"] = source | {"keywords": source["keywords"] | kept}
    return table
