"""How to search: a preset, and those settings that apply to the chosen method."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from data.records import Search
from depotwise.presets import PRESETS, preset_of
from solver.decompose import cluster_popmusic, fixed
from solver.decompose.proximity import MEASURES
from solver.search import MOST_WORKERS, OPTIMIZERS

_EDITS = "search-settings-edits"

Options = Mapping[Any, tuple[str, str]]
"""A label and a line of help for each value."""

_OPTIMIZERS: Options = {
    "sisr": ("Ruin and recreate (SISR)", "Takes out runs of stops and puts them back better."),
    "vns": ("Neighbourhoods (VNS)", "Swaps stretches of stops between two routes."),
    "ma": ("Memetic algorithm", "Keeps ten plans, and breeds new ones from their routes."),
    "aco": ("Ant colony", "Builds plan after plan, favouring legs that did well before."),
}
_DECOMPOSITIONS: Options = {
    "auto": ("Automatic", "Works on small parts of the day when the day is large."),
    "none": ("None", "Works on the whole day at once."),
    "fixed": ("Fixed clusters", "Divides the customers once, and plans each cluster alone."),
    "popmusic": ("POPMUSIC", "Improves a few neighbouring routes at a time, all over the map."),
}
_MEASURE_HELP = "Decides which routes count as neighbours, and are improved together."
_MEASURES: Options = {None: ("Automatic", _MEASURE_HELP)} | {
    name: (f"{measure.label}: {measure.description}", _MEASURE_HELP)
    for name, measure in MEASURES.items()
}
_RESTARTS: Options = {
    "none": ("None", "Keeps the same plans even when they stop improving."),
    "i1": ("By insertion (I1)", "Brings in newly built plans when the search stalls."),
    "aco": ("By ant colony", "Brings in plans built from good legs when the search stalls."),
}
_PACES: Options = {
    False: ("Thorough (IIIa)", "Stays with each cluster for a while."),
    True: ("Fast (IIIb)", "Moves on from each cluster at once."),
}


def search_settings(search: Search) -> Search:
    """Show the settings, and return them with whatever the planner has just changed."""
    for edit in st.session_state.pop(_EDITS, ()):
        search = edit(search)
    with st.container(gap="xsmall"):
        _preset(search)
        left, right = st.columns(2)
        with left:
            _select(search, "optimizer", "Optimizer", _OPTIMIZERS)
        with right:
            _select(search, "decomposition", "Decomposition", _DECOMPOSITIONS)
        _method_details(search)
        _general(search)
    return search


def _preset(search: Search) -> None:
    current = preset_of(search)
    options: dict[str, tuple[str, str]] = {n: (p.label, p.help) for n, p in PRESETS.items()}
    if current is None:
        options["custom"] = ("Custom", "Your own mix of the settings below.")

    def apply(search: Search, name: str) -> Search:
        return PRESETS[name].apply(search) if name in PRESETS else search

    _select_box("Preset", options, current or "custom", _bind("preset", current or "custom", apply))


def _method_details(search: Search) -> None:
    popmusic = search.decomposition in ("auto", "popmusic")
    breeds = search.optimizer in OPTIMIZERS and OPTIMIZERS[search.optimizer].keeps_population
    if popmusic:
        _select(search, "proximity", "Proximity measure", _MEASURES)
    if popmusic and not breeds:
        advice = "More routes allow bigger changes; fewer are quicker to improve."
        _count(search, "routes_per_subproblem", "Routes per sub-problem", advice, least=2)
    if popmusic and breeds:
        left, right = st.columns(2)
        with left:
            advice, default = "How many to start with.", cluster_popmusic.DEFAULT_CLUSTERS
            _count(search, "clusters", "Number of clusters", advice, least=1, empty=str(default))
        with right:
            advice = "Splits above so many customers."
            _count(search, "cluster_size", "Cluster size", advice, least=2, empty=None)
        _select(search, "fast", "Pace", _PACES)
    if search.decomposition == "fixed":
        advice, default = "No route crosses from one cluster to another.", fixed.DEFAULT_CLUSTERS
        _count(search, "clusters", "Number of clusters", advice, least=1, empty=str(default))
    # A turn of POPMUSIC is over long before a population could stall.
    if breeds and search.decomposition != "popmusic":
        _select(search, "restart", "Restart", _RESTARTS)


def _general(search: Search) -> None:
    def apply(search: Search, minutes: float) -> Search:
        return replace(search, vehicle_seconds=60.0 * minutes)

    minutes = search.vehicle_seconds / 60
    _explained("How much more driving you accept to send out one vehicle fewer.").number_input(
        "Worth of saving a vehicle (minutes)",
        min_value=min(0.0, minutes),
        step=15.0,
        format="%g",
        **_bind("vehicle_seconds", minutes, apply),
    )
    left, right = st.columns(2)
    with left:
        _count(search, "seed", "Seed", "Another seed, another try.", least=0, empty=None)
    with right:
        _count(search, "workers", "Workers", "Processor cores to use.", least=1, most=MOST_WORKERS)


def _select(search: Search, field: str, label: str, options: Options) -> None:
    value = getattr(search, field)
    if value not in options:
        options = {**options, value: ("Unknown", "This version does not have it. Choose another.")}
    # A select box takes None for "nothing chosen", so it is given the values as text.
    values = {str(option): option for option in options}
    binding = _bind(field, str(value), lambda search, text: _changed(search, field, values[text]))
    _select_box(label, {text: options[values[text]] for text in values}, str(value), binding)


def _select_box(label: str, options: Options, value: str, binding: dict[str, Any]) -> None:
    _explained(options[value][1]).selectbox(
        label, list(options), format_func=lambda option: options[option][0], **binding
    )


def _explained(advice: str) -> DeltaGenerator:
    """A place for one widget, with a line of help close beneath it."""
    group = st.container(gap="xxsmall")
    place = group.container()
    group.caption(advice)
    return place


def _count(
    search: Search,
    field: str,
    label: str,
    advice: str,
    *,
    least: int,
    most: int | None = None,
    empty: str | None = "Automatic",
) -> None:
    """`empty` says what an empty box stands for; without it the box cannot be emptied."""
    value = getattr(search, field)
    _explained(advice).number_input(
        label,
        min_value=least if value is None else min(least, value),
        max_value=most and max(most, value or 0),
        value=None if empty else "min",
        step=1,
        placeholder=empty,
        **_bind(field, value, lambda search, number: _changed(search, field, number)),
    )


def _changed(search: Search, field: str, value: Any) -> Search:
    return replace(search, **{field: value})


def _bind(name: str, value: object, apply: Callable[[Search, Any], Search]) -> dict[str, Any]:
    """Widget arguments that show `value`, and queue an edit when the planner changes it.

    The widgets hold nothing of their own, so presets, Undo and other tabs all show through.
    """
    key = f"search-settings-{name}"
    if key not in st.session_state or st.session_state[key] != value:
        st.session_state[key] = value

    def queue_edit() -> None:
        chosen = st.session_state[key]
        st.session_state.setdefault(_EDITS, []).append(lambda search: apply(search, chosen))

    return {"key": key, "on_change": queue_edit}
