import json
import os
import re

import numpy as np
import pandas as pd
import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

import tvgl
from tests.browser.explorer import Explorer, visit
from tests.browser.harness import ROOT, Server
from tests.data.reader.samples import CANDUMP, DBC, TWO_BUSES
from tests.io.results import linked_table
from tvgl.data.limits import MAX_BYTES

MARKUP = "<img src=x onerror=alert(1)> __proto__"
NAMES = ["Alpha", "Beta", MARKUP]


def prices(index):
    random = np.random.default_rng(0)
    returns = random.standard_normal((len(index), 3)) + 2 * random.standard_normal((len(index), 1))
    values = 50 * np.exp(np.cumsum(returns / 100, axis=0))
    return pd.DataFrame(values.round(3), index.rename("Date"), NAMES)


PRICES = prices(pd.bdate_range("2021-01-04", periods=120))


def upload(page, name, text):
    content = text if isinstance(text, bytes) else text.encode()
    page.set_input_files("#data-file", {"name": name, "mimeType": "text/csv", "buffer": content})


def open_page(page, address="/data"):
    visit(page, address)
    expect(page.locator("#data-go")).to_be_enabled()


def names_in_network(explorer):
    explorer.page.click("#data-go")
    return list(explorer.settle().positions())


def test_an_upload_goes_through_to_a_network_and_names_stay_text(page, explorer):
    open_page(page)
    upload(page, f"../{MARKUP}.csv", "Prices\n\n" + PRICES[::-1].to_csv(sep=";", decimal=","))
    expect(page.locator("#data-title")).to_have_text(f"../{MARKUP}.csv")
    expect(page.locator("#data-summary")).to_have_text(
        "120 rows · 3 signals · 2021-01-04 to 2021-06-18"
    )
    expect(page.locator("#data-notes")).to_contain_text("log returns")
    expect(page.locator("#data-plots b")).to_have_text(NAMES)
    expect(page.locator("#data-rows tbody td").nth(1)).to_have_text(str(PRICES.iloc[0, 0]))
    assert page.locator("img[src=x]").count() == 0
    assert page.eval_on_selector("#data-plots img", "image => image.decode().then(() => true)")
    violations = Axe().run(page).response["violations"]
    assert [v["id"] for v in violations if v["impact"] in ("serious", "critical")] == []

    assert names_in_network(explorer) == NAMES
    assert explorer.edges()
    page.get_by_role("link", name="Data", exact=True).click()
    expect(page.locator("#data-time")).to_contain_text("Automatic: Date")


def test_a_bad_file_leaves_the_preview_and_the_analysis_as_they_were(page, explorer, tmp_path):
    explorer.open("/?data=car&lam=0.2")
    before = explorer.query()
    page.get_by_role("link", name="Data", exact=True).click()
    expect(page.locator("#data-title")).to_contain_text("(simulated)")

    upload(page, "letter.txt", "Dear reader,\nthere are no numbers here.\n")
    expect(page.locator("#data-error")).to_contain_text("letter.txt: No rows of numbers")
    with (tmp_path / "huge.csv").open("wb") as file:
        file.truncate(MAX_BYTES + 1)
    page.set_input_files("#data-file", tmp_path / "huge.csv")
    expect(page.locator("#data-error")).to_contain_text("limit of 200 MB")

    expect(page.locator("#data-title")).to_contain_text("(simulated)")
    assert "Steering angle" in names_in_network(explorer)
    assert explorer.query() == before


def test_the_old_data_cannot_be_opened_while_a_file_is_on_its_way(page):
    open_page(page)
    held = []
    page.route("**/data/upload", lambda route: held.append(route))
    with page.expect_request("**/data/upload"):
        upload(page, "prices.csv", PRICES.to_csv())
    expect(page.locator("#data-message")).to_have_text("Sending prices.csv")
    expect(page.locator("#data-go")).to_be_disabled()
    held[0].fulfill(json={"error": "The disk is full."})
    expect(page.locator("#data-error")).to_have_text("The disk is full.")
    expect(page.locator("#data-go")).to_be_enabled()


