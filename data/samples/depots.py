"""The samples' depots and candidates, which differ only in place and in their vans."""

from typing import NamedTuple

from data.records import Depot
from data.samples.orders import HOUR


class Vans(NamedTuple):
    vehicles: int
    capacity: float

    def depot(self, depot_id: str, name: str, lat: float, lon: float) -> Depot:
        return Depot(
            id=depot_id,
            name=name,
            lat=lat,
            lon=lon,
            open=7 * HOUR,
            close=18 * HOUR,
            vehicles=self.vehicles,
            capacity=self.capacity,
            max_route_seconds=8 * HOUR,
        )
