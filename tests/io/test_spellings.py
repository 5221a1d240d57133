"""A random instance, written in any layout, language and spelling, reads back unchanged."""

import datetime as dt
import random
from itertools import groupby, pairwise
from typing import NamedTuple

import pytest
from babel.dates import format_date, get_day_names

from exactcake import Valuation

pytestmark = pytest.mark.filterwarnings("ignore::exactcake.InputWarning")
MONDAY = dt.date(2031, 2, 24)  # The weeks after it run into March.


class Language(NamedTuple):
    code: str
    headings: str  # These are for agent, day, start, end, duration, time and value.
    answers: tuple[str, str]
    link: str
    total: str


LANGUAGES = [
    Language("en", "Name Day From To Duration Time Value", ("No", "Yes"), " to ", "Total"),
    Language(
        "de", "Teilnehmer Tag Beginn Ende Dauer Uhrzeit Wert", ("nein", "ja"), " bis ", "Summe"
    ),
    Language("fr", "Nom Jour Début Fin Durée Horaire Valeur", ("non", "oui"), " à ", "Total"),
    Language("es", "Nombre Día Desde Hasta Duración Hora Valor", ("no", "sí"), " a ", "Suma"),
    # Other languages have their months and weekdays, under English headings.
    Language("it", "agent day start end length slot score", ("FALSE", "TRUE"), "-", "Sum"),
    Language("sv", "who date begin until duration time worth", ("", "x"), " - ", "Grand total"),
    Language("tr", "person day start finish duration time value", ("✗", "✓"), "\N{EN DASH}", "all"),
]


def twelve_hours(minutes, am, pm):
    hour, minute = divmod(minutes, 60)
    return f"{hour % 12 or 12}:{minute:02}{am if hour < 12 else pm}"


CLOCKS = [
    lambda x: f"{x // 60:02}:{x % 60:02}",
    lambda x: f"{x // 60}:{x % 60:02}:00",
    lambda x: f"{x // 60}h{x % 60 or ''}",
    lambda x: f"{x // 60}.{x % 60:02} Uhr",
    lambda x: twelve_hours(x, " AM", " PM"),
    lambda x: twelve_hours(x, " a.m.", " p.m."),
]


def day_spellings(code):
    """Ways to write the day that lies so many days after a Monday."""

    def weekday(width):
        return lambda day: get_day_names(width, locale=code)[day]

    def date(pattern):
        return lambda day: format_date(MONDAY + dt.timedelta(day), pattern, code)

    dates = ["yyyy-MM-dd", "dd.MM.yyyy", "M/d/yyyy", "d MMM yyyy", "d. MMMM yyyy", "long", "full"]
    return [weekday("wide"), weekday("abbreviated"), *map(date, dates)]


def layouts(slots, worths, language, day, clock, answers):
    """Write each agent's `worths` for the slots, which are triples of a day, a start and an end."""
    agent, day_word, start, end, duration, time, value = language.headings.split()
    names = list(worths)
    cells = {name: [answers[x] if answers else x for x in own] for name, own in worths.items()}
    spans = [f"{clock(a)}{language.link}{clock(b)}" for _, a, b in slots]
    days = [day(d) for d, _, _ in slots]
    sides = [[day(d), clock(a), clock(b)] for d, a, b in slots]

    def wide(headings, rows):
        return [[*headings, *names], *([*row, *own] for row, *own in zip(rows, *cells.values()))]

    def in_rows(*header):
        return [*header, *([name, *cells[name]] for name in names)]

    merged = [text if j == 0 else "" for _, run in groupby(days) for j, text in enumerate(run)]
    found = {
        "day, start, end": wide([day_word, start, end], sides),
        "stamps": wide([start, end], ([f"{d} {a}", f"{d} {b}"] for d, a, b in sides)),
        "the day once": wide([start, end], ([f"{d} {a}", b] for d, a, b in sides)),
        "no headings that help": wide(["p", "q", "r"], sides),
        "durations": wide(
            [day_word, start, f"{duration} (min)"],
            ([day(d), clock(a), b - a] for d, a, b in slots),
        ),
        "one column": wide([day_word, time], (side[:2] for side in sides)),
        "ranges": wide([day_word, time], zip(days, spans)),
        "whole ranges": wide([time], ([f"{d} {span}"] for d, span in zip(days, spans))),
        "long": [
            [agent, day_word, start, end, value],
            *([name, *side, cell] for name in names for side, cell in zip(sides, cells[name])),
        ],
        "rows": in_rows([agent, *(f"{d} {span}" for d, span in zip(days, spans))]),
        "days above times": in_rows([agent, *days], ["", *spans]),
        "merged days above starts": in_rows(["", *merged], ["", *(side[1] for side in sides)]),
    }
    totals = [sum(own) for own in worths.values()]
    found["totals"] = [["Our week"], [], *found["ranges"], [language.total, "", *totals]]
    if answers:
        free = {name: [j for j, x in enumerate(own) if x] for name, own in worths.items()}
        found["free times"] = [
            [agent, day_word, start, end],
            *([name, *sides[j]] for name in names for j in free[name]),
        ]
        found["lists"] = [
            [agent, time],
            *([name, ", ".join(f"{days[j]} {spans[j]}" for j in free[name])] for name in names),
        ]
    return found


@pytest.mark.parametrize("language", LANGUAGES, ids=lambda language: language.code)
def test_every_layout_language_and_spelling(read, language):
    rng = random.Random(language.code)
    for day in day_spellings(language.code):
        clock = rng.choice(CLOCKS)
        step = rng.choice([30, 45, 90])
        slots = []
        for d in [0, *sorted(rng.sample(range(1, 7), 2))]:
            first = rng.choice([480, 660, 1020])
            slots += [
                (d, first + j * step, first + (j + 1) * step) for j in range(rng.randint(2, 4))
            ]
        answers = rng.choice([None, language.answers])
        worths = {
            name: [1, *(rng.randint(0, 1 if answers else 40) for _ in slots[2:]), 1]
            for name in rng.sample(["Ida", "Zoë", "Mai", "Sam", "West End"], rng.randint(2, 3))
        }
        points = sorted({1440 * d + x for d, *ends in slots for x in ends})
        for layout, rows in layouts(slots, worths, language, day, clock, answers).items():
            text = "".join(";".join(map(str, row)) + "\n" for row in rows)
            print(layout, text, sep="\n")
            instance = read(text, 0)
            assert instance.names == tuple(worths)
            assert instance.axis.origin in (None, MONDAY)
            for v, own in zip(instance.valuations, worths.values()):
                worth_at = {1440 * d + a: x for (d, a, _), x in zip(slots, own)}
                truth = Valuation.from_values([worth_at.get(x, 0) for x in points[:-1]], points)
                assert v.span == truth.span
                assert all(v.eval(*span) == truth.eval(*span) for span in pairwise(points))
