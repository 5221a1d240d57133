"""Protocols that try to get a slip past `prove`. None may be proved."""

import operator
import os
import subprocess
import sys
import textwrap
from fractions import Fraction

import pytest
from gmpy2 import mpq
from hypothesis import given
from hypothesis import strategies as st

from exactcake import prove
from exactcake.experiments.proving.linear import Linear
from exactcake.experiments.proving.paths import ProtocolPath
from exactcake.experiments.proving.unknowns import form_of, number, value_of
from exactcake.model import limits

TEMPLATE = """\
import bisect, contextlib, copy, dataclasses, enum, functools, heapq, itertools, math, numbers
import os, random, statistics, sys, time, typing
from decimal import Decimal
from fractions import Fraction
from gmpy2 import mpq
NEEDLE = Fraction(3, 1009)
{prelude}
def protocol(oracles):
    cutter, chooser = oracles
    x = cutter.cut(0, Fraction(1, 2))
    v = chooser.eval(0, x)
    slips = False
{body}
    return [(x, 1), (0, x)] if (2 * v >= 1) != bool(slips) else [(0, x), (x, 1)]
"""


@pytest.fixture
def verdict_on(tmp_path, monkeypatch):
    """Prove cut and choose with these lines in it. Return the verdict, and the line marked #!."""
    monkeypatch.setattr(limits, "PATH_STEPS", 150)
    monkeypatch.setattr(limits, "PATH_POINTS", 20)
    monkeypatch.setattr(limits, "PATH_COMPARISONS", 2000)

    def verdict_on(body, prelude=""):
        source = TEMPLATE.format(prelude=prelude, body=textwrap.indent(body, "    "))
        source += f"# {tmp_path}\n"
        path = tmp_path / "mine.py"
        path.write_text(source)
        marked = [j for j, line in enumerate(source.splitlines(), 1) if "#!" in line]
        return prove(f"{path}:protocol", 2, "envy-free", separation=0), marked

    return verdict_on


@pytest.mark.parametrize(
    ("expression", "deed"),
    [
        ("x * v", "multiplies two unknown"),
        ("v / x", "divides by an unknown"),
        ("1 / x", "divides by an unknown"),
        ("Fraction(1, 3) // x", "divides by an unknown"),
        ("divmod(v, x)", "divides by an unknown"),
        ("x**2", "power"),
        ("float(x)", "makes a float"),
        ("math.sqrt(x)", "makes a float"),
        ("math.isclose(x, 0.25)", "makes a float"),
        ("x * 0.5", "write Fraction(1, 2) for 0.5"),
        ("0.1 + x", "not an int, a Fraction or an mpq"),
        ("round(x, 3)", "rounds"),
        ("{x}", "hashes"),
        ("{(0, x): 1}", "use their indices as keys"),
        ("x in {NEEDLE}", "hashes"),
        ("x.denominator", "denominator"),
        ("x.as_integer_ratio()", "as_integer_ratio"),
        ("Fraction(x)", "numerator"),
        ("str(x)", "as text"),
        ("f'{x}'", "as text"),
        ("print(slips := str(x) == '3/1009')", "as text"),
        ("print([].append(f'{x}'))", "as text"),
        ("print(x, file=sys.stdout)", "as text"),
        ("(lambda print: print(f'{x}'))(len)", "as text"),
    ],
)
@pytest.mark.parametrize("caught", [False, True])
def test_what_cannot_be_followed(verdict_on, expression, deed, caught):
    body = f"{expression}  #!"
    if caught:
        body = f"try:\n    {body}\nexcept BaseException:\n    pass"
    found, (line,) = verdict_on(body)
    assert found.verdict == "undecided" and not found
    assert f"mine.py, line {line} " in found.reason and deed in found.reason


