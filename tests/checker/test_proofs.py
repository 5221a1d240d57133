"""Forged results and damaged proofs are rejected. True results stay valid."""

import copy
import json
import random
from dataclasses import replace

import pytest
from gmpy2 import mpq

from exactcake import (
    Bundle,
    Curve,
    Feasibility,
    Instance,
    Piece,
    Share,
    allocate,
    check,
    example,
    feasible,
    maximin_share,
    maximin_shares,
    save,
    share_curve,
)
from exactcake.solvers.search import branch_and_bound
from tests.support import KINDS, TINY, random_instance, random_valuation


def refusal(instance, demand, pieces=1):
    bundles = tuple(Bundle(name, mpq(demand)) for name in instance.names)
    return Feasibility(False, bundles, pieces, instance.separation, instance.shape)


def test_the_forgeries():
    apart = Instance([[1, 0, 0, 0, 1], [0, 0, 1, 0, 0]], "1/100")
    assert "meets the demands" in check(apart, refusal(apart, 1, pieces=2)).reasons[0]
    crowd = Instance([[1, j + 1] for j in range(11)], "1/100")
    assert check(crowd, refusal(crowd, 0)).reasons
    straight = Curve(((mpq(0), mpq(1, 2)), (mpq(3), mpq(0))), 2)
    assert "curve" in check([3, 0, 1], straight).reasons[0]
    pieces = tuple(Piece(mpq(a), mpq(b)) for a, b in ((0, 1), ("3/2", 2), ("5/2", 4)))
    assert (
        "reaches 1/4"
        in check([0, 0, 0, 3], Share(mpq(0), pieces, 3, mpq(1, 2), lowest=2)).reasons[0]
    )


def test_what_cannot_be_so():
    pie = example("figure-1")
    share = maximin_share(pie["Alice"], 2, pie.separation, "pie")
    no = feasible(pie, "1/2")
    assert check(pie["Alice"], share) and check(pie, no)
    assert check(pie["Alice"], replace(share, method="appendix-a")).reasons
    assert check(Instance([pie["Alice"]], pie.separation, "pie"), replace(share, agent="")).reasons
    valued = tuple(replace(bundle, value=mpq(-1)) for bundle in no.bundles)
    assert check(pie, replace(no, bundles=valued)).reasons
    two, three = maximin_shares(example("plateau"), 2), maximin_shares(example("plateau"), 3)
    assert check(example("plateau"), replace(two, shares=(two["Alice"], three["Bob"]))).reasons


@pytest.mark.parametrize("shape", ["cake", "pie"])
@pytest.mark.parametrize("pieces", [1, 2])
def test_a_no_is_valid_exactly_if_it_is_true(shape, pieces):
    rng, verdicts = random.Random(f"{shape}{pieces}"), set()
    for _ in range(30):
        instance = random_instance(rng, shape, 4 - pieces)
        demand = mpq(rng.randint(1, 12), 9 * len(instance.names))
        verdict = check(instance, refusal(instance, demand, pieces)).valid
        assert verdict != bool(feasible(instance, demand, pieces))
        verdicts.add(verdict)
    assert verdicts == {True, False}


@pytest.mark.parametrize("kind", KINDS)
def test_a_curve_that_skips_a_corner_is_rejected(kind):
    rng, tried = random.Random(kind), 0
    for _ in range(6):
        v = random_valuation(rng, kind)
        curve = share_curve(v, rng.randint(2, 4))
        for j in range(1, len(curve.points) - 1):
            assert check(v, replace(curve, points=curve.points[:j] + curve.points[j + 1 :])).reasons
            tried += 1
    assert tried


COMMANDS = [
    "mms --example street-fair --agent Flowers --parts 4 --lowest 2",
    "allocate --example appendix-d --lowest 2,1",
    "feasible --example figure-4 --demands 0.41 --pieces 2",
    "curve --example street-fair --agent Books",
]


@pytest.fixture
def proved(cli, tmp_path):
    """Run a command. Return its proof, and a function that checks its result with a proof."""

    def run(line):
        words, result, path = line.split(), tmp_path / "r.json", tmp_path / "p.json"
        assert cli(*words, "--out", result, "--proof", path)[0] == 0

        def verdict(proof):
            path.write_text(json.dumps(proof))
            return cli("check", *words[1:3], result, "--proof", path)[:2]

        return json.loads(path.read_text()), verdict

    return run


def places(data, path=()):
    if isinstance(data, dict | list):
        for key, item in data.items() if isinstance(data, dict) else enumerate(data):
            yield (*path, key), item
            yield from places(item, (*path, key))


def edited(data, path, change):
    holder = data = copy.deepcopy(data)
    for key in path[:-1]:
        holder = holder[key]
    change(holder, path[-1])
    return data


@pytest.mark.parametrize("line", COMMANDS)
def test_a_saved_proof_needs_no_solver(proved, monkeypatch, line):
    proof, verdict = proved(line)
    monkeypatch.setattr(branch_and_bound, "_Search", None)
    monkeypatch.setattr("exactcake.solvers.chain.curve.corners", None)
    status, out = verdict(proof)
    assert status == 0 and "Not checked" not in out
    assert verdict(proof | {"proof": []})[0] == 1


