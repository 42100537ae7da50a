"""The short report on the present. It has no script, so that it can be the body of a mail."""

from html import escape

import pandas as pd

from tvgl.analysis.estimate import Estimate
from tvgl.figures.findings import Row, table
from tvgl.figures.regimes.cards import network_svg, regime_title, ribbon_svg
from tvgl.figures.regimes.now import news, standing, start_of_now
from tvgl.figures.regimes.shown import ShownRegimes
from tvgl.io.report.template import cast_as_shown, filled, remark, section
from tvgl.io.view import View


def now_report(
    result: Estimate, view: View, events: pd.DataFrame, regimes: ShownRegimes | None
) -> bytes:
    start = start_of_now(result.decomposition, view.get("since"))
    told = news(result, start, events, regimes.found if regimes else None)
    cells = [(row["when"], row["type"], row["text"], row["weight"]) for row in told["findings"]]
    found = [table(cells, ("When", "Type", "What happened", "Chance or size"))] if cells else []
    found += [remark(f"And {told['unlisted']:,} smaller.")] if told["unlisted"] else []
    found += [
        remark(f"The last event before that ({row['when']}): {row['text']}")
        for row in told["latest"]
    ]
    sections = [section("news", told["verdict"], *found)]
    if regimes:
        sections.append(_present(regimes, cast_as_shown(result, view)["nodes"]))
    return filled("now.html", result, {}, {"sections": "\n".join(sections)})


def _present(regimes: ShownRegimes, nodes: list[Row]) -> str:
    present, rows = (
        standing(regimes.found, regimes.times),
        regimes.rows([node["name"] for node in nodes]),
    )
    own, alike = rows[present["regime"]], present["alike"]
    if len(rows) == 1:
        return section("present", "The present", f"<p>{escape(own['text'])}</p>")
    precedents = (
        f"<li>{each['when']}, in {regime_title(rows[each['regime']])}</li>" for each in alike
    )
    return section(
        "present",
        "The present",
        f"<p>{regime_title(own)} {present['held']}. It holds {own['facts']}.</p>",
        f"<p>{escape(own['text'])}</p>",
        ribbon_svg(regimes, [each["span"] for each in alike]),
        f"<p>The earlier stretches most like it, framed above:</p><ol>{''.join(precedents)}</ol>",
        network_svg(own["frame"], nodes, is_large=True) if own["frame"]["total"] else "",
        remark(
            "The regime’s network: blue edges move together, and orange ones oppositely."
            if own["frame"]["total"]
            else "No edge of this regime passes the test."
        ),
    )
