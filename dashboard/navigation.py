"""The pages, and the ways from one to another."""

from typing import Literal

import streamlit as st

PageName = Literal["plan", "borderline", "data", "scenarios", "study"]

PAGES: dict[PageName, tuple[str, str]] = {
    "plan": ("Plan", ":material/route:"),
    "borderline": ("Borderline", ":material/compare_arrows:"),
    "data": ("Data", ":material/upload_file:"),
    "scenarios": ("Scenarios", ":material/folder_copy:"),
    "study": ("Depot study", ":material/warehouse:"),
}
"""Titles and icons, by the name of the module in `dashboard.pages`."""


def page(name: PageName) -> st.Page:
    """Streamlit's handle on a page. `dashboard.app` does the rendering."""
    title, icon = PAGES[name]
    return st.Page(lambda: None, title=title, icon=icon, url_path=name, default=name == "plan")


def link(name: PageName, label: str) -> None:
    st.page_link(page(name), label=label)


def go_to(name: PageName) -> None:
    """Leave this page now. Not for use in a callback."""
    st.switch_page(page(name))
