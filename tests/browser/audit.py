"""What the Tune and Live pages are both checked for."""

from axe_playwright_python.sync_playwright import Axe

_CLIPPED = """() => [document.documentElement, document.querySelector("main")]
    .some((part) => part.scrollWidth > part.clientWidth || part.scrollHeight > part.clientHeight)"""


def assert_accessible_and_whole(page):
    """At full size in one theme, and at the smallest size in the other."""
    for width, height in ((1440, 900), (1024, 700)):
        page.set_viewport_size({"width": width, "height": height})
        page.wait_for_function(f"() => !({_CLIPPED})()")
        violations = Axe().run(page).response["violations"]
        serious = [found for found in violations if found["impact"] in ("serious", "critical")]
        assert [(found["id"], found["nodes"][0]["html"]) for found in serious] == []
        page.click("#theme")
