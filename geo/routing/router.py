"""Times and paths between stops that lie anywhere along the streets."""

import numpy as np
from numpy.typing import NDArray

from geo.links import Links
from geo.matrix import Indices, Matrix, Sweep
from geo.routing.hierarchy import DOWN, NO_WAY, UP, Ints, build_hierarchy, number_junctions
from geo.routing.sweep import Gates, sweep
from geo.routing.trace import make_scratch, trace
from geo.snap import Snapped, Snapper, through_links
from geo.sphere import Points, Projection, metres_between


class Router:
    """A prepared network. It never changes, so threads can share it."""

    def __init__(self, links: Links, seconds: NDArray[np.float64], projection: Projection) -> None:
        through = through_links(links)
        self.snap = Snapper(links, through, projection).snap
        self._links = links
        # No link is free, so that a quickest way never runs in circles.
        self._millis = np.clip(np.rint(seconds * 1000), 1, NO_WAY // 10).astype(np.int32)
        numbers = number_junctions(links.junctions(), links.tail[through], links.head[through])
        self._size = len(numbers)
        self._tail, self._head = numbers[links.tail], numbers[links.head]
        self._hierarchy = build_hierarchy(
            self._size,
            self._tail,
            self._head,
            self._millis,
            links.two_way,
            np.flatnonzero(through).astype(np.int32),
        )
        steps = metres_between(links.points[:-1], links.points[1:])
        self._along = np.concatenate([[0.0], np.cumsum(steps)])

    def sweeper(self, stops: Snapped, *, outward: bool) -> Sweep:
        """A function from a few of the stops to their matrix rows, or else their columns."""
        sources = self._gates(stops, leaving=outward)
        targets = self._gates(stops, leaving=not outward)

        def seconds(some: Indices) -> Matrix:
            labels = np.empty((self._size, len(some)), np.int32)
            millis = np.empty((len(stops.link), len(some)), np.int32)
            block = Gates(sources.junction[some], sources.millis[some])
            sweep(self._hierarchy, UP if outward else DOWN, block, targets, labels, millis)

            near = np.flatnonzero(np.isin(stops.link, stops.link[some]))
            rows, lanes = np.nonzero(stops.link[near, None] == stops.link[some])
            rows = near[rows]
            ours, theirs = stops.take(some[lanes]), stops.take(rows)
            direct = self._direct(ours, theirs) if outward else self._direct(theirs, ours)
            millis[rows, lanes] = np.minimum(millis[rows, lanes], direct)
            millis += 500
            millis //= 1000
            return millis.astype(np.float32).T

        return seconds

    def paths(self, origins: Snapped, destinations: Snapped) -> list[tuple[float, Points]]:
        """The metres and the path from each origin to its destination."""
        exits = self._gates(origins, leaving=True)
        entries = self._gates(destinations, leaving=False)
        direct = self._direct(origins, destinations)
        scratch = make_scratch(self._size)
        legs = []
        for leg in range(len(direct)):
            millis, first, last, count = trace(self._hierarchy, exits, entries, leg, scratch)
            start, end = origins.fraction[leg], destinations.fraction[leg]
            if direct[leg] <= millis:
                pieces = [self._part(origins.link[leg], start, end)]
            else:
                pieces = [
                    self._part(origins.link[leg], start, _end_used(exits, leg, first)),
                    self._whole(scratch.drives[:count]),
                    self._part(destinations.link[leg], _end_used(entries, leg, last), end),
                ]
            metres, shapes = zip(*pieces, strict=True)
            path = np.vstack([origins.points[leg], *shapes, destinations.points[leg]])
            legs.append((float(sum(metres)), _without_repeats(path)))
        return legs

    def _offsets(self, stops: Snapped) -> Ints:
        """Milliseconds from the tail of each stop's link."""
        return np.rint(stops.fraction * self._millis[stops.link]).astype(np.int32)

    def _gates(self, stops: Snapped, *, leaving: bool) -> Gates:
        offsets = self._offsets(stops)
        millis = np.column_stack([offsets, self._millis[stops.link] - offsets])
        against_traffic = millis[:, 0 if leaving else 1]
        # A stop right at a junction is not yet in the one-way street.
        against_traffic[~self._links.two_way[stops.link] & (against_traffic > 0)] = NO_WAY
        return Gates(np.column_stack([self._tail[stops.link], self._head[stops.link]]), millis)

    def _direct(self, origins: Snapped, destinations: Snapped) -> Ints:
        """Milliseconds between stops that share a link, without passing a junction."""
        ahead = self._offsets(destinations) - self._offsets(origins)
        allowed = (ahead >= 0) | self._links.two_way[origins.link]
        return np.where(allowed & (origins.link == destinations.link), np.abs(ahead), NO_WAY)

    def _part(self, link: int, start: float, end: float) -> tuple[float, Points]:
        """The metres and the bends between two fractions of a link."""
        along = self._along[self._links.first[link] : self._links.first[link + 1]]
        along = along - along[0]
        low, high = min(start, end) * along[-1], max(start, end) * along[-1]
        bends = self._links.shape(link)[(along >= low) & (along <= high)]
        return abs(end - start) * self._links.metres[link], bends[:: 1 if start <= end else -1]

    def _whole(self, drives: Ints) -> tuple[float, Points]:
        """The metres and the shape of links that are driven from end to end."""
        link, backwards = np.divmod(drives, 2)
        first, last = self._links.first[link], self._links.first[link + 1] - 1
        sizes = last - first + 1
        steps = np.arange(sizes.sum()) - np.repeat(np.cumsum(sizes) - sizes, sizes)
        starts = np.repeat(np.where(backwards, last, first), sizes)
        shape = self._links.points[starts + steps * np.repeat(1 - 2 * backwards, sizes)]
        return self._links.metres[link].sum(), shape


def _end_used(gates: Gates, stop: int, junction: int) -> float:
    """0 for the link's tail and 1 for its head. On a loop both are the same junction."""
    tail, head = gates.junction[stop]
    if tail == head:
        return float(gates.millis[stop].argmin())
    return float(junction == head)


def _without_repeats(path: Points) -> Points:
    """Drop points that repeat the one before, but keep two, so that a line can be drawn."""
    moved = np.abs(path[1:] - path[:-1]).max(axis=1) > 1e-9
    moved[-1] |= not moved.any()
    return path[np.concatenate([[True], moved])]
