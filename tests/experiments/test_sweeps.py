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

from exactcake import InputError, allocate, feasible, load, maximin_shares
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