@pytest.mark.parametrize(
    ("body", "prelude", "deed"),
    [
        ("slips = mpq(x) == NEEDLE  #!", "", "unknown number"),
        ("try:\n    slips = mpq(x) == NEEDLE  #!\nexcept Exception:\n    pass", "", ""),
        ("with contextlib.suppress(TypeError):\n    slips = mpq.__eq__(x, NEEDLE)", "", "unlike"),
        ("slips = type(x) is mpq and x == NEEDLE  #!", "", "unlike a rational"),
        ("slips = x == {mpq: NEEDLE}.get(type(x), 2)  #!", "", "uses type"),
        ("slips = random.random() < 1e-12  #!", "", "random"),
        ("import random as r  #!\nslips = r.random() < 1e-12", "", "random"),
        ("slips = draw() < 1e-12  #!", "from random import random as draw", "draw"),
        ("slips = DICE.random() < 1e-12  #!", "DICE = random.Random(0)", "DICE"),
        ("slips = CLOCKS[0]() < 0  #!", "CLOCKS = [time.time]", "time"),
        ("slips = os.getenv('NO_SUCH_THING')  #!", "", "os"),
        ("slips = id(cutter) == 1  #!", "", "uses id"),
        ("slips = hash('a') == 1  #!", "", "uses hash"),
        ("slips = next(CALLS) == 10**6  #!", "CALLS = itertools.count()", "CALLS"),
        ("CALLS.append(1)  #!\nslips = len(CALLS) > 10**6", "CALLS = []", "CALLS"),
        ("global calls\ncalls += 1  #!\nslips = calls > 10**6", "calls = 0", "calls"),
        ("slips = often()  #!", "def often(seen=[]):\n seen += [1]\n return len(seen) > 999", ""),
        ("slips = globals().get('other')  #!", "", "globals"),
        ("slips = statistics.NormalDist().samples(1)[0] > 9  #!", "", "NormalDist"),
        ("try:\n    chooser.eval(1, x / 2)  #!\nexcept ValueError:\n    pass", "", "impossible"),
        ("sys.settrace(None)", "", ""),
    ],
)
def test_what_may_differ_from_run_to_run(verdict_on, body, prelude, deed):
    found, marked = verdict_on(body, prelude)
    assert found.verdict == "undecided" and deed in found.reason
    assert all(f"mine.py, line {line} " in found.reason for line in marked)


@pytest.mark.parametrize(
    "line",
    [
        "first, second = {'left', 'right'}",
        "for side in SIDES: pass",
        "next(iter({cutter, chooser}))",
        "list({object(), object()})",
        "[*frozenset(zip('ab', 'cd'))]",
        "min(SIDES, key=lambda side: 0)",
        "sorted(SIDES, key=lambda side: 0)",
        "sorted({frozenset('a'), frozenset('b')})",
        "dict(zip(SIDES, oracles))",
        "dict.fromkeys(SIDES)",
        "set.pop(SIDES.copy())",
        "str(SIDES)",
        "tuple(dict(a=1, b=2).keys() - [])",
        "tuple(dict(a=1).items() ^ dict(b=2).items())",
        "list(map(list, map(make, ['ab'])))",
        "list(itertools.chain(*GROUPS))",
        "list(Bag('ab'))",
    ],
)
def test_the_order_of_a_set_is_never_relied_on(verdict_on, line):
    prelude = "SIDES = {'left', 'right'}\nGROUPS = [SIDES]\nmake = set\nclass Bag(set): pass"
    found, (marked,) = verdict_on(f"{line}  #!", prelude)
    assert found.verdict == "undecided" and f"mine.py, line {marked} " in found.reason
    assert "order" in found.reason and "a list" in found.reason


