"""`prove` against known verdicts, a second solver, sweeps and `assess`."""

import ast
import json
import math
import random
import sys
from fractions import Fraction
from functools import partial
from itertools import combinations, islice, product
from pathlib import Path

import cvc5
import pytest
import z3
from gmpy2 import mpq
from hypothesis import given
from hypothesis import strategies as st

from exactcake import InputError, Instance, Valuation, load, prove, run_protocol
from exactcake.api.assess import assess_without_searches
from exactcake.api.certifying import Certifier
from exactcake.api.protocol_calls import Caller, InstanceOracle, bundles_returned, oracles_for
from exactcake.checker.checks.plans import Plan
from exactcake.experiments.proving import search
from exactcake.io.verdict_json import verdict_to_json
from exactcake.paper import generate, reproduce
from exactcake.queries import classics, knife
from exactcake.queries.oracle import first_least
from tests.cases import protocols

FILE = Path(protocols.__file__)
HALF = Fraction(1, 2)


@pytest.mark.parametrize(("name", "agents", "require", "s", "shape", "verdict"), protocols.CASES)
def test_known_verdicts(cli, tmp_path, name, agents, require, s, shape, verdict):
    saved = tmp_path / "counterexample.json"
    words = ["prove", f"{FILE}:{name}", "--agents", agents, "--require", require, "--shape", shape]
    words += ["--save", saved, "--json", *(["--separation", s] if s else [])]
    status, out, _ = cli(*words)
    found = json.loads(out)
    assert (found["verdict"], status) == (verdict, int(verdict == "refuted"))
    assert saved.exists() == (verdict == "refuted") == ("counterexample" in found)
    if saved.exists():
        instance = load(saved)
        again = run_protocol(instance, getattr(protocols, name), require)
        assert found["witness"] in again.witnesses.values() and not again
        assert all(len(v.densities) <= 3 for v in instance.valuations)
        assert s is None or instance.separation == mpq(s)


@pytest.mark.parametrize(
    ("name", "agents", "require", "options", "queries"),
    [
        ("cut-and-choose", 2, "envy-free,exactly-separated", {"separation": 0}, 2),
        ("last-diminisher", 3, "proportional,connected", {"separation": 0}, 8),
        ("even-paz", 3, "proportional,separated", {"separation": 0}, 7),
        ("selfridge-conway", 3, "envy-free", {"separation": 0}, 16),
        ("moving-knife", 1, "mms-fair", {}, 0),
        ("moving-knife", 3, "mms-fair,exactly-separated", {}, 5),
        ("moving-knife", 2, "1-out-of-3,1-out-of-4,separated", {"shape": "pie"}, 3),
        ("stepping-knife", 2, "1-out-of-3,separated", {"separation": "1/5"}, 30),
    ],
)
def test_the_shipped_protocols(name, agents, require, options, queries):
    found = prove(name, agents, require, **options)
    assert (found.verdict, found.queries) == ("proved", queries)


def test_each_order_of_the_marks_is_one_path():
    """Finding the least of m marks takes m - 1 comparisons, and each can go either way."""
    assert prove(protocols.knife, 3, "mms-fair").paths == 2**2 * 2**1


def test_the_shipped_knife_has_one_path_for_each_order_of_service():
    """Agents whose share is 0 are not asked, and go first. The others come in any order."""
    orders = sum(math.perm(3, asked) for asked in range(4))
    assert prove("moving-knife", 3, "mms-fair").paths == orders


def test_the_least_of_known_unknown_and_repeated_numbers():
    def agrees_with_min(oracles):
        x, y = (oracle.eval(0, HALF) for oracle in oracles)
        for numbers in ([mpq(1, 2), x, y, x, mpq(1, 2)], [y], [x + 1, x, 1 - x]):
            assert first_least(numbers) == numbers.index(min(numbers))
        return [(0, HALF), (HALF, 1)]

    assert prove(agrees_with_min, 2, "connected", separation=0)


