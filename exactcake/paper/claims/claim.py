"""A claim: a statement, its preconditions, and a test that yields evidence."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from exactcake.model.errors import ExactCakeError, LimitError, TimeLimitError, UsageError
from exactcake.model.progress import tick
from exactcake.paper.claims.case import Case, Evidence, ViolationError
from exactcake.results.findings import FAILS, HOLDS, NOT_APPLICABLE, RAISED, Finding

Test = Callable[[Case], Evidence | str | None]
"""Returns its evidence, or None if it does not apply. Raises `ViolationError` on failure."""


class Precondition(NamedTuple):
    text: str
    met: Callable[[Case], bool]


CAKE = Precondition("a cake", lambda case: case.shape == "cake")
PIE = Precondition("a pie", lambda case: case.shape == "pie")
GAP = Precondition("s > 0", lambda case: case.s > 0)
SHORT = Precondition("s < 1", lambda case: case.unit_s < 1)
AGENTS_FIT = Precondition("room for n pieces", lambda c: c.setting.fits(c.n))
PARTS_FIT = Precondition("room for k pieces", lambda c: c.setting.fits(c.k))


@dataclass(frozen=True)
class Claim:
    id: str
    statement: str
    preconditions: tuple[Precondition, ...]
    test: Test
    polynomial: bool = True

    @property
    def needs(self) -> str:
        return ", ".join(precondition.text for precondition in self.preconditions)

    def run(self, case: Case) -> Finding:
        finding, _ = self.weigh(case)
        return finding

    def weigh(self, case: Case) -> tuple[Finding, Evidence]:
        status, said = self._outcome(case)
        evidence = Evidence(said) if isinstance(said, str) else said
        return Finding(self.id, status, evidence.text, self.statement, self.needs), evidence

    def _outcome(self, case: Case) -> tuple[str, Evidence | str]:
        for precondition in self.preconditions:
            if not precondition.met(case):
                return NOT_APPLICABLE, f"needs {precondition.text}"
        try:
            tick(lambda: f"claim {self.id}")
            evidence = self.test(case)
        except UsageError:
            raise
        except (LimitError, TimeLimitError) as error:
            return NOT_APPLICABLE, f"not decided: {error}"
        except ViolationError as error:
            return FAILS, str(error)
        except ExactCakeError as error:
            return FAILS, f"{RAISED}{error}"
        return (NOT_APPLICABLE, "does not apply") if evidence is None else (HOLDS, evidence)


def claim(
    id: str, statement: str, *preconditions: Precondition, polynomial: bool = True
) -> Callable[[Test], Claim]:
    return lambda test: Claim(id, statement, preconditions, test, polynomial)
