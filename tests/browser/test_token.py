"""A server that needs a token, though still on loopback."""

from tests.browser.harness import Server


def test_it_works_with_the_token_and_not_without(explorer, page, context, console_errors):
    with Server(environment={"TVGL_TOKEN": "open-sesame"}) as server:
        assert page.goto(server.url).status == 403
        assert "needs its token" in page.content()
        console_errors.clear()

        explorer.open(f"{server.url}/?data=global-shift&token=open-sesame")
        assert explorer.edges()
        assert "open-sesame" not in page.url
        page.close()
