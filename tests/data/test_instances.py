import lzma
from contextlib import suppress

import pytest
from hypothesis import given
from hypothesis import strategies as st

from data.errors import InputError
from data.instances import parse_instance, read_instance, solution_text

CORDEAU = """6 2 2 2
100 30
0 40
1 3 4 5 10 1 2 1 2 20 60
2 6 8 7 11 1 2 1 2 0 90
3 0 0 0 0 0 0 0 200
4 9 12 0 0 0 0 0 300
"""
VRPLIB = """NAME: tiny
DIMENSION: 3
VEHICLES: 2
CAPACITY: 30
VEHICLES_MAX_DURATION: 100
SERVICE_TIME: 4
EDGE_WEIGHT_TYPE: EXPLICIT
EDGE_WEIGHT_FORMAT: FULL_MATRIX
EDGE_WEIGHT_SECTION
0 1 2
3 0 4
5 6 0
DEMAND_SECTION
1 0
2 0
3 9
VEHICLES_DEPOT_SECTION
1 2
2 1
DEPOT_SECTION
1
2
