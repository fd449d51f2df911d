import pytest
from hypothesis import given
from hypothesis import strategies as st

from data import wording


@pytest.mark.parametrize(
    ("function", "arguments", "text"),
    [
        (wording.clock, (8 * 3600 + 359,), "08:05"),
        (wording.clock, (25.5 * 3600,), "01:30 +1"),
        (wording.exact_clock, (25.5 * 3600 + 59.6,), "25:31:00"),
        (wording.window, (None, None), "any time"),
        (wording.window, (0, None), "from 00:00"),
        (wording.window, (None, 43_200), "by 12:00"),
        (wording.window, (79_200, 93_600), "22:00–02:00 +1"),
        (wording.duration, (0,), "0 min"),
        (wording.duration, (45,), "45 s"),
        (wording.duration, (3590,), "1 h 00 min"),
        (wording.duration, (-720,), "−12 min"),
        (wording.distance, (999.7,), "1.0 km"),
        (wording.distance, (1_240_000,), "1,240 km"),
        (wording.quantity, (1200,), "1,200"),
        (wording.quantity, (0,), "0"),
        (wording.load, (0.1 + 0.2, 10), "0.3 of 10"),
        (wording.count, (1, "customer"), "1 customer"),
        (wording.count, (1848, "customer"), "1,848 customers"),
        (wording.file_name, ("../Süd 1/../x",), "Süd_1_._x"),
        (wording.file_name, ("NUL.txt",), "_NUL.txt"),
        (wording.file_name, ("=?*",), "file"),
    ],
)
def test_wording(function, arguments, text):
    assert function(*arguments) == text


@given(st.text(max_size=300))
def test_a_file_name_is_one_that_every_system_takes(text):
    name = wording.file_name(text)
    assert 0 < len(name.encode()) <= 121
    assert not set(name) & set('<>:"/\\|?*\0\n ')
    assert name[0] not in ".-"
    assert name[-1] != "."


def test_a_file_name_keeps_to_the_letters_that_the_system_has(monkeypatch):
    monkeypatch.setattr("sys.getfilesystemencoding", lambda: "latin-1")
    assert wording.file_name("Łódź 1") == "ód_1"
