"""OpenStreetMap XML. Read here, since osmnx keeps footpaths and rejects clipped extracts."""

from collections.abc import Iterator

from geo.links import Links
from geo.read.ways import Ways
from geo.read.xml_stream import feed, new_parser


def read_osm_xml(content: Iterator[bytes]) -> Links:
    reader = _Reader()
    parser = new_parser()
    parser.StartElementHandler = reader.start
    parser.EndElementHandler = reader.end
    feed(parser, content)
    return reader.ways.links()


class _Reader:
    def __init__(self) -> None:
        self.ways = Ways()
        self._way: int | None = None
        self._nodes: list[int] = []
        self._tags: dict[str, str] = {}

    def start(self, element: str, attributes: dict[str, str]) -> None:
        if element == "node":
            self._place(attributes["id"], attributes)
        elif element == "way":
            # Editors keep deleted ways in their files.
            if attributes.get("action") != "delete" and attributes.get("visible") != "false":
                self._way, self._nodes, self._tags = int(attributes["id"]), [], {}
        elif self._way is None:
            return
        elif element == "nd":
            self._nodes.append(int(attributes["ref"]))
            self._place(attributes["ref"], attributes)
        elif element == "tag":
            self._tags[attributes["k"]] = attributes["v"]

    def end(self, element: str) -> None:
        if element == "way" and self._way is not None:
            self.ways.add_way(self._way, self._nodes, self._tags)
            self._way = None

    def _place(self, node: str, attributes: dict[str, str]) -> None:
        if "lat" in attributes:
            self.ways.add_node(int(node), float(attributes["lat"]), float(attributes["lon"]))
