"""Describe the public surface of the installed exactcake, and record it as a release.

``python tests/released/surface.py FOLDER`` fills FOLDER with the names, the flags, and the files
that each command saves. Run it once, on the released commit; the folder never changes afterwards.
"""

import argparse
import contextlib
import dataclasses
import importlib
import inspect
import io
import json
import os
import shlex
import sys
from pathlib import Path
from unittest import mock

from exactcake import load, save
from exactcake.cli import main

MODULES = ["", ".queries", ".queries.adversaries", ".paper", ".plot"]
PROTOCOLS = {"__bool__", "__call__", "__getitem__", "__iter__", "__len__", "_repr_html_"}

INPUTS = {
    "night.csv": "From;To;Choir;Band\n22:00;02:00;;60%\n09:00;12:00;1,5;10%\n18:00;22:00;4,5;30%\n",
    "day.csv": "start,end,Ann,Ben\n06:00,10:20,1,3\n10:20,12:00,2,0\n13:00,18:00,1/3,1\n",
    "worthless.json": '{"separation": 2, "agents": [[1, 0, 0], [1, 0, 0]]}',
    "twelve.json": json.dumps(
        {
            "separation": "1/10",
            "agents": [[1 + (i * j + i) % 7 for j in range(9)] for i in range(12)],
        }
    ),
    "week.csv": "start,end,Ann,Ben\nMon 08:00,Mon 18:00,3,1\nTue 08:00,Tue 12:00,1,2\n",
    "dates.csv": "start,end,Ann,Ben\n2031-03-29T22:00+01:00,2031-03-30T06:00+02:00,1,2\n"
    "2031-03-30T06:00+02:00,2031-03-30T20:00+02:00,4,1\n",
    "sloped.json": json.dumps(
        {
            "separation": "1/4",
            "agents": [
                {"name": "Up", "breakpoints": [0, 1], "densities": [[0, 2]]},
                {"name": "Flat", "breakpoints": [0, 1], "densities": [1]},
            ],
        }
    ),
    "pairs.csv": "agent,start,end\nAgent 1,0,1/8\nAgent 2,3/8,1/2\nAgent 1,3/4,1\n",
    "plan.csv": "agent,start,end\nAnn,06:00,11:00\nBen,10:50,17:00\n",
    "rota.csv": "agent,start,end\nAnn,Mon 08:00,Mon 18:00\nBen,Tue 08:00,Tue 11:10\n",
    "stalls.json": json.dumps(
        {
            "format": 2,
            "separation": "1/2",
            "grid": "1/2",
            "closed": [[3, 4]],
            "unbroken": True,
            "shortest": 1,
            "longest": [3, 2, "5/2"],
            "agents": {
                "Fish": [5, 1, 0, 9, 2, 2, 0, 1],
                "Tea": [0, 3, 3, 1, 1, 0, 4, 2],
                "Hats": [1, 1, 2, 1, 3, 5, 1, 0],
            },
        }
    ),
    "items.json": '{"separation": 0, "grid": "rows", "agents": [[1, 4, 4, 1, 3], [4, 1, 3, 2, 2]]}',
    "lunch.json": '{"separation": "1/2", "closed": [[2, 3]], "agents": [[3, 1, 9, 2, 1], '
    "[1, 2, 2, 5, 3]]}",
    "mine.py": """from exactcake import allocate


def nobody_gets_half(instance):
    return max(portion.value for portion in allocate(instance)) < 1 / 2


def least_value(instance):
    return min(portion.value for portion in allocate(instance, "balanced"))
""",
}
EXAMPLES = ["street-fair", "plateau", "figure-1", "figure-4", "appendix-d", "jfk", "one-half"]
EXAMPLES += ["lab-week"]
RULES = ["mms", "balanced", "equitable", "envy-free", "approx-mms --epsilon 1/64", "ordinal"]
EFFICIENT = ["utilitarian", "leximin", "least-waste"]
SUBJECTS = [
    "street-fair.json",
    "street-fair.json --shape pie",
    "day.csv --separation 0:20",
    "night.csv --separation 30 --shape pie",
    "worthless.json",
]
ON_A_GRID = [
    "stalls.json",
    "items.json --shape pie",
    "week.csv --separation 1h --grid 30min --closed unlisted",
]
RESULTS = [
    *(f"allocate {subject} --rule {rule}" for subject in SUBJECTS for rule in RULES),
    *(f"mms {subject}" for subject in SUBJECTS),
    "allocate twelve.json --rule balanced",
    "allocate jfk.json",
    "allocate street-fair.json --rule equitable --order Books,Flowers,Bakery",
    "allocate appendix-d.json --lowest 2,1",
    "allocate plateau.json --separation 1/10 --lowest 2",
    "mms appendix-d.json --parts 5 --lowest 2",
    "mms street-fair.json --lowest 2",
    "mms street-fair.json --agent Books --parts 2",
    "mms street-fair.json --method appendix-a --trace",
    "curve street-fair.json",
    "curve day.csv --agent Ben --parts 3",
    "feasible street-fair.json --demands 1/2",
    "feasible street-fair.json --demands 0.9,0.5,0.1",
    "feasible figure-1.json --demands 1/2",
    "feasible figure-1.json --demands 1/2 --separation 1/5",
    "feasible figure-4.json --demands 1/2 --pieces 2",
    "feasible figure-4.json --demands 1/2 --pieces 2 --separation 1/8",
    *(f"allocate {subject} --rule {rule}" for subject in SUBJECTS for rule in EFFICIENT),
    *(
        f"allocate street-fair.json --rule {rule} {options}"
        for rule in EFFICIENT
        for options in (
            "--fair none",
            "--fair envy-free",
            "--fair none --shape pie --order Books,Flowers,Bakery",
        )
    ),
    "allocate street-fair.json --shape pie --rule balanced --opening best",
    "allocate street-fair.json --shape pie --rule envy-free --opening 10",
    "allocate week.csv --separation 1h --rule balanced",
    "allocate dates.csv --separation 45min --rule leximin",
    "allocate sloped.json --tolerance 1/50 --rule balanced",
    "mms sloped.json --tolerance 1/50 --entitlements 3,1",
    "mms figure-4.json --pieces 2",
    "mms street-fair.json --entitlements 3,2,1 --shape pie",
    "curve sloped.json --tolerance 1/50",
    "best-ratio figure-1.json",
    "best-ratio one-half.json --pieces 2",
    "best-ratio street-fair.json --entitlements 3,2,1",
    *(
        f"allocate {subject} --rule {rule}"
        for subject in ON_A_GRID
        for rule in ("mms", "balanced", "nash", *EFFICIENT)
    ),
    *(f"{command} {subject}" for subject in ON_A_GRID for command in ("mms", "best-ratio")),
    "allocate stalls.json --rule leximin --fair none --order Hats,Fish,Tea",
    "feasible stalls.json --demands 1/3",
    "feasible stalls.json --demands 2/3",
    *(f"allocate lunch.json --rule {rule}" for rule in (*RULES, *EFFICIENT)),
    *(f"allocate lunch.json --shape pie --rule {rule}" for rule in ("mms", "balanced", "leximin")),
    "allocate week.csv --separation 1h --closed unlisted --rule balanced",
    "mms lunch.json",
    "mms lunch.json --parts 3 --lowest 2",
    "feasible lunch.json --demands 1/2",
    "feasible lunch.json --demands 0.9",
    "feasible lunch.json --demands 0.7 --pieces 2",
    "best-ratio lunch.json",
    "best-ratio lunch.json --pieces 2",
]
ASSESSMENTS = [
    "assess street-fair.json result-0.json",
    "assess street-fair.json result-7.json",
    "assess street-fair.json result-52.json --require pareto-optimal",
    "assess street-fair.json result-55.json",
    "assess day.csv plan.csv --separation 0:20 --require separated",
    "assess figure-4.json pairs.csv",
    "protocol even-paz street-fair.json --separation 0",
    "protocol selfridge-conway street-fair.json --separation 0",
    "protocol moving-knife street-fair.json --require 1-out-of-4",
    "assess stalls.json result-88.json",
    "assess stalls.json result-92.json --require allowed,pareto-optimal",
    "assess week.csv rota.csv --separation 1h --grid 30min --closed unlisted",
    "assess week.csv rota.csv --separation 1h --closed unlisted",
]
VERDICTS = [
    "prove cut-and-choose --agents 2 --separation 0 --require envy-free",
    "prove moving-knife --agents 2 --require separated,mms-fair",
    "prove moving-knife --agents 2 --separation 1/10 --require envy-free",
]
REPORTS = [
    "check street-fair.json result-0.json",
    "compare street-fair.json --epsilon 1/64",
    "compare street-fair.json --epsilon 1/64 --shape pie --agent Books",
    "paper",
    "verify plateau.json",
    "examples",
    "show week.csv",
]
SWEEPS = [
    "sweep --count 4",
    "sweep 3.8 4.6 --count 12 --seed 7 --family spikes",
    "sweep equitable-is-mms --count 20",
    "sweep mine.py:nobody_gets_half --count 6",
]
HUNTS = [
    "hunt price-of-mms --steps 240 --seed 1",
    "hunt two-piece-ratio --start figure-4 --steps 160",
    "hunt mine.py:least_value --steps 240 --shape pie",
]
# Each kind of run, with the option that makes it save a second file.
KINDS = {
    "result": (RESULTS, "--proof {}.proof.json"),
    "assessment": (ASSESSMENTS, ""),
    "verdict": (VERDICTS, ""),
    "report": (REPORTS, ""),
    "sweep": (SWEEPS, "--out {}.jsonl"),
    "hunt": (HUNTS, "--out {}.jsonl"),
}


