"""Questions from a page's scripts: `ask(name, …)` in assets/core/questions.mjs posts to /ask/NAME.

The reply is an `answer`, an `error`, or the progress of a job that is still `running`, after which
the page asks again.
"""

from collections.abc import Callable, Mapping
from typing import Any

import flask
import orjson
from dash import Dash

from tvgl.dashboard.messages import reworded
from tvgl.dashboard.services import services
from tvgl.errors import InputError
from tvgl.parallel.job import Job

Question = Mapping[str, Any]
Answerer = Callable[[str, Question], Any]  # Its first argument is the tab's id.

# How long a request waits for a job before it reports progress instead.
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
    tab, notice = _posted()
    if "question" in notice:
        services().jobs.cancel(f"{tab}:{notice['question']}")
    elif "hidden" in notice:
        services().jobs.hear(tab, "hidden" if notice["hidden"] else "shown")
    else:
        services().jobs.hear(tab, "gone")
    return "", 204


def answer_with(app: Dash, name: str, answerer: Answerer) -> None:
    def reply() -> flask.Response:
        posted = _posted()
        try:
            return _json(answer=answerer(*posted))
        except _StillRunning as running:
            return _json(running=running.progress)
        except InputError as error:
            return _json(error=reworded(str(error)))
        except Exception:
            app.logger.exception("Could not answer the question %r", name)
            return _json(error=_UNEXPECTED)

    app.server.add_url_rule(f"/ask/{name}", f"ask-{name}", reply, methods=["POST"])


def _posted() -> tuple[str, Question]:
    body = flask.request.get_json(force=True)
    if not isinstance(body, dict) or not isinstance(tab := body.get("tab"), str):
        flask.abort(400)
    return tab[:64], body


def _json(**reply: Any) -> flask.Response:
    def plain(value: Any) -> Any:
        return value.isoformat() if hasattr(value, "isoformat") else value.tolist()

    content = orjson.dumps(reply, plain, orjson.OPT_SERIALIZE_NUMPY | orjson.OPT_NON_STR_KEYS)
    return flask.Response(content, mimetype="application/json")
