from dataclasses import replace
from urllib.parse import parse_qsl, urlsplit

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tvgl import InputError
from tvgl.analysis.settings import Settings
from tvgl.analysis.tuning.rule_of_thumb import rule_of_thumb
from tvgl.dashboard import url
from tvgl.dashboard.app import create_app
from tvgl.dashboard.services import services

ODD = st.one_of(
    st.text(max_size=8),
    st.floats().map(str),
    st.integers(-3, 10**20).map(str),
    st.sampled_from(["", " ", "auto", "1e999", "٣", "²", "1_0", "9" * 5000, "../x", "0.5W", "9Y"]),
)
USUAL = {
    "data": ["car", "stocks", "global-shift"],
    "penalty": ["l1", "laplacian", "node"],
    "window": ["auto", "1", "50", "W", "1s", "1ms", "999999999Y"],
    "transform": ["none", "diff", "log-return", "rank-gaussian"],
    "lam": ["0", "0.1", "1e-300"],
    "beta": ["0", "3", "1e12"],
    "refine": ["true", "0"],
    "detrend": ["true", "false", "30", "M", "5s"],
    "lags": ["0", "1", "9999"],
}
QUERIES = st.builds(
    lambda usual, odd: usual | odd,
    st.fixed_dictionaries({}, optional={name: st.sampled_from(v) for name, v in USUAL.items()}),
    st.dictionaries(st.sampled_from([*USUAL, "t", "other"]), ODD, max_size=2),
)


@pytest.fixture(scope="module")
def shared():
    shared = services(create_app().server)
    yield shared
    shared.close()


@settings(max_examples=250)
@given(QUERIES)
def test_any_query_gives_settings_that_survive_their_address_or_an_input_error(shared, query):
    try:
        key, chosen = url.read(query, shared)
    except InputError as error:
        assert len(str(error)) < 400
        return
    assert not chosen.is_automatic
    again = url.read(dict(parse_qsl(urlsplit(url.address(key, chosen)).query)), shared)
    assert repr(again) == repr((key, chosen))


def test_what_is_left_out_comes_from_the_data_set_and_then_the_rule_of_thumb(shared):
    key, chosen = url.read({"data": "car", "lam": "0.25"}, shared)
    _, beta = rule_of_thumb(shared.analyses.slices(key, chosen), "laplacian")
    assert (chosen.window, chosen.penalty, chosen.lam) == ("1s", "laplacian", 0.25)
    assert chosen.beta == shared.datasets.get(key).attrs["defaults"].get("beta", beta)


def test_a_default_beta_belongs_to_the_default_penalty():
    defaults = {"penalty": "l1", "lam": 0.2, "beta": 5.0}
    assert url.parse_settings({}, defaults) == Settings(penalty="l1", lam=0.2, beta=5)
    assert url.parse_settings({"penalty": "node"}, defaults) == Settings(penalty="node", lam=0.2)


@pytest.mark.parametrize(
    ("query", "is_guided"),
    [
        ({}, True),
        ({"window": "M"}, True),
        ({"lam": "0.2"}, False),
        ({"model": "auto", "penalty": "l1", "t": "3"}, False),
        ({"refine": "true", "lam": "0.2", "t": "3"}, True),
    ],
)
def test_a_new_address_is_guided_and_one_that_a_release_wrote_is_plain(query, is_guided):
    assert url.parse_settings(query, {}).refine == is_guided


def test_a_saved_setting_outlasts_a_new_lambda_and_an_empty_box_undoes_it():
    saved = Settings(lam=0.2, beta=1, model="markets", factors=3, kinds={"a": "level"})
    assert url.parse_settings({"lam": "0.3"}, vars(saved)) == replace(saved, lam=0.3)
    assert url.parse_settings({"kinds": ""}, vars(saved)) == replace(saved, kinds=None)


def test_any_view_follows_an_analysis_and_its_numbers_keep_their_meaning(shared):
    shown = {"data": "car", "window": "1s", "lam": "0.2", "t": "31", "node": "2", "new": "a,b"}
    key, settings = url.read(shown, shared)
    longer = url.carried_view(shown, key, replace(settings, window="2s"), shared)
    assert longer == {"t": "15", "node": "2", "new": "a,b"}
    other = url.carried_view(shown, *url.read({"data": "stocks"}, shared), shared)
    assert other == {"new": "a,b"}


def test_a_saved_guided_analysis_stays_guided_at_any_time():
    assert url.parse_settings({"t": "3"}, {"lam": 0.2, "beta": 1.0, "refine": True}).refine
