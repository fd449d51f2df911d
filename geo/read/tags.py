"""What OpenStreetMap's tags mean for a delivery van."""

import math
import re
from collections.abc import Mapping

from geo.links import Road
from geo.speeds import ROAD_CLASSES, SLOWEST_KMH

Tags = Mapping[str, str]

# The most specific comes first, and decides.
_ACCESS_TAGS = ("motorcar", "motor_vehicle", "vehicle", "access")
TAGS_READ = (
    *_ACCESS_TAGS,
    *("highway", "area", "service", "oneway", "junction", "tunnel", "motorroad"),
    *("maxspeed", "name", "ref"),
)

CLASS_OF_HIGHWAY = {name: index for index, name in enumerate(ROAD_CLASSES)}
CLASS_OF_HIGHWAY["road"] = CLASS_OF_HIGHWAY["unclassified"]

_BARRED = {"no", "private", "agricultural", "forestry", "emergency", "military", "psv", "bus"}
_BARRED_SERVICES = {"driveway", "drive-through", "emergency_access", "parking_aisle", "private"}
_YES = {"yes", "true", "1"}
_AGAINST_THE_NODES = {"-1", "reverse"}
_WORDED_LIMITS_KMH = {"walk": 7.0, "living_street": 7.0, "urban": 50.0}
_KMH_PER_MPH = 1.609344


def road_of(tags: Tags) -> Road | None:
    """The road that a way's tags describe, or None if a van cannot drive it."""
    highway = tags.get("highway", "")
    if highway not in CLASS_OF_HIGHWAY or not _is_open(tags):
        return None
    return Road(
        road_class=CLASS_OF_HIGHWAY[highway],
        two_way=not _is_one_way(tags),
        can_stop=not (
            highway.startswith("motorway")
            or tags.get("motorroad") in _YES
            or tags.get("tunnel", "no") != "no"
        ),
        limit_kmh=limit_kmh(tags.get("maxspeed", "")),
        name=tags.get("name") or tags.get("ref", ""),
    )


def runs_backwards(tags: Tags) -> bool:
    return tags.get("oneway") in _AGAINST_THE_NODES


def limit_kmh(maxspeed: str) -> float:
    """The lowest limit in a text such as `50`, `30 mph`, `DE:zone30` or `50;70`."""
    limits = [kmh for word, kmh in _WORDED_LIMITS_KMH.items() if word in maxspeed]
    for number, mph in re.findall(r"(\d+(?:\.\d+)?) ?(mph)?", maxspeed):
        limits.append(float(number) * (_KMH_PER_MPH if mph else 1))
    return min((kmh for kmh in limits if kmh >= SLOWEST_KMH), default=math.inf)


def _is_open(tags: Tags) -> bool:
    if tags.get("area") == "yes" or tags.get("service") in _BARRED_SERVICES:
        return False
    if tags.get("oneway") == "reversible":  # Its direction depends on the hour.
        return False
    access = next((tags[key] for key in _ACCESS_TAGS if key in tags), "yes")
    return any(value.strip() not in _BARRED for value in access.split(";"))


def _is_one_way(tags: Tags) -> bool:
    if "oneway" in tags:
        return tags["oneway"].lower() in _YES | _AGAINST_THE_NODES
    return tags.get("junction") in {"roundabout", "circular"} or tags["highway"] == "motorway"
