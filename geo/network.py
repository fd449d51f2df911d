"""A road network, ready to draw and to route on."""

from collections.abc import Mapping, Sequence
from threading import Lock
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from geo.links import Links
from geo.progress import Watcher
from geo.speeds import class_speeds
from geo.sphere import Bounds, Points, Projection
from geo.streets import Street, StreetIndex

if TYPE_CHECKING:
    from geo.routing.router import Router

OSM_ATTRIBUTION = "© OpenStreetMap contributors"


class Network:
    """Roads with their speeds. Safe to share between threads."""

    def __init__(
        self,
        links: Links,
        label: str,
        *,
        speeds_kmh: Mapping[str, float] | None = None,
        generated: bool = False,
        water: Sequence[Points] = (),
    ) -> None:
        self.links = links
        self.label = label
        self.generated = generated
        self.attribution = "" if generated else OSM_ATTRIBUTION
        self.water = tuple(water)
        """Rivers as lines of (lat, lon). Only generated roads come with any."""
        self.speeds = class_speeds(speeds_kmh)
        self.projection = Projection.around(links.points[links.first[:-1]])
        self._streets = StreetIndex(links)
        self._router: Router | None = None
        self._preparing = Lock()

    def with_speeds(self, speeds_kmh: Mapping[str, float] | None) -> "Network":
        """The same roads, with these changes to the default speeds."""
        if class_speeds(speeds_kmh) == self.speeds:
            return self
        return Network(
            self.links,
            self.label,
            speeds_kmh=speeds_kmh,
            generated=self.generated,
            water=self.water,
        )

    def streets(self, bounds: Bounds | None = None, most: int | None = None) -> list[Street]:
        """The streets that reach into (south, west, north, east), the biggest first."""
        return self._streets.find(bounds, most)

    def link_seconds(self) -> NDArray[np.float64]:
        kmh = np.minimum(np.array(self.speeds)[self.links.road_class], self.links.limit_kmh)
        return self.links.metres / kmh * 3.6

    def router(self, watcher: Watcher) -> "Router":
        """Prepared on first use: drawing the streets needs neither that nor numba."""
        from geo.routing.router import Router

        with watcher.holding(self._preparing):
            if self._router is None:
                watcher.tell("Preparing the roads for routing")
                self._router = Router(self.links, self.link_seconds(), self.projection)
            return self._router
