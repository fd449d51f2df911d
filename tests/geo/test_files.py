import bz2
import gzip
import os
import random
import threading

import networkx as nx
import numpy as np
import osmnx
import pyrosm
import pytest

from geo.errors import CancelledError, RoadsError
from geo.helsinki import extract_path
from geo.network import Network
from geo.read import limits
from geo.read.files import read_links
from geo.read.tags import TAGS_READ, road_of
from geo.sources import open_network
from geo.travel import street_travel
from tests.geo.towns import BLOCK, STREET, at, osm_xml

XML = osm_xml(BLOCK)
PBF = extract_path().read_bytes()


@pytest.fixture
def read(tmp_path):
    def read(content):
        path = tmp_path / "roads"
        path.write_bytes(content)
        return read_links(path, lambda *_: None)

    return read


def block_seconds(links):
    roads = Network(links, "", speeds_kmh={"residential": 36})
    return street_travel(roads, at((200, 0), (700, 0), (200, 500), (700, 500))).seconds.tolist()


BLOCK_SECONDS = [[0, 50, 210, 160], [250, 0, 160, 110], [90, 140, 0, 50], [140, 190, 50, 0]]


def graphml(graph):
    return "\n".join(nx.generate_graphml(graph)).encode()


def two_junctions(**edge):
    graph = nx.MultiDiGraph()
    graph.add_node("a", x="8.0", y="49.0")
    graph.add_node("b", x="8.01", y="49.0")
    graph.add_edge("a", "b", **edge)
    return graph


@pytest.mark.parametrize("pack", [bytes, gzip.compress, bz2.compress])
def test_osm_xml_packed_or_not(read, pack):
    assert block_seconds(read(pack(XML))) == BLOCK_SECONDS


def test_a_way_is_cut_where_the_extract_lacks_its_nodes(read):
    xml = osm_xml([([(0, 0), (100, 0), (200, 900), (300, 0), (400, 0)], STREET)])
    clipped = b"\n".join(line for line in xml.splitlines() if b'<node id="3"' not in line)
    assert read(clipped).metres == pytest.approx([100, 100])


@pytest.mark.parametrize(
    "change",
    [lambda graph: graph, osmnx.project_graph, osmnx.convert.to_undirected],
    ids=["plain", "projected", "undirected"],
)
def test_graphml_as_osmnx_saves_it(read, tmp_path, change):
    spurs = [([(0, 0), (-90, 0)], STREET), ([(1000, 0), (1090, 0)], STREET)]
    (tmp_path / "town.osm").write_bytes(osm_xml(BLOCK + spurs))
    osmnx.save_graphml(change(osmnx.graph_from_xml(tmp_path / "town.osm")), tmp_path / "saved")
    assert block_seconds(read((tmp_path / "saved").read_bytes())) == BLOCK_SECONDS


def test_a_merged_graphml_edge_is_as_its_worst_part(read):
    merged = two_junctions(
        highway="['primary', 'residential']", maxspeed="['50', '20']", length="900"
    )
    links = read(graphml(merged))
    assert Network(links, "").link_seconds() == pytest.approx([900 / 20 * 3.6])
    with pytest.raises(RoadsError, match="no roads that a van can drive on"):
        read(graphml(two_junctions(highway="['residential', 'steps']")))


def test_graphml_values_stay_text(read):
    for name in ("[1 + 1]", "{1: 2}", "__import__('math').pi"):
        assert read(graphml(two_junctions(name=name))).names.tolist() == [name]


def test_pbf_gives_the_roads_that_pyrosm_finds(read):
    extract = pyrosm.OSM(str(extract_path()), engine="in_memory", progress=False)
    ways = extract.get_network("all", extra_attributes=list(TAGS_READ))
    ways = ways[[bool(road_of(way.dropna().to_dict())) for _, way in ways.iterrows()]]
    links = read(PBF)
    assert links.metres.sum() == pytest.approx(ways["length"].sum(), rel=0.01)
    assert set(links.names) >= set(ways["name"].dropna())
    corners = np.unique(ways.get_coordinates()[["y", "x"]].to_numpy().round(7), axis=0)
    assert np.unique(links.points.round(7), axis=0) == pytest.approx(corners, abs=1e-9)