@pytest.mark.parametrize("winner", range(3))
@pytest.mark.parametrize("tied", list(combinations(range(3), 2)))
def test_a_slip_at_a_tie_for_the_least_is_refuted_if_it_can_happen(winner, tied):
    i, j = tied

    def slips(oracles):
        values = [oracle.eval(0, HALF) for oracle in oracles]
        assert not (first_least(values) == winner and values[i] == values[j])
        return [(0, 1)] * 3

    rows = product(range(3), repeat=3)
    can_happen = any(row.index(min(row)) == winner and row[i] == row[j] for row in rows)
    found = prove(slips, 3, "connected", separation=0)
    assert found.verdict == ("refuted" if can_happen else "proved")


@pytest.mark.parametrize(
    ("name", "agents", "require", "options"),
    [
        ("even-paz", 3, "envy-free", {"separation": 0}),
        ("selfridge-conway", 3, "connected", {"separation": 0}),
        ("moving-knife", 2, "proportional", {}),
        ("moving-knife", 2, "1-out-of-1", {}),
        ("moving-knife", 2, "exactly-separated", {"shape": "pie"}),
        ("stepping-knife", 2, "mms-fair", {"separation": "1/5"}),
    ],
)
def test_what_they_do_not_promise(name, agents, require, options):
    found = prove(name, agents, require, **options)
    assert found.verdict == "refuted" and not found
    assert run_protocol(found.counterexample, name, require).witnesses[require] == found.witness


def test_an_error_refutes():
    def greedy(oracles):
        x = oracles[1].cut(oracles[0].cut(0, HALF), Fraction(1, 4))
        return [(0, x + 0), (x, 1)]

    found = prove(greedy, 2, "connected", separation=0)
    assert f"line {greedy.__code__.co_firstlineno + 2}: TypeError" in found.witness
    with pytest.raises(TypeError):
        run_protocol(found.counterexample, greedy)
    assert "needs separation=0" in prove("even-paz", 2, "proportional").witness


def test_an_error_may_quote_an_unknown_number():
    def fussy(oracles):
        x = oracles[0].cut(0, HALF)
        assert x < Fraction(9, 10), f"{x} is too far"
        return [(0, x), (x, 1)]

    assert "is too far" in prove(fussy, 2, "connected", separation=0).witness


@pytest.mark.parametrize("require", ["separated", "exactly-separated"])
def test_a_witness_may_have_long_fractions(require):
    def narrow(oracles, s):
        gap = s * (1 - Fraction(1, 10**30))
        return [(0, (1 - s) / 2), ((1 - s) / 2 + gap, 1)]

    found = prove(narrow, 2, require)
    assert run_protocol(found.counterexample, narrow, require).witnesses[require] == found.witness


def test_it_does_not_matter_how_z3_prints():
    expected = prove("moving-knife", 3, "mms-fair")
    z3.set_param("pp.decimal", True)
    try:
        assert prove("moving-knife", 3, "mms-fair") == expected
    finally:
        z3.set_param("pp.decimal", False)


@pytest.mark.parametrize(
    ("protocol", "shape", "overlaps"),
    [
        (lambda oracles: [(0, 1), (0, 1)], "cake", True),
        (lambda oracles: [(0, oracles[0].cut(0, HALF)), (HALF, 1)], "cake", True),
        (lambda oracles: [(0, HALF), (HALF, 1)], "pie", False),
        (lambda oracles: [(0, HALF), (HALF, HALF / 2)], "pie", True),
    ],
)
def test_a_proof_says_if_the_pieces_can_overlap(protocol, shape, overlaps):
    found = prove(protocol, 2, "connected", separation=0, shape=shape)
    assert found and found.overlaps == overlaps
    assert ("can overlap" in str(found)) == ("overlaps" in verdict_to_json(found)) == overlaps


def opened_at_0(oracles, s):
    """A pie's share is at least that of any one opening, which no single partition shows."""
    (agent,) = oracles
    assert agent.share(1) >= agent.eval(0, 1 - s)
    return [(0, 1 - s)]


