import math

import pytest

from geo.read.tags import limit_kmh, road_of
from tests.geo.towns import STREET


@pytest.mark.parametrize(
    ("tags", "drivable"),
    [
        ({"highway": "steps"}, False),
        ({"highway": "construction"}, False),
        ({"highway": "service"}, True),
        ({"highway": "service", "service": "parking_aisle"}, False),
        ({"area": "yes"}, False),
        ({"access": "private"}, False),
        ({"access": "destination"}, True),
        ({"access": "no", "motor_vehicle": "delivery"}, True),
        ({"access": "yes", "motorcar": "no"}, False),
        ({"vehicle": "agricultural;forestry"}, False),
        ({"vehicle": "agricultural; delivery"}, True),
        ({"oneway": "reversible"}, False),
    ],
)
def test_which_ways_a_van_may_use(tags, drivable):
    assert (road_of(STREET | tags) is not None) == drivable


@pytest.mark.parametrize(
    ("tags", "two_way"),
    [
        ({}, True),
        ({"oneway": "yes"}, False),
        ({"oneway": "-1"}, False),
        ({"junction": "roundabout"}, False),
        ({"highway": "motorway"}, False),
        ({"highway": "motorway", "oneway": "no"}, True),
    ],
)
def test_one_way_streets(tags, two_way):
    assert road_of(STREET | tags).two_way == two_way


@pytest.mark.parametrize(
    ("text", "kmh"),
    [
        ("50", 50),
        ("30 mph", 48.28),
        ("70;50", 50),
        ("DE:zone30", 30),
        ("AT:urban", 50),
        ("walk", 7),
        ("none", math.inf),
        ("0", math.inf),
    ],
)
def test_speed_limits(text, kmh):
    assert limit_kmh(text) == pytest.approx(kmh, abs=0.01)
