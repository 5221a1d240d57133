"""Mutation testing of the whole checker: ``python -m tests.checker.mutants [PART OF A PATH ...]``.

Every small change that `changes` lists is made in turn, everywhere in exactcake/checker. A mutant
is killed if a test in this folder then fails, or a released proof. Those that may survive, because
they cannot make the checker accept a false result, are listed with the reason in survivors.txt. Any
other is printed, and the exit status is then 1. It needs a system that can fork.

mutmut passes over decorated functions and classes, and does not delete statements. Both matter
here, since deleting a ``raise`` shows whether that condition has a forgery of its own.
"""

import ast
import copy
import gc
import importlib
import json
import os
import signal
import sys
import time
from collections import Counter, defaultdict
from pathlib import Path
from types import CodeType, FunctionType
from typing import NamedTuple

import pytest
from _pytest.runner import runtestprotocol

import exactcake.checker
from tests.checker.test_grid_lemmas import questions

HERE = Path(__file__).parent
CHECKER = Path(exactcake.checker.__file__).parent
RELEASED_PROOFS = f"{HERE.parent}/released/test_released.py::test_proofs_still_prove_their_results"
OPERATORS = {
    ast.Lt: [ast.LtE, ast.Gt],
    ast.LtE: [ast.Lt, ast.GtE],
    ast.Gt: [ast.GtE, ast.Lt],
    ast.GtE: [ast.Gt, ast.LtE],
    ast.Eq: [ast.NotEq],
    ast.NotEq: [ast.Eq],
    ast.Is: [ast.IsNot],
    ast.IsNot: [ast.Is],
    ast.In: [ast.NotIn],
    ast.NotIn: [ast.In],
    ast.Add: [ast.Sub],
    ast.Sub: [ast.Add],
    ast.Mult: [ast.Div],
    ast.Div: [ast.Mult],
    ast.FloorDiv: [ast.Mult],
    ast.Mod: [ast.FloorDiv],
    ast.BitAnd: [ast.BitOr],
    ast.LShift: [ast.RShift],
}
PAIRS = ["min max", "any all", "ZERO ONE", "bisect_left bisect_right", "at_least more_than"]
PAIRS += ["start end", "low high", "up down", "reversed list", "sorted list"]
SWAPS = {b: a for a, b in map(str.split, PAIRS) if b != "list"} | dict(map(str.split, PAIRS))
SIMPLE = ast.Raise | ast.Continue | ast.Break | ast.AugAssign | ast.Expr


class Mutant(NamedTuple):
    """One change. `scope` is the function or the constant in which it is made."""

    path: Path
    scope: str
    lines: range
    route: tuple
    new: ast.AST
    name: str
    deletes_a_condition: bool


def altered(node, **fields):
    twin = copy.copy(node)
    vars(twin).update(fields)
    return twin


def without_each(items):
    return [items[:j] + items[j + 1 :] for j in range(len(items))]


def changes(node):
    """The nodes that may stand in for this one."""
    if isinstance(node, SIMPLE):
        yield ast.Pass()
    match node:
        case ast.Compare():
            for j, op in enumerate(node.ops):
                for other in OPERATORS[type(op)]:
                    yield altered(node, ops=[*node.ops[:j], other(), *node.ops[j + 1 :]])
        case ast.BinOp() | ast.AugAssign():
            yield from (altered(node, op=other()) for other in OPERATORS.get(type(node.op), []))
            if isinstance(node, ast.BinOp) and isinstance(node.op, ast.Add | ast.Sub | ast.Mult):
                yield from (node.left, node.right)
        case ast.BoolOp():
            for rest in without_each(node.values):
                yield rest[0] if len(rest) == 1 else altered(node, values=rest)
        case ast.UnaryOp():
            yield node.operand
        case ast.If() | ast.IfExp():
            yield from (altered(node, test=ast.Constant(value)) for value in (True, False))
        case ast.comprehension() if node.ifs:
            yield altered(node, ifs=[])
        case ast.Constant(value=bool()):
            yield ast.Constant(not node.value)
        case ast.Constant(value=int()):
            yield from (ast.Constant(node.value + step) for step in (1, -1))
        case ast.Name(ctx=ast.Load()) if node.id in SWAPS:
            yield altered(node, id=SWAPS[node.id])
        case ast.Attribute(ctx=ast.Load()) if node.attr in SWAPS:
            yield altered(node, attr=SWAPS[node.attr])
        case ast.List(ctx=ast.Load()) if len(node.elts) > 1:
            yield from (altered(node, elts=rest) for rest in without_each(node.elts))


