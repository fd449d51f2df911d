"""Times, lengths and paths, against networkx on a graph with every stop as a node."""

import random
from concurrent.futures import ThreadPoolExecutor
from itertools import pairwise, product

import networkx as nx
import numpy as np
import osmnx
import pytest
import shapely

from geo.read.tags import limit_kmh
from geo.sources import open_network
from geo.speeds import DEFAULT_SPEEDS_KMH
from geo.travel import street_travel
from tests.geo import towns


def random_ways(rng):
    """A bent grid with gaps, one-way streets, parallel roads and loops."""
    spot = {
        (i, j): (300 * i + rng.uniform(-60, 60), 300 * j + rng.uniform(-60, 60))
        for i, j in product(range(6), repeat=2)
    }
    shapes = []
    for (i, j), (x, y) in spot.items():
        for other in ((i + 1, j), (i, j + 1)):
            for _ in range(rng.choice([0, 1, 1, 1, 1, 1, 2]) if other in spot else 0):
                bend = np.mean([(x, y), spot[other]], axis=0) + rng.uniform(-70, 70)
                shapes.append([(x, y), tuple(bend), spot[other]])
        if rng.random() < 0.15:
            shapes.append([(x, y), (x + 90, y + 40), (x + 40, y + 90), (x, y)])
    classes = ["residential", "primary", "tertiary", "service"]
    return [
        (shape, {"highway": rng.choice(classes), "oneway": rng.choice(["no", "no", "yes", "-1"])})
        for shape in shapes
    ]


def slow_graph(ways, stops_on):
    graph = nx.MultiDiGraph()
    for shape, tags in ways:
        for segment in pairwise(shape):
            for a, b in pairwise([segment[0], *stops_on.get(segment, []), segment[1]]):
                metres = np.hypot(a[0] - b[0], a[1] - b[1])
                seconds = metres * 3.6 / DEFAULT_SPEEDS_KMH[tags["highway"]]
                if tags["oneway"] != "-1":
                    graph.add_edge(a, b, metres=metres, seconds=seconds)
                if tags["oneway"] != "yes":
                    graph.add_edge(b, a, metres=metres, seconds=seconds)
    return graph


@pytest.mark.parametrize("seed", range(12))
def test_random_towns(seed):
    rng = random.Random(seed)
    ways = random_ways(rng)
    reachable = max(nx.strongly_connected_components(slow_graph(ways, {})), key=len)
    segments = [pair for shape, _ in ways for pair in pairwise(shape) if set(pair) <= reachable]
    stops_on = {}
    for a, b in rng.sample(segments, 10):
        fractions = sorted(rng.uniform(0.05, 0.95) for _ in range(rng.randint(1, 3)))
        stops_on[a, b] = [tuple(np.add(a, np.subtract(b, a) * part)) for part in fractions]
    stops = [stop for some in stops_on.values() for stop in some] + rng.sample(sorted(reachable), 4)
    graph = slow_graph(ways, stops_on)

    travel = street_travel(towns.network(ways), towns.at(*stops))

    for origin, stop in enumerate(stops):
        seconds, nodes = nx.single_source_dijkstra(graph, stop, weight="seconds")
        assert travel.seconds[origin] == pytest.approx([seconds[to] for to in stops], abs=0.52)
        pairs = [(origin, to) for to in range(len(stops)) if to != origin]
        for (_, to), (metres, path) in zip(pairs, travel.legs(pairs), strict=True):
            expected = shapely.LineString(nodes[stops[to]])
            found = shapely.LineString(towns.CENTRE.to_xy(path))
            assert metres == pytest.approx(expected.length, abs=0.05)
            assert found.length == pytest.approx(expected.length, abs=0.05)
            assert found.hausdorff_distance(expected) < 0.05
            assert path[[0, -1]] == pytest.approx(travel.points[[origin, to]], abs=1e-7)


def test_threads_get_the_same_legs():
    rng = random.Random(0)
    points = towns.at(*[(rng.uniform(0, 1500), rng.uniform(0, 1500)) for _ in range(15)])
    travel = street_travel(towns.network(random_ways(rng)), points)
    pairs = list(product(range(15), repeat=2))
    with ThreadPoolExecutor(4) as pool:
        for legs in pool.map(travel.legs, [pairs] * 4):
            assert [metres for metres, _ in legs] == travel.metres(pairs).tolist()


def test_a_real_district_as_osmnx_reads_it(test_data):
    path = test_data / "roads" / "vienna_favoriten.graphml"
    graph = osmnx.load_graphml(path)
    for *edge, tags in list(graph.edges(keys=True, data=True)):
        speeds = [DEFAULT_SPEEDS_KMH.get(name, 0) for name in np.atleast_1d(tags["highway"])]
        if min(speeds) == 0 or "no" in np.atleast_1d(tags.get("access", "")):
            graph.remove_edge(*edge)
        else:
            kmh = min(*speeds, limit_kmh(str(tags.get("maxspeed"))))
            tags["seconds"] = tags["length"] * 3.6 / kmh
    graph = graph.subgraph(max(nx.strongly_connected_components(graph), key=len))
    on_streets = {
        tail
        for tail, _, tags in graph.edges(data=True)
        if tags["highway"] == "residential" and "tunnel" not in tags
    }
    nodes = random.Random(0).sample(sorted(on_streets), 70)

    points = [(graph.nodes[node]["y"], graph.nodes[node]["x"]) for node in nodes]
    travel = street_travel(open_network(str(path)), points)

    for row, node in enumerate(nodes[:20]):
        seconds = nx.single_source_dijkstra_path_length(graph, node, weight="seconds")
        assert travel.seconds[row] == pytest.approx([seconds[to] for to in nodes], abs=0.6)
