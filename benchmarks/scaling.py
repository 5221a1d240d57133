"""Commands from a CSV to a saved result, each in a fresh process, at sizes ten times apart."""

import json
from collections.abc import Iterator
from functools import partial
from statistics import median
from typing import NamedTuple

from benchmarks.instances import separation, write_table
from benchmarks.run import CHILD, Record, Run, confirm, timed
from exactcake import check, load, load_result


class Command(NamedTuple):
    """A command `line`, with ``{}`` for the parts, and the numbers of segments to run it on."""

    job: str
    line: str
    agents: int
    parts: int
    sizes: tuple[int, ...]


_COMMANDS = (
    Command("cake share", "mms --parts {}", 1, 100, (10_000, 100_000, 1_000_000)),
    Command("pie share", "mms --shape pie --parts {}", 1, 100, (10_000, 100_000)),
    Command("appendix A", "mms --method appendix-a --parts {}", 1, 10, (100, 1000)),
    Command("2-out-of-5", "mms --lowest 2 --parts {}", 1, 5, (10, 100)),
    Command("curve", "curve --parts {}", 1, 5, (50, 500)),
    Command("allocate", "allocate", 100, 100, (1000, 10_000)),
    Command("equitable", "allocate --rule equitable", 100, 100, (1000, 10_000)),
    Command("envy-free", "allocate --rule envy-free", 4, 4, (30, 300)),
)


def measure(run: Run) -> Iterator[Record]:
    """Record each command's best time, and its peak memory, at each size."""
    for command in _COMMANDS:
        for segments in run.size(command.sizes, (6,)):
            yield _at_size(run, command, segments)


def _at_size(run: Run, command: Command, segments: int) -> Record:
    table = run.scratch / "table.csv"
    saved = run.scratch / "result.json"
    agents = run.size(command.agents, min(command.agents, 3))
    parts = run.size(command.parts, 3)
    length = write_table(table, run.seed, agents, segments)
    s = length * separation(parts)
    words = [*command.line.format(parts).split(), str(table), f"--separation={s}", f"--out={saved}"]
    attempts = [json.loads(run.python(CHILD, *words)) for _ in range(run.size(3, 1))]
    shape = "pie" if "pie" in command.line else "cake"
    confirm(check(load(table, s, shape), load_result(saved)), command.job)
    best = min(attempts, key=lambda figures: figures["seconds"])
    return {"job": command.job, "parts": parts, "segments": segments, **best}


def measure_startup(run: Run) -> Iterator[Record]:
    """Time a whole process that does a tiny job, in turns with one that only imports gmpy2."""
    commands = {
        "exactcake mms": ["-m", "exactcake", "mms", "--example", "plateau"],
        "import gmpy2": ["-c", "import gmpy2"],
    }
    confirm("Alice  2/5" in run.python(*commands["exactcake mms"]), "mms")
    times_of: dict[str, list[float]] = {job: [] for job in commands}
    for _round in range(run.size(21, 1)):
        for job, words in commands.items():
            seconds, _ = timed(partial(run.python, *words))
            times_of[job].append(seconds)
    for job, times in times_of.items():
        yield {"job": job, "seconds": median(times), "best": min(times), "worst": max(times)}
