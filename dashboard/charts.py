"""Charts that several pages show. They are Vega-Lite specifications, which are quick to send."""

from collections.abc import Mapping, Sequence

import pandas as pd
import streamlit as st

from data.history import CostPoint, Subproblem
from data.palette import NEUTRAL, depot_colour

_MOST_POINTS = 200
_PADDING = {"top": 6, "bottom": 2, "left": 0, "right": 6}
_SEARCH_TIME = {
    "field": "seconds",
    "type": "quantitative",
    "title": "Search time (s)",
    "axis": {"tickCount": 5, "titlePadding": 4},
}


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
    hours = {"field": "hours", "type": "quantitative", "title": "Driving (h)"}
    specification = {
        "mark": {"type": "line", "interpolate": "step-after", "point": len(rows) <= len(curves)},
        "encoding": {
            "x": _SEARCH_TIME,
            "y": {**hours, "scale": {"zero": False}, "axis": {"tickCount": 4, "titlePadding": 6}},
            "color": colour,
            "tooltip": [
                {"field": "seconds", "title": _SEARCH_TIME["title"], "format": ".1f"},
                {**hours, "format": ",.2f"},
                {"field": "unassigned", "type": "quantitative", "title": "Unassigned"},
            ],
        },
        "padding": _PADDING,
    }
    table = pd.DataFrame(rows, columns=["name", "seconds", "hours", "unassigned"])
    st.vega_lite_chart(table, specification, height=height, width="stretch")


def gain_chart(parts: Sequence[Subproblem], shown: Subproblem, *, height: int) -> None:
    """Each sub-problem's gain at its time in the search, with a dot on the one shown."""
    rows = [
        (part.seconds, part.gain_seconds / 60, part is shown)
        for part in parts
        if part.gain_seconds or part is shown
    ]
    span = {"domain": [0, parts[-1].seconds]}
    specification = {
        "encoding": {
            "x": {**_SEARCH_TIME, "scale": span},
            "y": {
                "field": "gain",
                "type": "quantitative",
                "title": "Gain (min)",
                "axis": {"tickCount": 3, "titlePadding": 6},
            },
        },
        "layer": [
            {"mark": {"type": "rule", "color": NEUTRAL}, "encoding": {"y2": {"datum": 0}}},
            {
                "transform": [{"filter": "datum.shown"}],
                "mark": {"type": "circle", "size": 90, "opacity": 1, "color": depot_colour(0)},
            },
        ],
        "padding": _PADDING,
    }
    table = pd.DataFrame(rows, columns=["seconds", "gain", "shown"])
    st.vega_lite_chart(table, specification, height=height, width="stretch")


def _thinned(points: Sequence[CostPoint]) -> Sequence[CostPoint]:
    step = len(points) // _MOST_POINTS + 1
    return [*points[:-1:step], *points[-1:]]
