import json
import os
import signal
import socket
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from itertools import count, islice

import pytest

from exactcake import InputError, allocate, feasible, load, maximin_shares, run_protocol
from exactcake.experiments import cluster, workers
from exactcake.experiments.families import FAMILIES
from exactcake.paper import generate, sweep

QUICK = ["3.8", "4.1", "equitable-is-mms"]


def endless_sweep(path, *options):
    words = ["sweep", "3.8", "--count=1000000", "--out", path, *options]
    return [sys.executable, "-m", "exactcake", *words]


def test_the_polynomial_claims_hold_in_every_family():
    findings = sweep(count=2 * len(FAMILIES), seed=7)
    assert [finding.status for finding in findings] == ["holds"] * 30


def test_instances_depend_on_seed_and_index_alone():
    assert generate(1, 5) == generate(1, 5) != generate(2, 5)
    assert len(set(generate(0, 3, "identical").valuations)) == 1


def test_false_claims_give_small_saved_counterexamples(cli, tmp_path):
    ids = "pie-mms-exists", "equitable-is-mms"
    status, out, _ = cli("sweep", *ids, "--count", 80, "--counterexamples", tmp_path, "--json")
    assert status == 1 and all("counterexample" in r for r in json.loads(out)["results"])
    pie, cake = (load(tmp_path / f"counterexample-{id}.json") for id in ids)
    assert not feasible(pie, [share.value for share in maximin_shares(pie)])
    assert allocate(cake, "equitable").portions[0].value < max(
        s.value for s in maximin_shares(cake)
    )
    for instance in (pie, cake):
        assert len(instance.names) == 2 and all(len(v.densities) <= 4 for v in instance.valuations)


def test_a_conjecture_that_never_applies_does_not_hold():
    assert [f.status for f in sweep(lambda instance: None, count=3)] == ["not-applicable"]


@pytest.mark.parametrize("verdict", [[False], "no", iter([False]), 2])
def test_a_conjecture_must_return_a_truth_value(verdict):
    with pytest.raises(InputError, match="True, False or None"):
        sweep(lambda instance: verdict, count=1)


