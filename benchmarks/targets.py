"""The project's speed targets, judged from the other sections' records."""

from collections.abc import Iterator

from benchmarks.run import Record

_MOST_SECONDS = {
    "appendix A": 1,
    "large appendix A": 30,
    "pie share, few parts": 1,
    "equitable": 1,
    "envy-free, 4 agents": 1,
    "envy-free, 6 agents": 5,
    "2-out-of-5, cake": 10,
    "2-out-of-5, pie": 10,
    "curve": 5,
}
_MOST_RATIO = {"cake share": 2.5, "large cake share": 3}
_WITH_TARGETS = ("hard", "growth", "allowed", "teams", "plans", "networks", "proofs", "existence")
_LEAST_SPEEDUP = {"fast route": 10_000, "appendix A": 50}


def judge(results: dict[str, list[Record]]) -> Iterator[Record]:
    """Give a verdict on each target whose section was run."""
    if "solvers" in results:
        yield from _solvers(results["solvers"])
    for row in (row for name in _WITH_TARGETS for row in results.get(name, [])):
        if row["most"] is None:  # This is another solver's time, or a smaller size.
            continue
        yield _at_most(f"{row['job']}, {row['unit']}", row["measured"], row["most"])
    if "peers" in results:
        yield from _speedups(results["peers"])
    if "scaling" in results:
        yield from _scaling(results["scaling"])
    if "startup" in results:
        ours = results["startup"][0]
        yield _at_most("exactcake mms, whole process, seconds", ours["seconds"], 0.3)


def _solvers(records: list[Record]) -> Iterator[Record]:
    for row in records:
        job = row["job"]
        if job in _MOST_RATIO:
            yield _at_most(f"{job}, times the {row['against']}", row["ratio"], _MOST_RATIO[job])
        if job in _MOST_SECONDS:
            yield _at_most(f"{job}, seconds", row["seconds"], _MOST_SECONDS[job])


def _speedups(records: list[Record]) -> Iterator[Record]:
    seconds = {row["method"]: row["seconds"] for row in records if row["instance"] == "positive"}
    for method, least in _LEAST_SPEEDUP.items():
        speedup = seconds["z3"] / seconds[method]
        yield {
            "target": f"{method}, times faster than z3",
            "measured": speedup,
            "goal": f">= {least}",
            "met": speedup >= least,
        }


def _scaling(records: list[Record]) -> Iterator[Record]:
    rows = {(row["job"], row["segments"]): row for row in records}
    for figure, most in (("seconds", 10), ("peak MB", 1000)):
        yield _at_most(f"allocate from a CSV, {figure}", rows["allocate", 10_000][figure], most)
        growth = rows["cake share", 1_000_000][figure] / rows["cake share", 100_000][figure]
        yield _at_most(f"a million segments against 100,000, {figure}", growth, 12)


def _at_most(target: str, measured: float, most: float) -> Record:
    return {"target": target, "measured": measured, "goal": f"<= {most}", "met": measured <= most}
