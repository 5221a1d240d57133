"""A fingerprint changes with anything that can change an answer, or else there is none."""

import json
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from exactcake import InputError, hunt
from exactcake.experiments.fingerprints import fingerprint
from exactcake.paper import sweep

PRELUDE = """
import array, dataclasses, datetime, decimal, enum, functools, io, itertools, random, re, sys
import threading, weakref
from collections import *
from fractions import Fraction
from types import *
from typing import NamedTuple
import numpy
from gmpy2 import mpq
import exactcake
"""

# Each source defines a function `bound` that returns the number written in place of the @.
READABLE = {
    "inherited slot": "class A: __slots__ = 'a',\nclass B(A): __slots__ = 'b',\n"
    "x = B(); x.a = @\nbound = lambda: x.a",
    "mangled slot": "class A:\n __slots__ = '__a',\n def __init__(self, a): self.__a = a\n"
    " def get(self): return self.__a\nbound = A(@).get",
    "slots as a text": "class A: __slots__ = 'limit'\nx = A(); x.limit = @\n"
    "bound = lambda: x.limit",
    "shadowed slot": "class A: __slots__ = 'a',\nclass B(A): a = 1\n"
    "x = B(); A.a.__set__(x, @)\nbound = lambda: A.a.__get__(x)",
    "slot of a list": "class A(list): __slots__ = 'a',\nx = A(); x.a = @\nbound = lambda: x.a",
    "float": "class A(float): pass\nx = A(@)\nbound = lambda: int(x)",
    "int": "class A(int):\n def __repr__(self): return ''\nx = A(@)\nbound = lambda: x + 0",
    "str": "class A(str): pass\nx = A(@)\nbound = lambda: int(x)",
    "bytes": "class A(bytes): pass\nx = A(@)\nbound = lambda: len(x)",
    "bytearray": "class A(bytearray): pass\nx = A(@)\nbound = lambda: len(x)",
    "complex": "class A(complex): pass\nx = A(@)\nbound = lambda: x.real",
    "Decimal": "class A(decimal.Decimal): pass\nx = A(@)\nbound = lambda: int(x)",
    "Fraction": "x = Fraction(@)\nbound = lambda: int(x)",
    "mpq": "x = mpq(@)\nbound = lambda: x",
    "timedelta": "class A(datetime.timedelta): pass\nx = A(@)\nbound = lambda: x.days",
    "datetime": "x = datetime.datetime(2000, 1, 1, @, tzinfo=datetime.UTC)\nbound = lambda: x.hour",
    "deque": "class A(deque): pass\nx = A([@])\nbound = lambda: x[0]",
    "maxlen": "x = deque([], @)\nbound = lambda: x.maxlen",
    "ndarray": "class A(numpy.ndarray): pass\nx = numpy.array([@]).view(A)\nbound = lambda: x[0]",
    "list that hides": "class A(list):\n def __iter__(self): return iter(())\n"
    "x = A([@])\nbound = lambda: x[0]",
    "dict that hides": "class A(dict):\n def values(self): return ()\n"
    "x = A(a=@)\nbound = lambda: x['a']",
    "OrderedDict": "x = OrderedDict.fromkeys([0, 9]); x.move_to_end(@)\n"
    "bound = lambda: list(x)[-1]",
    "SimpleNamespace": "class A(SimpleNamespace): pass\nx = A(a=@)\nbound = lambda: x.a",
    "partial": "class A(functools.partial):\n def __call__(self): return self.a\n"
    "bound = A(int); bound.a = @",
    "pickled without": "class A:\n def __getstate__(self): return None\n"
    "a = A(); a.a = @; x = UserList([a])\nbound = lambda: x[0].a",
    "class dunder": "class A: __limit__ = @\nbound = lambda: A.__limit__",
    "static call": "class A: __call__ = staticmethod(lambda: @)\nbound = A()",
    "metaclass": "class M(type): a = @\nclass A(metaclass=M): pass\nbound = lambda: A.a",
    "setter": "class A:\n a = property(None, lambda self, _: setattr(self, 'b', @))\n"
    "def bound():\n x = A(); x.a = 1\n return x.b",
    "made dataclass": "A = dataclasses.make_dataclass('A', [], namespace={'a': @})\n"
    "bound = lambda: A.a",
    "dataclass": "@dataclasses.dataclass\nclass A: a: int | None\nx = A(@)\nbound = lambda: x.a",
    "NamedTuple": "class A(NamedTuple): a: list[int]\nx = A(@)\nbound = lambda: x.a",
    "enum": "class A(enum.IntEnum): a = @\nbound = lambda: A.a + 0",
    "module": "m = ModuleType('sys'); m.__a = @\nbound = lambda: m.__a",
    "mapping proxy": "x = MappingProxyType({1: @})\nbound = lambda: x[1]",
    "pattern": "x = re.compile('@')\nbound = lambda: int(x.pattern)",
    "empty cache": "bound = functools.cache(lambda: @)",
    "attribute of a cache": "f = functools.cache(int); f.a = @\nbound = lambda: f.a",
    "cell in a class": "def make(a):\n def bound():\n  class A: b = a\n  return A.b\n"
    " return bound\nbound = make(@)",
    "log under two names": "a = []; b = a if @ else []\n"
    "def bound():\n b.append(1)\n return 9 * bool(a)",
    "valuation": "v = exactcake.Valuation.from_values([@, 1])\nbound = lambda: v.total - 1",
}
UNREADABLE = {
    "abstract base": "class A(Fraction): pass\nx = A(@)\nbound = lambda: int(x)",
    "array": "class A(array.array): pass\nx = A('i', [@])\nbound = lambda: x[0]",
    "exception": "class A(Exception): pass\nx = A(@)\nbound = lambda: x.args[0]",
    "StringIO": "class A(io.StringIO): pass\nx = A('@')\nbound = lambda: int(x.getvalue())",
    "repeat": "class A(itertools.repeat): pass\nx = A(@)\nbound = lambda: next(x)",
    "thread-local": "class A(threading.local): pass\nx = A(); x.a = @\nbound = lambda: x.a",
    "weak reference": "class A: a = @\nx = weakref.ref(A)\nbound = lambda: x().a",
    "generator": "x = (a for a in [@] * 99)\nbound = lambda: next(x)",
    "array of objects": "x = numpy.array([[@], None], object)\nbound = lambda: x[0][0]",
    "stale cache": "a = @; bound = functools.cache(lambda: a); bound(); a = 1",
    "globals": "a = @\nbound = lambda: globals()['a']",
    "eval": "a = @\nbound = lambda: eval('a')",
    "frame": "a = @\nbound = lambda: sys._getframe().f_globals['a']",
}
SOURCES = READABLE | UNREADABLE


