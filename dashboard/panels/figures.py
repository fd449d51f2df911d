"""The headline figures."""

from collections.abc import Sequence
from html import escape
from typing import NamedTuple

import streamlit as st

from data import wording
from data.plan import Plan, Route
from data.records import Scenario


class Figure(NamedTuple):
    name: str
    value: str
    alert: bool = False


def figures(shown: Sequence[Figure], *, kind: str = "headline", faded: bool = False) -> None:
    """A grid of figures, in one element so that a refresh is cheap. `kind` is a CSS class."""
    cells = "".join(
        f'<div class="{"alert" if figure.alert else ""}" data-figure="{escape(figure.name)}">'
        f"<dt>{escape(figure.name)}</dt><dd>{escape(figure.value)}</dd></div>"
        for figure in shown
    )
    st.html(f'<dl class="figures {kind}{" faded" if faded else ""}">{cells}</dl>')


def plan_figures(plan: Plan | None, scenario: Scenario) -> list[Figure]:
    if plan is None:
        return [
            Figure("Customers", f"{len(scenario.sites):,}"),
            Figure("Depots", f"{len(scenario.depots):,}"),
            Figure("Demand", f"{sum(site.demand for site in scenario.sites):,.0f}"),
            *(Figure(name, "–") for name in ("Driving time", "Distance", "Vehicles")),
        ]
    working = sum(route.duration_seconds for route in plan.routes)
    cost = plan.cost
    return [
        Figure("Driving time", wording.duration(plan.travel_seconds)),
        Figure("Distance", wording.distance(plan.distance_m)),
        Figure("Vehicles", f"{len(plan.routes):,}"),
        Figure("Cost", wording.money(cost))
        if cost
        else Figure("Working time", wording.duration(working)),
        Figure("Served", f"{plan.served:,}"),
        Figure("Unassigned", f"{len(plan.unassigned):,}", alert=bool(plan.unassigned)),
    ]


def route_figures(route: Route) -> list[Figure]:
    shown = [
        Figure("On the road", wording.window(route.departure, route.arrival)),
        Figure("Driving", wording.duration(route.travel_seconds)),
        Figure("Distance", wording.distance(route.distance_m)),
        Figure("Load", wording.load(route.load, route.vehicle.capacity)),
        Figure("Stops", f"{len(route.stops):,}"),
    ]
    if route.volume:
        shown.append(Figure("Volume", wording.load(route.volume, route.vehicle.volume)))
    if route.cost:
        shown.append(Figure("Cost", wording.money(route.cost)))
    return shown