def test_a_pie_share_that_is_understated_refutes_nothing():
    assert prove(opened_at_0, 1, "separated", shape="pie")
    found = prove(opened_at_0, 1, "mms-fair", shape="pie")
    assert not run_protocol(found.counterexample, opened_at_0, "mms-fair")


def test_a_cake_share_is_known_exactly():
    def halves(oracles, s):
        (agent,) = oracles
        x = agent.cut(0, agent.share(2))
        assert 2 * agent.share(2) <= 1 and agent.share(3) <= agent.share(2)
        assert s > 0 or 2 * agent.share(2) == 1
        return [(x + s, 1)]

    assert prove(halves, 1, "1-out-of-2,separated", separation="1/4")
    assert prove(halves, 1, "1-out-of-2,separated", separation=0)


def test_a_cut_is_leftmost_but_need_not_be_rightmost():
    def probe(oracles, shift):
        (agent,) = oracles
        x = agent.cut(0, HALF)
        y = x + shift
        assert not 0 <= y <= 1 or agent.eval(0, y) != HALF
        return [(0, 1)]

    assert prove(lambda oracles: probe(oracles, -Fraction(1, 100)), 1, "connected", separation=0)
    found = prove(lambda oracles: probe(oracles, Fraction(1, 100)), 1, "connected", separation=0)
    assert found.verdict == "refuted"


def fixed(pieces, oracles):
    return pieces


ENDS = st.integers(-1, 9).map(lambda k: Fraction(k, 8))
PIECES = st.tuples(ENDS, ENDS).map(sorted).map(tuple)


@given(
    st.lists(st.lists(PIECES, max_size=3), min_size=1, max_size=2),
    st.sampled_from(["cake", "pie"]),
    st.sampled_from([0, Fraction(1, 8)]),
)
def test_properties_mean_what_they_mean_to_assess(pieces, shape, s):
    """Fixed pieces are judged for all valuations, and on a few."""
    rng = random.Random(str(pieces))
    n = len(pieces)
    points = [Fraction(k, 8) for k in range(9)]
    geometric = ["separated", "exactly-separated", "connected"]
    usual = ["mms-fair", "proportional", "envy-free", "equitable"]
    names = rng.sample([*geometric, *usual, "1-out-of-3", "1/2-mms-fair", "envy-at-most-1/2"], 3)
    verdicts = {
        name: prove(partial(fixed, pieces), n, name, separation=s, shape=shape) for name in names
    }
    assert all(found.verdict != "undecided" for found in verdicts.values())
    for spike in range(8):
        rows = [[rng.randint(0, 2) + 50 * (j == spike) for j in range(8)] for _ in pieces]
        instance = Instance([Valuation(points, row) for row in rows], s, shape)
        assert not fails(partial(fixed, pieces), instance, [n for n in names if verdicts[n]])


def fails(protocol, instance, required):
    """Whether an ordinary run fails. This skips the searches of `run_protocol`."""
    inner = [InstanceOracle(instance, i) for i in range(len(instance.names))]
    oracles = oracles_for(instance, inner)
    try:
        returned = Caller(protocol).run(oracles, instance.separation, instance.shape)
        plan = Plan(instance, bundles_returned(returned, instance))
    except Exception:
        return True
    return not assess_without_searches(plan, tuple(required), Certifier())


OTHER_OPERATOR = {
    ast.Lt: ast.Gt,
    ast.Gt: ast.Lt,
    ast.GtE: ast.LtE,
    ast.Eq: ast.NotEq,
    ast.Add: ast.Sub,
    ast.Sub: ast.Add,
    ast.USub: ast.UAdd,
}
OTHER_NAME = {"max": "min", "min": "max", "x": "y", "start": "end", "end": "start"}
OTHER_NAME |= {"cutter": "chooser", "trimmer": "cutter", "chooser": "trimmer", "best": "second"}


