import copy
import math
import random

import pytest
from gmpy2 import mpq

from exactcake import (
    InputError,
    InputWarning,
    Instance,
    allocate,
    example,
    maximin_shares,
    queries,
    run_protocol,
)
from exactcake.paper import sweep
from tests.support import integral


@pytest.mark.parametrize(
    ("protocol", "sizes", "promise", "bound"),
    [
        (queries.cut_and_choose, [2], "envy-free", lambda n: 2),
        (queries.last_diminisher, [1, 2, 3, 5], "proportional", lambda n: n * n - 1),
        (
            queries.even_paz,
            [1, 2, 3, 5, 8],
            "proportional",
            lambda n: 2 * n * math.ceil(math.log2(n)),
        ),
        (queries.selfridge_conway, [3], "envy-free", lambda n: 16),
    ],
)
def test_the_classics_keep_their_promises(protocol, sizes, promise, bound):
    rng = random.Random(0)
    for trial in range(40):
        n = rng.choice(sizes)
        rows = [[rng.choice([0, 0, 1, 5]) for _ in range(5)] + [1] for _ in range(n)]
        instance = Instance(rows[:1] * n if trial % 5 == 0 else rows, 0)
        found = run_protocol(instance, protocol, [promise, "exactly-separated"], time_limit="1e-9")
        assert found and found.queries <= bound(n) and found.waste == 0
        for a in found:
            v = instance[a.agent]
            worths = [sum(integral(v, *piece) for piece in b.pieces) for b in found]
            own = sum(integral(v, *piece) for piece in a.pieces)
            assert own == max(worths) if promise == "envy-free" else n * own >= sum(worths)


def test_the_separation_and_the_shape_are_passed_on():
    found = run_protocol(
        example("street-fair", shape="pie"), queries.allocate_ordinally, "separated"
    )
    assert found and found.queries > 0
    found = run_protocol(Instance([[1] * 4] * 2, 1), lambda os, s: {os[1]: (0, 0), os[0]: (s, 1)})
    assert [a.value for a in found] == [mpq(3, 4), 0]


def test_a_protocol_in_a_sweep():
    def even_paz_is_envy_free(instance):
        return run_protocol(
            instance.replace(separation=0, shape="cake"), queries.even_paz, "envy-free"
        )

    (finding,) = sweep(even_paz_is_envy_free, 10)
    assert finding.status == "fails" and "envies" in finding.evidence
    with pytest.raises(InputError, match="requires nothing"):
        sweep(lambda instance: run_protocol(instance, lambda os: [(0, 0)] * len(os)), 1)


def test_explain_uses_the_instances_positions(cli, refused):
    words = ["protocol", "last-diminisher", "--example", "street-fair"]
    assert "Bakery cuts [0, 40/3], worth 1/3" in cli(*words, "--separation", 0, "--explain")[1]
    assert "--separation 0" in refused(*words)


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ("def mine(oracles):\n    return 1 / 0", "line 2: ZeroDivisionError"),
        ("def mine(oracles:", "line 1"),
        ("def other(oracles): ...", "it has other"),
        ("def mine(): ...", "takes the oracles"),
        ("def mine(oracles): return [(0, 1 / 3)] * 3", "not an exact number"),
        ("def mine(oracles): oracles[0].cut(0, 1 / 3)", "cut, asked of Bakery: '0.33"),
        ("def mine(oracles): return [(0, 1)]", "number 3, but there are pieces for 1"),
        ("raise SystemExit(0)", "SystemExit"),
    ],
)
def test_a_broken_file_gets_one_line(refused, tmp_path, source, message):
    (tmp_path / "mine.py").write_text(source)
    assert message in refused("protocol", f"{tmp_path}/mine.py:mine", "--example", "street-fair")


@pytest.mark.parametrize(("shape", "parts"), [("cake", 3), ("pie", 4)])
def test_shares_are_given_and_are_no_queries(shape, parts):
    instance = example("street-fair", shape=shape)
    seen = []

    def only_asks_for_shares(oracles):
        seen.extend(oracle.share(parts) for oracle in oracles)
        assert oracles[0].share(1000) == 0  # So many pieces do not fit.
        return [None] * 3

    assert run_protocol(instance, only_asks_for_shares).queries == 0
    assert seen == [share.value for share in maximin_shares(instance, parts)]
    found = run_protocol(instance, "moving-knife", f"separated,1-out-of-{parts}")
    assert found and found.queries == 5 + (shape == "pie")
    assert [a.pieces for a in found] == [(p.piece,) for p in allocate(instance)]


def test_queries_of_a_copy_are_counted():
    def copying(oracles):
        x = copy.deepcopy(oracles)[0].cut(0, "1/2")
        return [(0, x), (x, 1)]

    assert run_protocol(Instance([[1], [1]], 0), copying).queries == 1


def test_a_separation_that_keeps_its_default_is_noted():
    with pytest.warns(InputWarning, match="s keeps its default"):
        run_protocol(Instance([[1]], 0), lambda oracles, s=0: [(s, 1)])