BAD_FILES = {
    "empty": (b"", "is empty"),
    "empty and packed": (gzip.compress(b""), "is empty"),
    "a table": (b"id,lat,lon\n1,49,8\n", "not a roads file"),
    "a web page": (b"<html><body>404</body></html>", "not a roads file"),
    "cut XML": (XML[:-40], "damaged"),
    "cut gzip": (gzip.compress(XML)[:-20], "damaged"),
    "cut bzip2": (bz2.compress(XML)[:-20], "damaged"),
    "cut PBF": (PBF[:50_000], "damaged"),
    "garbled PBF": (PBF[:5000] + bytes(100) + PBF[5100:], "damaged"),
    "cut GraphML": (graphml(two_junctions())[:-30], "damaged"),
    "bad number": (XML.replace(b'lat="', b'lat="x'), "damaged"),
    "entities": (b'<!DOCTYPE osm [<!ENTITY a "b">]><osm>&a;</osm>', "damaged"),
    "no ways": (b"<osm></osm>", "no roads"),
    "footpaths": (XML.replace(b"residential", b"footway"), "no roads"),
    "no coordinates": (graphml(nx.path_graph(3)), "no x and y"),
    "unknown CRS": (graphml(two_junctions()).replace(b"49.0", b"5400000"), "not latitudes"),
}


@pytest.mark.parametrize("kind", BAD_FILES)
def test_bad_files_get_a_plain_message(read, kind):
    content, message = BAD_FILES[kind]
    with pytest.raises(RoadsError, match=message):
        read(content)


@pytest.mark.parametrize(
    "content", [XML, graphml(two_junctions(length="5"))], ids=["osm", "graphml"]
)
def test_a_garbled_file_gives_sound_roads_or_a_message(read, content):
    rng = random.Random(0)
    for _ in range(150):
        garbled = bytearray(content)
        garbled[rng.randrange(len(garbled))] = rng.choice(b'0-e9."<x ')
        try:
            links = read(bytes(garbled))
        except RoadsError:
            continue
        assert np.isfinite(Network(links, "").link_seconds()).all()


@pytest.mark.parametrize("content", [gzip.compress(XML + b" " * 900_000), PBF], ids=["gzip", "pbf"])
def test_the_limit_is_on_the_unpacked_size(read, monkeypatch, content):
    monkeypatch.setattr(limits, "MOST_UNPACKED_BYTES", len(content) + 1)
    with pytest.raises(RoadsError, match=r"over the limit.*Cut out your region"):
        read(content)


def test_a_file_is_read_once_until_it_changes(tmp_path):
    path = tmp_path / "Süd stadt.osm"
    path.write_bytes(XML)
    first = open_network(str(path))
    assert first.label == "Roads from Süd stadt.osm"
    assert "OpenStreetMap" in first.attribution
    assert open_network(str(path)) is first
    slower = open_network(str(path), speeds_kmh={"residential": 11})
    assert slower.link_seconds() == pytest.approx(2 * first.link_seconds())
    assert open_network(str(path), speeds_kmh={"residential": 11}) is slower

    path.write_bytes(XML[:-40])
    with pytest.raises(RoadsError, match=r"Süd stadt\.osm cannot be used: it is damaged"):
        open_network(str(path))


def test_reading_can_be_cancelled(tmp_path):
    (tmp_path / "town.osm").write_bytes(XML)
    cancel = threading.Event()
    with pytest.raises(CancelledError):
        open_network(str(tmp_path / "town.osm"), report=lambda *_: cancel.set(), cancel=cancel)


@pytest.mark.parametrize("source", ["missing.osm.pbf", os.curdir, "", "a\0b", "sample:paris"])
def test_a_source_that_is_not_there(source):
    with pytest.raises(RoadsError, match=r"There (is|are) no"):
        open_network(source)


def test_a_raw_extract_with_traps_at_its_edge(test_data):
    roads = open_network(str(test_data / "roads" / "krems_austria.osm.gz"))
    travel = street_travel(roads, roads.links.junctions())
    assert 0 < travel.seconds.max() < 3600
    assert (travel.snap_m > 1).sum() > 50