def decides_nothing(node):
    """Wording, progress, and what only mypy reads."""
    if isinstance(node, ast.AnnAssign) and ast.unparse(node.annotation) == "TypeAlias":
        return True
    if isinstance(node, ast.JoinedStr | ast.Assert | ast.arguments):
        return True
    if not isinstance(node, ast.Expr):
        return False
    return isinstance(node.value, ast.Constant) or ast.unparse(node).startswith("tick(")


def places(node, route=(), scope="", lines=range(0)):
    """Every node under this one, with the way to it, its scope, and its statement's lines."""
    if decides_nothing(node):
        return
    if isinstance(node, ast.stmt):
        last = node.body[0].lineno - 1 if hasattr(node, "body") else node.end_lineno
        lines = range(node.lineno, max(node.lineno, last) + 1)
    is_class = scope.endswith(".")
    if isinstance(node, ast.ClassDef):
        scope = f"{node.name}."
    elif isinstance(node, ast.FunctionDef) and (is_class or not scope):
        scope += node.name
    yield node, route, scope, lines
    for field, child in ast.iter_fields(node):
        if field in ("annotation", "returns", "decorator_list", "bases"):
            continue
        for index, item in enumerate(child) if isinstance(child, list) else [(None, child)]:
            if isinstance(item, ast.AST):
                yield from places(item, (*route, (field, index)), scope, lines)


def heading(node):
    return ast.unparse(ast.fix_missing_locations(node)).strip().splitlines()[0][:150]


def replaced(node, route, new):
    """A copy of the node, with `new` at the end of the route."""
    if not route:
        return new
    (field, index), *rest = route
    child = getattr(node, field)
    if index is None:
        return altered(node, **{field: replaced(child, rest, new)})
    children = [*child[:index], replaced(child[index], rest, new), *child[index + 1 :]]
    return altered(node, **{field: children})


def described(tree, route, old, new):
    """The statement as it is after the change, and what stood there before."""
    if isinstance(old, ast.stmt):
        return f"{heading(new)}  [was {heading(old)}]"
    node = tree
    for depth, (field, index) in enumerate(route):
        if isinstance(node, ast.stmt):
            statement = replaced(node, route[depth:], new)
        node = getattr(node, field) if index is None else getattr(node, field)[index]
    return f"{heading(statement)}  [was {heading(old)}]"


def is_condition(node):
    """A raise that states a reason of its own, and does not just pass one on."""
    is_raise = isinstance(node, ast.Raise) and node.cause is None
    return is_raise and "Rejected" in heading(node) and "self.reasons" not in heading(node)


def mutants_of(path):
    source = path.read_text()
    tree = ast.parse(source)
    known = vars(importlib.import_module(module_name(path))).keys() | vars(__builtins__).keys()
    seen = Counter()
    for node, route, scope, lines in places(tree):
        for new in changes(node):
            if isinstance(node, ast.Name) and new.id not in known and new.id not in source:
                continue
            name = (
                f"{path.relative_to(CHECKER)} {scope or '-'}: {described(tree, route, node, new)}"
            )
            seen[name] += 1
            name += f" ({seen[name]})" * (seen[name] > 1)
            yield Mutant(path, scope, lines, route, new, name, is_condition(node))


def module_name(path):
    parts = path.relative_to(CHECKER).with_suffix("").parts
    return ".".join(["exactcake.checker", *parts]).removesuffix(".__init__")


def code_objects(code):
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield constant
            yield from code_objects(constant)


def install(mutant, functions):
    """Put the mutant's code into the live function, or assign its module's constants again."""
    tree = replaced(ast.parse(mutant.path.read_text()), mutant.route, mutant.new)
    tree = ast.parse(ast.unparse(tree))
    function = functions.get((str(mutant.path), mutant.scope))
    if function:
        codes = code_objects(compile(tree, mutant.path, "exec"))
        function.__code__ = next(code for code in codes if code.co_qualname == mutant.scope)
        return
    namespace = vars(sys.modules[module_name(mutant.path)])
    statement = tree.body[mutant.route[0][1]]
    if isinstance(statement, ast.ClassDef):  # A field's default.
        scratch = dict(namespace)
        exec(compile(ast.Module([statement], []), mutant.path, "exec"), scratch)
        for method in ("__new__", "__init__"):
            old, new = (getattr(space[statement.name], method) for space in (namespace, scratch))
            if isinstance(old, FunctionType):
                old.__defaults__, old.__kwdefaults__ = new.__defaults__, new.__kwdefaults__
        return
    scratch = dict(namespace)
    exec(compile(ast.Module([statement], []), mutant.path, "exec"), scratch)
    for name, new in scratch.items():
        if isinstance(new, dict) and new is not namespace[name]:
            namespace[name].update(new)  # Others have imported this very dict.
        else:
            namespace[name] = new


def forked(work):
    """Start the work in a child. Return its process id, and a file with its answer in JSON."""
    reading, writing = os.pipe()
    pid = os.fork()
    if pid == 0:
        try:
            with open(writing, "w") as pipe:
                json.dump(work(), pipe)
        finally:
            os._exit(0)
    os.close(writing)
    return pid, open(reading)


