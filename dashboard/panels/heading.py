"""The top of a panel about one route, customer or depot."""

from collections.abc import Callable
from html import escape

import streamlit as st


def heading(title: str, detail: str, colour: str, on_close: Callable[[], None]) -> None:
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        st.html(
            f'<div class="heading" style="border-color: {escape(colour)}">'
            f"<h3>{escape(title)}</h3><p>{escape(detail)}</p></div>"
        )
        st.button("Close", icon=":material/close:", type="tertiary", on_click=on_close)
