"""A server that needs a token, though still on loopback."""

from tests.browser.harness import Server


def test_it_works_with_the_token_and_not_without(explorer, page, context, browser):
    with Server(environment={"TVGL_TOKEN": "open-sesame"}) as server:
        # In a profile of its own: Chromium asks for a refused page's icon at any later moment.
        with browser.new_page() as stranger:
            assert stranger.goto(server.url).status == 403
            assert "needs its token" in stranger.content()

        explorer.open(f"{server.url}/?data=global-shift&token=open-sesame")
        assert explorer.edges()
        assert "open-sesame" not in page.url
        page.close()