def mutations(node):
    """Yield each small slip in this node, as a field and its new value."""
    if isinstance(node, ast.Compare) and type(node.ops[0]) in OTHER_OPERATOR:
        yield "ops", [OTHER_OPERATOR[type(node.ops[0])](), *node.ops[1:]]
    if isinstance(node, ast.BinOp | ast.UnaryOp) and type(node.op) in OTHER_OPERATOR:
        yield "op", OTHER_OPERATOR[type(node.op)]()
    if isinstance(node, ast.Constant) and type(node.value) is int:
        yield "value", node.value + 1
    if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Load) and node.id in OTHER_NAME:
        yield "id", OTHER_NAME[node.id]


def mutants(functions, rng):
    """Yield the classics, each time with one slip in these functions, in a random order."""
    tree = ast.parse(Path(classics.__file__).read_text())
    bodies = [node for node in tree.body if getattr(node, "name", None) in functions]
    nodes = [node for body in bodies for node in ast.walk(body)]
    slips = [(node, *slip) for node in nodes for slip in mutations(node)]
    for node, field, value in rng.sample(slips, len(slips)):
        original = getattr(node, field)
        setattr(node, field, value)
        namespace = {"__name__": "mutant"}
        exec(compile(tree, "mutant.py", "exec"), namespace)
        setattr(node, field, original)
        yield namespace[functions[0]]


@pytest.mark.parametrize(
    ("functions", "agents", "require", "how_many"),
    [
        (["cut_and_choose"], 2, "envy-free", 20),
        (["last_diminisher"], 3, "proportional", 16),
        (["even_paz", "_divide_and_conquer"], 3, "proportional", 16),
        (["selfridge_conway", "_thirds", "_choose"], 3, "envy-free", 10),
    ],
)
def test_whatever_a_sweep_refutes_is_refuted(functions, agents, require, how_many):
    required = ["separated", require]
    swept = [generate(0, j, agents=agents, shape="cake").replace(separation=0) for j in range(36)]
    refuted = 0
    for mutant in islice(mutants(functions, random.Random(0)), how_many):
        if any(fails(mutant, instance, required) for instance in swept):
            found = prove(mutant, agents, required, separation=0)
            if "has a mistake" in (found.reason or ""):  # The slip was a name that is not bound.
                assert "NameError" in found.reason or "UnboundLocalError" in found.reason
                continue
            assert found.verdict == "refuted", found
            assert fails(mutant, found.counterexample, required)
            refuted += 1
    assert refuted >= how_many // 3


def test_it_is_the_shipped_knife_that_is_proved(monkeypatch):
    monkeypatch.setattr(knife, "_leftmost", min)
    assert prove("moving-knife", 2, "mms-fair").verdict == "refuted"
    findings = reproduce(["3.1"])
    assert findings["3.1"].evidence.startswith("refuted") and not findings


def cvc5_answers(script):
    terms = cvc5.TermManager()
    solver = cvc5.Solver(terms)
    solver.setOption("incremental", "true")
    parser = cvc5.InputParser(solver)
    parser.setStringInput(cvc5.InputLanguage.SMT_LIB_2_6, script, "proof")
    answers = []
    while not (command := parser.nextCommand()).isNull():
        answers += command.invoke(solver, parser.getSymbolManager()).split()
    return answers


@pytest.mark.parametrize(
    "words",
    [
        "moving-knife --agents 3 --require separated,mms-fair",
        "moving-knife --agents 2 --require separated,1-out-of-3 --shape pie",
        "even-paz --agents 3 --require proportional --separation 0",
        f"{__file__}:opened_at_0 --agents 1 --require separated,1-out-of-2 --shape pie",
    ],
)
def test_cvc5_confirms_the_obligations(cli_json, tmp_path, monkeypatch, words):
    monkeypatch.setattr(search, "_PATHS_IN_A_BATCH", 5)
    path = tmp_path / "proof.smt2"
    found = cli_json("prove", *words.split(), "--smt", path)
    script = path.read_text().replace("(set-info :status unsat)", "")
    assert set(cvc5_answers(script)) == {"unsat"}
    assert len(cvc5_answers(script)) >= found["paths"] // 2
    # They do not hold for any trivial reason: they need the valuations to rise.
    without = [line for line in script.splitlines() if "(=> (<=" not in line]
    assert "sat" in cvc5_answers("\n".join(without))


