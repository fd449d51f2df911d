"""The Data page: customers, depots, fleet and roads."""

import streamlit as st

from dashboard.navigation import go_to
from dashboard.pages.data import customers, depots, fleet, roads, sheets
from dashboard.pages.data.upload import draft_of
from dashboard.pages.data.views import VIEWS, view_switch
from dashboard.panels.toolbar import undo_button
from dashboard.state import State
from dashboard.text import plain
from data.wording import count

_PARTS = dict(zip(VIEWS, (customers, depots, fleet, roads, sheets), strict=True))
_DRAFTS = {"Customers": "sites", "Depots": "depots", "Fleet": "fleet"}


def render(state: State) -> None:
    scenario = state.scenario
    with st.container(horizontal=True, vertical_alignment="center"):
        view = view_switch()
        draft = draft_of(_DRAFTS.get(view, ""))
        # While a file is under review, the page is about that file and not about the scenario.
        if not (draft and draft.is_open):
            facts = (
                scenario.name[:40],
                count(len(scenario.sites), "customer"),
                count(len(scenario.depots), "depot"),
                roads.roads_label(scenario.roads),
            )
            st.caption(plain(" · ".join(facts)), width="stretch")
            if state.last_step:
                undo_button(state)
            if view != "Depots" and scenario.depots and st.button("Next: solve", type="primary"):
                go_to("plan")
    _PARTS[view].render(state)
