import html
import re

import numpy as np
import pandas as pd
import pytest

from tvgl.cli import main


@pytest.fixture(scope="module")
def days(tmp_path_factory):
    """Two levels by turns, a hundred days each; and one leap of b, on 9 May 2021."""
    rows = np.random.default_rng(0).standard_normal((500, 3))
    rows += 8 * (np.arange(500) // 100 % 2)[:, None]
    table = pd.DataFrame(rows, pd.date_range("2020-01-01", periods=500, name="Date"), list("abc"))
    table.loc["2021-05-09", "b"] += 12
    table.to_csv(path := tmp_path_factory.mktemp("since") / "days.csv")
    return path


def words(days, since):
    path = days.with_name("now.html")
    assert main(["report", str(days), "--since", since, "--workers", "1", "-o", str(path)]) == 0
    page = path.read_text(encoding="utf-8")
    assert len(page) < 20_000 and "<script" not in page
    return " ".join(html.unescape(re.sub("<.*?>", " ", page.partition("<body>")[2])).split())


def test_it_tells_the_regime_its_precedents_and_what_is_new(days):
    told = words(days, "2021-05")
    assert "New since 1 May 2021: 1 shock. " in told and "9 May 2021 shock b went" in told
    assert "Regime 0 since 4 Feb 2021, and before that until 26 Oct 2020" in told
    alike = re.findall(r"(\d+ \w+ \d{4}) to (\d+ \w+ \d{4}), in ■ Regime 0", told)
    rows = [(pd.Timestamp(day) - pd.Timestamp("2020")).days for both in alike for day in both]
    assert sorted(row // 100 for row in rows) == [0, 0, 2, 2]
    assert "1 change of regime" in words(days, "2021-02")


def test_it_says_plainly_when_nothing_is_new_and_when_no_data_is(days):
    assert "Nothing is new since 12 May 2021." in words(days, "2021-05-12")
    assert "the data ends earlier, at 14 May 2021" in words(days, "2022")


def test_a_time_that_is_not_understood_writes_nothing(days, capsys):
    path = days.with_name("none.html")
    assert main(["report", str(days), "--since", "Monday", "-o", str(path)]) == 2
    assert "not understood" in capsys.readouterr().err and not path.exists()
