"""The moving knife of Theorems 3.1 and 4.1, with allowed pieces.

Each waiting agent marks the earliest end of an allowed piece with her share, and the leftmost mark
wins. docs/allowed.rst shows that this still spoils at most one piece of anyone else's partition.
"""

from collections.abc import Sequence

from exactcake.model.progress import tick
from exactcake.model.slots import GridDemand, Slots
from exactcake.solvers.grid.serving import Runs, Server, SlotRun, soonest_run


def serve_somehow(slots: Slots, demands: Sequence[GridDemand]) -> Runs | None:
    """Meet the demands by the knife; or, if that runs out, by trying all orders and openings."""
    return grid_knife(slots, demands) or Server(slots, None).serve(demands)


def grid_knife(slots: Slots, demands: Sequence[GridDemand]) -> Runs | None:
    """Return each agent's piece. On a cake, the last gets her best allowed piece of the rest.

    Return None if the knife runs out, which it cannot if every agent's own partition fits.
    """
    last_end = slots.last_end(0)
    marks: dict[int, SlotRun | None] = dict.fromkeys(range(len(demands)))
    runs: dict[int, SlotRun] = {}
    start = 0
    while marks:
        tick(lambda: f"the knife: {len(runs):,} of {len(demands):,} agents served")
        current: dict[int, SlotRun] = {}
        for i, mark in marks.items():
            if mark is None or mark.start < start:  # A mark that lies ahead is still the earliest.
                mark = soonest_run(slots, demands[i], start, last_end)
            if mark is None:
                return None
            current[i] = mark
        winner = min(current, key=lambda i: current[i].end)
        run = current.pop(winner)
        if not current and not slots.setting.is_pie:
            run = _best_run(slots, demands[winner], start, last_end)
        runs[winner] = run
        start = slots.next_starts[run.end]
        marks = dict(current)
    return [runs[i] for i in range(len(demands))]


def _best_run(slots: Slots, demand: GridDemand, start: int, last_end: int) -> SlotRun:
    """Her best allowed piece between two points; of equally good ones, the last to end."""
    levels, _, first_starts = demand.agent
    longest = [SlotRun(max(start, first_starts[end]), end) for end in range(start, last_end + 1)]
    allowed = [run for run in longest if run.end >= slots.first_ends[run.start]]
    return max(allowed, key=lambda run: (levels[run.end] - levels[run.start], run.end))
