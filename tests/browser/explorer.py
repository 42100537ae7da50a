"""Drives the main page as a user would, with the real mouse and keyboard."""

# mypy: allow-untyped-defs

from urllib.parse import parse_qsl, urlsplit

from playwright.sync_api import expect

from tvgl.dashboard.store.datasets import Datasets

SHIFT = "/?data=global-shift&lam=0.15&beta=3&view=network"  # and so not at an event
# The search for λ and β runs in the background.
_SETTLED = """() => {
    const state = window.tvgl?.page?.state;
    return state?.result
        && [...tvgl.openQuestions.keys()].every((name) => name === "auto")
        && !document.querySelector(".plot[aria-busy=true]")
        && new URLSearchParams(location.search).get("t") === String(state.t);
}"""
_POLL_MILLISECONDS = 30  # By default it is every frame, which keeps Chromium drawing frames.
_CYTOSCAPE = "document.getElementById('{}')._cyreg.cy"


def visit(page, address):
    """In a tab that shows the dashboard already, this is what following a link does."""
    if address.startswith("/") and page.evaluate("Boolean(window.tvgl)"):
        page.evaluate("tvgl.navigate", address)
    else:
        page.goto(address)


class Explorer:
    def __init__(self, page):
        self.page = page
        self.status = page.locator("#status")
        self.time = page.locator("#time-label")
        self.notice = page.locator("#notice")

    def open(self, address="/"):
        visit(self.page, address)
        return self.settle()

    def settle(self):
        self.page.wait_for_function(_SETTLED, polling=_POLL_MILLISECONDS)
        return self

    def first_spike(self):
        self.press("Events")
        self.choose("event-type", "Spikes")
        return self.page.locator(".shift").first

    def query(self):
        return dict(parse_qsl(urlsplit(self.page.evaluate("location.href")).query))

    def wait_for_query(self, **values):
        self.page.wait_for_function(
            """(values) => Object.entries(values).every(
                ([name, value]) => new URLSearchParams(location.search).get(name) === value)""",
            arg={name: None if value is None else str(value) for name, value in values.items()},
            polling=_POLL_MILLISECONDS,
        )
        return self.settle()

    def cytoscape(self, expression, id="network"):
        return self.page.evaluate(f"((cy) => {expression})({_CYTOSCAPE.format(id)})")

    def edges(self, id="network"):
        """{(source's name, target's name): what is drawn}."""
        drawn = self.cytoscape(
            """cy.edges().map((edge) => ({...edge.data(), classes: edge.classes(),
                ends: [edge.source().data('label'), edge.target().data('label')],
                width: edge.numericStyle('width'), colour: edge.style('line-color'),
                arrow: edge.style('target-arrow-shape')}))""",
            id,
        )
        return {(*edge["ends"], *([edge["lag"]] if edge["lag"] else [])): edge for edge in drawn}

    def positions(self, id="network"):
        return dict(
            self.cytoscape("cy.nodes().map((n) => [n.data('label'), {...n.position()}])", id)
        )

    def nodes_with(self, style_class):
        return set(self.cytoscape(f"cy.nodes('.{style_class}').map((n) => n.data('label'))"))

    def node_point(self, name):
        points = self.cytoscape("cy.nodes().map((n) => [n.data('label'), n.renderedPosition()])")
        point, box = dict(points)[name], self.page.locator("#network").bounding_box()
        return box["x"] + point["x"], box["y"] + point["y"]

    def plot(self, id, expression):
        plot = f"document.querySelector('#{id} .js-plotly-plot')"
        return self.page.evaluate(f"((plot) => {expression})({plot})")

    def plot_point(self, id, t, y):
        """Where slice `t` and the height `y` are on the screen."""
        return self.plot(
            id,
            f"""{{const {{xaxis, yaxis}} = plot._fullLayout, box = plot.getBoundingClientRect();
            return [box.x + xaxis._offset + xaxis.l2p(tvgl.page.state.clock.positions[{t}]),
                    box.y + yaxis._offset + yaxis.l2p({y})]}}""",
        )

    def click_plot(self, id, t, y, pixels_off=0):
        x, y = self.settle().plot_point(id, t, y)
        self.page.mouse.move(x + pixels_off, y)
        expect(self.page.locator(f"#{id} .hovertext")).to_be_visible()
        self.page.mouse.click(x + pixels_off, y)

    def drag(self, start, end):
        self.page.mouse.move(*start)
        self.page.mouse.down()
        self.page.mouse.move(*end, steps=4)
        self.page.mouse.up()

    def drag_slider(self, id, share):
        """Drag the thumb to `share` of the way along."""
        thumb = self.page.locator(f"#{id} [role=slider]").bounding_box()
        track = self.page.locator(f"#{id} .dash-slider-track").bounding_box()
        y = thumb["y"] + thumb["height"] / 2
        self.drag((thumb["x"] + thumb["width"] / 2, y), (track["x"] + share * track["width"], y))

    def type_value(self, id, text):
        self.page.fill(f"#{id}", text)
        self.page.press(f"#{id}", "Enter")

    def choose(self, id, label):
        self.page.click(f"#{id}")
        self.page.locator(".dash-dropdown-content").get_by_text(label, exact=True).click()

    def press(self, name):
        self.page.get_by_role("button", name=name, exact=True).click()

    def download(self, name, menu=None):
        if menu:
            self.page.locator("summary", has_text=menu).click()
        with self.page.expect_download() as started:
            self.press(name)
        return started.value


def fitted_edges(result, t):
    """{(source, target): partial correlation}, with the lag as a third part if there is one."""
    return {
        (edge.source, edge.target, *([edge.lag] if edge.lag else [])): edge.partial_correlation
        for edge in result.edges(t).itertuples()
    }


def stored(table):
    """The main page's address for `table`. Servers find it in the tests' TVGL_HOME."""
    return f"/?data={Datasets().add(table)}"