def test_each_assumption_can_be_overridden(page, explorer):
    wide = prices(pd.DatetimeIndex([f"2021-{m}-{d}" for m in (1, 2, 3) for d in range(1, 13)]))
    long = wide.reset_index().melt("Date", var_name="Ticker", value_name="Close")
    long["Open"] = np.where(long.index == 1, 7, long["Close"] + 100)
    long["Settled"] = (long["Date"] + pd.DateOffset(years=1)).dt.strftime("%d/%m/%Y")
    open_page(page)
    upload(page, "long.csv", long.to_csv(index=False, date_format="%d/%m/%Y"))
    summary, notes = page.locator("#data-summary"), page.locator("#data-notes")
    expect(notes.locator(".warning")).to_contain_text("ambiguous")
    expect(summary).to_contain_text("2021-01-01 to 2021-03-12")

    explorer.choose("data-date-order", "Month first")
    expect(summary).to_contain_text("2021-01-01 to 2021-12-03")
    explorer.choose("data-time", "Settled")
    expect(summary).to_contain_text("2022-01-01 to 2022-12-03")
    explorer.choose("data-value", "Open")
    expect(notes).to_contain_text("their values are in the column Open")
    explorer.type_value("data-missing", "seven")
    expect(page.locator("#data-error")).to_contain_text("not a number")
    expect(page.locator("#data-go")).to_be_disabled()
    explorer.type_value("data-missing", "7")
    expect(notes).to_contain_text("The code 7 counts as missing: Alpha (1 row)")
    explorer.choose("data-transform", "Differences")
    explorer.type_value("data-end", "2022-10")
    expect(summary).to_contain_text("30 rows")
    explorer.choose("data-signals", "Alpha")
    expect(page.locator("#data-error")).to_contain_text("at least two signals")
    page.locator(".dash-dropdown-content").get_by_text("Beta", exact=True).click()
    page.keyboard.press("Escape")
    expect(summary).to_contain_text("2 signals")

    assert names_in_network(explorer) == ["Alpha", "Beta"]
    assert explorer.query()["transform"] == "diff"


def test_a_dropped_file_with_unreadable_times_offers_the_controls_that_mend_it(page, explorer):
    dates = [*PRICES.index[:100].strftime("%d/%m/%Y"), *PRICES.index[100:].strftime("%m/%d/%Y")]
    open_page(page)
    files = page.evaluate_handle(
        """(text) => {
            const files = new DataTransfer();
            files.items.add(new File([text], "mixed.csv"));
            return files;
        }""",
        PRICES.set_axis(dates).to_csv(),
    )
    page.dispatch_event("#data-drop", "drop", {"dataTransfer": files})
    expect(page.locator("#data-error")).to_contain_text("mix day first and month first")
    expect(page.locator("#data-go")).to_be_disabled()
    explorer.choose("data-time", "Row number")
    expect(page.locator("#data-go")).to_be_enabled()

    page.get_by_role("button", name="Local shift (simulated)").click()
    expect(page.locator("#data-summary")).to_contain_text("1,000 rows")
    expect(page.locator("#data-time")).to_be_hidden()
    assert len(names_in_network(explorer)) == 10
    assert explorer.query()["data"] == "local-shift"


def test_a_saved_analysis_opens_as_it_was_saved(page, explorer, tmp_path):
    tvgl.fit(PRICES, window=10, penalty="l1", lam=0.125, beta=2).save(tmp_path / "saved.tvgl")
    open_page(page)
    upload(page, "broken.tvgl", (tmp_path / "saved.tvgl").read_bytes()[:500])
    expect(page.locator("#data-error")).to_contain_text("damaged")
    with page.expect_file_chooser() as chooser:
        page.press("#data-drop", "Enter")
    chooser.value.set_files(tmp_path / "saved.tvgl")
    assert list(explorer.settle().positions()) == NAMES
    expect(page.locator("#penalty")).to_contain_text("A few edges change")
    expect(page.locator("#lam-input")).to_have_value("0.125")


