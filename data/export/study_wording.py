"""A study's findings in words and colours, alike on the page, the terminal and the report."""

from typing import NamedTuple

from data import wording
from data.palette import depot_colour
from data.study import CandidateSaving, DayFigures, Option, Study

SAVING_COLOURS = ("#c9bfdd", "#b299d8", "#9e70cf", "#8f45bf", "#8a12a8")
"""From the smallest saving to the largest."""


class SavingClass(NamedTuple):
    colour: str
    label: str
    level: int
    """0 for the smallest savings."""
    members: list[CandidateSaving]


def option_name(option: Option) -> str:
    """`Open K07 + K21, close D1`, or `Today`."""
    parts = [f"open {' + '.join(option.open)}"] if option.open else []
    parts += [f"close {' + '.join(option.close)}"] if option.close else []
    name = ", ".join(parts) or "today"
    return name[0].upper() + name[1:]


def place_names(study: Study, option: Option) -> str:
    """`K07 is Simmering, K21 is Mödling`, for the candidates that have names."""
    named = (one for one in study.question.candidates if one.id in option.open and one.name)
    return ", ".join(f"{one.id} is {one.name}" for one in named if one.name != one.id)


def daily(study: Study, total: float) -> str:
    """A total in the unit of the ranking, as the amount for one day."""
    amount = total / len(study.question.days)
    return wording.money(amount) if study.question.rank_by == "money" else wording.duration(amount)


def share_saved(study: Study, figures: Option | DayFigures) -> float:
    today = study.value(figures) + study.saving(figures)
    return study.saving(figures) / today if today else 0.0


def standing(study: Study, option: Option) -> str:
    """How far an option's figures can be trusted."""
    if option is study.today:
        return "Today"
    if option is study.options[0]:
        return "Best" if study.finished else "Leading"
    if option.tied:
        return "Too close to call"
    return "Finalist" if option.finalist else "Routed briefly"


def headline(study: Study) -> str:
    if not study.options or study.today is None:
        return "No option has been routed yet."
    best = study.options[0]
    saving, gained = study.saving(best), study.today.unassigned - best.unassigned
    what = "in costs" if study.question.rank_by == "money" else "of driving"
    amount = f"{daily(study, abs(saving))} {what} a day ({abs(share_saved(study, best)):.1%})"
    effect = f"saves {amount}" if saving >= 0 else f"adds {amount}"
    if gained:
        more = f"{abs(gained):,} {'more' if gained > 0 else 'fewer'}"
        over = f" over {len(best.days)} days" if len(best.days) > 1 else ""
        effect = f"serves {more} customer{'s' * (abs(gained) != 1)}{over} and {effect}"
    return f"{option_name(best)}: {effect} against today."


def remarks(study: Study) -> list[str]:
    """What a reader must know before acting on the headline."""
    if not study.options or study.today is None:
        return []
    best, today, said = study.options[0], study.today, []
    if study.noise is None:
        said.append("The solver's noise has not been measured, so small differences mean little.")
    else:
        noise = f"the solver's noise of {daily(study, study.noise)} a day"
        if tied := [option for option in study.options if option.tied]:
            names = "; ".join(map(option_name, tied[:3]))
            names += f"; and {len(tied) - 3} more" if len(tied) > 3 else ""
            said.append(
                f"Too close to call, as they differ from the best by less than {noise}: {names}."
            )
        elif len(study.options) > 1:
            said.append(f"Its lead over the next option is larger than {noise}.")
        if today.tied:
            said.append(f"The difference from today's set-up is smaller than {noise}.")
    if study.finished:
        least = min(study.curve, key=lambda option: (option.unassigned, study.value(option)))
        if least is not best and not least.tied:
            said.append(
                "Today's set-up does better than any of these options."
                if least is today
                else f"Opening fewer does better still: {option_name(least)}."
            )
    if best.unassigned:
        left = wording.count(best.unassigned, "customer")
        said.append(f"Even the best option leaves {left} unassigned. Plan it to see why.")
    return said


def method(study: Study) -> str:
    question, finalists = study.question, sum(option.finalist for option in study.options)
    customers = sum(len(day.sites) for day in question.days)
    fleet = "share today's fleet" if question.share_fleet else "bring their own vehicles"
    ranking = "money" if question.rank_by == "money" else "driving time"
    final = f"; {finalists} reached the final, with the same effort as today's set-up"
    return (
        f"{wording.count(customers, 'customer')} on {wording.count(len(question.days), 'day')}. "
        f"Of {wording.count(study.combinations, 'combination')}, {len(study.options):,} "
        f"{'was' if len(study.options) == 1 else 'were'} routed in "
        f"{wording.duration(study.seconds)}{final if finalists else ''}. New depots {fleet}. "
        f"Options rank by customers served, then by {ranking}."
    )


def sources(study: Study) -> list[str]:
    """Where the data comes from."""
    notes = dict.fromkeys(day.note for day in study.question.days)
    return [text for text in (*notes, study.roads, study.attribution) if text]


def depot_colours(study: Study, option: Option) -> dict[str, str]:
    """By ID. Today's depots keep the colours that they have elsewhere."""
    ids = [*(depot.id for depot in study.question.depots), *option.open]
    return {name: depot_colour(at) for at, name in enumerate(ids) if name not in option.close}


def saving_classes(study: Study) -> list[SavingClass]:
    """The candidates in equal bands of saving, smallest first. Empty bands are left out."""
    savings = [one.saving for one in study.candidates]
    if not savings:
        return []
    low, top = min(savings), len(SAVING_COLOURS) - 1
    step = (max(savings) - low) / len(SAVING_COLOURS)
    bands: dict[int, list[CandidateSaving]] = {}
    for one in sorted(study.candidates, key=lambda one: one.saving):
        level = min(int((one.saving - low) / step), top) if step else top
        bands.setdefault(level, []).append(one)

    def label(members: list[CandidateSaving]) -> str:
        ends = dict.fromkeys(daily(study, one.saving) for one in (members[0], members[-1]))
        return " to ".join(ends)

    return [SavingClass(SAVING_COLOURS[at], label(them), at, them) for at, them in bands.items()]
