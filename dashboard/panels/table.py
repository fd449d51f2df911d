"""A sortable table whose rows stand for things on the map."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, Literal

import pandas as pd
import streamlit as st

ROW_PIXELS = 28
_FEW_ROWS = 6
"""So few fit anywhere, and stretched they would be followed by empty rows."""


def picking_table(
    columns: Mapping[str, Sequence[Any]] | pd.DataFrame,
    ids: Sequence[str],
    *,
    key: str,
    on_pick: Callable[[str], None],
    selected: str | None = None,
    formats: Mapping[str, Any] | None = None,
    height: int | Literal["stretch", "content"] = "stretch",
) -> None:
    """A click anywhere in a row calls `on_pick` with that row's ID."""

    def pick() -> None:
        selection = st.session_state[key]["selection"]
        rows = [row for row, _ in selection.get("cells", ())] or selection.get("rows", ())
        if rows and rows[0] < len(ids):
            on_pick(ids[rows[0]])

    marked = [ids.index(selected)] if selected in ids else []
    shown = st.session_state.get(key, {}).get("selection", {})
    if shown.get("cells") or list(shown.get("rows", ())) != marked:
        st.session_state[key] = {"selection": {"rows": marked, "columns": [], "cells": []}}
    st.dataframe(
        pd.DataFrame(columns),
        key=key,
        on_select=pick,
        selection_mode=["single-row", "single-cell"],
        column_config=formats,
        hide_index=True,
        row_height=ROW_PIXELS,
        height="content" if len(ids) <= _FEW_ROWS else height,
        placeholder="",
    )


def number(pattern: str = "%.0f", explanation: str | None = None, width: int | None = None) -> Any:
    """A column of numbers, for `formats`."""
    return st.column_config.NumberColumn(format=pattern, help=explanation, width=width)


def text(width: int, explanation: str | None = None) -> Any:
    """A column of text, for `formats`."""
    return st.column_config.TextColumn(width=width, help=explanation)
