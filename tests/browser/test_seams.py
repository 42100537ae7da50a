"""Whatever the user has set is the same after every seam, and after λ has been nudged there."""

import numpy as np
import pandas as pd
import pytest
from playwright.sync_api import expect

from tests.browser.explorer import Explorer
from tests.browser.harness import Server
from tests.browser.test_place import choose_file, go_to
from tvgl.dashboard.url import ADDRESSED

# Keys differ from server to server, so data goes by what the page shows of it.
_SEEN = """async () => {
    const { viewOf } = await import("/assets/core/address.mjs");
    const { state } = tvgl.page;
    const { data, ...settings } = state.result.query;
    return {
        ...viewOf(state),
        ...settings,
        reference: Boolean(state.reference),
        marks: state.result.marks,
        groups: state.cast.groupings.group,
        moved: Object.values(tvgl.page.networks).find(({ box }) => box.offsetWidth).shown.dragged,
        headline: document.querySelector("#headline").textContent,
        time: document.querySelector("#time-label").textContent,
    };
}"""


def prices(seed):
    """A simulated market, in which b begins to follow a half way."""
    random = np.random.default_rng(seed)
    returns = random.standard_normal((500, 8)) + random.standard_normal((500, 1))
    returns[250:, 1] += 2 * returns[250:, 0]
    days = pd.bdate_range("2020-01-06", periods=500, name="Date")
    return pd.DataFrame(50 * np.exp(np.cumsum(returns / 100, axis=0)), days, list("abcdefgh"))


class Session:
    """`tvgl serve prices.csv --reference good.csv`, and a browser's tab on it."""

    def __init__(self, page, folder):
        self.page, self.explorer, self.folder = page, Explorer(page), folder
        self.lam = "0.125"
        for seed, name in enumerate(("prices.csv", "good.csv")):
            prices(seed).to_csv(folder / name)
        self.server = self.start(0, "home", "--reference", folder / "good.csv")

    def start(self, port, home, *flags):
        home = {"TVGL_HOME": str(self.folder / home)}
        return Server(self.folder / "prices.csv", *flags, port=port, environment=home)

    def restart(self, home="home"):
        self.page.goto("about:blank")
        self.server.stop()
        self.server = self.start(self.server.port, home)
        self.explorer.open(self.server.url)

    def seen(self):
        return self.explorer.settle().page.evaluate(_SEEN)

    def set(self, control, *arguments):
        """Uses a control, and waits for the answer to it."""
        before = self.explorer.settle().page.evaluate("location.href")
        control(*arguments)
        self.page.wait_for_function("(old) => location.href !== old", arg=before, polling=30)
        self.explorer.settle()


@pytest.fixture
def session(context, page, tmp_path):
    session = Session(page, tmp_path)
    yield session
    page.close()
    session.server.stop()


def set_the_settings(session):
    explorer, page = session.explorer, session.page
    page.locator("summary", has_text="Preparation").click()
    for control, label in {
        "model": "Markets",
        "window": "1 month",
        "penalty": "Smooth drift",
        "transform": "Log returns",
        "factors": "2",
        "detrend": "Remove",
        "lags": "Up to 1 row",
    }.items():
        session.set(explorer.choose, control, label)
    explorer.choose("kind-signal", "h")
    session.set(explorer.choose, "kind", "Set aside")
    session.set(explorer.type_value, "pair_weights", '[["a", "c", 0.5]]')
    session.set(page.get_by_role("switch", name="Guided by evidence").click)
    session.set(explorer.type_value, "beta-input", "0.7")
    session.set(explorer.type_value, "lam-input", session.lam)
    # A table of one run has no choice of runs.
    assert set(ADDRESSED) - set(explorer.query()) == {"run"}, "a setting has no control here"


def set_the_view(session):
    explorer, page = session.explorer, session.page
    page.locator("summary", has_text="Marks and groups").click()
    session.set(explorer.type_value, "new-mark", "2020-06-01 Results")
    (groups := session.folder / "groups.csv").write_text("a,X\nb,X\nc,Y\nd,Y\ne,Z\nf,Z\ng,Z\n")
    session.set(choose_file, explorer, "Groups from a file", groups)
    page.locator("summary", has_text="Display").click()
    session.set(explorer.choose, "colour", "Detected community")
    session.set(explorer.choose, "edge-limit", "Strongest 50")
    x, y = explorer.node_point("c")
    session.set(explorer.drag, (x, y), (x + 30, y + 20))
    session.set(explorer.press, "By time")
    session.set(explorer.press, "Structure only")
    session.set(explorer.press, "Now")
    session.set(explorer.type_value, "since", "2021-06-01")
    session.set(explorer.press, "Regimes")
    session.set(explorer.press, "More")
    session.set(page.locator(".regime-item > button").first.click)
    session.set(explorer.type_value, "regime-name", 'Calm, "low" & 5%')
    session.set(explorer.click_plot, "deviation", 12, 0)
    explorer.press("Two periods")
    for first, last in ((2, 8), (14, 20)):
        explorer.drag(*(explorer.plot_point("deviation", t, 0) for t in (first, last)))
    session.set(explorer.press, "Signals")


