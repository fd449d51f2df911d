"""Benchmark instances in Cordeau's format or VRPLIB, and their solution files."""

import lzma
import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from vrplib.parse import parse_vrplib

from data.errors import InputError

MOST_BYTES = 200_000_000
MOST_NODES = 30_000
MOST_VEHICLES = 100_000

# Anything else may be a rule, and a solution that ignored it would be wrong.
_VRPLIB_KEYS = {
    *("name", "comment", "type", "dimension", "node_coord_type", "display_data_type"),
    *("edge_weight_type", "edge_weight_format", "edge_weight", "node_coord", "display_data"),
    *("depot", "demand", "service_time", "time_window"),
    *("vehicles", "capacity", "vehicles_depot", "vehicles_max_duration", "distance"),
}

Floats = NDArray[np.float64]


@dataclass(frozen=True, kw_only=True)
class Instance:
    """Depots come first, then customers. Units are the file's own."""

    num_depots: int
    xy: Floats
    travel: NDArray[np.float32]
    demand: Floats
    service: Floats
    windows: Floats
    vehicles: Floats
    """For each vehicle: its depot, its capacity and its longest route."""


def read_instance(path: Path) -> Instance:
    try:
        with (lzma.open if path.suffix.lower() == ".xz" else open)(path, "rb") as file:
            content = file.read(MOST_BYTES + 1)
    except (OSError, EOFError, lzma.LZMAError) as error:
        cause = getattr(error, "strerror", None) or "it is not a whole .xz file"
        raise InputError(f"{path}: cannot be read ({cause}). Check the file.") from error
    if len(content) > MOST_BYTES:
        raise InputError(f"{path.name}: holds more than the limit of {MOST_BYTES // 10**6} MB.")
    encoding = "utf-16" if content[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig"
    return parse_instance(path.name, content.decode(encoding, errors="replace"))


def parse_instance(name: str, text: str) -> Instance:
    try:
        with np.errstate(all="ignore"):
            return _checked(_from_vrplib(text) if "_SECTION" in text else _from_cordeau(text))
    except InputError as error:
        raise InputError(f"{name}: {error}") from None


def solution_text(routes: Mapping[int, Iterable[int]], cost: float) -> str:
    """A VRPLIB solution, with a line for each vehicle up to the last one used."""
    lines = [
        " ".join([f"Route #{vehicle + 1}:", *map(str, routes.get(vehicle, ()))])
        for vehicle in range(max(routes, default=-1) + 1)
    ]
    return "\n".join([*lines, f"Cost: {cost:.2f}", ""])


def _from_cordeau(text: str) -> Instance:
    lines = [(number, line) for number, line in enumerate(text.splitlines(), 1) if line.strip()]
    if not lines:
        raise InputError("the file is empty. Give a Cordeau or VRPLIB instance.")
    header = _numbers(*lines[0], 4, "a Cordeau header: type, vehicles, customers and depots")
    kind, per_depot, customers, depots = (int(value) for value in header[:4])
    if kind not in (2, 6):
        raise InputError(f"line {lines[0][0]} gives type {kind}. Only types 2 and 6 have depots.")
    if min(per_depot, depots) < 1 or customers < 0 or per_depot * depots > MOST_VEHICLES:
        raise InputError(f"line {lines[0][0]} needs a depot and 1 to {MOST_VEHICLES:,} vehicles.")
    if len(lines) != 1 + 2 * depots + customers:
        raise InputError(
            f"{customers} customers and {depots} depots need {1 + 2 * depots + customers} lines, "
            f"but there are {len(lines)}. Check that the file is whole."
        )
    limits = [_numbers(*line, 2, "a route duration and a capacity") for line in lines[1:][:depots]]
    rows = [
        _numbers(*line, 9 if kind == 6 else 5, "a stop with its position, service and demand")
        for line in lines[-depots:] + lines[1 + depots : -depots]
    ]
    stops = np.array([row[1:5] + (row[-2:] if kind == 6 else [0, math.inf]) for row in rows])
    fleet = [(depot, limit[1], limit[0] or math.inf) for depot, limit in enumerate(limits)]
    return Instance(
        num_depots=depots,
        xy=stops[:, :2],
        travel=_euclidean(stops[:, :2]),
        service=stops[:, 2],
        demand=stops[:, 3],
        windows=stops[:, 4:],
        vehicles=np.repeat(np.array(fleet), per_depot, axis=0),
    )


def _numbers(line_number: int, line: str, least: int, meaning: str) -> list[float]:
    try:
        values = [float(word) for word in line.split()]
    except ValueError:
        values = []
    if len(values) < least or not all(map(math.isfinite, values)):
        raise InputError(f"line {line_number} should be {meaning}, not {line.strip()[:60]!r}.")
    return values


def _from_vrplib(text: str) -> Instance:
    try:
        fields = parse_vrplib(text, compute_edge_weights=False)
    except (ValueError, RuntimeError, TypeError, IndexError, AttributeError) as error:
        raise InputError(f"this is not valid VRPLIB ({error}). Check its sections.") from error
    if unknown := sorted(set(fields) - _VRPLIB_KEYS):
        raise InputError(f"{unknown[0].upper()[:60]} is not supported. Remove it to solve without.")
    if "edge_weight" not in fields and fields.get("edge_weight_type") != "EUC_2D":
        raise InputError(
            "EDGE_WEIGHT_TYPE must be EUC_2D, or EXPLICIT with an EDGE_WEIGHT_SECTION."
        )
    size = _count(fields, "dimension", None, MOST_NODES)
    depots = _field(fields, "depot", (np.size(fields.get("depot", 0)),), 0)
    if not 0 < len(depots) <= size or not np.array_equal(depots, np.arange(len(depots))):
        raise InputError("DEPOT_SECTION must list the first nodes, in order.")
    if "edge_weight" in fields:
        travel = _field(fields, "edge_weight", (size, size), None).astype(np.float32)
        np.fill_diagonal(travel, 0)
        # Without positions, the times from two nodes serve to tell near from far.
        xy = _field(fields, "node_coord", (size, 2), travel[[0, travel[0].argmax()]].T)
    else:
        xy = _field(fields, "node_coord", (size, 2), None)
        travel = _euclidean(xy)
    fleet = (_count(fields, "vehicles", max(size - 1, 1), MOST_VEHICLES),)
    homes = _field(fields, "vehicles_depot", fleet, 1) - 1
    if not np.isin(homes, depots).all():
        raise InputError("VEHICLES_DEPOT_SECTION names a node that DEPOT_SECTION does not.")
    longest = np.minimum(
        _field(fields, "vehicles_max_duration", fleet, math.inf),
        _field(fields, "distance", fleet, math.inf),
    )
    return Instance(
        num_depots=len(depots),
        xy=xy,
        travel=travel,
        demand=_field(fields, "demand", (size,), 0),
        service=_field(fields, "service_time", (size,), 0),
        windows=_field(fields, "time_window", (size, 2), (0, math.inf)),
        vehicles=np.column_stack((homes, _field(fields, "capacity", fleet, math.inf), longest)),
    )


def _field(fields: Mapping[str, Any], key: str, shape: tuple[int, ...], default: Any) -> Floats:
    """A section of this shape, or one value that stands for all of it."""
    if key not in fields:
        if default is None:
            raise InputError(f"{key.upper()} is missing. Add it.")
        return np.broadcast_to(default, shape).astype(np.float64)
    try:
        values = np.asarray(fields[key], np.float64)
    except (ValueError, OverflowError):
        raise InputError(f"{key.upper()} has a short row or a word. Give numbers only.") from None
    if values.shape not in ((), shape):
        expected = " × ".join(map(str, shape or (1,)))
        raise InputError(f"{key.upper()} should hold {expected} values, and holds {values.size}.")
    return np.broadcast_to(values, shape).copy()


def _count(fields: Mapping[str, Any], key: str, default: int | None, most: int) -> int:
    value = float(_field(fields, key, (), default))
    if not (1 <= value <= most and value.is_integer()):
        raise InputError(f"{key.upper()} is {value:g}. Give a whole number from 1 to {most:,}.")
    return int(value)


def _euclidean(xy: Floats) -> NDArray[np.float32]:
    if len(xy) > MOST_NODES:
        raise InputError(f"{len(xy):,} nodes are more than the limit of {MOST_NODES:,}.")
    travel = np.empty((len(xy), len(xy)), np.float32)
    for row, origin in zip(travel, xy, strict=True):
        row[:] = np.hypot(*(xy - origin).T)
    return travel


def _checked(instance: Instance) -> Instance:
    early, late = instance.windows.T
    rules = {
        "a position that is no number": np.isfinite(instance.xy).all(axis=1),
        "a negative or endless travel time": (instance.travel.min(axis=1) >= 0)
        & (instance.travel.max(axis=1) < 1e11),
        "a negative or endless demand": (instance.demand >= 0) & (instance.demand < 1e11),
        "a negative or endless service time": (instance.service >= 0) & (instance.service < 1e11),
        "a window that ends before it starts": (early <= late) & (np.abs(early) < 1e11),
    }
    for fault, kept in rules.items():
        if not kept.all():
            node = int(np.argmin(kept))
            stop = node + 1 - instance.num_depots
            who = f"customer {stop}" if stop > 0 else f"depot {node + 1}"
            raise InputError(f"{who} has {fault}. Correct it.")
    if not (instance.vehicles >= 0).all():
        raise InputError("a capacity or a route duration is negative or no number. Correct it.")
    return instance
