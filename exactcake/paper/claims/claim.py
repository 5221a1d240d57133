"""A claim: a statement, its preconditions, and a test that yields evidence."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from exactcake.model.errors import ExactCakeError, LimitError, TimeLimitError, UsageError
from exactcake.model.progress import tick
from exactcake.paper.claims.case import Case, Evidence, ViolationError, Weight
from exactcake.results.findings import FAILS, HOLDS, NOT_APPLICABLE, NOT_DECIDED, RAISED, Finding

Test = Callable[[Case], Evidence | str | None]
"""A test returns its evidence, or None if it does not apply, or raises `ViolationError`."""


class Precondition(NamedTuple):
    """Something that a case must meet for a claim to apply, with the words for it."""

    text: str
    met: Callable[[Case], bool]


CAKE = Precondition("a cake", lambda case: case.shape == "cake")
PIE = Precondition("a pie", lambda case: case.shape == "pie")
GAP = Precondition("s > 0", lambda case: case.s > 0)
SHORT = Precondition("s < 1", lambda case: case.unit_s < 1)
AGENTS_FIT = Precondition("room for n pieces", lambda case: case.setting.fits(case.n))
PARTS_FIT = Precondition("room for k pieces", lambda case: case.setting.fits(case.k))


@dataclass(frozen=True)
class Claim:
    """A statement that can be tested on a case. `polynomial` says that the test is quick."""

    id: str
    statement: str
    preconditions: tuple[Precondition, ...]
    test: Test
    polynomial: bool = True

    @property
    def needs(self) -> str:
        """The preconditions, in words."""
        return ", ".join(precondition.text for precondition in self.preconditions)

    def run(self, case: Case) -> Finding:
        """Test the claim on a case."""
        finding, _ = self.weigh(case)
        return finding

    def weigh(self, case: Case) -> tuple[Finding, Weight]:
        """Test the claim on a case, and say too how telling the case is."""
        status, said = self._outcome(case)
        evidence = Evidence(said) if isinstance(said, str) else said
        finding = Finding(self.id, status, evidence.text, self.statement, self.needs)
        return finding, evidence.weight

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
            return NOT_APPLICABLE, f"{NOT_DECIDED}{error}"
        except ViolationError as error:
            return FAILS, str(error)
        except ExactCakeError as error:
            return FAILS, f"{RAISED}{error}"
        if evidence is None:
            return NOT_APPLICABLE, "does not apply"
        return HOLDS, evidence


def claim(
    id: str, statement: str, *preconditions: Precondition, polynomial: bool = True
) -> Callable[[Test], Claim]:
    """Make a decorator that turns a test into the claim with this id and statement."""
    return lambda test: Claim(id, statement, preconditions, test, polynomial)
