"""Who may talk to the server.

Without a token, only this machine may, and only under a loopback name: a foreign site that points
its own name at 127.0.0.1 is then refused by the Host header. With a token, only its holders may.
"""

import hashlib
import hmac
import ipaddress
import re
from urllib.parse import quote, urlencode

import flask
from werkzeug.wrappers import Response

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
_HOST = re.compile(r"(?:\[(?P<ipv6>[0-9a-f:.]+)\]|(?P<name>[\w.-]+))(?::\d+)?", re.IGNORECASE)


def is_loopback(host: str) -> bool:
    try:
        address = ipaddress.ip_address(host)
    except ValueError:
        return host.lower() == "localhost"
    return (getattr(address, "ipv4_mapped", None) or address).is_loopback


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
        if _is_cross_site(request) and not is_invited_frame():
            return _refuse("Requests from other sites are refused. Open TVGL in its own tab.")
        return _check_token(request, token) if token else _check_local(request)

    @server.after_request
    def add_headers(response: flask.Response) -> flask.Response:
        response.headers.update(_HEADERS)
        if not is_invited_frame():
            response.headers["Content-Security-Policy"] += "; frame-ancestors 'none'"
        return response


def _is_cross_site(request: flask.Request) -> bool:
    if site := request.headers.get("Sec-Fetch-Site"):
        follows_link = (
            request.method == "GET" and request.headers.get("Sec-Fetch-Dest") == "document"
        )
        return site not in ("same-origin", "none") and not follows_link
    origin = request.headers.get("Origin")
    return origin is not None and origin.partition("://")[2] != request.headers.get("Host")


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
    proof = hmac.new(token.encode(), b"cookie", hashlib.sha256).hexdigest()
    if request.method == "GET" and _is_right(request.args.get("token", ""), token):
        response = flask.redirect(_address_without_token(request))
        response.set_cookie(cookie, proof, httponly=True, samesite="Lax", secure=request.is_secure)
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
