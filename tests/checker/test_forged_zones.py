"""A result's positions must mean the instance's times."""

from dataclasses import replace

import pandas as pd
import pytest

from exactcake import allocate, check, from_frame
from tests.checker.forging import rejected


def rota(end):
    frame = pd.DataFrame({"start": ["2031-03-28 08:00"], "end": [end], "Ann": [1]})
    instance = from_frame(frame, "1h", zone="Europe/Berlin")
    return instance, allocate(instance)


@pytest.mark.parametrize(
    ("offsets", "zone", "is_valid"),
    [
        ("late", None, True),
        ("first", None, True),
        ("late", "Europe/Berlin", False),
        ("both", "Europe/Paris", False),
        ("second", None, False),
        ("none", None, False),
    ],
)
def test_a_result_across_a_change_of_the_clock(offsets, zone, is_valid):
    instance, result = rota("2031-04-02 18:00")
    first, second = result.calendar.offsets
    late = second._replace(since=second.since + 600)
    stated = {
        "both": (first, second),
        "late": (first, late),
        "first": (first,),
        "second": (second,),
    }
    calendar = replace(result.calendar, offsets=stated.get(offsets, ()), zone=zone)
    if is_valid:
        assert check(instance, replace(result, calendar=calendar))
    else:
        rejected(
            "not 2031-03-28 00:00+01:00 in Europe/Berlin",
            instance,
            replace(result, calendar=calendar),
        )


def test_plain_clock_times_serve_on_the_same_dates_if_the_clocks_do_not_change():
    instance, result = rota("2031-03-29 18:00")
    plain = replace(result.calendar, offsets=(), zone=None)
    assert check(instance, replace(result, calendar=plain))
    later = replace(plain, origin=plain.origin.replace(day=29))
    rejected("from 2031-03-29 00:00, not", instance, replace(result, calendar=later))
