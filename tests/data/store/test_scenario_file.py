import io
import json
import math
import zipfile
from contextlib import suppress
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from data.errors import InputError
from data.history import History
from data.records import Scenario
from data.store import scenario_file
from data.store.document import Document
from data.store.scenario_file import from_bytes, to_bytes
from tests.data.store.format_1 import DOCUMENT, FILE, HISTORY, KIOSK, PLAN, SCENARIO


def parts_of(content):
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        return {
            name: json.loads(archive.read(name)) if name.endswith(".json") else archive.read(name)
            for name in archive.namelist()
        }


def file_of(parts):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, part in parts.items():
            archive.writestr(name, part if isinstance(part, bytes) else json.dumps(part))
    return file.getvalue()


def altered(steps, value):
    parts = node = parts_of(FILE.read_bytes())
    for step in steps[:-1]:
        node = node[step]
    node[steps[-1]] = value
    return file_of(parts)


def places_in(node, steps=()):
    children = node.items() if isinstance(node, dict) else ()
    for step, child in enumerate(node) if isinstance(node, list) else children:
        yield (*steps, step)
        yield from places_in(child, (*steps, step))


def with_site(**fields):
    return Document(replace(SCENARIO, sites=(replace(KIOSK, **fields),)))


def test_a_format_1_file_opens_whole():
    document = from_bytes(FILE.read_bytes())
    assert document == DOCUMENT
    assert document.plan.timings == PLAN.timings


def test_what_is_written_is_still_format_1():
    """If this fails, a stored record has changed: raise FORMAT, and add a fixture for it."""
    assert parts_of(to_bytes(DOCUMENT)) == parts_of(FILE.read_bytes())


@pytest.mark.parametrize("compress", [True, False])
@pytest.mark.parametrize(
    "document",
    [
        DOCUMENT,
        Document(Scenario(sites=(), depots=())),
        Document(SCENARIO, replace(PLAN, routes=())),
        Document(replace(SCENARIO, sites=(), depots=()), PLAN),
    ],
)
def test_a_document_comes_back_as_it_was(document, compress):
    assert from_bytes(to_bytes(document, compress=compress)) == document


@given(st.text(), st.floats(allow_nan=False, allow_infinity=False))
def test_any_text_and_any_number_come_back(text, number):
    document = with_site(name=text, demand=number, extra={text: text})
    assert from_bytes(to_bytes(document)) == document


def test_numpy_numbers_are_stored_as_numbers():
    document = with_site(demand=np.float32(2.5), priority=np.int64(3))
    assert from_bytes(to_bytes(document)) == with_site(demand=2.5, priority=3)


@pytest.mark.parametrize(
    "fields", [{"demand": math.nan}, {"window_end": math.inf}, {"lat": 91}, {"name": None}]
)
def test_what_would_not_open_is_not_saved(fields):
    with pytest.raises(InputError, match="cannot be saved"):
        to_bytes(with_site(**fields))


def test_a_newer_format_asks_for_an_upgrade_whatever_else_it_holds():
    newer = file_of({"contents.json": {"kind": "depotwise scenario", "format": 2, "new": 1}})
    with pytest.raises(InputError, match=r"day\.depotwise was saved by a newer version.*Upgrade"):
        from_bytes(newer, "day.depotwise")


@pytest.mark.parametrize(
    "content", [b"", b"id,lat,lon", file_of({"a.txt": b""}), file_of({"contents.json": []})]
)
def test_other_files_are_not_called_damaged(content):
    with pytest.raises(InputError, match="not a Depotwise scenario"):
        from_bytes(content)


@pytest.mark.parametrize(
    ("steps", "value", "message"),
    [
        (("scenario.json", "sites", 1, "lat"), "north", "sites › 2 › lat"),
        (("scenario.json", "sites", 0, "demand"), math.nan, "sites › 1 › demand"),
        (("scenario.json", "sites", 0, "colour"), "red", "sites › 1 › colour"),
        (("scenario.json", "depots", 0, "lat"), 200, "not on the globe"),
        (("plan.json", "routes", 0, "stops", 0, "site"), -1, "customer who is not there"),
        (("plan.json", "routes", 0, "return_leg", "points"), 10**15, "paths do not fit"),
        (("plan.json", "routes", 0, "return_leg", "seconds"), 1e308, "impossibly long"),
        (("plan.json", "depots"), [], "depot that is not there"),
        (("paths.bin",), np.full(10, np.nan).tobytes(), "leaves the globe"),
        (("contents.json", "format"), "1", "which format"),
        (("contents.json", "routes"), None, "does not list"),
        (("history.json",), None, "empty"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_damage_is_named(steps, value, message):
    with pytest.raises(InputError, match=f"is damaged: .*{message}"):
        from_bytes(altered(steps, value))


def test_a_file_cut_short_anywhere_is_refused():
    content = FILE.read_bytes()
    for length in range(2, len(content), 7):
        with pytest.raises(InputError, match="damaged"):
            from_bytes(content[:length])


@pytest.mark.parametrize("compress", [True, False])
def test_a_changed_byte_never_gives_another_document(compress):
    content = to_bytes(DOCUMENT, compress=compress)
    for place in range(0, len(content), 1 if compress else 3):
        changed = bytearray(content)
        changed[place] ^= 1 << place % 8
        with suppress(InputError):
            assert from_bytes(bytes(changed)) == DOCUMENT


@settings(max_examples=300)
@given(
    st.sampled_from(list(places_in(parts_of(FILE.read_bytes())))),
    st.recursive(
        st.none() | st.booleans() | st.integers() | st.floats() | st.text(max_size=5),
        lambda inner: st.lists(inner, max_size=2) | st.dictionaries(st.text(max_size=3), inner),
        max_leaves=3,
    ),
)
def test_any_value_anywhere_gives_a_message_or_a_document_that_saves(steps, value):
    try:
        document = from_bytes(altered(steps, value))
    except InputError:
        return
    assert from_bytes(to_bytes(document)) == document


@pytest.mark.parametrize("name", ["contents.json", "scenario.json"])
def test_deep_nesting_is_refused(name):
    with pytest.raises(InputError, match="damaged"):
        from_bytes(altered((name,), b"[" * 100_000))


@pytest.mark.parametrize(
    ("limit", "value"),
    [("MOST_FILE_BYTES", 500), ("MOST_PART_BYTES", 500), ("MOST_RECORDS", 5), ("MOST_VALUES", 20)],
)
def test_sizes_are_capped(monkeypatch, limit, value):
    monkeypatch.setattr(scenario_file, limit, value)
    with pytest.raises(InputError, match="large"):
        from_bytes(FILE.read_bytes())


def test_an_endless_history_loses_its_oldest_subproblems_and_nothing_else(monkeypatch):
    monkeypatch.setattr(scenario_file, "MOST_VALUES", 500)
    steps = tuple(replace(HISTORY.subproblems[0], seconds=second) for second in range(200))
    document = replace(DOCUMENT, history=History(costs=HISTORY.costs, subproblems=steps))
    kept = History(costs=HISTORY.costs, subproblems=steps[150:])
    assert from_bytes(to_bytes(document)) == replace(DOCUMENT, history=kept)
