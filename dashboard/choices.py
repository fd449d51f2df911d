"""What the planner has picked on the map. The Plan and Borderline pages share it."""

import secrets
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

import streamlit as st

from dashboard.map.view import Frame, bounds_of


@dataclass
class Choices:
    view: str = "Routes"
    only_depot: str = ""
    """The depot filter, which is empty for all depots."""
    route: str | None = None
    site: str | None = None
    depot: str | None = None
    placing_depot: bool = False
    focus: Frame | None = None

    def select(
        self, *, route: str | None = None, site: str | None = None, depot: str | None = None
    ) -> None:
        self.route, self.site, self.depot = route, site, depot

    def bring_into_view(self, places: Iterable[Any], *, zoom: int = 14) -> None:
        self.focus = Frame(secrets.token_hex(4), bounds_of(places), zoom)


def bound(key: str, value: Any, on_change: Callable[[Any], object]) -> dict[str, Any]:
    """Arguments for a widget that shows `value`, and hands a new one to `on_change`.

    The value lives outside the widget, so it survives the widget being hidden.
    """
    if key not in st.session_state or st.session_state[key] != value:
        st.session_state[key] = value
    return {"key": key, "on_change": lambda: on_change(st.session_state[key])}


def field_of(record: object, name: str) -> dict[str, Any]:
    """`bound` to a field of a mutable record."""
    key = f"{type(record).__name__}-{name}"
    return bound(key, getattr(record, name), lambda value: setattr(record, name, value))
