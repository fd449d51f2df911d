"""Customers, depots and vehicle types as a table and on a small map."""

from collections.abc import Callable, Sequence
from typing import Any

import pandas as pd
import streamlit as st

from dashboard.map.plan_layers import depot_markers, site_dots
from dashboard.map.view import Frame, MapEvent, bounds_of, show_map
from dashboard.panels.table import ROW_PIXELS
from data.palette import depot_colour
from data.read import clean
from data.read.kinds import FLEET, SITES, Kind
from data.records import Depot, Site

_MOST_ROWS = 2_000
_TITLES = {"service_min": "Service (min)", "max_route_hours": "Longest route (h)"}


def show_table(records: Sequence[Any], kind: Kind, height: int) -> None:
    shown = records[:_MOST_ROWS]
    make = (
        clean.site_table
        if kind is SITES
        else clean.fleet_table
        if kind is FLEET
        else clean.depot_table
    )
    header, rows = make(shown)
    frame = pd.DataFrame(rows, columns=header)
    frame = frame.loc[
        :, [any(row[at] not in (None, "") for row in rows) for at in range(len(header))]
    ]
    frame = frame.astype({name: float for name in ("lat", "lon") if name in frame})
    titles: dict[str, Any] = {name: _TITLES.get(name, kind.field(name).label) for name in header}
    for name in titles.keys() & {"lat", "lon"}:
        titles[name] = st.column_config.NumberColumn(titles[name], format="%.5f")
    st.dataframe(
        frame,
        column_config=titles,
        hide_index=True,
        row_height=ROW_PIXELS,
        height=height if (len(rows) + 1.5) * ROW_PIXELS > height else "content",
        placeholder="",
    )
    if len(records) > len(shown):
        st.caption(f"The first {len(shown):,} of {len(records):,} rows.")


def show_places(
    sites: Sequence[Site],
    depots: Sequence[Depot],
    *,
    key: str,
    height: int,
    tiles: bool = True,
    prompt: str = "",
    on_event: Callable[[MapEvent], None] | None = None,
) -> None:
    # While depots are being placed, the map must not move with each one.
    bounds = bounds_of((sites or depots) if on_event else (*sites, *depots))
    show_map(
        [
            site_dots(sites) if depots else site_dots(sites, depot_colour(0)),
            depot_markers(depots, draggable=on_event is not None),
        ],
        key=key,
        home=Frame(f"{key}-{bounds}", bounds_of((*sites, *depots))),
        height=height,
        tiles=tiles,
        prompt=prompt,
        on_event=on_event,
    )
