"""Users' own functions: from files, in journals, and on other machines."""

import json
import subprocess
import sys
import time
from contextlib import ExitStack, contextmanager
from functools import partial

import pytest

from exactcake import ExactCakeError, InputError, allocate, hunt
from exactcake.experiments import cluster
from exactcake.experiments.fingerprints import fingerprint
from exactcake.paper import sweep

LIMIT = 2


def below(limit):
    return lambda instance: len(instance.names) <= limit


class Below:
    def __init__(self, limit):
        self.limit = limit

    def __call__(self, instance):
        return len(instance.names) <= self.limit


@pytest.mark.parametrize(
    ("first", "second"),
    [
        (lambda i: True, lambda i: False),
        (below(4), below(3)),
        (Below(4), Below(3)),
        (partial(Below.__call__, Below(4)), partial(Below.__call__, Below(3))),
    ],
)
@pytest.mark.parametrize("released", [False, True])
def test_a_journal_answers_only_for_its_own_conjecture(tmp_path, first, second, released):
    path = tmp_path / "sweep.jsonl"
    findings = sweep(first, 10, out=path)
    if released:
        records = [json.loads(line) for line in path.read_text().splitlines()]
        assert all(record.pop("fingerprint") for record in records)
        path.write_text("".join(json.dumps(record) + "\n" for record in records))
    before = path.read_bytes()
    with pytest.raises(InputError, match="no longer gives"):
        sweep(second, 10, out=path)
    assert path.read_bytes() == before and sweep(first, 10, out=path) == findings


def test_a_changed_global_is_noticed_and_saved_work_is_not_redone(tmp_path, monkeypatch):
    calls, path = [], tmp_path / "sweep.jsonl"

    def small(instance):
        calls.append(instance)
        return len(instance.names) <= LIMIT + 2

    sweep(small, 10, out=path)
    sweep(small, 12, out=path)
    assert len(calls) == 12
    monkeypatch.setitem(globals(), "LIMIT", 0)
    with pytest.raises(InputError, match="no longer gives"):
        sweep(small, 12, out=path)


def test_a_conjecture_in_a_file(cli, refused, tmp_path):
    file = tmp_path / "mine.py"
    file.write_text("def few(instance):\n    print('hello')\n    return len(instance.names) < 4\n")
    words = ["sweep", f"{file}:few", "--count", 20, "--counterexamples", tmp_path]
    status, out, _ = cli(*words, "--json", "--jobs", 2, "--out", tmp_path / "j.jsonl")
    assert status == 1 and len(json.loads(out)["results"][0]["counterexample"]["agents"]) == 4
    file.write_text("def few(instance):\n    return True\n")
    assert "no longer gives" in refused(*words, "--out", tmp_path / "j.jsonl")
    file.write_text("def few(instance):\n    return instance.agents\n")
    assert "line 2: AttributeError" in refused(*words, "--jobs", 2)


WITHOUT = "import sys; sys.modules['exactcake'] = None; "
OTHER = "import exactcake; exactcake.__version__ = '0.1'; "
SERVE = """
import asyncio, distributed
async def serve():
    async with distributed.{server} as server:
        print(server.address, flush=True)
        await server.finished()
asyncio.run(serve())
"""


@contextmanager
def started(prelude, server):
    command = [sys.executable, "-c", prelude + SERVE.format(server=server)]
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True
    ) as process:
        try:
            yield process.stdout.readline().strip()
        finally:
            process.kill()


