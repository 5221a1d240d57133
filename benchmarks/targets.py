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
_MOST_RATIO = {"cake share": 5, "large cake share": 3, "pie share": 30}
_LEAST_SPEEDUP = {"fast route": 10_000, "appendix A": 50}


def judge(results: dict[str, list[Record]]) -> Iterator[Record]:
    for row in results.get("solvers", []):
        if row["job"] in _MOST_RATIO:
            yield _at_most(
                f"{row['job']}, times the {row['against']}", row["ratio"], _MOST_RATIO[row["job"]]
            )
        if row["job"] in _MOST_SECONDS:
            yield _at_most(f"{row['job']}, seconds", row["seconds"], _MOST_SECONDS[row["job"]])
    for row in results.get("hard", []):
        yield _at_most(f"{row['job']}, {row['unit']}", row["measured"], row["most"])
    peers = {
        r["method"]: r["seconds"] for r in results.get("peers", []) if r["instance"] == "positive"
    }
    for method, least in _LEAST_SPEEDUP.items() if peers else ():
        speedup = peers["z3"] / peers[method]
        yield {
            "target": f"{method}, times faster than z3",
            "measured": speedup,
            "goal": f">= {least}",
            "met": speedup >= least,
        }
    if scaling := {(r["job"], r["segments"]): r for r in results.get("scaling", [])}:
        for figure, most in (("seconds", 10), ("peak MB", 1000)):
            yield _at_most(
                f"allocate from a CSV, {figure}", scaling["allocate", 10_000][figure], most
            )
            large, small = (scaling["cake share", d][figure] for d in (1_000_000, 100_000))
            yield _at_most(f"a million segments against 100,000, {figure}", large / small, 12)
    for row in results.get("startup", [])[:1]:
        yield _at_most("exactcake mms, whole process, seconds", row["seconds"], 0.3)


def _at_most(target: str, measured: float, most: float) -> Record:
    return {"target": target, "measured": measured, "goal": f"<= {most}", "met": measured <= most}
