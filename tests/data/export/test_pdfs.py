import io
import re
from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest
import zxingcpp
from pypdf import PdfReader

from data.export import fonts
from data.export.bundle import render
from data.export.report import navigation_url
from tests.data.export import plans
from tests.data.export.plans import HOSTILE, NORTH, hostile_report, small_report


def pages_of(report, name="route_sheets.pdf"):
    return PdfReader(io.BytesIO(render(name, report))).pages


def words_on(page):
    return " ".join(page.extract_text().split())


def one_route(visited, **scenario_fields):
    return plans.report_of([plans.route("N-01", NORTH, visited)], **scenario_fields)


def scan(page):
    """What a scanner reads from the bars that are drawn on the page."""
    texts = []
    for bars in re.findall(
        r"cm ((?:\d+ \d+ \d+ 1 re\n)+)f", page.get_contents().get_data().decode("latin-1")
    ):
        picture = np.full((50, 50), 255, np.uint8)
        for x, y, length in (map(int, bar.split()[:3]) for bar in bars.splitlines()):
            picture[4 + y, 4 + x : 4 + x + length] = 0
        texts.append(zxingcpp.read_barcode(picture.repeat(4, 0).repeat(4, 1)).text)
    return texts


def test_each_vehicle_has_a_sheet_with_all_that_a_driver_needs():
    first, second = pages_of(replace(small_report(), streets=plans.street_grid))
    text = words_on(first)
    for expected in ("Route N-01", "Depot North", "Leave 08:00", "Load 30 of 500", "Signature"):
        assert expected in text
    assert "2 Shop 2 High Street 2 · C2 08:00–18:00 08:25 10" in text
    assert "Avenue" in text
    assert "Route S-01" in words_on(second)
    assert "Shop 2" not in words_on(second)


def test_one_vehicles_sheet_can_be_had_alone():
    (page,) = pages_of(replace(small_report(), only_route="S-01"))
    assert "Route S-01" in words_on(page)


@pytest.mark.parametrize("count", [3, 30])
def test_every_stop_has_a_code_and_a_link_that_lead_there(count):
    visited = plans.sites(count)
    (page,) = pages_of(one_route(visited))
    urls = [navigation_url(site.lat, site.lon) for site in visited]
    assert urls[0].endswith("destination=48.19700,16.35100")
    assert scan(page) == urls
    assert [link.get_object()["/A"]["/URI"] for link in page["/Annots"]] == urls
    boxes = [[float(edge) for edge in link.get_object()["/Rect"]] for link in page["/Annots"]]
    for one, other in combinations(boxes, 2):
        gap = max(one[0] - other[2], other[0] - one[2], one[1] - other[3], other[1] - one[3])
        assert gap >= 4 * (one[2] - one[0]) / 33, "a code needs four blank modules around it"
    assert min(box[1] for box in boxes) > 36, "a code runs into the footer"


def test_a_long_route_runs_on_and_loses_no_stop():
    pages = [words_on(page) for page in pages_of(one_route(plans.sites(90)))]
    assert len(pages) == 3
    assert "Route N-01, continued" in pages[1]
    assert "Page 3 of 3" in pages[2]
    assert re.findall(r"Shop (\d+)", " ".join(pages)) == [str(n) for n in range(1, 91)]


def test_notes_chosen_columns_and_waiting_are_printed_in_full():
    notes = " ".join(f"word{number}" for number in range(80))
    extra = {"Phone": "0123", "Margin": "secret"}
    site = replace(plans.sites(1)[0], notes=notes, extra=extra, skills=("cooling",))
    (page,) = pages_of(one_route([replace(site, window_start=9 * 3600)], sheet_columns=("Phone",)))
    assert f"Wait until 09:00 · {notes} · Needs cooling · Phone: 0123" in words_on(page)
    assert "secret" not in words_on(page)


def test_endless_text_still_fits_and_says_where_the_rest_is():
    endless = "x" * 20_000
    pages = pages_of(one_route([replace(plans.sites(1)[0], name=endless, notes=endless)]))
    assert len(pages) == 1
    assert "the rest is in route_sheets.xlsx" in words_on(pages[0])


def test_european_scripts_have_their_letters():
    names = ["Żółć Čačak Őrség", "Þórður Ħamrun Șoș", "Ελληνικά", "Київ Ђорђе", "Երևան", "თბილისი"]
    visited = [replace(site, name=name) for site, name in zip(plans.sites(6), names, strict=True)]
    (page,) = pages_of(one_route([*visited, replace(plans.sites(1, 7)[0], name="Cafe\u0301")]))
    for name in [*names, "Café"]:
        assert name in words_on(page)
    for font in (fonts.REGULAR, fonts.BOLD):
        glyphs = fonts.pdfmetrics.getFont(font).face.charToGlyph
        assert all(ord(letter) in glyphs for letter in "".join(names))


@pytest.mark.parametrize("name", ["route_sheets.pdf", "loading_lists.pdf"])
def test_text_stays_text(name):
    for page, text in zip(pages_of(hostile_report(), name), HOSTILE, strict=True):
        assert words_on(page).count(text) >= 3


@pytest.mark.parametrize("name", ["route_sheets.pdf", "loading_lists.pdf"])
def test_every_page_says_where_roads_and_data_come_from(name):
    for page in pages_of(small_report(), name):
        for label in ("Straight lines", "OpenStreetMap", "Generated customers"):
            assert label in words_on(page)


def test_numbers_on_the_map_do_not_hide_each_other_at_one_address():
    visited = [replace(site, lat=48.2, lon=16.4) for site in plans.sites(20)]
    (page,) = pages_of(one_route(visited))
    drawn = page.get_contents().get_data().decode("latin-1")
    spots = [np.array(spot, float) for spot in re.findall(r"10\.8 w (\S+) (\S+) m", drawn)]
    assert len(spots) == 20
    assert min(np.hypot(*(one - other)) for one, other in combinations(spots, 2)) > 10.8


def test_each_depot_loads_by_departure_with_the_last_stop_first():
    routes = [
        plans.route("N-01", NORTH, plans.sites(2), departure=9 * 3600),
        plans.route("S-01", plans.SOUTH, plans.sites(130, 10)),
        plans.route("N-02", NORTH, plans.sites(2, 3), departure=7 * 3600),
    ]
    north, *south = map(words_on, pages_of(plans.report_of(routes), "loading_lists.pdf"))
    assert "Loading list: North" in north
    assert re.findall(r"Shop (\d+)", north) == ["4", "3", "2", "1"]
    assert re.findall(r"Shop (\d+)", " ".join(south)) == [str(n) for n in range(139, 9, -1)]