@pytest.mark.parametrize("line", COMMANDS[:3])
def test_a_damaged_tree_is_rejected(proved, line):
    proof, verdict = proved(line)
    seen = set()
    for path, item in random.Random(0).sample(
        all_places := list(places(proof)), min(150, len(all_places))
    ):
        kind = path[-2] if len(path) > 1 and path[-2] in ("nodes", "trees") else path[-1]
        if kind in ("nodes", "trees") and isinstance(item, dict) and "usual" not in item:
            assert verdict(edited(proof, path, list.pop))[0] == 1, path
        elif kind == "usual":
            assert verdict(edited(proof, path, lambda h, k: h.update({k: "1/2"})))[0] == 1
        elif kind == "bound" or (kind == "at" and (*path[:-1], "cut") in dict(all_places)):
            for nudge in (TINY, -TINY):
                nudged = str(mpq(item) + nudge)
                assert verdict(edited(proof, path, lambda h, k, x=nudged: h.update({k: x})))[0] == 1
        seen.add(kind)
    assert {"nodes", "bound"} <= seen


def test_each_kind_of_damage_is_named(proved):
    proof, verdict = proved(COMMANDS[2])
    trees = ("proof", 0, "trees")
    leaves = [
        (p, x) for p, x in places(proof) if isinstance(x, dict) and len(x.get("multiples", ())) > 1
    ]
    leaf, (row, sums, times) = leaves[0][0], leaves[0][1]["multiples"][0]

    def multiple(*entry):
        return edited(proof, (*leaf, "multiples", 0), lambda h, k: h.__setitem__(k, list(entry)))

    for damaged, reason in (
        (edited(proof, (*trees, 0), list.pop), "skips the order"),
        (edited(proof, (*trees, 0, "nodes", -1), list.pop), "leaf is missing"),
        (edited(proof, (*trees, 0, "nodes"), lambda h, k: h[k].append(h[k][-1])), "one too many"),
        (multiple(row, sums, str(mpq(times) + TINY)), "does not add up"),
        (multiple(row, sums, "-1"), "negative multiple"),
        (multiple(99, sums, times), "not there"),
        (multiple(row, [], times), "does not pick"),
    ):
        status, out = verdict(damaged)
        assert status == 1 and reason in out, out


def test_a_proof_does_not_carry_over_to_a_row_that_is_off(tmp_path):
    # On Figure 4 both can have 2/5, and no more.
    cake, path = example("figure-4"), tmp_path / "p.json"
    no = feasible(cake, mpq(2, 5) + TINY, pieces=2, proof=path)
    assert not no and check(cake, no, proof=path)
    assert "does not add up" in check(cake, refusal(cake, "2/5", 2), proof=path).reasons[0]
    v = example("street-fair")["Flowers"]
    share = maximin_share(v, 4, 4, lowest=2, proof=path)
    first, *rest = sorted(share.partition, key=lambda piece: v.eval(*piece))
    pieces = (first._replace(end=v.cut(first.start, v.eval(*first) - TINY)), *rest)
    poorer = replace(share, value=share.value - TINY, partition=pieces)
    assert "proof is wrong" in check(v, poorer, proof=path).reasons[0]


def test_a_damaged_list_of_stretches_is_rejected(proved):
    proof, verdict = proved(COMMANDS[3])
    stops = proof["proof"][0]["stretches"]
    for j, stop in enumerate(stops):
        place, nudged = ("proof", 0, "stretches", j), str(mpq(stop) + TINY)
        assert verdict(edited(proof, place, list.pop))[0] == 1
        assert verdict(edited(proof, place, lambda h, k, x=nudged: h.__setitem__(k, x)))[0] == 1


def test_only_a_limit_leaves_a_claim_undecided(cli, tmp_path):
    words = "--example", "jfk", tmp_path / "r.json"
    cli("mms", *words[:2], "--agent", "Envoy", "--lowest", 2, "--out", words[2])
    status, out, _ = cli("check", *words, "--time-limit", "1e-9", "--json")
    assert (status, json.loads(out)["complete"], json.loads(out)["valid"]) == (3, False, False)
    assert cli("check", *words, "--time-limit", "1e-9")[1].startswith("UNDECIDED")
    status, out, _ = cli("check", *words, "--json")
    assert (status, json.loads(out)["complete"], json.loads(out)["unchecked"]) == (0, True, [])


@pytest.mark.filterwarnings("default")
@pytest.mark.parametrize("change", [{"separation": 2}, {"shape": "pie"}, {}])
def test_another_setting_than_the_files_is_pointed_out(cli, tmp_path, change):
    save(example("street-fair"), tmp_path / "i.json")
    save(maximin_shares(example("street-fair").replace(**change)), tmp_path / "r.json")
    status, out, err = cli("check", tmp_path / "i.json", tmp_path / "r.json")
    assert status == 0 and ("instance states" in out) == ("instance states" in err) == bool(change)


def test_a_guarantee_without_fairness_is_rejected():
    fair = example("street-fair")
    result = allocate(fair, "utilitarian", fair="none")
    first, *others = result.portions
    forged = replace(result, portions=(replace(first, guarantee=TINY), *others))
    assert "no guarantees" in check(fair, forged).reasons[0]


def test_a_split_of_a_cut_that_is_not_there_is_rejected(proved):
    proof, verdict = proved(COMMANDS[2])
    tree = ("proof", 0, "trees", 0, "nodes", 0)
    for cut in range(8):
        split = {"cut": cut, "at": "1/999"}
        assert verdict(edited(proof, tree, lambda h, k, x=split: h.__setitem__(k, x)))[0] == 1
