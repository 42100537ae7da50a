"""Themes, small screens, the keyboard, and an audit by axe-core."""

from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

STOCKS = "/?data=stocks&lam=0.3&beta=7"


def serious_findings(page):
    violations = Axe().run(page).response["violations"]
    return [
        (violation["id"], [node["html"][:120] for node in violation["nodes"]][:4])
        for violation in violations
        if violation["impact"] in ("serious", "critical")
    ]


def test_both_themes_pass_the_audit_and_the_choice_is_kept(explorer, page):
    label_colour = "cy.nodes()[0].style('color')"
    explorer.open(f"{STOCKS}&t=112&view=change&panel=change&pins=3")
    light = explorer.cytoscape(label_colour)
    assert serious_findings(page) == []

    page.click("#theme")
    page.locator("summary", has_text="Preparation").click()
    page.locator("#details .link").first.click()
    page.locator("#notes-count").click()
    expect(page.locator("#notes")).to_contain_text("skfolio")
    assert explorer.settle().cytoscape(label_colour) != light
    assert serious_findings(page) == []

    page.goto("/help")
    expect(page.locator(".help")).to_be_visible()
    expect(page.locator("html")).to_have_attribute("data-theme", "dark")
    assert serious_findings(page) == []


def test_at_1024_pixels_nothing_is_cut_off_and_every_control_is_explained(explorer, page):
    page.set_viewport_size({"width": 1024, "height": 700})
    explorer.open("/?data=car&pins=2,10,20&span=2,20&baselines=on")
    cut_off = """[...document.querySelectorAll('html, main, .card-head, .heat-head, .sidebar')]
        .filter((box) => box.scrollWidth > box.clientWidth).map((box) => box.className)"""
    assert page.evaluate(cut_off) == []
    assert page.locator("#network").bounding_box()["height"] > 250
    unexplained = """[...document.querySelectorAll('#explore :is(button, input, [role=slider])')]
        .filter((control) => control.offsetWidth && !control.closest('[title], .field'))
        .filter((control) => control.getAttribute('aria-hidden') !== 'true')
        .map((control) => control.outerHTML.slice(0, 100))"""
    assert page.evaluate(unexplained) == []


def test_the_keyboard_alone_tunes_explains_inspects_and_exports(explorer, page):
    def tab_to(selector, key="Tab"):
        for _ in range(80):
            page.keyboard.press(key)
            if page.evaluate("(wanted) => document.activeElement.matches(wanted)", selector):
                return
        raise AssertionError(f"The keyboard does not reach {selector}.")

    explorer.open("/?data=global-shift&lam=0.1&beta=3&t=0&type=spikes")
    tab_to("#penalty")
    page.keyboard.press("Enter")
    for option, key in (("l2", "ArrowUp"), ("l1", "Enter")):
        # Dash moves the focus a frame after it draws the list.
        page.evaluate("new Promise((go) => requestAnimationFrame(() => requestAnimationFrame(go)))")
        expect(page.locator(f".dash-dropdown-content input[value={option}]")).to_be_focused()
        page.keyboard.press(key)
    explorer.wait_for_query(penalty="l1")

    tab_to("#lam-slider [role=slider]")
    page.keyboard.press("ArrowRight")
    explorer.wait_for_query(lam="0.11", t=0)

    tab_to(".shift")
    page.keyboard.press("Enter")
    expect(page.locator("#sentence")).to_contain_text("appeared")
    tab_to("#details .link")
    page.keyboard.press("Enter")
    expect(page.locator("#inspected")).to_contain_text(" – ")

    tab_to("#export-png", "Shift+Tab")
    with page.expect_download() as started:
        page.keyboard.press("Enter")
    assert started.value.suggested_filename.endswith(".png")
