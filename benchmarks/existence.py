"""Existence for all valuations: the known cases, and a longer cycle."""

import json
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import exactcake as ec
from benchmarks.run import Record, Run, confirm, timed

_CASES = Path(__file__).parents[1] / "tests" / "cases" / "existence.jsonl"
_LONG_CYCLE = {"agents": 3, "items": 11, "shape": "pie", "separation": 0, "require": "mms-fair"}


def measure(run: Run) -> Iterator[Record]:
    """Time each question once, with the search for a small counterexample and its check."""
    cases = [(json.loads(line), 5) for line in _CASES.read_text().splitlines()]
    cases.append((_LONG_CYCLE | {"verdict": "refuted"}, 60))
    for case, most in run.size(cases, cases[3:5]):
        verdict = case.pop("verdict")
        seconds, found = timed(partial(ec.exists, **case))
        job = f"{case['require']} for {found.scope}"
        confirm(found.verdict == verdict, job)
        yield {"job": job, "measured": seconds, "most": most, "unit": "seconds"}
