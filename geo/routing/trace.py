"""The links along the quickest way between two stops."""

from typing import NamedTuple

import numpy as np

from geo.routing.compiled import kernel
from geo.routing.hierarchy import DOWN, NO_WAY, UP, Hierarchy, Ints
from geo.routing.sweep import Gates


class Scratch(NamedTuple):
    """Room for one thread's searches. `millis` is all NO_WAY between them."""

    millis: Ints
    came_from: Ints
    pending: Ints
    drives: Ints


def make_scratch(junctions: int) -> Scratch:
    return Scratch(
        np.full((2, junctions), NO_WAY, np.int32),
        np.empty((2, junctions), np.int32),
        np.empty(2 * junctions + 2, np.int32),
        np.empty(2 * junctions, np.int32),
    )


@kernel
def trace(
    hierarchy: Hierarchy, origins: Gates, destinations: Gates, leg: int, scratch: Scratch
) -> tuple[int, int, int, int]:
    """Return the milliseconds, the first and last junction, and the number of links driven.

    The links are left in `scratch.drives`, each as twice its index, plus one if driven backwards.
    """
    for way, gates in ((UP, origins), (DOWN, destinations)):
        _climb(hierarchy, gates, leg, way, scratch)
    best, summit = NO_WAY, -1
    for gates in (origins, destinations):
        for junction in gates.junction[leg]:
            while junction >= 0:
                millis = scratch.millis[UP, junction] + scratch.millis[DOWN, junction]
                if millis < best:
                    best, summit = millis, junction
                scratch.millis[UP, junction] = scratch.millis[DOWN, junction] = NO_WAY
                junction = _parent(hierarchy, junction)
    if summit < 0:
        return NO_WAY, -1, -1, 0

    # `pending` is a stack of the junctions still to pass, with the next one on top.
    pending, came_from = scratch.pending, scratch.came_from
    last, size = summit, 1
    while came_from[DOWN, last] >= 0:
        last, size = came_from[DOWN, last], size + 1
    junction = summit
    for position in range(size - 1, -1, -1):
        pending[position], junction = junction, came_from[DOWN, junction]
    start = summit
    while came_from[UP, start] >= 0:
        start = came_from[UP, start]
        pending[size], size = start, size + 1
    return best, start, last, _unpack(hierarchy, size, scratch)


@kernel
def _parent(hierarchy: Hierarchy, junction: int) -> int:
    arc = hierarchy.first[junction]
    return hierarchy.upper[arc] if arc < hierarchy.first[junction + 1] else -1


@kernel
def _climb(hierarchy: Hierarchy, gates: Gates, leg: int, way: int, scratch: Scratch) -> None:
    millis, came_from = scratch.millis[way], scratch.came_from[way]
    for end in range(2):
        junction = gates.junction[leg, end]
        if gates.millis[leg, end] < millis[junction]:
            millis[junction], came_from[junction] = gates.millis[leg, end], -1
    # The ends of a link are neighbours, so the higher one is among the lower one's ancestors.
    junction = min(gates.junction[leg, 0], gates.junction[leg, 1])
    while junction >= 0:
        for arc in range(hierarchy.first[junction], hierarchy.first[junction + 1]):
            upper, time = hierarchy.upper[arc], millis[junction] + hierarchy.millis[way, arc]
            if time < millis[upper]:
                millis[upper], came_from[upper] = time, junction
        junction = _parent(hierarchy, junction)


@kernel
def _unpack(hierarchy: Hierarchy, size: int, scratch: Scratch) -> int:
    """Replace the shortcuts between the pending junctions until only real links are left."""
    pending, count = scratch.pending, 0
    while size > 1:
        here, there = pending[size - 1], pending[size - 2]
        arc = hierarchy.first[min(here, there)]
        while hierarchy.upper[arc] != max(here, there):
            arc += 1
        via = hierarchy.via[UP if here < there else DOWN, arc]
        if via < 0:
            scratch.drives[count] = ~via
            count, size = count + 1, size - 1
        else:
            pending[size - 1], pending[size] = via, here
            size += 1
    return count
