"""Who may talk to the server.

Without a token, only this machine may, and only under a loopback name: a foreign site that points
its own name at 127.0.0.1 is then refused by the Host header. With a token, only its holders may.
"""

import hashlib
import hmac
import re
from urllib.parse import quote, urlencode

import flask
from werkzeug.wrappers import Response

from tvgl.dashboard.server.serving import is_loopback

# An upload of the largest allowed file, which the browser may send as base64.
MAX_REQUEST_BYTES = 300 * 2**20

_HEADERS = {
    # Dash needs inline scripts. The point here is that nothing is fetched from elsewhere.
    "Content-Security-Policy": (
        "default-src 'self' 'unsafe-inline' 'unsafe-eval' data: blob:; "
        "base-uri 'none'; form-action 'self'"
    ),
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
}
# Dash sends this cookie back as a header, which a browser lets no other site's page add.
OWN_PAGE_COOKIE, _OWN_PAGE_HEADER = "tvgl-page", "X-CSRFToken"
_ORIGIN_COOKIE = "tvgl-origin"
_HOST = re.compile(r"(?:\[(?P<ipv6>[0-9a-f:.]+)\]|(?P<name>[\w.-]+))(?::\d+)?", re.IGNORECASE)


def protect(server: flask.Flask, token: str | None, frame_key: str | None = None) -> None:
    """Guard every route of `server`, including those that are added later.

    No other page may frame it, unless the frame's address has `frame=FRAME_KEY`,
    as a notebook's does.
    """
    server.config["MAX_CONTENT_LENGTH"] = MAX_REQUEST_BYTES

    def is_invited_frame() -> bool:
        request = flask.request
        if (
            not frame_key
            or request.method != "GET"
            or request.headers.get("Sec-Fetch-Dest") != "iframe"
        ):
            return False
        # Once in the frame, the page may load itself again.
        is_own = request.headers.get("Sec-Fetch-Site") == "same-origin"
        return is_own or _is_right(request.args.get("frame", ""), frame_key)

    @server.before_request
    def admit() -> Response | None:
        request = flask.request
        if _is_cross_site(request, token) and not is_invited_frame():
            return _refuse(
                "Requests from other sites are refused. Open TVGL in its own tab. "
                "Behind a proxy, set TVGL_TOKEN and open the address with ?token=…"
            )
        return _check_token(request, token) if token else _check_local(request)

    @server.after_request
    def add_headers(response: flask.Response) -> flask.Response:
        response.headers.update(_HEADERS)
        if not is_invited_frame():
            response.headers["Content-Security-Policy"] += "; frame-ancestors 'none'"
        request = flask.request
        is_own = _OWN_PAGE_HEADER in request.headers and "Origin" in request.headers
        if token and is_own and response.status_code < 400:
            proof = _origin_proof(request, token)
            if request.cookies.get(_ORIGIN_COOKIE) != proof:
                _set_cookie(response, _ORIGIN_COOKIE, proof)
        return response


def _is_cross_site(request: flask.Request, token: str | None) -> bool:
    if site := request.headers.get("Sec-Fetch-Site"):
        follows_link = (
            request.method == "GET" and request.headers.get("Sec-Fetch-Dest") == "document"
        )
        return site not in ("same-origin", "none") and not follows_link
    origin = request.headers.get("Origin")
    if origin is None or origin.partition("://")[2] == request.headers.get("Host"):
        return False
    # A proxy may have rewritten Host. Our page then shows itself by its header, and its origin
    # is remembered for the requests that can carry none. Its modules come before either; a GET
    # changes nothing, and no other site may read the reply.
    return not token or not (
        request.method == "GET"
        or _OWN_PAGE_HEADER in request.headers
        or _is_right(request.cookies.get(_ORIGIN_COOKIE, ""), _origin_proof(request, token))
    )


def _origin_proof(request: flask.Request, token: str) -> str:
    return _proof(token, f"origin {request.headers.get('Origin')}")


def _proof(token: str, claim: str) -> str:
    return hmac.new(token.encode(), claim.encode(), hashlib.sha256).hexdigest()


def _set_cookie(response: Response, name: str, value: str, httponly: bool = True) -> None:
    # Whoever sends this header falsely only loses their own cookie, so no proxy need be trusted.
    forwarded = flask.request.headers.get("X-Forwarded-Proto", "").lower().startswith("https")
    secure = flask.request.is_secure or forwarded
    response.set_cookie(name, value, httponly=httponly, samesite="Lax", secure=secure)


def _check_local(request: flask.Request) -> Response | None:
    host = _HOST.fullmatch(request.headers.get("Host", ""))
    # Another WSGI server may listen more widely than we do. On a Unix socket there is no address.
    from_here = not request.remote_addr or is_loopback(request.remote_addr)
    if from_here and host and is_loopback(host["ipv6"] or host["name"]):
        return None
    return _refuse(
        "This server answers only on its own machine, as localhost or 127.0.0.1. "
        "To reach it from elsewhere, start it with --host or set TVGL_TOKEN."
    )


def _is_right(offered: str, expected: str) -> bool:
    return hmac.compare_digest(offered.encode(errors="replace"), expected.encode())


def _check_token(request: flask.Request, token: str) -> Response | None:
    # Cookies ignore ports, so each server on a machine needs a name of its own.
    cookie = f"tvgl-{request.environ.get('SERVER_PORT', '')}"
    proof = _proof(token, "cookie")
    if request.method == "GET" and _is_right(request.args.get("token", ""), token):
        response = flask.redirect(_address_without_token(request))
        _set_cookie(response, cookie, proof)
        _set_cookie(response, OWN_PAGE_COOKIE, "1", httponly=False)
        return response
    scheme, _, offered = request.headers.get("Authorization", "").partition(" ")
    if _is_right(request.cookies.get(cookie, ""), proof) or (
        scheme.lower() in ("bearer", "token") and _is_right(offered, token)
    ):
        return None
    return _refuse(
        "This server needs its token. Open the address, ending in ?token=…, "
        "that it printed when it started."
    )


def _address_without_token(request: flask.Request) -> str:
    """Keeps the token out of the history, and out of links that the user passes on."""
    query = urlencode([pair for pair in request.args.items(multi=True) if pair[0] != "token"])
    return "/" + quote(request.path.lstrip("/")) + (f"?{query}" if query else "")


def _refuse(message: str) -> Response:
    return flask.Response(message, status=403, mimetype="text/plain")