@pytest.fixture
def server_with_yahoo(tmp_path, context, page):
    """A server in which every process has the stand-in, and so none can ask the real service."""
    (tmp_path / "sitecustomize.py").write_text(
        "import os\n"
        "try:\n"
        "    from tests.data.yahoo_stand_in import install\n"
        f"    install({json.dumps(str(tmp_path))}, {{'DEAD': 'offline'}})\n"
        "except BaseException:\n"
        "    os._exit(1)\n"
    )
    paths = os.pathsep.join(map(str, [tmp_path, ROOT]))
    with Server(environment={"PYTHONPATH": paths, "TVGL_HOME": str(tmp_path)}) as server:
        yield server
        page.close()  # or it would complain of the server's going


def test_tickers_go_through_to_a_network_and_failures_are_named(page, server_with_yahoo):
    explorer = Explorer(page)
    open_page(page, f"{server_with_yahoo.url}/data")
    explorer.type_value("data-tickers", "DEAD")
    expect(page.locator("#data-error")).to_contain_text("could not be reached for DEAD")

    explorer.choose("data-preset", "The paper's six companies, 2010")
    expect(page.locator("#data-yahoo-start")).to_have_value("2010-01-01")
    page.fill("#data-tickers", page.input_value("#data-tickers") + " NOPE")
    page.click("#data-download")
    expect(page.locator("#data-notes .warning")).to_contain_text("does not know NOPE")
    page.click("#data-download")
    expect(page.locator("#data-notes")).to_contain_text("6 tickers from the cache")
    page.click("#data-refresh")
    expect(page.locator("#data-notes")).not_to_contain_text("from the cache")
    assert names_in_network(explorer) == ["AAPL", "GOOG", "AMZN", "INTC", "BA", "FDX"]


def test_several_files_become_one_table_and_a_log_takes_its_dbc_from_a_second_upload(page):
    open_page(page)
    halves = {"b.csv": PRICES[60:], "a.csv": PRICES[:60]}
    page.set_input_files(
        "#data-file",
        [
            {"name": n, "mimeType": "", "buffer": half.to_csv().encode()}
            for n, half in halves.items()
        ],
    )
    expect(page.locator("#data-summary")).to_contain_text("120 rows · 3 signals")
    expect(page.locator("#data-combine")).to_contain_text("Automatic: end to end")

    upload(page, "drive.log", CANDUMP)
    expect(page.locator("#data-error")).to_contain_text("only a DBC")
    spare = "".join(f' SG_ Spare{n} : 0|8@1+ (1,0) [0|0] "" A\n' for n in range(100))
    upload(page, "bus.dbc", DBC + "BO_ 2047 Spares: 1 A\n" + spare)
    expect(page.locator("#data-summary")).to_contain_text("105 signals on offer")
    expect(page.locator("#data-go")).to_be_disabled()
    page.click("#data-signals")
    for label in ("Speed (km/h, 2 samples)", "Angle (deg, 2 samples)"):
        page.get_by_role("option", name=label).click()
    expect(page.locator("#data-rows th")).to_have_text(["Time", "Speed (km/h)", "Angle (deg)"])


def test_a_dbc_waits_for_its_log_and_stays_for_the_next(page):
    open_page(page)
    upload(page, "prices.csv", PRICES.to_csv())
    expect(page.locator("#data-title")).to_have_text("prices.csv")
    upload(page, "bus.dbc", DBC)
    expect(page.locator("#data-remark")).to_contain_text("bus.dbc is kept")
    expect(page.locator("#data-go")).to_be_enabled()
    for name in ("monday.log", "tuesday.log"):
        upload(page, name, CANDUMP)
        expect(page.locator("#data-title")).to_have_text(name)
        expect(page.locator("#data-rows")).to_contain_text("Speed (km/h)")
        expect(page.locator("#data-notes")).to_contain_text("bus.dbc, dropped earlier")


