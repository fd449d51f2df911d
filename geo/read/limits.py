"""How big a roads file may be."""

from geo.errors import RoadsError

MOST_UNPACKED_BYTES = 1_000_000_000
MOST_LINKS = 1_500_000
CUT_OUT = "Cut out your region first, for example with 'osmium extract'"


def check_unpacked_size(size: float) -> None:
    if size > MOST_UNPACKED_BYTES:
        limit = f"{MOST_UNPACKED_BYTES / 1e6:,.0f} MB"
        raise RoadsError(f"unpacked, it is over the limit of {limit}. {CUT_OUT}")
