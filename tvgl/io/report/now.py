"""The short report on the present. It has no script, so that it can be the body of a mail."""

import pandas as pd

from tvgl.analysis.estimate import Estimate
from tvgl.figures.findings import Row
from tvgl.figures.regimes.cards import network_svg, regime_title, ribbon_svg
from tvgl.figures.regimes.now import news, standing, start_of_now
from tvgl.figures.regimes.shown import ShownRegimes
from tvgl.figures.tables import more, paragraph, table
from tvgl.io.report.template import cast_as_shown, filled, remark, section
from tvgl.io.view import View


def now_report(
    result: Estimate, view: View, events: pd.DataFrame, regimes: ShownRegimes | None
) -> bytes:
    start = start_of_now(result.decomposition, view.get("since"))
    told = news(result, start, events, regimes.found if regimes else None)
    cells = [(row["when"], row["type"], row["text"], row["weight"]) for row in told["findings"]]
    remarks = [more(told["unlisted"])]
    remarks += [f"The last event before that ({r['when']}): {r['text']}" for r in told["latest"]]
    found = table(cells, ("When", "Type", "What happened", "Chance or size"))
    sections = [section("news", told["verdict"], found, *map(remark, filter(None, remarks)))]
    if regimes:
        nodes = cast_as_shown(result, view)["nodes"]
        sections.append(section("present", "The present", *_present(regimes, nodes)))
    return filled("now.html", result, {}, {"sections": "\n".join(sections)})


def _present(regimes: ShownRegimes, nodes: list[Row]) -> list[str]:
    present = standing(regimes.found, regimes.times)
    rows = regimes.rows([node["name"] for node in nodes])
    own, alike = rows[present["regime"]], present["alike"]
    if len(rows) == 1:
        return [paragraph(own["text"])]
    precedents = (f"<li>{a['when']}, in {regime_title(rows[a['regime']])}</li>" for a in alike)
    parts = [
        f"<p>{regime_title(own)} {present['held']}. It holds {own['facts']}.</p>",
        paragraph(own["text"]),
        ribbon_svg(regimes, [each["span"] for each in alike]),
        f"<p>The earlier stretches most like it, framed above:</p><ol>{''.join(precedents)}</ol>",
    ]
    if not own["frame"]["total"]:
        return [*parts, remark("No edge of this regime passes the test.")]
    key = remark("The regime’s network: blue edges move together, and orange ones oppositely.")
    return [*parts, network_svg(own["frame"], nodes, is_large=True), key]