def run(line):
    """Run a command; return its exit status and what it printed."""
    with contextlib.redirect_stdout(io.StringIO()) as out:
        status = main(shlex.split(line))
    return status, out.getvalue()


def parameters(function):
    """Each parameter's name, kind and default."""
    try:
        found = inspect.signature(function).parameters.values()
    except ValueError:  # a class that inherits a built-in constructor
        return []
    return [[p.name, p.kind.name, None if p.default is p.empty else repr(p.default)] for p in found]


def describe(item):
    if not inspect.isclass(item):
        return {"parameters": parameters(item)}
    members = {}
    for base in reversed(item.__mro__):
        for name in vars(base) if base.__module__.startswith("exactcake") else ():
            if name in PROTOCOLS or not name.startswith("_"):
                member = getattr(item, name)
                is_method = inspect.isroutine(member) and callable(member)
                members[name] = parameters(member) if is_method else None
    fields = dataclasses.fields(item) if dataclasses.is_dataclass(item) else ()
    members |= {field.name: None for field in fields if not field.name.startswith("_")}
    bases = [base.__name__ for base in item.__mro__[1:]] if issubclass(item, Exception) else []
    return {"parameters": parameters(item), "members": members, "bases": bases}


def names():
    modules = (importlib.import_module(f"exactcake{suffix}") for suffix in MODULES)
    return {
        f"{module.__name__}.{name}": describe(getattr(module, name))
        for module in modules
        for name in module.__all__
    }


