"""Ask z3 whether some valuations take given steps. Each "no" is an obligation of the proof."""

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from itertools import count
from typing import Any

from gmpy2 import mpq

from exactcake.experiments.proving.linear import Values
from exactcake.experiments.proving.paths import PathStep, UndecidedError
from exactcake.experiments.proving.smtlib import formulas_for, variables_in
from exactcake.experiments.proving.tracing import POLL_SECONDS
from exactcake.model.errors import missing_extra
from exactcake.model.progress import Status, tick


def require_z3() -> Any:
    """Return the module z3, or say how to install it."""
    try:
        import z3
    except ImportError:
        raise missing_extra("proving a protocol needs", "z3-solver") from None
    return z3


class PathSolver:
    """Holds the first steps of a path, and keeps what the next path has in common with them.

    `script` is all that was asserted, with a ``check-sat`` for each question that had no solution.
    It needs the `variables` to be declared.
    """

    def __init__(self, thread: ThreadPoolExecutor, status: Status) -> None:
        self._z3 = require_z3()
        self._solver = self._z3.SimpleSolver(ctx=self._z3.Context())
        self._solver.set("ctrl_c", False)
        self._thread = thread
        self._status = status
        self._held: list[PathStep] = []
        self._scopes: list[int] = []  # This is how many steps were held as each scope opened.
        self._questions = count()
        self.script: list[str] = []
        self.variables: set[str] = set()

    def hold(self, steps: Sequence[PathStep]) -> None:
        """Assert just these steps."""
        while self._held != list(steps[: len(self._held)]):
            del self._held[self._scopes.pop() :]
            self._solver.pop()
            self.script.append("(pop 1)\n")
        if len(steps) == len(self._held):
            return
        formulas: list[str] = []
        self._scopes.append(len(self._held))
        for step in steps[len(self._held) :]:
            formulas += formulas_for(step, self._held)
            self._held.append(step)
        self._solver.push()
        self._assert(formulas)
        self.script.append(f"(push 1)\n{_assertions(formulas)}")

    def solve(self, formulas: Sequence[str]) -> Values | None:
        """Return values that meet the held steps and these formulas, or None if there are none."""
        # The formulas count only while a switch is on, so z3 can keep what it learns from them.
        switch = f"question{next(self._questions)}"
        self._solver.from_string(f"(declare-const {switch} Bool)")
        self._assert([f"(=> {switch} {formula})" for formula in formulas])
        answer = self._check(self._z3.Bool(switch, self._solver.ctx))
        if answer == self._z3.sat:
            model = self._solver.model()
            reals = [variable for variable in model.decls() if variable.name() in self.variables]
            return {variable.name(): mpq(model[variable].as_string()) for variable in reals}
        if answer != self._z3.unsat:
            raise UndecidedError(f"z3 gave up: {self._solver.reason_unknown()}")
        obligation = f"{_assertions(formulas)}(set-info :status unsat)\n(check-sat)\n"
        self.script.append(f"(push 1)\n{obligation}(pop 1)\n")
        return None

    def _assert(self, formulas: Sequence[str]) -> None:
        commands = _assertions(formulas)
        new = variables_in(commands) - self.variables
        self.variables |= new
        self._solver.from_string(declarations(new) + commands)

    def _check(self, switch: Any) -> Any:
        """Let z3 work in another thread, so that this one can heed the time limit and Ctrl-C."""
        answer = self._thread.submit(self._solver.check, switch)
        try:
            while not wait([answer], POLL_SECONDS).done:
                tick(self._status, search=True)
        finally:
            while not answer.done():
                self._solver.interrupt()
                wait([answer], POLL_SECONDS)
        return answer.result()


def _assertions(formulas: Sequence[str]) -> str:
    return "".join(f"(assert {formula})\n" for formula in formulas)


def declarations(variables: set[str]) -> str:
    """Write the commands that declare these variables."""
    return "".join(f"(declare-const {name} Real)\n" for name in sorted(variables))