def test_ctrl_c_stops_the_workers_quietly(tmp_path):
    path = tmp_path / "sweep.jsonl"
    command = endless_sweep(path, "--jobs=2")
    with subprocess.Popen(
        command,
        stderr=subprocess.PIPE,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        while process.poll() is None and not (path.exists() and path.stat().st_size):
            time.sleep(0.01)
        os.killpg(process.pid, signal.SIGINT)
        assert (process.stderr.read(), process.wait()) == (b"exactcake: interrupted\n", 130)


def test_processes_and_a_cluster_give_the_same_results(tmp_path):
    from distributed import LocalCluster

    claims = [*QUICK, lambda instance: len(instance.names) < 4]

    def run(name, **where):
        return sweep(claims, 40, 3, out=tmp_path / name, **where), (tmp_path / name).read_bytes()

    alone = run("alone")
    assert run("processes", jobs=2) == alone
    with LocalCluster(
        n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None
    ) as local:
        assert run("cluster", scheduler=local.scheduler_address) == alone


def test_a_silent_scheduler_is_reported(refused, monkeypatch):
    monkeypatch.setattr(cluster, "_CONNECT_SECONDS", 0.2)
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{reserved.getsockname()[1]}"
        assert "no Dask scheduler" in refused("sweep", "3.5", "--scheduler", address)


def test_a_file_cut_anywhere_resumes(tmp_path):
    path = tmp_path / "sweep.jsonl"
    findings, whole = sweep(["3.8"], 6, out=path), path.read_bytes()
    for size in [*range(0, len(whole), 37), whole.index(b"\n"), len(whole) - 1, len(whole)]:
        path.write_bytes(whole[:size])
        assert (sweep(["3.8"], 6, out=path), path.read_bytes()) == (findings, whole)


def test_a_killed_sweep_resumes(tmp_path):
    path = tmp_path / "killed.jsonl"
    command = endless_sweep(path)
    with subprocess.Popen(command) as process:
        while process.poll() is None and not (path.exists() and path.stat().st_size > 1000):
            time.sleep(0.01)
        process.kill()
    total = path.read_bytes().count(b"\n") + 7
    assert total > 10 and sweep("3.8", total, out=path) == sweep("3.8", total)
    assert [json.loads(line)["index"] for line in path.read_text().splitlines()] == list(
        range(total)
    )


@pytest.mark.parametrize("other", [["3.8", "--seed", 1], ["3.5"], None])
def test_another_file_is_left_alone(cli, refused, tmp_path, other):
    path = tmp_path / "sweep.jsonl"
    if other:
        cli("sweep", *other, "--count", 2, "--out", path)
    else:
        path.write_text("my notes")
    before = path.read_bytes()
    assert "line 1" in refused("sweep", "3.8", "--count", 4, "--out", path)
    assert path.read_bytes() == before


def test_work_is_handed_out_lazily():
    items = count()
    with ThreadPoolExecutor(2) as executor:
        pool = workers.Pool(lambda work, item: lambda _: executor.submit(work, item).result(), 2)
        assert list(islice(workers.in_order(pool, abs, items, str), 100)) == list(range(100))
    assert next(items) <= 108


def test_agents_and_shape_can_be_fixed(cli_json, tmp_path):
    def is_as_asked(instance):
        return (len(instance.names), instance.shape) == (5, "pie")

    assert sweep(is_as_asked, 12, agents=5, shape="pie")["is_as_asked"].counts["holds"] == 12
    (finding,) = sweep(lambda instance: False, 1, agents=3)
    assert len(finding.counterexample.names) == 3
    path = tmp_path / "sweep.jsonl"
    found = cli_json("sweep", "3.1", "--count=4", "--agents=1", "--shape=cake", "--out", path)
    assert found["results"][0]["counts"] == {"holds": 4, "fails": 0, "not-applicable": 0}
    with pytest.raises(InputError, match="line 1"):
        sweep("3.1", 4, out=path)


def test_a_limit_is_counted_apart_and_named(tmp_path):
    def too_many_parts(instance):
        return instance.shape == "cake" or bool(maximin_shares(instance, 10**6))

    for _ in range(2):  # The second time, it is read from the journal.
        findings = sweep(too_many_parts, 6, out=tmp_path / "sweep.jsonl")
        (finding,) = findings
        assert finding.counts == {"holds": 3, "fails": 0, "not-applicable": 0, "undecided": 3}
        assert "instance 1: parts is" in finding.evidence and "A limit left" in str(findings)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda instance: maximin_shares(instance, entitlements=[2, 1]), "2 entries for 3"),
        (lambda instance: feasible(instance, ["1/9"] * 2), "2 entries for 3"),
        (lambda instance: maximin_shares(instance, 0), "at least 1"),
        (lambda instance: instance["Eve"], "no agent is named"),
        (lambda instance: run_protocol(instance, "cut-and-choose"), "separation"),
    ],
)
def test_a_wrong_call_is_no_counterexample(call, message):
    with pytest.raises(InputError, match=f"instance 0, a cake with 3 agents: .*{message}"):
        sweep(lambda instance: bool(call(instance)), 4, agents=3)


def test_pieces_that_do_not_fit_are_no_counterexample():
    (finding,) = sweep(lambda instance: bool(maximin_shares(instance, 6)), 10)
    assert finding.status == "holds" and finding.counts["not-applicable"] > 0


@pytest.mark.parametrize(
    "protocol",
    [
        lambda oracles: oracles[0].eval(0, 2),
        lambda oracles: oracles[0].eval(0, oracles[0].cut(0, 2)),
        lambda oracles: [(1, 0)] * len(oracles),
    ],
)
def test_a_protocol_that_goes_wrong_is_a_counterexample(protocol):
    (finding,) = sweep(lambda instance: run_protocol(instance, protocol, "connected"), 1)
    assert finding.status == "fails" and "an error was raised" in finding.evidence


@pytest.mark.parametrize("jobs", [1, 2])
def test_a_time_limit_stops_a_sweep_and_spoils_no_record(refused, tmp_path, jobs):
    path = tmp_path / "sweep.jsonl"
    words = ["sweep", "3.8", "--count", 10**8, "--time-limit", 0.5, "--out", path, "--jobs", jobs]
    assert "of 100,000,000 instances (no claim fails)" in refused(*words)
    assert "undecided" not in path.read_text()


@pytest.mark.parametrize("words", ["paper", "compare --example jfk --shape pie --epsilon 1e-5"])
def test_other_commands_take_a_time_limit(refused, words):
    assert "time limit of 1/100 s ran out" in refused(*words.split(), "--time-limit", "0.01")
