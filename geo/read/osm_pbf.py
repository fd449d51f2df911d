"""OpenStreetMap PBF, a block at a time.

This takes pyrosm's message classes but not its tables, which hold a geometry and every tag for
each segment of road, and so need several times the memory.
"""

import zlib
from collections.abc import Iterator
from itertools import accumulate
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from pyrosm.proto.fileformat_pb2 import Blob, BlobHeader
from pyrosm.proto.osmformat_pb2 import HeaderBlock, PrimitiveBlock

from geo.errors import RoadsError
from geo.links import Links
from geo.progress import Report
from geo.read.limits import check_unpacked_size
from geo.read.ways import Ways

_LARGEST_BLOCK_BYTES = 32 << 20  # By the format's definition.
_FEATURES_READ = {"OsmSchema-V0.6", "DenseNodes"}
_CONVERT = "Convert it to a plain .osm.pbf, for example with 'osmium cat'"


def read_osm_pbf(path: Path, report: Report) -> Links:
    """Ways first, so that only the nodes of roads need be kept."""
    size = path.stat().st_size
    check_unpacked_size(size)
    unpacked = 0
    for _, blob, _ in _blobs(path):
        unpacked += blob.raw_size or len(blob.raw)
        check_unpacked_size(unpacked)

    ways = Ways()
    for block, position in _blocks(path):
        report("Reading the roads", 0.7 * position / size)
        _add_ways(ways, block)
    wanted = ways.node_ids()
    for block, position in _blocks(path):
        report("Reading the roads", 0.7 + 0.3 * position / size)
        for group in block.primitivegroup:
            ids, lat, lon = _nodes(group)
            used = wanted[np.minimum(np.searchsorted(wanted, ids), len(wanted) - 1)] == ids
            steps = np.column_stack([lat[used], lon[used]])
            nanodegrees = steps * block.granularity + (block.lat_offset, block.lon_offset)
            ways.add_nodes(ids[used], nanodegrees / 1e9)
    return ways.links()


def _blobs(path: Path) -> Iterator[tuple[str, Any, int]]:
    """Each packed block, with its kind and where in the file it ends."""
    with path.open("rb") as file:

        def read(size: int) -> bytes:
            if not 0 <= size <= _LARGEST_BLOCK_BYTES or len(data := file.read(size)) < size:
                raise ValueError("a block is cut short")
            return data

        while file.peek(1):
            header = BlobHeader.FromString(read(int.from_bytes(read(4))))
            yield header.type, Blob.FromString(read(header.datasize)), file.tell()


def _blocks(path: Path) -> Iterator[tuple[Any, int]]:
    for kind, blob, position in _blobs(path):
        if kind == "OSMData":
            yield PrimitiveBlock.FromString(_unpack(blob)), position
        elif kind != "OSMHeader":
            raise ValueError("a block is of no known kind")
        elif set(HeaderBlock.FromString(_unpack(blob)).required_features) - _FEATURES_READ:
            raise RoadsError(f"it is a history file, or another special kind. {_CONVERT}")


def _unpack(blob: Any) -> bytes:
    if blob.HasField("raw"):
        return blob.raw
    if not blob.HasField("zlib_data"):
        raise RoadsError(f"it is not packed with zlib. {_CONVERT}")
    unpacker = zlib.decompressobj()
    data = unpacker.decompress(blob.zlib_data, min(blob.raw_size, _LARGEST_BLOCK_BYTES) + 1)
    if not unpacker.eof or len(data) != blob.raw_size:
        raise ValueError("a block is not of its stated size")
    return data


def _add_ways(ways: Ways, block: Any) -> None:
    if b"highway" not in block.stringtable.s:
        return
    texts = [text.decode(errors="replace") for text in block.stringtable.s]
    highway = texts.index("highway")
    for group in block.primitivegroup:
        for way in group.ways:
            if highway in way.keys:
                pairs = zip(way.keys, way.vals, strict=True)
                tags = {texts[key]: texts[value] for key, value in pairs}
                ways.add_way(way.id, list(accumulate(way.refs)), tags)


def _nodes(group: Any) -> NDArray[np.int64]:
    """Rows of IDs, latitudes and longitudes. Dense nodes are stored as differences."""
    if group.nodes:
        return np.array([(node.id, node.lat, node.lon) for node in group.nodes], np.int64).T
    dense = group.dense
    return np.array([list(dense.id), list(dense.lat), list(dense.lon)], np.int64).cumsum(axis=1)