def test_a_dropped_folder_of_runs_is_offered_as_runs(page, explorer, tmp_path):
    for seed, name in enumerate(["rig/good.csv", "rig/worn/leak.csv", "rig/.hidden.csv"]):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        run = linked_table(seed=seed, index=pd.Index(np.arange(60) / 2, name="time (s)"))
        run.to_csv(tmp_path / name)
    open_page(page)
    session = page.context.new_cdp_session(page)
    data = {"items": [], "files": [str(tmp_path / "rig")], "dragOperationsMask": 1}
    for kind in ("dragEnter", "dragOver", "drop"):
        session.send("Input.dispatchDragEvent", {"type": kind, "x": 150, "y": 150, "data": data})
    expect(page.locator("#data-title")).to_have_text("rig")
    expect(page.locator("#data-summary")).to_contain_text("60 rows · 8 signals")
    expect(page.locator("#data-notes .warning").first).to_contain_text("treat them as runs")
    explorer.press("Treat the files as runs")
    expect(page.locator("#data-summary")).to_contain_text("120 rows · 4 signals")
    assert names_in_network(explorer) == list("abcd")
    explorer.choose("run", "leak")
    explorer.wait_for_query(run="leak")


def test_back_and_a_reload_show_the_data_as_it_was_left_and_a_typed_date_counts(page, explorer):
    open_page(page, "/data?data=car")
    upload(page, "prices.csv", PRICES.to_csv())
    summary = page.locator("#data-summary")
    expect(summary).to_contain_text("120 rows")
    explorer.type_value("data-start", "2021-02-01")
    expect(summary).to_contain_text("100 rows")
    page.reload()
    expect(summary).to_contain_text("100 rows")
    page.fill("#data-end", "2021-05-28")
    names_in_network(explorer)
    page.locator("summary", has_text="Marks and groups").click()
    explorer.type_value("new-mark", "2021-03-01 Results")
    expect(page.locator("#mark-list li")).to_have_count(1)
    page.get_by_role("link", name="Data", exact=True).click()
    expect(summary).to_contain_text("85 rows")
    expect(page.locator("#data-time")).to_contain_text("Automatic: Date")
    page.evaluate("history.go(-3)")
    expect(page).not_to_have_url(re.compile("%7E|~"))
    expect(page.locator("#data-end")).to_have_value("2021-05-28")


def choose(page, control, label):
    page.click(control)
    page.get_by_role("option", name=label, exact=True).click()


def test_the_separator_and_the_time_unit_have_controls(page):
    open_page(page)
    rows = "".join(f"{20 * n}~{n * n % 7}~{n % 3}\n" for n in range(51))
    upload(page, "log.txt", "time~left~right\n" + rows)
    expect(page.locator("#data-error")).to_contain_text("No rows of numbers")
    choose(page, "#data-separator", "Tilde")
    expect(page.locator("#data-notes .warning")).to_contain_text("states no unit")
    choose(page, "#data-time-unit", "Milliseconds")
    expect(page.locator("#data-summary")).to_have_text("51 rows · 2 signals · 0 to 1 s")
    expect(page.locator("#data-go")).to_be_enabled()


def test_each_dbc_can_be_tied_to_its_bus(page):
    open_page(page)
    files = [{"name": n, "mimeType": "", "buffer": text.encode()} for n, text in TWO_BUSES.items()]
    page.set_input_files("#data-file", files)
    expect(page.locator("#data-error")).to_contain_text("Give each DBC its bus")
    choose(page, "#data-dbc", "can1: body.dbc")
    expect(page.locator("#data-rows th")).to_have_text(["Time", "Rpm (rpm)", "Cabin (C)"])
    expect(page.locator("#data-error")).to_be_empty()
