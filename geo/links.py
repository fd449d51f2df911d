"""Drivable roads as flat arrays. Every source of roads ends in this form."""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from pathlib import Path
from typing import IO, NamedTuple

import numpy as np
from numpy.typing import NDArray

from geo.sphere import Points, metres_between

FORMAT_VERSION = 1
_LONGEST_NAME = 80


class Road(NamedTuple):
    """What is known of a road, apart from where it runs."""

    road_class: int
    """An index into `geo.speeds.ROAD_CLASSES`."""
    two_way: bool = True
    can_stop: bool = True
    limit_kmh: float = np.inf
    name: str = ""


@dataclass(frozen=True, slots=True, eq=False)
class Links:
    """Stretches of road between junctions. A one-way link runs from its tail to its head."""

    points: Points
    first: NDArray[np.int64]
    """The shape of link `i` is `points[first[i]:first[i + 1]]`."""
    tail: NDArray[np.int32]
    head: NDArray[np.int32]
    metres: NDArray[np.float64]
    road_class: NDArray[np.uint8]
    two_way: NDArray[np.bool_]
    can_stop: NDArray[np.bool_]
    limit_kmh: NDArray[np.float32]
    name: NDArray[np.int32]
    """An index into `names`."""
    names: NDArray[np.str_]
    in_routing_order: bool = False
    """Whether the junctions are numbered as `geo.routing.order` does it."""

    def __len__(self) -> int:
        return len(self.tail)

    def shape(self, link: int) -> Points:
        return self.points[self.first[link] : self.first[link + 1]]

    def junctions(self) -> Points:
        """Where each junction lies."""
        places = np.empty((max(self.tail.max(), self.head.max()) + 1, 2))
        places[self.tail] = self.points[self.first[:-1]]
        places[self.head] = self.points[self.first[1:] - 1]
        return places

    def save(self, file: IO[bytes]) -> None:
        arrays = {field.name: getattr(self, field.name) for field in fields(self)}
        np.savez(file, version=FORMAT_VERSION, **arrays)

    @classmethod
    def load(cls, path: Path) -> "Links":
        with path.open("rb") as file, np.load(file, allow_pickle=False) as arrays:
            if arrays["version"] != FORMAT_VERSION:
                raise ValueError(f"{path} is in another format")
            return cls(**{field.name: arrays[field.name] for field in fields(cls)})


def make_links(
    points: Points,
    first: NDArray[np.int64],
    ends: NDArray[np.integer],
    roads: Sequence[Road],
    road_of_link: NDArray[np.integer],
) -> Links:
    """Links whose `ends`, int[n, 2], may number the junctions in any way."""
    tail, head = np.unique(ends.T, return_inverse=True)[1].reshape(2, -1).astype(np.int32)
    along = np.concatenate([[0.0], np.cumsum(metres_between(points[:-1], points[1:]))])
    road_class, two_way, can_stop, limit_kmh, name = zip(*roads, strict=True)
    names, name_index = np.unique([text[:_LONGEST_NAME] for text in name], return_inverse=True)
    return Links(
        points=points,
        first=first,
        tail=tail,
        head=head,
        metres=along[first[1:] - 1] - along[first[:-1]],
        road_class=np.array(road_class, np.uint8)[road_of_link],
        two_way=np.array(two_way, np.bool_)[road_of_link],
        can_stop=np.array(can_stop, np.bool_)[road_of_link],
        limit_kmh=np.array(limit_kmh, np.float32)[road_of_link],
        name=name_index.astype(np.int32)[road_of_link],
        names=names,
    )


def join_segments(
    nodes: Points, segments: NDArray[np.integer], roads: Sequence[Road], road: NDArray[np.integer]
) -> Links:
    """Chain straight segments into links that end wherever roads meet or change.

    `segments`, int[n, 2], index `nodes`, and follow each other along each road. `road` gives
    each segment's index in `roads`.
    """
    start, end = segments.T
    degree = np.bincount(segments.ravel(), minlength=len(nodes))
    goes_on = (start[1:] == end[:-1]) & (road[1:] == road[:-1]) & (degree[start[1:]] == 2)
    opening = np.flatnonzero(np.concatenate([[True], ~goes_on]))
    chain = np.insert(end, opening, start[opening])
    first = np.append(opening + np.arange(len(opening)), len(chain))
    ends = np.column_stack([chain[first[:-1]], chain[first[1:] - 1]])
    return make_links(nodes[chain], first, ends, roads, road[opening])
