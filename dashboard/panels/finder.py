"""The box that finds a customer by name or ID."""

from collections.abc import Sequence

from dashboard.choices import Choices
from dashboard.state import State
from dashboard.widgets import select
from data.records import Site


def sites_by_id(state: State) -> dict[str, Site]:
    return state.memo("sites", lambda sites: {s.id: s for s in sites}, state.scenario.sites)


def customer_finder(state: State) -> None:
    choices = state.keep(Choices)

    def find(site_id: str) -> None:
        choices.select(site=site_id)
        choices.bring_into_view([sites_by_id(state)[site_id]])

    select(
        "Find a customer",
        state.memo("finder", _labels, state.scenario.sites),
        None,
        find,
        placeholder="Find a customer by name or ID",
        icon=":material/search:",
        label_visibility="collapsed",
        filter_mode="contains",
    )


def _labels(sites: Sequence[Site]) -> dict[str, str]:
    return {site.id: f"{site.name} · {site.id}" if site.name else site.id for site in sites}