def failure(item):
    """Why the test fails, or None if it passes."""
    item.repr_failure = lambda info: info.typename  # A full report would take longer than the test.
    failed = [report for report in runtestprotocol(item, log=False) if report.failed]
    return str(failed[0].longrepr) if failed else None


def survey(items):
    """For each test, its seconds and the lines of the checker that it runs."""
    found = []
    for item in items:
        lines = set()

        def trace(frame, event, _, lines=lines):
            if frame.f_code.co_filename.startswith(str(CHECKER)):
                lines.add((frame.f_code.co_filename, frame.f_lineno))
                return trace

        began = time.process_time()
        assert failure(item) is None, item.nodeid
        seconds = time.process_time() - began
        sys.settrace(trace)
        failure(item)
        sys.settrace(None)
        found.append((seconds, list(lines)))
    return found


class Mutator:
    """A pytest plugin that runs the collected tests against each mutant."""

    def __init__(self, mutants):
        self.mutants = mutants
        self.verdicts = {}
        self.kills = defaultdict(Counter)

    def pytest_runtestloop(self, session):
        self.items = session.items
        for shape in ("cake", "pie"):  # Otherwise every fork would enumerate them again.
            questions(shape)
        with forked(lambda: survey(self.items))[1] as answer:
            surveyed = json.load(answer)
        os.wait()
        self.seconds = [seconds for seconds, _ in surveyed]
        self.tests_of = defaultdict(set)
        for number, (_, lines) in enumerate(surveyed):
            for file, line in lines:
                self.tests_of[file, line].add(number)
        functions = [f for f in gc.get_objects() if isinstance(f, FunctionType)]
        self.functions = {(f.__code__.co_filename, f.__code__.co_qualname): f for f in functions}
        gc.freeze()
        running = {}
        for mutant in self.mutants:
            if len(running) == os.cpu_count():
                self.collect(running)
            pid, answer = forked(lambda mutant=mutant: self.attempt(mutant))
            running[pid] = mutant, answer
        while running:
            self.collect(running)
        return True

    def attempt(self, mutant):
        """Return the first test that fails, and why. The likeliest to fail are run first."""
        tests = {test for line in mutant.lines for test in self.tests_of[str(mutant.path), line]}
        if (str(mutant.path), mutant.scope) not in self.functions:
            tests = range(len(self.items))
        kills = self.kills[mutant.path, mutant.scope]
        install(mutant, self.functions)
        caught = None, None
        for test in sorted(tests, key=lambda test: self.seconds[test] / (1 + 20 * kills[test])):
            # A mutant that runs for ever accepts nothing. The signal ends the child.
            signal.setitimer(signal.ITIMER_PROF, 1 + 5 * self.seconds[test])
            why = failure(self.items[test])
            if why:
                caught = test, why
                if not mutant.deletes_a_condition or why == "ForgeryAccepted":
                    break
        return caught

    def collect(self, running):
        pid, status = os.wait()
        mutant, answer = running.pop(pid)
        with answer:
            test, why = (None, "timeout") if os.WIFSIGNALED(status) else json.load(answer)
        self.kills[mutant.path, mutant.scope][test] += 1
        self.verdicts[mutant.name] = why
        print(f"\r{len(self.verdicts)} of {len(self.mutants)}", end="", file=sys.__stderr__)


def main(filters):
    paths = [p for p in sorted(CHECKER.rglob("*.py")) if any(f in str(p) for f in filters or [""])]
    mutator = Mutator([mutant for path in paths for mutant in mutants_of(path)])
    pytest.main(
        [str(HERE), RELEASED_PROOFS, "-q", "--capture=sys", "--assert=plain", "-pno:cacheprovider"],
        [mutator],
    )
    excused = set((HERE / "survivors.txt").read_text().splitlines())
    survivors = [mutant for mutant in mutator.mutants if mutator.verdicts[mutant.name] is None]
    unexcused = [mutant for mutant in survivors if mutant.name not in excused]
    for mutant in unexcused:
        print(f"line {mutant.lines[0]}\t{mutant.name}")
    conditions = [mutant for mutant in mutator.mutants if mutant.deletes_a_condition]
    guards = [c for c in conditions if mutator.verdicts[c.name] != "ForgeryAccepted"]
    for mutant in guards:
        print(f"No forgery is accepted without line {mutant.lines[0]}\t{mutant.name}")
    print(f"{len(mutator.mutants)} mutants: {len(survivors)} survive, {len(unexcused)} unexcused.")
    print(f"{len(conditions)} conditions: {len(conditions) - len(guards)} alone stop a forgery.")
    return 1 if unexcused else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
