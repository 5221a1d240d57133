"""Users' conjectures, and two tempting statements that are false."""

from collections.abc import Callable
from numbers import Number

from exactcake.api.allocate import allocate
from exactcake.api.feasible import feasible
from exactcake.display.notation import brief
from exactcake.model.errors import UsageError
from exactcake.model.instance import Instance
from exactcake.paper.claims.case import Case, Evidence, expect
from exactcake.paper.claims.claim import AGENTS_FIT, CAKE, PIE, Claim, claim
from exactcake.results.assessment import Assessment


def from_function(conjecture: Callable[[Instance], object]) -> Claim:
    """The function's name is the claim's id, and the first line of its docstring the statement."""

    def test(case: Case) -> str | None:
        verdict = conjecture(case.instance)
        # A list, a text or a generator would pass for true, and so would a number.
        if not hasattr(verdict, "__bool__") or (
            isinstance(verdict, Number) and not isinstance(verdict, bool)
        ):
            raise UsageError(
                f"{name} must return True, False or None; got {type(verdict).__name__}"
            )
        if isinstance(verdict, Assessment):
            if not verdict.required:
                raise UsageError(f"{name} returns an assessment that requires nothing")
            if all(verdict.properties[p] is not False for p in verdict.required) and not verdict:
                return None
            expect(verdict, "not " + "; not ".join(verdict.unmet))
        expect(verdict is None or verdict, "the conjecture is false here")
        return None if verdict is None else "the conjecture is true here"

    name = getattr(conjecture, "__name__", "conjecture")
    return Claim(name, (conjecture.__doc__ or "").strip().partition("\n")[0], (), test)


@claim(
    "pie-mms-exists",
    "Conjecture: a pie always has an MMS-fair allocation.",
    PIE,
    AGENTS_FIT,
    polynomial=False,
)
def pie_mms_exists(case: Case) -> str:
    shares = case.shares(case.n)
    answer = feasible(case.instance, shares)
    expect(answer, f"no allocation meets the shares {', '.join(map(brief, shares))}")
    return "found one"


@claim("equitable-is-mms", "Conjecture: every equitable allocation is MMS-fair.", CAKE, AGENTS_FIT)
def equitable_is_mms(case: Case) -> Evidence:
    pieces = [portion.piece for portion in allocate(case.instance, "equitable")]
    return case.expect_served(pieces, case.shares(case.n), exact=True)
