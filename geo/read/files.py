"""Telling the kind of a roads file from its content, and wording what is wrong with it."""

import re
from itertools import chain
from pathlib import Path

from geo.errors import RoadsError
from geo.links import Links
from geo.progress import Report
from geo.read.limits import CUT_OUT, MOST_LINKS
from geo.read.ways import NoRoadsError
from geo.read.xml_stream import pieces

_KINDS = "Use a .osm.pbf, .osm, .osm.gz, .osm.bz2 or .graphml file"


def read_links(path: Path, report: Report) -> Links:
    """Raises a RoadsError whose text can follow "<file> cannot be used:"."""
    try:
        links = _read(path, report)
    except NoRoadsError:
        raise RoadsError(
            "it holds no roads that a van can drive on. Export the area again with its highways"
        ) from None
    except RoadsError:
        raise
    except MemoryError:
        raise RoadsError(f"it does not fit into the free memory. {CUT_OUT}") from None
    except Exception as error:  # Each library that unpacks or parses fails in its own way.
        raise RoadsError("it is damaged or incomplete. Download or export it again") from error
    if len(links) > MOST_LINKS:
        raise RoadsError(f"it has over {MOST_LINKS:,} stretches of road. {CUT_OUT}")
    return links


def _read(path: Path, report: Report) -> Links:
    # Each reader is imported only when needed: their libraries take seconds to load.
    with path.open("rb") as file:
        is_pbf = b"OSMHeader" in file.read(32)
    if is_pbf:
        from geo.read.osm_pbf import read_osm_pbf

        return read_osm_pbf(path, report)

    content = pieces(path, lambda fraction: report("Reading the roads", fraction))
    opening = next(content, b"")
    if not opening.strip():
        raise RoadsError(f"it is empty. {_KINDS}")
    root = re.search(rb"<(osm|graphml)[\s>]", opening)
    if root is None:
        raise RoadsError(f"it is not a roads file. {_KINDS}")
    if root[1] == b"osm":
        from geo.read.osm_xml import read_osm_xml

        return read_osm_xml(chain([opening], content))
    from geo.read.graphml import read_graphml

    return read_graphml(chain([opening], content))
