"""Generated orders: a weight, a service time, a window and now and then a note."""

from dataclasses import replace

import numpy as np

from data.records import Site

HOUR = 3600.0
_WINDOWS = ((8 * HOUR, 12 * HOUR), (12 * HOUR, 16 * HOUR), (8 * HOUR, 16 * HOUR))
_WINDOW_SHARES = (0.3, 0.25, 0.45)
_NOTES = (
    "Deliveries through the courtyard",
    "Ring at the side door",
    "Take back the empty crates",
    "Loading bay at the rear",
    "Phone 10 minutes ahead",
    "Three steps, no ramp",
)


def with_order(customer: Site, random: np.random.RandomState) -> Site:
    """The customer with an order for one day. Heavier orders take longer to unload."""
    kg = float(np.clip(round(random.lognormal(3.1, 0.6)), 2, 200))
    start, end = _WINDOWS[random.choice(len(_WINDOWS), p=_WINDOW_SHARES)]
    note = random.randint(8 * len(_NOTES))
    return replace(
        customer,
        demand=kg,
        service_seconds=60.0 * round(4 + kg / 10),
        window_start=start,
        window_end=end,
        notes=_NOTES[note] if note < len(_NOTES) else "",
    )
