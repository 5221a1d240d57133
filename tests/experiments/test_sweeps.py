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

from exactcake import (
    InputError,
    TimeLimitError,
    allocate,
    feasible,
    load,
    maximin_shares,
    run_protocol,
)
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
    findings = sweep(lambda instance: None, count=3)
    assert [f.status for f in findings] == ["not-applicable"] and not findings


def test_a_sweep_says_what_never_applied(cli):
    status, out, _ = cli("sweep", "pie-mms-exists", "--shape=cake", "--count=2")
    assert status == 3 and "Nothing was tested, so this is no pass." in out
    status, out, _ = cli("sweep", "pie-mms-exists", "3.8", "--shape=cake", "--count=2")
    assert status == 0 and "never applied: pie-mms-exists." in out and "no pass" not in out


@pytest.mark.parametrize("separation", [None, 0])
@pytest.mark.parametrize("grid", [None, "rows"])
def test_instances_and_counterexamples_keep_the_grid_and_the_separation(grid, separation):
    seen = []

    def has_few_segments(instance):
        seen.append(instance)
        return len(instance.row_ends) < 4

    (finding,) = sweep(has_few_segments, 12, grid=grid, separation=separation)
    assert {instance.constraints.grid for instance in seen} == {grid}
    assert any(instance.separation for instance in seen) == (separation is None)
    assert (len(finding.counterexample.names), len(finding.counterexample.row_ends)) == (1, 4)


def test_only_claims_that_work_on_items_apply_there(cli_json):
    words = ["pie-mms-exists", "3.8", "equitable-is-mms", "--agents=2", "--count=12"]
    found = cli_json("sweep", *words, "--grid=rows", "--separation=0")["results"]
    assert [result["counts"]["holds"] for result in found] == [6, 0, 0]
    assert found[1]["evidence"] == "It never applied; it needs an instance with no grid"


def test_items_that_leave_no_room_are_no_counterexample():
    (finding,) = sweep("pie-mms-exists", 24, grid="rows")
    assert finding.counts["not-applicable"] > 12 and "error" not in finding.evidence


def test_a_journal_knows_its_grid_and_separation(tmp_path):
    choices = [{}, {"grid": "rows"}, {"separation": 0}, {"grid": "rows", "separation": "0"}]
    for number, ours in enumerate(choices):
        path = tmp_path / f"{number}.jsonl"
        sweep("3.8", 1, out=path, **ours)
        assert sweep("3.8", 2, out=path, **ours) == sweep("3.8", 2, **ours)
        for other in choices[:number] + choices[number + 1 :]:
            with pytest.raises(InputError, match="line 1"):
                sweep("3.8", 2, out=path, **other)


def test_a_sweep_takes_no_other_grid_or_separation(refused):
    assert "only --grid rows" in refused("sweep", "--grid=1")
    assert "unless it is 0" in refused("sweep", "--separation=1")


def test_a_sweep_that_runs_out_of_time_reports_and_saves(cli, tmp_path, slow_file):
    words = ["sweep", f"{slow_file}:is_a_cake", "--time-limit=25", "--counterexamples", tmp_path]
    status, out, err = cli(*words, "--json")
    found = json.loads(out)
    assert (status, found["stopped"]) == (2, "time limit") and "after 2 of 100 instances" in err
    assert found["results"][0]["counts"] == {"holds": 1, "fails": 1, "not-applicable": 0}
    assert load(tmp_path / "counterexample-is_a_cake.json").shape == "pie"
    with pytest.raises(TimeLimitError) as stop:
        sweep(f"{slow_file}:is_a_cake", time_limit=25)
    assert "stopped early, by the time limit" in str(stop.value.findings)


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
def test_a_time_limit_stops_a_sweep_and_spoils_no_record(cli, tmp_path, jobs):
    path = tmp_path / "sweep.jsonl"
    words = ["sweep", "3.8", "--count", 10**8, "--time-limit", 0.5, "--out", path, "--jobs", jobs]
    status, _, err = cli(*words)
    assert status == 2 and "the time limit" in err
    assert "undecided" not in path.read_text()


@pytest.mark.parametrize("words", ["paper", "compare --example jfk --shape pie --epsilon 1e-5"])
def test_other_commands_take_a_time_limit(refused, words):
    assert "time limit of 1/100 s ran out" in refused(*words.split(), "--time-limit", "0.01")
