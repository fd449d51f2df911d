"""The parts of the Data page, and the way from one to another."""

from typing import NoReturn

import streamlit as st

VIEWS = ("Customers", "Depots", "Fleet", "Roads", "Route sheets")


def view_switch() -> str:
    if wanted := st.session_state.pop("data-next-view", None):
        st.session_state["data-view"] = wanted
    st.session_state.setdefault("data-view", VIEWS[0])
    view = st.segmented_control(
        "Part", VIEWS, required=True, key="data-view", label_visibility="collapsed"
    )
    return view or VIEWS[0]


def show_view(view: str) -> NoReturn:
    st.session_state["data-next-view"] = view
    st.rerun()