def look_otherwise(session):
    """What cannot be on show together with two periods."""
    explorer, page = session.explorer, session.page
    session.set(explorer.press, "Clear periods")
    session.set(explorer.press, "Stop checking")
    explorer.press("Check")
    session.set(explorer.drag, *(explorer.plot_point("deviation", t, 0) for t in (0, 11)))
    session.set(explorer.choose, "event-type", "Spikes")
    session.set(explorer.choose, "event-signal", "b")
    session.set(explorer.press, "Pin")
    session.set(explorer.type_value, "go-to", "2020-09-17")
    session.set(explorer.drag, *(explorer.plot_point("deviation", t, 0.01) for t in (3, 19)))
    session.set(explorer.choose, "find", "d")
    session.set(page.click, "#enlarge")


def compare_regimes(session):
    explorer, page = session.explorer, session.page
    session.set(page.click, "#enlarge")
    session.set(explorer.press, "Fold groups")
    session.set(explorer.press, "Regimes")
    session.set(page.locator(".regime-item > button").first.click)
    session.set(page.locator(".regime-item").get_by_text("Compare").first.click)


def reload(session):
    session.page.reload()


def back(session):
    go_to(session.page, "Help")
    session.page.wait_for_selector(".help")
    session.page.go_back()


def by_way_of_data(session):
    go_to(session.page, "Data")
    expect(session.page.locator("#data-summary")).to_contain_text("8 signals, 7 in the network")
    session.page.click("#data-go")


def by_way_of_tune_and_live(session):
    for title, sign in (("Tune", "#tune-compare"), ("Live", "#live")):
        go_to(session.page, title)
        session.page.wait_for_selector(sign)
    go_to(session.page, "Explore")


def restart_and_recent(session):
    session.restart()
    session.page.click("#recent-menu summary")
    session.page.locator("#recent a", has_text="1 mark").click()
    session.explorer.wait_for_query(lam=session.lam)


def save_and_open(session):
    session.explorer.download("Save").save_as(file := session.folder / "kept.tvgl")
    choose_file(session.explorer.open("/?data=global-shift"), "Open", file)
    expect(session.page.locator("#lam-input")).to_have_value(session.lam)


def save_and_open_on_another_machine(session):
    session.explorer.download("Save").save_as(file := session.folder / "kept.tvgl")
    session.restart("another home")
    choose_file(session.explorer, "Open", file)
    expect(session.page.locator("#lam-input")).to_have_value(session.lam)
    reference = session.explorer.settle().query()["reference"]
    assert (session.folder / "another home" / "datasets" / f"{reference}.zip").is_file()


ALL_SEAMS = (
    reload,
    back,
    by_way_of_data,
    by_way_of_tune_and_live,
    restart_and_recent,
    save_and_open_on_another_machine,
    by_way_of_data,
)


def pass_through(session, seams):
    work = session.seen()
    for seam in seams:
        seam(session)
        session.page.wait_for_selector("#explore")
        assert session.seen() == work, seam.__name__
        work["lam"] = session.lam = "0.13" if session.lam == "0.125" else "0.125"
        session.set(session.explorer.type_value, "lam-input", session.lam)
        assert session.seen() == work, f"a nudge after {seam.__name__}"
    return work


@pytest.mark.timeout(900)  # Three servers start, one after another.
def test_no_seam_and_no_nudge_changes_anything_else(session):
    session.explorer.open(session.server.address)
    set_the_settings(session)
    set_the_view(session)
    work = pass_through(session, ALL_SEAMS)
    assert work["periods"] and work["reference"] and work["names"] and work["moved"]
    for look in (look_otherwise, compare_regimes):
        look(session)
        work = pass_through(session, (reload, save_and_open))
    assert len(work["regime"]) == 2 and work["normal"]
