"""The view of all routes, or before solving, of the customers."""

from dataclasses import replace

import pandas as pd
import streamlit as st

from dashboard import navigation
from dashboard.charts import cost_curves
from dashboard.choices import Choices
from dashboard.guard import action
from dashboard.live import Now, want_day
from dashboard.map import plan_layers
from dashboard.map.layers import INK, MUTED
from dashboard.map.view import Key
from dashboard.pages.plan.picture import Picture, grey_sites, paths_of, shown_routes
from dashboard.pages.plan.unassigned import left_out
from dashboard.panels.table import number, picking_table, text
from dashboard.state import State
from data import wording
from data.plan import Plan, Route
from geo.sources import DOWNLOAD, VIENNA


def show(state: State, now: Now) -> Picture:
    plan, choices = now.plan, state.keep(Choices)
    if plan is None:
        if not now.search:
            _welcome(state)
        marks, keys = plan_layers.unassigned_marks(left_out(state, now))
        return Picture([grey_sites(state), *marks], [Key(MUTED, "Customer"), *keys])
    if now.history.costs and now.current:
        cost_curves({"Best plan": now.history.costs}, height=230 if now.search else 125)
    if now.search:
        st.caption(
            "The map shows the best plan so far, and **Stop** keeps it. The search paces itself by "
            "its time, so gains can come late. **Sub-problems** shows where it is at work."
        )
    elif routes := shown_routes(state, now):
        _table(state, plan, list(routes))
    else:
        st.caption("No routes start here." if plan.routes else "See **Unassigned** for why.")

    def draw(plan: Plan, current: bool, *_: object) -> Picture:
        routes, paths = shown_routes(state, now), paths_of(state, plan)
        strength = 1.0 if current else 0.35
        width = 2.2 if len(routes) < 30 else 1.5
        lines = plan_layers.route_lines(
            plan, routes, paths=paths, width=width, opacity=0.8 * strength
        )
        legend = plan_layers.depot_keys(plan.depots, "line")
        layers = [lines]
        if locked := [route for route in routes if route.locked]:
            dashes = plan_layers.route_lines(
                plan, locked, name="locked", paths=paths, colour=INK, dashed=True, width=1.4
            )
            layers.append(dashes)
            legend.append(Key(INK, "Locked route", "dashes"))
        if not current:
            return Picture([*layers, grey_sites(state)], legend)
        marks, keys = plan_layers.unassigned_marks(plan.unassigned)
        return Picture([*layers, plan_layers.stop_dots(plan, routes), *marks], legend + keys)

    return state.memo("routes", draw, plan, now.current, choices.only_depot, now.scenario.sites)


def _welcome(state: State) -> None:
    if not (state.scenario.sites and state.scenario.depots):
        return
    st.markdown(
        "##### Ready to plan\n"
        "1. Press **Solve**, and watch the routes improve.\n"
        "2. Click a route for its timetable, or a customer to move them.\n"
        "3. **Export** the route sheets for the drivers.\n\n"
        "To try a depot elsewhere, drag it on the map."
    )
    navigation.link("data", "Load your own customers, depots and fleet")
    if state.scenario.roads.source == VIENNA:
        st.button(
            "Use Vienna's real streets",
            icon=":material/public:",
            help="Downloads them from OpenStreetMap, which needs the internet and a few minutes.",
            on_click=action(state, _use_real_streets),
            args=(state,),
        )


def _use_real_streets(state: State) -> None:
    roads = replace(state.scenario.roads, source=DOWNLOAD)
    if state.change("Use the real streets", scenario=replace(state.scenario, roads=roads)):
        want_day(state)


def _table(state: State, plan: Plan, routes: list[Route]) -> None:
    choices = state.keep(Choices)

    def pick(name: str) -> None:
        route = next(route for route in routes if route.name == name)
        choices.select(route=name)
        choices.bring_into_view([route.depot, *(stop.site for stop in route.stops)])

    def rows(*_: object) -> pd.DataFrame:
        table = pd.DataFrame(
            {
                "Route": route.name + (" (locked)" if route.locked else ""),
                "Stops": len(route.stops),
                "On the road": wording.window(route.departure, route.arrival),
                "Drive (min)": route.travel_seconds / 60,
                "km": route.distance_m / 1000,
                "Load": route.load,
                "Cost": route.cost,
            }
            for route in routes
        )
        return table if table["Cost"].any() else table.drop(columns="Cost")

    picking_table(
        state.memo("route rows", rows, plan, choices.only_depot),
        [route.name for route in routes],
        key="route-table",
        on_pick=pick,
        formats={
            "Stops": number(width=48),
            "On the road": text(88),
            "Drive (min)": number(width=76),
            "km": number(width=42),
            "Load": number("localized", width=52),
            "Cost": number("%.2f"),
        },
    )
