"""Commands from a CSV to a saved result, each in a fresh process, at sizes ten times apart."""

import json
import os
import subprocess
import sys
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from statistics import median

from benchmarks.instances import separation, write_table
from benchmarks.run import Record, Run, confirm, timed
from exactcake import check, load, load_result

# A job, its command, its agents, its parts, and its numbers of segments.
_JOBS = (
    ("cake share", "mms --parts {}", 1, 100, (10_000, 100_000, 1_000_000)),
    ("pie share", "mms --shape pie --parts {}", 1, 100, (10_000, 100_000)),
    ("appendix A", "mms --method appendix-a --parts {}", 1, 10, (100, 1000)),
    ("2-out-of-5", "mms --lowest 2 --parts {}", 1, 5, (10, 100)),
    ("curve", "curve --parts {}", 1, 5, (50, 500)),
    ("allocate", "allocate", 100, 100, (1000, 10_000)),
    ("equitable", "allocate --rule equitable", 100, 100, (1000, 10_000)),
    ("envy-free", "allocate --rule envy-free", 4, 4, (30, 300)),
)


def measure(run: Run) -> Iterator[Record]:
    table, saved = run.scratch / "table.csv", run.scratch / "result.json"
    for job, command, agents, parts, sizes in _JOBS:
        agents, parts = run.size((agents, parts), (min(agents, 3), 3))
        for segments in run.size(sizes, (6,)):
            s = write_table(table, run.seed, agents, segments) * separation(parts)
            words = [
                *command.format(parts).split(),
                f"{table}",
                f"--separation={s}",
                f"--out={saved}",
            ]
            child = partial(python, run, Path(__file__).with_name("child.py"), *words)
            runs = [json.loads(child()) for _ in range(run.size(3, 1))]
            instance = load(table, s, "pie" if "pie" in command else "cake")
            confirm(check(instance, load_result(saved)), job)
            best = min(runs, key=lambda figures: figures["seconds"])
            yield {"job": job, "parts": parts, "segments": segments, **best}


def measure_startup(run: Run) -> Iterator[Record]:
    commands = {
        "exactcake mms": ["-m", "exactcake", "mms", "--example", "plateau"],
        "import gmpy2": ["-c", "import gmpy2"],
    }
    confirm("Alice  2/5" in python(run, *commands["exactcake mms"]), "mms")
    rounds = [
        [timed(partial(python, run, *words))[0] for words in commands.values()]
        for _ in range(run.size(21, 1))
    ]
    for job, times in zip(commands, zip(*rounds)):
        yield {"job": job, "seconds": median(times), "best": min(times), "worst": max(times)}


def python(run: Run, *words: str | Path) -> str:
    """Run Python with its bytecode cached, as it is after an installation."""
    environment = os.environ | {
        "PYTHONPYCACHEPREFIX": str(run.scratch / "bytecode"),
        "PYTHONDONTWRITEBYTECODE": "",
    }
    done = subprocess.run(
        [sys.executable, *words], env=environment, cwd=run.scratch, capture_output=True, text=True
    )
    confirm(done.returncode == 0, done.stderr)
    return done.stdout
