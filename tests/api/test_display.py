import html

import numpy as np
import pytest

import tvgl
from tests.io.results import HOSTILE_NAMES, linked_table, small_fit


def test_showing_a_result_searches_nothing_and_keeps_names_as_text():
    table = linked_table(HOSTILE_NAMES, rows=200)
    table.iloc[100:, 4] += 9
    table.iloc[150, 4] += 30
    result = small_fit(table, window=20)
    assert "untested" in result._repr_html_() and result.plot()
    assert not result.known_events
    result.events(workers=1)
    page = result._repr_html_()
    assert "&lt;a href" in page and "<a href" not in page and "untested" not in page
    assert html.escape(result.shocks()["text"][0]) in page


@pytest.mark.parametrize("lags", [0, 1])
def test_the_figure_has_the_network_of_its_time_the_deviation_and_the_heatmap(lags):
    result = small_fit(linked_table(), lam=0.3, lags=lags)
    figure = result.plot(result.times[4])
    lines = [trace for trace in figure.data if trace.name in ("Move together", "Move oppositely")]
    assert sum(len(trace.x) for trace in lines) == 3 * len(result.edges(4)) > 0
    (deviation,) = figure.select_traces({"name": "Deviation"})
    np.testing.assert_allclose(deviation.y, result.deviation, rtol=1e-6)
    assert figure.data[-1].type == "heatmap"
    with pytest.raises(tvgl.InputError, match="outside the data"):
        result.plot(999)


def test_an_empty_network_is_drawn_too():
    assert "0 edges" in small_fit(linked_table(), lam=9).plot().layout.annotations[0].text
