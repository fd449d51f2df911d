"""The Scenarios page: what the workspace holds, and how its scenarios compare."""

import streamlit as st

from dashboard.pages.scenarios.comparison import show_comparison
from dashboard.pages.scenarios.shelf import show_shelf
from dashboard.state import State


def render(state: State) -> None:
    entries = state.workspace.list()
    view = st.segmented_control(
        "View",
        ("All scenarios", "Compare"),
        default="All scenarios",
        required=True,
        label_visibility="collapsed",
        key="scenarios-view",
    )
    if view == "Compare":
        show_comparison(state, [entry for entry in entries if not entry.problem])
    else:
        show_shelf(state, entries)
