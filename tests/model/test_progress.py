import itertools

import pytest

from exactcake import TimeLimitError
from exactcake.model import progress
from exactcake.model.progress import tick, unheard, watch


@pytest.fixture(autouse=True)
def a_second_a_look(monkeypatch):
    monkeypatch.setattr(progress.time, "monotonic", itertools.count().__next__)


def test_an_outer_limit_stops_an_inner_loop():
    with pytest.raises(TimeLimitError, match=r"limit of 5 s.*\(looping\)"), watch(5), watch(1000):
        for _ in range(10):
            tick(lambda: "looping")


def test_progress_goes_to_the_innermost_listener():
    outer = []
    inner = []
    with watch(progress=outer.append):
        with watch():
            tick(lambda: "inherited")
        with watch(progress=inner.append):
            tick(lambda: "own")
        with unheard():
            tick(lambda: "hidden")
    tick(lambda: "after")
    assert (outer, inner) == (["inherited"], ["own"])
