"""The user's own data, marks, view and running work follow them from page to page."""

import re
from xml.etree import ElementTree

from playwright.sync_api import expect

import tvgl
from tests.browser.explorer import SHIFT, stored, visit
from tests.io.results import HOSTILE_NAMES, linked_table

MARKS = "plot.layout.shapes.filter((shape) => shape.name === 'mark').map((shape) => shape.x0)"


def go_to(page, title):
    page.locator(".masthead nav").get_by_text(title).click()


def choose_file(explorer, button, path):
    with explorer.page.expect_file_chooser() as chooser:
        explorer.press(button)
    chooser.value.set_files(path)


def test_an_upload_stays_the_current_data_and_only_its_owner_finds_it_again(
    explorer, page, browser, server, tmp_path
):
    linked_table("wxyz").to_csv(tmp_path / "mine.csv", index=False)
    explorer.open(SHIFT)
    go_to(page, "Data")
    page.set_input_files("#data-file", tmp_path / "mine.csv")
    expect(page.locator("#data-title")).to_have_text("mine.csv")
    go_to(page, "Explore")
    assert set(explorer.settle().positions()) == set("wxyz")

    go_to(page, "Data")
    explorer.choose("data-transform", "Differences")
    expect(page.locator("#data-go")).to_have_attribute("value", "changed")
    go_to(page, "Explore")
    explorer.wait_for_query(transform="diff").open(SHIFT)
    page.click("#recent-menu summary")
    page.locator("#recent").get_by_text("mine.csv").first.click()
    assert set(explorer.wait_for_query(transform="diff").positions()) == set("wxyz")

    stranger = browser.new_page()
    stranger.goto(f"{server.url}/help")
    stranger.click("#recent-menu summary")
    expect(stranger.locator("#recent")).to_have_text("What you open will be listed here.")
    stranger.close()


def test_a_solve_goes_on_behind_another_page_until_it_is_cancelled(explorer, page):
    running = {"running": {"fraction": 0.4, "message": "Solving"}}
    explorer.open(SHIFT)
    page.route("**/ask/analysis", lambda route: route.fulfill(json=running))
    visit(page, "/?data=car&lam=0.3")
    expect(page.locator("#work")).to_contain_text("Solving")
    go_to(page, "Help")
    expect(page.locator(".help")).to_be_visible()
    expect(page.locator("#work progress")).to_have_attribute("value", "0.4")
    with page.expect_request("**/leave"):
        explorer.press("Cancel")
    expect(page.locator("#work")).to_be_empty()
    page.unroute_all(behavior="wait")
    go_to(page, "Explore")
    explorer.wait_for_query(data="car", lam=0.3)


def test_marks_groups_and_the_cursor_are_saved_with_the_analysis(explorer, page, tmp_path):
    explorer.open(stored(linked_table()) + "&window=10&lam=0.05&beta=0.3&t=4")
    solved = page.evaluate("tvgl.page.state.result.seconds")
    page.locator("summary", has_text="Marks and groups").click()
    for number, typed in enumerate(["12 <b>Stop</b>", "Restart"], 1):
        explorer.type_value("new-mark", typed)
        expect(page.locator("#mark-list li")).to_have_count(number)
        expect(page.locator("#new-mark")).to_have_value("")
    expect(explorer.notice).to_contain_text("Marked “Restart” at Row 40.")
    explorer.type_value("new-mark", "900 Too late")
    expect(explorer.notice).to_contain_text("outside the data")
    (tmp_path / "groups.csv").write_text("a,Pumps\nb,Pumps\nc,Valves\nd,Valves\n")
    choose_file(explorer, "Groups from a file", tmp_path / "groups.csv")
    expect(page.locator("#group-legend")).to_contain_text("Valves")
    assert explorer.settle().query()["t"] == "4"
    assert page.evaluate("tvgl.page.state.result.seconds") == solved, "it was solved again"
    assert explorer.plot("deviation", MARKS) == explorer.plot("heatmap", MARKS) == [12, 40]
    expect(page.locator("#deviation")).to_contain_text("<b>Stop</b>")

    explorer.download("Save").save_as(tmp_path / "a.tvgl")
    assert tvgl.load(tmp_path / "a.tvgl").table.attrs["groups"]["d"] == "Valves"
    choose_file(explorer.open(SHIFT), "Open", tmp_path / "a.tvgl")
    assert explorer.wait_for_query(t=4).plot("deviation", MARKS) == [12, 40]
    page.locator("summary", has_text="Marks and groups").click()
    explorer.press("Remove the mark Restart")
    expect(page.locator("#mark-list li")).to_have_count(1)
    explorer.press("Remove groups")
    expect(page.locator("#group-legend")).not_to_contain_text("Valves")
    expect(page.locator("#mark-list li")).to_have_count(1)


def test_the_panels_are_saved_as_svg_and_time_as_a_video(explorer, page):
    explorer.open(stored(linked_table(HOSTILE_NAMES)) + "&window=20&lam=0.2&beta=0.3&t=1")
    picture = ElementTree.parse(explorer.download("All four as SVG", "More exports").path())
    words = ["".join(text.itertext()) for text in picture.findall(".//{*}text")]
    assert HOSTILE_NAMES[4] in words and "Temporal deviation" in words
    network = picture.find(".//{*}svg/{*}g")
    assert len(network.findall("{*}circle")) == len(HOSTILE_NAMES)
    assert len(network.findall("{*}path")) == len(explorer.edges()) > 0

    film = explorer.download("Animation (video)", "More exports")
    assert re.fullmatch(r"tvgl-your-data\.(mp4|webm)", film.suggested_filename)
    width, seconds = page.evaluate(
        """async (bytes) => {
            const video = document.createElement("video");
            video.src = URL.createObjectURL(new Blob([new Uint8Array(bytes)]));
            video.muted = true;
            await new Promise((ended) => video.play().then(() => (video.onended = ended)));
            return [video.videoWidth, video.currentTime];
        }""",
        list(film.path().read_bytes()),
    )
    assert width == 1100 and seconds > 0.9
    assert explorer.settle().query()["t"] == "1"
