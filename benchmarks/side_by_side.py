"""Every method on the same instances, with its time and its error."""

from collections.abc import Callable, Iterator
from functools import partial

from gmpy2 import mpq

from benchmarks import peers
from benchmarks.greedy import Greedy
from benchmarks.instances import random_valuation, separation
from benchmarks.run import Question, Record, Run, confirm, timed
from exactcake import Valuation, example, maximin_share


def measure(run: Run) -> Iterator[Record]:
    """Compare the methods on two random valuations, on a real one, and on the user's files."""
    k = run.size(10, 3)
    segments = run.size(100, 8)
    questions = [
        Question("positive", random_valuation(run.seed, segments), k, separation(k)),
        Question("plateaus", random_valuation(run.seed, segments, plateaus=True), k, separation(k)),
        Question("JFK, JetBlue", example("jfk")["JetBlue"], run.size(5, 2), mpq(20)),
        *run.files,
    ]
    for name, v, parts, s in questions:
        for record in _methods(run, v, parts, s):
            yield {"instance": name, "parts": parts, "segments": len(v.densities), **record}


def _methods(run: Run, v: Valuation, parts: int, s: mpq) -> Iterator[Record]:
    greedy = Greedy(v)
    bisection = peers.Bisection(greedy)
    exact = maximin_share(v, parts, s).value
    confirm(greedy.certifies(parts, s, exact), "the fast route")
    methods: dict[str, Callable[[], mpq | float | None]] = {
        "floor": lambda: exact if greedy.certifies(parts, s, exact) else None,
        "fast route": lambda: maximin_share(v, parts, s).value,
        "appendix A": lambda: maximin_share(v, parts, s, method="appendix-a").value,
        "z3": partial(peers.by_z3, greedy, parts, s, run.time_limit),
        "float MILP": partial(peers.by_milp, greedy, parts, s, run.time_limit),
        "float bisection": partial(bisection.share, parts, float(s)),
    }
    for name, method in methods.items():
        seconds, answer = timed(method)
        confirm(not isinstance(answer, mpq) or answer == exact, name)
        confirm(answer is not None or seconds >= run.time_limit, f"{name} gave up early")
        if seconds < 2:
            (seconds,) = run.fastest(method)
        error = None if answer is None else float(abs(mpq(answer) - exact))
        stopped = answer is None or (name == "float MILP" and seconds >= run.time_limit)
        yield {"method": name, "seconds": seconds, "error": error, "time limit": stopped}
