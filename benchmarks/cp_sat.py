"""The max-min value on a grid, by CP-SAT. It reads a problem as JSON, and prints its answer.

This runs as a process of its own, since ortools and highspy each bring a copy of HiGHS.
"""

import json
import sys
import time
from collections import defaultdict
from math import lcm
from pathlib import Path

from ortools.sat.python import cp_model


def max_min(positions: list[int], levels: list[list[int]], gap: int, seconds: float) -> str | None:
    """Each agent has a level at each position. Return the best least value, if it is proved."""
    model = cp_model.CpModel()
    unit = lcm(*(own[-1] for own in levels))
    least = model.new_int_var(0, unit, "least")

    def point(own: list[int]) -> tuple[cp_model.IntVar, cp_model.IntVar]:
        """A grid point, as its position and the agent's level there."""
        number = model.new_int_var(0, len(positions) - 1, "")
        position = model.new_int_var(positions[0], positions[-1], "")
        level = model.new_int_var(0, own[-1], "")
        model.add_element(number, positions, position)
        model.add_element(number, own, level)
        return position, level

    with_gaps = []
    for own in levels:
        start, low = point(own)
        end, high = point(own)
        length = model.new_int_var(gap, positions[-1] - positions[0] + gap, "")
        with_gaps.append(model.new_interval_var(start, length, end + gap, ""))
        model.add((high - low) * (unit // own[-1]) >= least)
    model.add_no_overlap(with_gaps)
    model.maximize(least)
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = seconds
    if solver.solve(model) != cp_model.OPTIMAL:
        return None
    return f"{solver.value(least)}/{unit}"


def best_rank(choices: list[list[tuple[int, int, int]]], seconds: float) -> int | None:
    """Each agent takes one range of slots, which has a rank. Return the best least, if proved."""
    model = cp_model.CpModel()
    least = model.new_int_var(0, max(rank for own in choices for _, _, rank in own), "least")
    users = defaultdict(list)
    for own in choices:
        taken = [model.new_bool_var("") for _ in own]
        model.add_exactly_one(taken)
        model.add(sum(rank * x for (_, _, rank), x in zip(own, taken)) >= least)
        for (start, stop, _), x in zip(own, taken):
            for slot in range(start, stop):
                users[slot].append(x)
    for rivals in users.values():
        model.add_at_most_one(rivals)
    model.maximize(least)
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = seconds
    return solver.value(least) if solver.solve(model) == cp_model.OPTIMAL else None


if __name__ == "__main__":
    problem = json.loads(Path(sys.argv[1]).read_text())
    began = time.perf_counter()
    value = best_rank(**problem) if "choices" in problem else max_min(**problem)
    print(json.dumps({"value": value, "seconds": time.perf_counter() - began}))
