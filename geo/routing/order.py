"""The order in which a contraction hierarchy removes junctions."""

from dataclasses import replace

import numpy as np
from routingkit_cch import compute_order_inertial

from geo.links import Links


def in_routing_order(links: Links) -> Links:
    """Renumber the junctions by nested dissection: those that divide the network come last.

    RoutingKit holds the GIL meanwhile, so the reading process does this where there is one.
    """
    if links.in_routing_order:
        return links
    lat, lon = links.junctions().T.tolist()
    order = compute_order_inertial(len(lat), links.tail.tolist(), links.head.tolist(), lat, lon)
    numbers = np.argsort(order).astype(np.int32)
    return replace(links, tail=numbers[links.tail], head=numbers[links.head], in_routing_order=True)