def flags():
    """Each command's arguments, taken from the parser at the moment that it prints its help."""
    parsers = []
    with mock.patch.object(argparse.ArgumentParser, "print_help", lambda p: parsers.append(p)):
        run("--help")
    (commands,) = (a for a in parsers[0]._actions if isinstance(a, argparse._SubParsersAction))
    return {
        command: {
            (action.option_strings or [action.metavar])[-1]: {
                "nargs": action.nargs,
                "required": action.required,
                "choices": action.choices and list(action.choices),
            }
            for action in parser._actions
        }
        for command, parser in commands.choices.items()
    }


def record():
    for name, content in INPUTS.items():
        Path(name).write_text(content)
    for name in EXAMPLES:
        run(f"examples {name} --out {name}.json")
    save(load("stalls.json"), "saved-stalls.json")
    save(load("week.csv", "1h", "pie", grid="30min", closed="unlisted"), "saved-week.json")
    runs = {}
    for kind, (lines, saving) in KINDS.items():
        for number, line in enumerate(lines):
            name = f"{kind}-{number}"
            status, printed = run(f"{line} --json {saving.format(name)}")
            assert status in (0, 1), line
            proof = Path(f"{name}.proof.json")
            if proof.exists() and not json.loads(proof.read_text())["proof"] and number > 0:
                proof.unlink()  # One empty proof stands for all.
            Path(f"{name}.json").write_text(printed)
            runs[name] = {"command": line, "status": status}
    for name, table in (("names", names()), ("flags", flags()), ("runs", runs)):
        lines = (f"{json.dumps(key)}: {json.dumps(entry)}" for key, entry in table.items())
        Path(f"{name}.json").write_text("{\n" + ",\n".join(lines) + "\n}\n")


if __name__ == "__main__":
    Path(sys.argv[1]).mkdir()
    os.chdir(sys.argv[1])
    record()