def bound_of(name, number):
    scope = {"__name__": "notebook"}
    exec(PRELUDE + re.sub(r"@(?!\w)", str(number), SOURCES[name]), scope)
    return scope["bound"]


@pytest.mark.parametrize("name", READABLE)
def test_state_that_can_be_read_decides_the_fingerprint(name):
    first, same, other = (fingerprint(bound_of(name, number)) for number in (9, 9, 0))
    assert None not in (first, other)
    assert first == same != other


@pytest.mark.parametrize("name", UNREADABLE)
def test_state_that_cannot_be_read_leaves_no_fingerprint(name):
    assert fingerprint(bound_of(name, 9)) is None


@pytest.mark.parametrize("name", SOURCES)
def test_a_resumed_sweep_never_reports_a_stale_result(tmp_path, name):
    def few_agents(bound):
        return lambda instance: bool(len(instance.names) <= bound())

    path = tmp_path / "sweep.jsonl"
    for _ in range(2):
        (finding,) = sweep(few_agents(bound_of(name, 9)), 2, out=path)
        assert finding.status == "holds"
    with pytest.raises(InputError, match="no longer gives"):
        sweep(few_agents(bound_of(name, 0)), 2, out=path)


@pytest.mark.parametrize("name", ["inherited slot", "array"])
def test_a_resumed_hunt_never_reports_a_stale_result(tmp_path, name):
    def constant(bound):
        return lambda instance: bound()

    path = tmp_path / "hunt.jsonl"
    assert hunt(constant(bound_of(name, 9)), steps=80, out=path).value == 9
    with pytest.raises(InputError, match="no longer gives"):
        hunt(constant(bound_of(name, 0)), steps=80, out=path)


def test_a_released_fingerprint_is_never_a_match(tmp_path, monkeypatch):
    release = Path(__file__).parents[1] / "released" / "1.1.0"
    shutil.copy(release / "mine.py", tmp_path)
    monkeypatch.chdir(tmp_path)
    record = json.loads((release / "sweep-3.jsonl").read_text().splitlines()[0])
    assert re.fullmatch("[0-9a-f]+", record["fingerprint"])
    assert not re.fullmatch("[0-9a-f]+", fingerprint(len))
    record["results"]["nobody_gets_half"] = "not-applicable"
    Path("sweep.jsonl").write_text(json.dumps(record) + "\n")
    with pytest.raises(InputError, match="no longer gives"):
        sweep("mine.py:nobody_gets_half", 1, out="sweep.jsonl")


def test_a_namesake_does_not_answer_for_a_result_of_the_paper(tmp_path):
    def namesake(instance):
        return None

    namesake.__name__ = "3.5"
    sweep(namesake, 1, out=tmp_path / "sweep.jsonl")
    with pytest.raises(InputError, match="no longer gives"):
        sweep("3.5", 1, out=tmp_path / "sweep.jsonl")


def test_a_fingerprint_is_the_same_in_every_process():
    code = """
from exactcake import Instance, allocate
from exactcake.experiments.fingerprints import fingerprint
def claim(instance: Instance) -> bool | None:
    return allocate(instance).rule in {"mms", "balanced", "equitable"}
print(fingerprint(claim))
"""
    first, second = (subprocess.check_output([sys.executable, "-c", code]) for _ in range(2))
    assert first == second and first.startswith(b"2-")
