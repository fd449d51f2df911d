"""A study as a workbook for the office, and as JSON for programs."""

import io
import json
from collections.abc import Iterator
from typing import Any

from data.export import study_wording as words
from data.export.cells import Cell, Column, Workbook, workbook
from data.study import DayFigures, Option, Study

JSON_FORMAT = 1


def study_json(study: Study) -> bytes:
    question = study.question
    content = {
        "format": JSON_FORMAT,
        "finished": study.finished,
        "rank_by": question.rank_by,
        "noise": study.noise,
        "options": [_option_json(study, option) for option in study.options],
        "today": study.today and _option_json(study, study.today),
        "curve": [_option_json(study, option) for option in study.curve],
        "candidates": [
            {"id": one.candidate.id, "saving": one.saving, "routed": one.routed}
            for one in study.candidates
        ],
        "combinations": study.combinations,
        "seconds": round(study.seconds, 2),
        "roads": study.roads,
        "notes": [*words.remarks(study), *study.notes],
    }
    return json.dumps(content, indent=2, ensure_ascii=False).encode(errors="replace")


def _option_json(study: Study, option: Option) -> dict[str, Any]:
    return {
        "open": option.open,
        "close": option.close,
        **_figures_json(study, option),
        "depots": len(option.depots),
        "runs": option.runs,
        "finalist": option.finalist,
        "tied": option.tied,
        "days": [{"day": day.day, **_figures_json(study, day)} for day in option.days],
    }


def _figures_json(study: Study, figures: Option | DayFigures) -> dict[str, Any]:
    priced = study.question.priced
    return {
        "travel_seconds": round(figures.travel_seconds),
        "unassigned": figures.unassigned,
        "served": figures.served,
        "distance_m": round(figures.distance_m),
        "vehicles": figures.vehicles,
        "saving_seconds": round(figures.saving_seconds),
        "cost": round(figures.cost, 2) if priced else None,
        "saving_cost": round(figures.saving_cost, 2) if priced else None,
    }


def study_workbook(study: Study) -> bytes:
    file = io.BytesIO()
    with workbook(file) as book:
        _write_options(book, study)
        if study.today and study.options:
            _write_details(book, study, study.today)
    return file.getvalue()


def _figure_columns(study: Study) -> list[Column]:
    columns = [Column(title, "whole", 11) for title in ("Served", "Unassigned")]
    columns += [Column("Driving (h:mm)", "duration")]
    columns += [Column("Driving saved (min)", "whole"), Column("Saving (%)", "tenths", 9)]
    columns += [Column("km", "whole", 10), Column("km saved", "whole", 10)]
    columns += [Column("Vehicles", "whole", 10)]
    money = [Column("Cost", "money", 14), Column("Cost saved", "money", 14)]
    return columns + (money if study.question.priced else [])


def _figures(study: Study, own: Option | DayFigures, today: Option | DayFigures) -> list[Cell]:
    cells: list[Cell] = [own.served, own.unassigned, own.travel_seconds, own.saving_seconds / 60]
    cells += [100 * words.share_saved(study, own), own.distance_m / 1000]
    cells += [(today.distance_m - own.distance_m) / 1000, own.vehicles]
    return cells + ([own.cost, own.saving_cost] if study.question.priced else [])


def _ranked(study: Study) -> list[tuple[int | None, Option]]:
    return [(None, study.today), *enumerate(study.options, 1)] if study.today else []


def _write_options(book: Workbook, study: Study) -> None:
    columns = [Column("Rank", "whole", 7), Column("Option", width=32), Column("Standing", width=18)]
    columns += [*_figure_columns(study), Column("Runs a day", "whole", 8)]
    rows = (
        [
            rank,
            words.option_name(option),
            words.standing(study, option) if study.options else "Today",
            *_figures(study, option, study.today or option),
            option.runs,
        ]
        for rank, option in _ranked(study)
    )
    notes = [] if study.finished else ["The study was stopped early, so this ranking may change."]
    notes += [*words.remarks(study), *study.notes, words.method(study), *words.sources(study)]
    notes += ["Figures are totals over the days; vehicles are those of the busiest day."]
    book.table("Options", columns, rows, title=words.headline(study), notes=notes)


def _write_details(book: Workbook, study: Study, today: Option) -> None:
    rank, name = Column("Rank", "whole", 7), Column("Option", width=32)
    day_column, figures = Column("Day", width=22), _figure_columns(study)
    days = (
        [place, words.option_name(option), own.day, *_figures(study, own, before)]
        for place, option in _ranked(study)
        for own, before in zip(option.days, today.days, strict=True)
    )
    book.table("Days", [rank, name, day_column, *figures], days)
    curve = (
        [len(option.depots), words.option_name(option), *_figures(study, option, today)]
        for option in study.curve
    )
    book.table("Number of depots", [Column("Depots", "whole", 9), name, *figures], curve)

    money = study.question.rank_by == "money"
    place = [
        Column("ID"),
        Column("Name", width=28),
        Column("Lat", "number"),
        Column("Lon", "number"),
    ]
    saving = Column("Cost saved", "money") if money else Column("Driving saved (min)", "whole")
    candidates = (
        [
            *(one.candidate.id, one.candidate.name, one.candidate.lat, one.candidate.lon),
            one.saving if money else one.saving / 60,
            "Routed" if one.routed else "Estimated",
        ]
        for one in sorted(study.candidates, key=lambda one: -one.saving)
    )
    note = "What the best option that opens each candidate saves, over all days."
    book.table("Candidates", [*place, saving, Column("Basis")], candidates, notes=[note])

    fleets = (
        [place, words.option_name(option), vehicle.depot, vehicle.name, vehicle.count]
        for place, option in _ranked(study)
        for vehicle in option.fleet
    )
    columns = [rank, name, Column("Depot"), Column("Vehicle", width=20), Column("Count", "whole")]
    book.table("Fleets", columns, fleets, notes=["An empty count means as many as are needed."])
    columns = [day_column, *place, Column("Depot today"), Column("Depot then")]
    note = f"Customers whom the first option ({words.option_name(study.options[0])}) moves."
    book.table("Changes of depot", columns, _changes(study), notes=[note])


def _changes(study: Study) -> Iterator[list[Cell]]:
    for number, day in enumerate(study.question.days):
        for site, today, then in study.changes(study.options[0], number):
            depots = (today or "Unassigned", then or "Unassigned")
            yield [day.name, site.id, site.name, site.lat, site.lon, *depots]
