"""Charts that several pages show. They are Vega-Lite specifications, which are quick to send."""

from collections.abc import Mapping, Sequence

import pandas as pd
import streamlit as st

from data.history import CostPoint
from data.palette import depot_colour

_MOST_POINTS = 200


def cost_curves(curves: Mapping[str, Sequence[CostPoint]], *, height: int = 160) -> None:
    """Driving time against search time, one line for each name."""
    rows = [
        (name, point.seconds, point.travel_seconds / 3600, point.unassigned)
        for name, points in curves.items()
        for point in _thinned(points)
    ]
    colour = {
        "field": "name",
        "type": "nominal",
        "scale": {"domain": list(curves), "range": list(map(depot_colour, range(len(curves))))},
        "legend": {"title": None, "orient": "bottom", "labelLimit": 260}
        if len(curves) > 1
        else None,
    }
    seconds = {"field": "seconds", "type": "quantitative", "title": "Search time (s)"}
    hours = {"field": "hours", "type": "quantitative", "title": "Driving (h)"}
    specification = {
        "mark": {"type": "line", "interpolate": "step-after", "point": len(rows) <= len(curves)},
        "encoding": {
            "x": {**seconds, "axis": {"tickCount": 5, "titlePadding": 4}},
            "y": {**hours, "scale": {"zero": False}, "axis": {"tickCount": 4, "titlePadding": 6}},
            "color": colour,
            "tooltip": [
                {**seconds, "format": ".1f"},
                {**hours, "format": ",.2f"},
                {"field": "unassigned", "type": "quantitative", "title": "Unassigned"},
            ],
        },
        "padding": {"top": 6, "bottom": 2, "left": 0, "right": 6},
    }
    table = pd.DataFrame(rows, columns=["name", "seconds", "hours", "unassigned"])
    st.vega_lite_chart(table, specification, height=height, width="stretch")


def _thinned(points: Sequence[CostPoint]) -> Sequence[CostPoint]:
    step = len(points) // _MOST_POINTS + 1
    return [*points[:-1:step], *points[-1:]]
