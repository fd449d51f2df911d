"""The box that finds a customer by name or ID."""

from collections.abc import Sequence

import streamlit as st

from dashboard.choices import Choices, bound
from dashboard.state import State
from data.records import Site


def sites_by_id(state: State) -> dict[str, Site]:
    return state.memo("sites", lambda sites: {s.id: s for s in sites}, state.scenario.sites)


def customer_finder(state: State) -> None:
    choices = state.keep(Choices)
    sites = state.memo("finder", _by_label, state.scenario.sites)

    def find(label: str | None) -> None:
        if site := sites.get(label or ""):
            choices.select(site=site.id)
            choices.bring_into_view([site])

    st.selectbox(
        "Find a customer",
        sites,
        index=None,
        placeholder="Find a customer by name or ID",
        icon=":material/search:",
        label_visibility="collapsed",
        filter_mode="contains",
        **bound("finder", None, find),
    )


def _by_label(sites: Sequence[Site]) -> dict[str, Site]:
    return {f"{site.name} · {site.id}" if site.name else site.id: site for site in sites}
