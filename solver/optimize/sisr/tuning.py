"""The numbers that shape an iteration."""

from typing import NamedTuple


class Tuning(NamedTuple):
    mean_removed: float = 12.0
    longest_string: float = 10.0
    split_rate: float = 0.5
    blink_rate: float = 0.01
    neighbours: int = 20
    feasible_share: float = 0.15
    price_period: int = 100
    price_step: float = 1.03
    tail_swap_rate: float = 0.3
    rehome_rate: float = 0.05
    open_rate: float = 0.05
    split_end: float = 0.1
    a: float = 2.0
    b: float = 3.0
