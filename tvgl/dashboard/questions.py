"""Questions from a page's scripts, each answered by one Dash callback.

`ask(name, question, …)` in assets/core/questions.mjs calls it directly, so its input `ask-NAME` and
its output `reply-NAME` are in no layout. A question is repeated while the reply is "running".
"""

from collections.abc import Callable, Mapping
from typing import Any

import flask
from dash import Dash, Input, Output, State

from tvgl.dashboard.messages import reworded
from tvgl.dashboard.services import services
from tvgl.errors import InputError
from tvgl.parallel.job import Job

Question = Mapping[str, Any]
Answerer = Callable[[str, Question], dict[str, Any]]  # Its first argument is the tab's id.

# How long a callback waits for a job before it reports progress instead.
WAIT_SECONDS = 0.4
_UNEXPECTED = "TVGL met a fault of its own. The terminal that runs it has the details."


class _StillRunning(Exception):
    def __init__(self, job: Job, meanwhile: dict[str, Any]) -> None:
        self.progress = {"fraction": job.fraction, "message": job.message, **meanwhile}


def outcome(job: Job, **meanwhile: Any) -> Any:
    """The job's result. Until it has one, the reply is its progress, and `meanwhile`."""
    if job.error:
        raise InputError(job.error)
    if job.state != "done":
        raise _StillRunning(job, meanwhile)
    return job.result


def leave() -> tuple[str, int]:
    """A page's beacon: its tab has gone, is hidden or shown, or no longer waits for one answer."""
    notice = flask.request.get_json(force=True)
    if not isinstance(notice, dict) or not isinstance(tab := notice.get("tab"), str):
        flask.abort(400)
    if "question" in notice:
        services().jobs.cancel(f"{tab}:{notice['question']}")
    elif "hidden" in notice:
        services().jobs.hear(tab[:64], "hidden" if notice["hidden"] else "shown")
    else:
        services().jobs.hear(tab[:64], "gone")
    return "", 204


def answer_with(app: Dash, name: str, answerer: Answerer) -> None:
    @app.callback(
        Output(f"reply-{name}", "data"),
        Input(f"ask-{name}", "data"),
        State("tab", "data"),
        prevent_initial_call=True,
    )
    def reply(question: Question, tab: str) -> dict[str, Any]:
        try:
            return {"answer": answerer(tab, question)}
        except _StillRunning as running:
            return {"running": running.progress}
        except InputError as error:
            return {"error": reworded(str(error))}
        except Exception:
            # Dash would answer with a bare 500, and the page would wait for ever.
            app.logger.exception("Could not answer the question %r", name)
            return {"error": _UNEXPECTED}
