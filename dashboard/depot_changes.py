"""Adding, changing and removing depots, each as one step that can be undone."""

from dataclasses import replace
from itertools import count

from dashboard.state import State
from data import wording
from data.records import Depot


def add_depot(state: State, lat: float, lon: float) -> Depot | None:
    """A new depot, with the hours and the vehicles of the first one."""
    scenario = state.scenario
    taken = {depot.id for depot in scenario.depots} | {site.id for site in scenario.sites}
    number = next(n for n in count(len(scenario.depots) + 1) if f"D{n}" not in taken)
    model = scenario.depots[0] if scenario.depots else Depot(id="", lat=0, lon=0)
    depot = replace(
        model, id=f"D{number}", name=f"Depot {number}", lat=round(lat, 6), lon=round(lon, 6)
    )
    vehicles = [replace(kind, depot=depot.id) for kind in scenario.fleet if kind.depot == model.id]
    grown = replace(scenario, depots=(*scenario.depots, depot), fleet=(*scenario.fleet, *vehicles))
    if not state.change(f"Add {depot.name}", scenario=grown):
        return None
    if scenario.depots:
        state.notify(f"Added {depot.name}, with the hours and vehicles of {wording.label(model)}.")
    else:
        state.notify(f"Added {depot.name}. Set its vehicles in the table below the map.")
    return depot


def replace_depot(state: State, what: str, depot: Depot) -> None:
    """Put `depot` in the place of the one with its ID."""
    depots = tuple(depot if old.id == depot.id else old for old in state.scenario.depots)
    state.change(f"{what} {wording.label(depot)}", scenario=replace(state.scenario, depots=depots))


def move_depot(state: State, depot_id: str, lat: float, lon: float) -> None:
    for depot in state.scenario.depots:
        if depot.id == depot_id:
            replace_depot(state, "Move", replace(depot, lat=round(lat, 6), lon=round(lon, 6)))


def remove_depot(state: State, depot: Depot) -> None:
    """Its vehicles go with it, and customers who were pinned to it are set free."""
    scenario = state.scenario
    pinned = sum(site.depot == depot.id for site in scenario.sites)
    rest = replace(
        scenario,
        depots=tuple(other for other in scenario.depots if other.id != depot.id),
        fleet=tuple(kind for kind in scenario.fleet if kind.depot != depot.id),
        sites=tuple(
            replace(site, depot=None) if site.depot == depot.id else site for site in scenario.sites
        ),
    )
    if state.change(f"Remove {wording.label(depot)}", scenario=rest):
        freed = f" {wording.count(pinned, 'customer')} pinned to it may now go to any depot."
        state.notify(f"Removed {wording.label(depot)} and its vehicles.{freed if pinned else ''}")
