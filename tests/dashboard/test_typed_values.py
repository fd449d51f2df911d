"""What planners type into the depot table, the fleet table, the order form and the finder."""

from dataclasses import replace

import pytest

from dashboard.pages.data import fleet
from dashboard.panels import depots, finder, order
from data.errors import InputError
from data.records import VehicleType
from tests.browser.towns import WEST, town


@pytest.mark.parametrize(
    ("cells", "fields"),
    [
        ({"open": "7", "close": "1830"}, {"open": 25_200, "close": 66_600}),
        ({"open": "22:00", "close": "04:00"}, {"open": 79_200, "close": 100_800}),
        (
            {"vehicles": None, "max_route_seconds": 7.5},
            {"vehicles": None, "max_route_seconds": 27_000},
        ),
    ],
)
def test_the_depot_table_reads_cells_as_people_write_them(cells, fields):
    assert depots.edited(WEST, cells) == replace(WEST, **fields)


@pytest.mark.parametrize(
    "cells", [{"open": "soon"}, {"close": ""}, {"close": "5:00"}, {"lat": None}]
)
def test_the_depot_table_refuses_what_makes_no_depot(cells):
    with pytest.raises(InputError, match="West was not changed"):
        depots.edited(WEST, cells)


def test_the_fleet_table_reads_cells_like_a_file():
    van = VehicleType(name="=Van", depot="W", count=2, capacity=1.234)
    changed = fleet.edited(town(), van, {"shift_start": "2200", "shift_end": "6", "count": None})
    assert changed == replace(van, shift_start=22 * 3600, shift_end=30 * 3600, count=None)
    with pytest.raises(InputError, match="not a time of day"):
        fleet.edited(town(), van, {"shift_start": "soon"})


def test_the_finder_ignores_case_accents_and_the_order_of_words():
    first, second, *_ = town().sites
    cafe = replace(first, name="Café Zentral", address="Hauptstraße 2")
    indexed = finder.index([cafe, second])
    assert finder.matching(indexed, "hauptstrasse CAFE") == [cafe]
    assert finder.matching(indexed, "2") == [cafe, second]
    assert finder.matching(indexed, "cafe shop") == []


def test_the_order_form_reads_open_windows_and_windows_across_midnight():
    site = town().sites[0]
    assert order.edited(site, site.demand, 5, "", "") == site
    assert order.edited(site, 7, 1.5, "2200", "2") == replace(
        site, demand=7, service_seconds=90, window_start=22 * 3600, window_end=26 * 3600
    )
    with pytest.raises(InputError, match="Shop 1 was not changed: the window ends before"):
        order.edited(site, 7, 5, "12", "9")