def test_jobs_change_nothing(tmp_path):
    def both(*arguments, **options):
        return [prove(*arguments, **options, jobs=jobs) for jobs in (1, 2)]

    one, two = both(f"{FILE}:knife", 4, "mms-fair", separation="1/10")
    assert one == two and one.paths > search._PATHS_IN_A_BATCH
    one, two = both(lambda oracles: protocols.needle(oracles), 2, "envy-free", separation=0)
    assert one == two and one.verdict == "refuted"


@pytest.mark.parametrize("jobs", [1, 2])
def test_a_time_limit_leaves_it_undecided(cli, tmp_path, jobs):
    words = "prove moving-knife --agents 7 --require mms-fair --time-limit 0.5 --json"
    status, out, err = cli(*words.split(), "--jobs", jobs, "--smt", tmp_path / "proof.smt2")
    assert status == 3 and json.loads(out)["reason"].startswith("the time limit ran out")
    assert "no proof" in err and not list(tmp_path.iterdir())


def test_progress_counts_the_paths(monkeypatch):
    monkeypatch.setattr("exactcake.model.progress._REPORT_SECONDS", 0)
    heard = []
    prove("moving-knife", 2, "mms-fair", progress=heard.append)
    assert heard and all(line.endswith("paths followed") for line in heard)


def test_a_counterexample_is_ready_to_explain_and_to_draw(cli, tmp_path):
    saved, picture = tmp_path / "found.json", tmp_path / "found.svg"
    words = ["even-paz", "--agents", 3, "--require", "envy-free", "--separation", 0]
    status, out, _ = cli("prove", *words, "--save", saved, "--plot", picture)
    assert status == 1 and "The pieces that the protocol gives" in out
    status, out, _ = cli("protocol", "even-paz", saved, "--explain", "--require", "envy-free")
    assert status == 1 and "marks 1/3" in out and "<svg" in picture.read_text()
    prove("even-paz", 3, "envy-free", separation=0, plot=tmp_path / "again.svg")
    assert (tmp_path / "again.svg").stat().st_size == picture.stat().st_size


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("moving-knife --agents 2 --require pareto-optimal", "cannot be proved"),
        ("moving-knife --agents 2 --require allowed", "cannot be proved"),
        ("moving-knife --agents 2 --require fair", "no property 'fair'"),
        ("moving-knife --agents 2 --require 1-out-of-0", "no property"),
        ("moving-knife --agents 2 --require 1-out-of-21", "limit of 20"),
        ("moving-knife --agents 9 --require separated", "limit of 8"),
        ("moving-knife --agents 3 --require separated --separation 0.6", "cannot fit"),
        ("moving-knife --agents 3 --require separated --separation 5min", "plain number"),
        ("cut-and-choose --agents 3 --require envy-free", "for 2 agents"),
        ("knives --agents 2 --require separated", "FILE.py:FUNCTION, or one of"),
        (f"{FILE}:_choose --agents 2 --require separated", "takes the oracles"),
        (f"{FILE}:knife --agents 2 --require separated --smt {FILE}", "input itself"),
    ],
)
def test_bad_requests(refused, words, message):
    assert message in refused("prove", *words.split())


def test_something_must_be_required():
    with pytest.raises(InputError, match="say what is to be proved"):
        prove("moving-knife", 2)


def test_without_z3(refused, cli, monkeypatch):
    monkeypatch.setitem(sys.modules, "z3", None)
    assert "pip install z3-solver" in refused(
        "prove", "even-paz", "--agents=2", "--require=mms-fair"
    )
    status, out, _ = cli("paper", "3.1")
    assert status == 0 and "z3-solver" in out and "Proved for all" not in out


def test_paper_says_what_is_proved(cli_json):
    proofs = cli_json("paper", "3.1", "3.5", "B.1")["proofs"]
    cases = [(p["id"], p["verdict"], p["agents"], p["separation"]) for p in proofs]
    assert cases == [
        ("3.1", "proved", 2, None),
        ("3.1", "proved", 3, None),
        ("B.1", "proved", 2, "1/5"),
    ]
