"""The parts of the Data page, and the way from one to another."""

from typing import NoReturn

import streamlit as st

from dashboard.widgets import switch

VIEWS = ("Customers", "Depots", "Fleet", "Roads", "Route sheets")


def view_switch() -> str:
    view: str = st.session_state.get("data-view", VIEWS[0])
    switch("Part of the data", VIEWS, view, _remember)
    return view


def show_view(view: str) -> NoReturn:
    _remember(view)
    st.rerun()


def _remember(view: str) -> None:
    st.session_state["data-view"] = view
