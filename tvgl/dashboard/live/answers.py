"""The Live page's questions. A stream is known by a secret `run`, which its browser tab keeps."""

from typing import Any

import pandas as pd

from tvgl.dashboard import url
from tvgl.dashboard.live.request import read_request
from tvgl.dashboard.live.session import Session
from tvgl.dashboard.live.view import view
from tvgl.dashboard.questions import Question
from tvgl.dashboard.services import services
from tvgl.dashboard.store.cache import ByteCache, memory_share
from tvgl.data.subset import format_time
from tvgl.errors import InputError
from tvgl.figures.scene import title_of
from tvgl.streaming.replay import Replay

_MOST_SLICES_A_STEP = 100
MOST_SESSIONS = 32
# A closed tab says nothing, and its stream may be holding a rotated file open.
_IDLE_SECONDS = 12 * 3_600


class LiveAnswers:
    def __init__(self) -> None:
        self.sessions = ByteCache(memory_share(1 / 16), MOST_SESSIONS, _IDLE_SECONDS)

    def advance(self, tab: str, question: Question) -> dict[str, Any]:
        """Take up to `want` slices. A new `run` begins a stream, in place of `replaces`.

        The answer holds what a page lacks that has the first `have` slices of `session`.
        """
        request, run = read_request(question["query"]), str(question.get("run"))
        session = self.sessions.get(run)
        if session is None or session.request.query() != request.query():
            session = Session(request, services())
        self.sessions.put(run, session, session.most_bytes)
        with session.lock:
            session.advance(f"{tab}:live-advance", _whole(question, "want", _MOST_SLICES_A_STEP))
            # Only here, so that settings which are refused cost nothing.
            self.sessions.drop(str(question.get("replaces", "")))
            same = question.get("session") == session.id
            return view(session, _whole(question, "have", session.history.count) if same else 0)

    def history(self, tab: str, question: Question) -> dict[str, Any]:
        """The main page's address for the rows so far, at the time of slice `t`."""
        session = self.sessions.get(str(question.get("run")))
        if session is None or session.fit is None or not session.history.count:
            raise InputError("The stream has no slices yet. Press play, and let a few come first.")
        with session.lock:
            history, settings = session.history, session.fit.settings
            t = max(_whole(question, "t", history.count - 1), history.first)
            shown, table = history.times[t - history.first], _rows_so_far(session)
        key = services().datasets.add(table)
        times = services().analyses.slices(key, settings).times
        look: dict[str, Any] = {}
        if session.request.key:  # A followed file has nothing to do with the main page's data.
            before = url.query_of(str(question.get("shown")))
            look |= url.carried_view(before, key, settings, services())
        look |= {"reference": session.request.reference} if session.request.reference else {}
        return {"address": url.address(key, settings, **look | {"t": url.slice_at(times, shown)})}


def _rows_so_far(session: Session) -> pd.DataFrame:
    table, end, follow = session.source.table, session.history.end, services().follow
    table = table[table.index <= end]
    table.attrs = {name: value for name, value in table.attrs.items() if name != "source"}
    if not isinstance(session.source, Replay) and follow:
        table.attrs = {"title": follow.name, "notes": session.source.reading_notes}
    table.attrs["title"] = f"{title_of(table)}, up to {format_time(end)}"
    return table


def _whole(question: Question, name: str, most: int) -> int:
    value = question.get(name)
    return min(max(value, 0), most) if isinstance(value, int) else 0
