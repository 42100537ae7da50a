import re

import pytest

from tvgl.dashboard.app import create_app
from tvgl.dashboard.server.security import MAX_REQUEST_BYTES

TOKEN = "correct-horse"
CALLBACK = "/_dash-update-component"
SHOW_PAGE = {
    "output": "page.children",
    "outputs": {"id": "page", "property": "children"},
    "inputs": [{"id": "route", "property": "data", "value": {"path": "/none", "search": ""}}],
}


@pytest.fixture(scope="module")
def local():
    return create_app().server


@pytest.fixture(scope="module")
def guarded():
    return create_app(token=TOKEN).server


def every_route(server):
    for rule in server.url_map.iter_rules():
        for method in rule.methods:
            yield method, re.sub(r"<[^>]+>", "x", rule.rule)


@pytest.mark.parametrize("host", ["localhost", "LOCALHOST:80", "127.0.0.1:8050", "[::1]:8050"])
def test_loopback_names_are_served(local, host):
    assert local.test_client().get("/", headers={"Host": host}).status_code == 200


@pytest.mark.parametrize(
    "host", ["example.test", "localhost.example.test", "127.0.0.1.example.test:8050", "0.0.0.0"]
)
def test_any_other_host_header_is_refused_on_every_route(local, host):
    for method, path in every_route(local):
        reply = local.test_client().open(path, method=method, headers={"Host": host})
        assert reply.status_code == 403, path


def test_another_machine_is_refused_even_if_it_says_localhost(local):
    reply = local.test_client().get("/", environ_base={"REMOTE_ADDR": "192.0.2.1"})
    assert reply.status_code == 403
    assert "--host" in reply.text


@pytest.mark.parametrize(
    ("headers", "status"),
    [
        ({"Origin": "http://localhost"}, 200),
        ({"Sec-Fetch-Site": "same-origin"}, 200),
        ({"Origin": "http://example.test"}, 403),
        ({"Origin": "http://localhost:9"}, 403),
        ({"Origin": "null"}, 403),
        ({"Sec-Fetch-Site": "same-site"}, 403),
        ({"Sec-Fetch-Site": "cross-site", "Sec-Fetch-Dest": "document"}, 403),
    ],
)
def test_only_our_own_page_may_call_back(local, headers, status):
    assert local.test_client().post(CALLBACK, json=SHOW_PAGE, headers=headers).status_code == status


@pytest.mark.parametrize(("use", "status"), [("document", 200), ("iframe", 403), ("script", 403)])
def test_another_site_may_link_to_us_but_not_embed_us(local, use, status):
    headers = {"Sec-Fetch-Site": "cross-site", "Sec-Fetch-Dest": use}
    reply = local.test_client().get("/", headers=headers)
    assert reply.status_code == status
    assert "frame-ancestors 'none'" in reply.headers["Content-Security-Policy"]


def test_an_oversized_request_is_refused_unread(local):
    reply = local.test_client().post(
        CALLBACK, json=SHOW_PAGE, environ_overrides={"CONTENT_LENGTH": str(MAX_REQUEST_BYTES + 1)}
    )
    assert reply.status_code == 413


@pytest.mark.parametrize("offered", [None, "", "correct", "é"])
def test_every_route_needs_the_token(guarded, offered):
    routes = set(every_route(guarded))
    assert ("POST", CALLBACK) in routes
    client = guarded.test_client()
    options = {}
    if offered is not None:
        client.set_cookie("tvgl-80", offered)
        options = {"query_string": {"token": offered}, "headers": {"Authorization": offered}}
    for method, path in routes:
        assert client.open(path, method=method, **options).status_code == 403, path


def test_the_token_is_traded_for_a_cookie_and_leaves_the_address(guarded):
    client = guarded.test_client()
    elsewhere = {"base_url": "http://example.test", "environ_base": {"REMOTE_ADDR": "192.0.2.1"}}
    reply = client.get(f"/?data=car&token={TOKEN}", **elsewhere)
    assert reply.location == "/?data=car"
    assert "HttpOnly" in reply.headers["Set-Cookie"]
    assert TOKEN not in reply.headers["Set-Cookie"]
    assert client.post(CALLBACK, json=SHOW_PAGE, **elsewhere).status_code == 200


def test_a_script_can_send_the_token_as_a_header(guarded):
    reply = guarded.test_client().get("/", headers={"Authorization": f"Bearer {TOKEN}"})
    assert reply.status_code == 200


def test_a_wsgi_deployment_takes_its_token_from_the_environment(monkeypatch):
    monkeypatch.setenv("TVGL_TOKEN", TOKEN)
    client = create_app().server.test_client()
    assert client.get("/").status_code == 403
    assert client.get(f"/?token={TOKEN}", follow_redirects=True).status_code == 200


def test_assets_do_not_reach_outside_their_folder(local):
    for path in ("/assets/../app.py", "/assets/%2e%2e/app.py", "/assets/..%2fapp.py"):
        assert "create_app" not in local.test_client().get(path).text


def test_behind_a_proxy_that_rewrites_the_host_only_our_own_page_may_call_back(guarded, local):
    ours, other = {"Origin": "http://tvgl.example.test"}, {"Origin": "http://example.test"}
    client = guarded.test_client()
    client.get(f"/?token={TOKEN}")
    assert client.post(CALLBACK, json=SHOW_PAGE, headers=ours).status_code == 403
    by_dash = ours | {"X-CSRFToken": "1"}
    assert client.post(CALLBACK, json=SHOW_PAGE, headers=by_dash).status_code == 200
    assert client.post(CALLBACK, json=SHOW_PAGE, headers=ours).status_code == 200
    assert client.post(CALLBACK, json=SHOW_PAGE, headers=other).status_code == 403
    # A browser asks before it lets another site add that header, and is never told yes.
    assert "Access-Control-Allow-Origin" not in client.options(CALLBACK, headers=other).headers
    for server in (guarded, local):
        assert (
            server.test_client().post(CALLBACK, json=SHOW_PAGE, headers=by_dash).status_code == 403
        )