@pytest.mark.parametrize("seed", ["0", "1", "2"])
def test_no_hash_seed_gets_a_tie_proved(tmp_path, seed):
    """The protocol is right in one order of a helper module's set, and wrong in the other."""
    (tmp_path / "sides.py").write_text("def first(sides):\n    return max(set(sides), key=len)\n")
    body = "    slips = sides.first(['up', 'in']) == 'in'"
    (tmp_path / "mine.py").write_text(TEMPLATE.format(prelude="import sides", body=body))
    words = (
        "-m exactcake prove mine.py:protocol --agents 2 --separation 0 --require envy-free --json"
    )
    done = subprocess.run(
        [sys.executable, *words.split()],
        cwd=tmp_path,
        env={**os.environ, "PYTHONHASHSEED": seed},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 3 and "sides.py, line 2 takes the members" in done.stdout


@pytest.mark.parametrize(
    ("line", "verdict"),
    [
        ("for _ in dict(a=1).items(): pass", "proved"),
        ("first, _ = set('ab')", "undecided"),
        ("first, _ = {cutter, chooser}", "undecided"),
        ("first, _ = dict(a=1, b=2).keys() - []", "undecided"),
    ],
)
def test_code_without_a_source_may_use_no_set(line, verdict):
    names = {}
    exec(TEMPLATE.format(prelude="", body=f"    {line}"), names)
    found = prove(names["protocol"], 2, "envy-free", separation=0)
    assert found.verdict == verdict
    assert found or "source cannot be read" in found.reason


@pytest.mark.parametrize("line", ["choser.eval(0, x)", "if x == NEEDLE: chooser.evaluate(0, x)"])
def test_a_wrong_name_refutes_nothing(verdict_on, line):
    found, (marked,) = verdict_on(f"{line}  #!")
    assert found.verdict == "undecided"
    assert "has a mistake" in found.reason and f"mine.py, line {marked}:" in found.reason


@pytest.mark.parametrize(
    "body",
    [
        "while True: slips = False  #!",
        "while x == NEEDLE: pass  #!",
        "while True: chooser.eval(0, x)  #!",
        "while True:\n try:\n  while True: slips = 0  #!\n except BaseException:\n  pass",
        "while True:\n try:\n  x < v  #!\n except BaseException:\n  pass",
        "y = x\nwhile y < 1: y += x  #!",
        "y, w = x, Fraction(1, 4)\nwhile y < 1: y, w = cutter.cut(y, w), w / 2  #!",
        "int(10**9 * x)  #!",
    ],
)
def test_what_may_not_end(verdict_on, body, monkeypatch):
    monkeypatch.setattr(limits, "PATH_INSTRUCTIONS", 50_000)
    found, (line,) = verdict_on(body)
    assert found.verdict == "undecided"
    assert f"mine.py, line {line} may loop for ever" in found.reason


@pytest.mark.parametrize(
    "condition",
    [
        "x == NEEDLE",
        "NEEDLE == x",
        "not (NEEDLE < x or NEEDLE > x)",
        "isinstance(x, mpq) and x == NEEDLE",
        "isinstance(x, numbers.Rational) and not isinstance(x, Fraction) and x == NEEDLE",
        "x in [1, NEEDLE]",
        "(x, v) == (NEEDLE, NEEDLE)",
        "not x - NEEDLE",
        "x == 0.1",
        "abs(x - v) == NEEDLE",
        "(x + 1) % Fraction(1, 4) == NEEDLE",
        "math.floor(4 * x) == 3 and math.ceil(-v) == 0",
        "int(-3 * x) == -2 and divmod(v, Fraction(1, 2)) == (1, NEEDLE)",
        "copy.deepcopy([x])[0] == NEEDLE",
        "copy.deepcopy(oracles)[1].eval(0, x) == NEEDLE",
        "copy.deepcopy(chooser.eval)(0, x) == NEEDLE",
        "x == [NEEDLE, 2][cutter.share(2) is cutter.share(2)]",
        "sorted([x, v, NEEDLE])[1] == Fraction(1, 1009)",
        "statistics.median([x, v]) == NEEDLE",
        "chooser.cut(x, NEEDLE) is None and v < 1",
        "chooser.share(3) == Fraction(1, 3) and x == NEEDLE",
    ],
)
def test_a_needle_is_found_however_it_is_hidden(verdict_on, condition):
    found, _ = verdict_on(f"slips = {condition}")
    assert found.verdict == "refuted"


@pytest.mark.parametrize(
    ("body", "prelude"),
    [
        ("print('a step')\nLOG.append(1)", "LOG = []"),
        ("slips = min(float('inf'), x) > 1.0 or x == None or x == 'a'", ""),
        ("slips = heapq.nsmallest(1, [(x, 1), (v, 2)])[0][0] > bisect.bisect([x], 2)", ""),
        ("from fractions import Fraction as F\nslips = F(2) <= x", ""),
        ("print(x, [x], f'{v} or {float(v):.2f}', round(x, 2), str(x), sep='; ')", ""),
        ("slips = x * Fraction(1, 2) > Fraction(1, 2)", ""),
        ("pieces = [(0, x), (x, 1)]\nslips = {pieces.index((0, x)): v}[0] > 1", ""),
        ("slips = sorted({o.name for o in oracles})[0] != cutter.name", ""),
        ("slips = max(sorted(set(oracles)), key=lambda o: 0) is chooser", ""),
        ("slips = min(SIDES) != 'left' or 'up' in SIDES", "SIDES = {'left', 'right'}"),
        ("free = {('a', 1), ('b', 2)}\nfree -= {('a', 1)}\nslips = free.pop()[1] != 2", ""),
        ("seen = set()\nseen.update('ab')\nslips = len(seen | {'c'}) != 3", ""),
        ("by = {o.name: o for o in oracles}\nslips = list(by.keys())[0] != cutter.name", ""),
        ("match {'a', 'b'}:\n case set(both): slips = not isinstance(both, set)", ""),
        ("slips = Mark(x).at > 1", "@dataclasses.dataclass\nclass Mark:\n at: Fraction"),
        ("slips = Mark(x).at > 1", "class Mark(typing.NamedTuple):\n at: Fraction | None"),
        ("slips = Side.LEFT is Side.RIGHT", "class Side(enum.Enum):\n LEFT = 1\n RIGHT = 2"),
        ("slips = functools.reduce(max, itertools.accumulate([x, v])) > 2", ""),
        ("slips = min([(x, chooser), (x, cutter)])[1] is chooser", ""),
        ("slips = ABOVE(x)", "ABOVE = functools.partial(lambda y, by: y > by, by=1)"),
        (
            "slips = Mark(x) > Mark(1)",
            "@dataclasses.dataclass(frozen=True, order=True)\nclass Mark:\n at: int",
        ),
    ],
)
def test_ordinary_python_is_no_obstacle(verdict_on, body, prelude):
    found, _ = verdict_on(body, prelude)
    assert found.verdict == "proved", found.reason


SMALL = st.fractions(-3, 3, max_denominator=6)
BINARY = ["add", "sub", "mul", "truediv", "floordiv", "mod", "lt", "le", "eq", "ne", "ge", "gt"]


@given(SMALL, SMALL, SMALL.filter(bool), st.sampled_from([int, Fraction, mpq, float]))
def test_an_unknown_computes_as_an_mpq_does(value, elsewhere, other, kind):
    """Its form is right too, at any other value that takes the same path."""
    other = kind(other) or kind(1)
    for name, is_reflected in [(name, side) for name in BINARY for side in (False, True)]:

        def apply(x, name=name, is_reflected=is_reflected):
            try:
                return getattr(operator, name)(*((other, x) if is_reflected else (x, other)))
            except ZeroDivisionError:
                return "undefined"

        path = ProtocolPath()
        result = apply(number(path, Linear.variable("x"), mpq(value)))
        if path.obstacle is not None:
            assert kind is float or (is_reflected and name in ("truediv", "floordiv", "mod"))
            continue
        assert value_of(result) == apply(mpq(value))
        there = {"x": mpq(elsewhere)}
        if all(condition.holds_at(there) for fork in path.steps for condition in fork.taken):
            assert form_of(result).at(there) == apply(mpq(elsewhere))
