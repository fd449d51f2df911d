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
EOF
"""


def test_a_cordeau_file_puts_its_depots_first():
    instance = parse_instance("a.txt", CORDEAU)
    assert instance.travel[0].tolist() == [0, 15, 5, 10]
    assert instance.windows.tolist() == [[0, 200], [0, 300], [20, 60], [0, 90]]
    assert (instance.demand[2], instance.service[2]) == (10, 5)
    assert instance.vehicles.tolist() == [[0, 30, 100]] * 2 + [[1, 40, float("inf")]] * 2


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_packed_vrplib_file_keeps_its_asymmetric_matrix(tmp_path, encoding):
    path = tmp_path / "a.vrp.xz"
    path.write_bytes(lzma.compress(VRPLIB.replace("\n", "\r\n").encode(encoding)))
    instance = read_instance(path)
    assert instance.travel.tolist() == [[0, 1, 2], [3, 0, 4], [5, 6, 0]]
    assert instance.vehicles.tolist() == [[1, 30, 100], [0, 30, 100]]
    assert (instance.num_depots, instance.demand[2], instance.service[2]) == (2, 9, 4)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "empty"),
        (CORDEAU.replace("6 8 7", "6 x 7"), "line 5 should be a stop"),
        (CORDEAU.rsplit("\n", 2)[0], "need 7 lines"),
        (CORDEAU.replace("20 60", "60 20"), "customer 1 has a window that ends before"),
        (VRPLIB.replace("3 9", "3 -9"), "customer 1 has a negative"),
        (VRPLIB.replace("5 6 0\n", ""), "EDGE_WEIGHT should hold 3 × 3"),
        (VRPLIB.replace("DEMAND_", "BACKHAUL_"), "BACKHAUL is not supported"),
        (VRPLIB.replace("DIMENSION: 3", "DIMENSION: 9999999"), "from 1 to 30,000"),
    ],
)
def test_a_faulty_instance_is_named_with_its_fault(text, message):
    with pytest.raises(InputError, match=rf"^a\.txt: .*{message}"):
        parse_instance("a.txt", text)


def test_a_damaged_archive_gets_a_message(tmp_path):
    (tmp_path / "a.xz").write_bytes(lzma.compress(VRPLIB.encode())[:40])
    with pytest.raises(InputError, match="not a whole"):
        read_instance(tmp_path / "a.xz")


WORDS = st.sampled_from(["", "-1", "0", "nan", "inf", "1e400", "9" * 30, "\n", ":", "2.5", "EOF"])


@given(st.sampled_from([CORDEAU, VRPLIB]), WORDS | st.text(max_size=4))
def test_any_one_word_changed_gives_an_instance_or_a_message(text, word):
    words = text.replace("\n", " \n ").split(" ")
    for index in range(len(words)):
        with suppress(InputError):
            instance = parse_instance("a", " ".join([*words[:index], word, *words[index + 1 :]]))
            assert instance.travel.shape == (len(instance.demand),) * 2
            assert (instance.travel >= 0).all()


def test_a_solution_file_numbers_vehicles_from_one():
    assert solution_text({1: [4, 2]}, 7.125) == "Route #1:\nRoute #2: 4 2\nCost: 7.12\n"
