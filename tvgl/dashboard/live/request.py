"""The Live page's address: the main page's, with `follow`, `memory`, `live-lam` and `live-beta`.

The main page's λ and β are not carried over, as a stream needs its own: see `usual_strengths`.
"""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

from tvgl.analysis.settings import OPTIONS, Settings
from tvgl.dashboard import url
from tvgl.dashboard.services import services
from tvgl.errors import InputError
from tvgl.streaming.live_fit import DEFAULT_MEMORY

MEMORIES = (1, 2, 5, 10, 20, 50)
_UNUSED = {name: getattr(Settings, name) for name, each in OPTIONS.items() if not each.stream}


@dataclass(frozen=True)
class Request:
    """`key` is a data set's, or None for the file that the command line named."""

    key: str | None
    settings: Settings
    memory: int
    reference: str | None  # the key of good data, to check against

    def query(self) -> dict[str, str]:
        """What `read_request` turns back into this."""
        query = url.parameters(self.key or "", self.settings)
        query |= {"live-lam": query.pop("lam"), "live-beta": query.pop("beta")}
        query |= {"memory": str(self.memory), "follow": "0" if self.key else "1"}
        query |= {"reference": self.reference or ""}
        unsaid = {*_UNUSED, *(name for name in ("data", "reference") if not query[name])}
        return {name: value for name, value in query.items() if name not in unsaid}


def read_request(query: Mapping[str, Any]) -> Request:
    """With a file to follow, that is the source unless `follow=0` asks for a replay."""
    datasets = services().datasets
    key, defaults = None, {}
    if services().follow is None or query.get("follow") == "0":
        key = str(query.get("data") or datasets.opening_key)
        defaults = datasets.get(key).attrs.get("defaults", {})
        if not (query.get("model") and query.get("penalty")):
            with suppress(InputError):  # Both are then those that the main page shows.
                shown = url.read(query, services())[1]
                query = {**query, "model": shown.model, "penalty": shown.penalty}
    elif query.get("follow") != "1" and "data" in query:
        query = {}  # The settings that came along belong to another data set.
    strengths = {name: query.get(f"live-{name}") for name in ("lam", "beta")}
    unset: dict[str, Any] = {name: "auto" for name, text in strengths.items() if not text}
    settings = replace(url.parse_settings({**query, **strengths}, defaults), **_UNUSED, **unset)
    memory = str(query.get("memory") or DEFAULT_MEMORY)
    if memory not in map(str, MEMORIES):
        choices = ", ".join(map(str, MEMORIES))
        raise InputError(f"memory must be one of {choices}, not {memory[:40]!r}.")
    return Request(key, settings, int(memory), str(query.get("reference") or "") or None)