def test_a_real_cluster_whose_scheduler_lacks_exactcake(monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    loopback = "host='127.0.0.1', dashboard_address='127.0.0.1:0'"
    with ExitStack() as stack:
        scheduler = f"Scheduler(port=0, allowed_failures=0, {loopback})"
        address = stack.enter_context(started(WITHOUT, scheduler))
        worker = f"Worker({address!r}, nthreads=1, {loopback})"
        with monkeypatch.context() as patch:
            patch.setattr(cluster, "_NO_WORKERS_SECONDS", 0.1)
            with pytest.raises(ExactCakeError, match="no workers"):
                sweep("3.5", 5, scheduler=address)
        for prelude, message in ((WITHOUT, "no exactcake"), (OTHER, "exactcake 0.1")):
            with started(prelude, worker), pytest.raises(InputError, match=message):
                sweep("3.5", 5, scheduler=address)
            time.sleep(0.3)
        stack.enter_context(started("", worker))
        assert sweep("3.5", 12, scheduler=address) == sweep("3.5", 12)
        assert hunt("pie-ratio", scheduler=address) == hunt("pie-ratio")
        with pytest.raises(InputError, match="True, False or None"):
            sweep(lambda instance: 2, 1, scheduler=address)
        with pytest.raises(ExactCakeError, match="killing its workers"):
            sweep(lambda instance: __import__("os")._exit(1), 1, scheduler=address)


def test_a_lost_scheduler_is_one_line(tmp_path):
    loopback = "host='127.0.0.1', dashboard_address='127.0.0.1:0'"
    path = tmp_path / "sweep.jsonl"
    with ExitStack() as stack:
        with started("", f"Scheduler(port=0, {loopback})") as address:
            stack.enter_context(started("", f"Worker({address!r}, nthreads=1, {loopback})"))
            words = ["sweep", "3.8", "--count=1000000", "--scheduler", address, "--out", path]
            command = [sys.executable, "-m", "exactcake", *words]
            process = stack.enter_context(subprocess.Popen(command, stderr=subprocess.PIPE))
            while process.poll() is None and not (path.exists() and path.stat().st_size):
                time.sleep(0.01)
        _, err = process.communicate(timeout=60)
    assert process.returncode == 2 and b"Traceback" not in err and b"scheduler was lost" in err


def test_workers_leave_when_their_parent_is_killed(tmp_path):
    path = tmp_path / "sweep.jsonl"
    words = ["sweep", "3.8", "--count=1000000", "--jobs=2", "--out", path]
    command = [sys.executable, "-m", "exactcake", *words]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as process:
        while process.poll() is None and not (path.exists() and path.stat().st_size):
            time.sleep(0.01)
        process.kill()
        assert process.communicate(timeout=60)[0] == b""  # the workers hold the pipe until they go


@pytest.mark.parametrize(
    ("source", "old", "new"),
    [
        ("def claim(i): return max(1, 12)", "1, 12", "11, 2"),
        (
            "class P(NamedTuple):\n def bound(self): return 0\np = P()\nclaim = lambda i: "
            "p.bound()",
            "0",
            "2",
        ),
        ("d = defaultdict(lambda: 0)\nclaim = lambda i: d[i]", "0", "2"),
        ("c = SimpleNamespace(b=lambda: 0)\nclaim = lambda i: c.b()", "0", "2"),
        ("def claim(i): return claim.bound\nclaim.bound = 0", "0", "2"),
        ("m = SimpleNamespace(add=lambda x: 0)\nclaim = lambda i: m.add(i)", "0", "2"),
        (
            "def g(a, b): return a > b\nclaim = lambda i: g(a=1, b=2)",
            "a, b): return a > b",
            "b, a): return b > a",
        ),
    ],
)
def test_different_functions_have_different_fingerprints(source, old, new):
    def mark(text):
        scope = {"__name__": "notebook"}
        exec("from collections import *\nfrom types import *\nfrom typing import *\n" + text, scope)
        return fingerprint(scope["claim"])

    assert mark(source) == mark(source)
    assert mark(source) is None or mark(source) != mark(source.replace(old, new))


def test_a_mistake_in_the_code_is_no_counterexample():
    for search in (sweep, hunt):
        with pytest.raises(InputError, match="rule must be one of"):
            search(lambda instance: allocate(instance, "balance"))
    with pytest.raises(InputError, match="no value on any instance tried: no agent is named"):
        hunt(lambda instance: instance["Eve"].total, steps=3)
    (finding,) = sweep(lambda instance: instance["Agent 2"] != instance.valuations[1], 1)
    assert len(finding.counterexample.names) == 2 and "is false" in finding.evidence
