"""Users' conjectures, and two tempting statements that are false."""

from collections.abc import Callable
from numbers import Number

from exactcake.api.allocate import allocate
from exactcake.api.feasible import feasible
from exactcake.api.maximin_share import maximin_shares
from exactcake.checker.report import Report
from exactcake.display.notation import brief
from exactcake.model.errors import InputError, LimitError, NoRoomError, UsageError, option
from exactcake.model.instance import Instance
from exactcake.paper.claims.case import Case, Evidence, expect, pieces_in
from exactcake.paper.claims.claim import AGENTS_FIT, CAKE, PIE, Claim, claim
from exactcake.results.assessment import Assessment
from exactcake.results.verdicts import UNDECIDED, Verdict


def from_function(conjecture: Callable[[Instance], object]) -> Claim:
    """Make a user's function a claim, with its name as id and its docstring as statement."""
    name = getattr(conjecture, "__name__", "conjecture")
    statement, _, _ = (conjecture.__doc__ or "").strip().partition("\n")

    def test(case: Case) -> str | None:
        try:
            verdict = conjecture(case.instance)
        except NoRoomError:
            return None
        except InputError as error:  # If exactcake refuses a call, that is no counterexample.
            if type(error) is not InputError:
                raise
            raise UsageError(
                f"{name} makes a call that is refused: {error}. It can return None where it does "
                f"not apply, and {option('agents', ...)} and {option('shape', ...)} choose the "
                "instances"
            ) from None
        if verdict is None:
            return None
        _require_truth_value(verdict, name)
        if doubt := _doubt_about(verdict):
            raise LimitError(doubt)
        if isinstance(verdict, Assessment):
            expect(verdict, "not " + "; not ".join(verdict.unmet))
        expect(verdict, "the conjecture is false here")
        return "the conjecture is true here"

    return Claim(name, statement, (), test)


def _require_truth_value(verdict: object, name: str) -> None:
    """Refuse what would only pass for true, such as a list, an array, a generator or a number."""
    is_number = isinstance(verdict, Number) and not isinstance(verdict, bool)
    is_array = getattr(verdict, "ndim", 0) > 0
    if is_number or is_array or not hasattr(verdict, "__bool__"):
        raise UsageError(f"{name} must return True, False or None; got {type(verdict).__name__}")
    if isinstance(verdict, Assessment) and not verdict.required:
        raise UsageError(f"{name} returns an assessment that requires nothing")


def _doubt_about(verdict: object) -> str | None:
    """If a verdict is false only because something was left undecided, say what."""
    if verdict:
        return None
    if isinstance(verdict, Assessment):
        has_failure = any(verdict.properties[name] is False for name in verdict.required)
        return None if has_failure else "; ".join(verdict.unmet)
    if isinstance(verdict, Report) and not verdict.reasons:
        return f"a check left this open: {'; '.join(verdict.unchecked)}"
    if isinstance(verdict, Verdict) and verdict.verdict == UNDECIDED:
        return verdict.reason
    return None


@claim(
    "pie-mms-exists",
    "Conjecture: a pie always has an MMS-fair allocation.",
    PIE,
    AGENTS_FIT,
    polynomial=False,
)
def pie_mms_exists(case: Case) -> str | None:
    try:
        shares = [share.value for share in maximin_shares(case.instance)]
    except NoRoomError:  # A grid can leave no room where the length alone would.
        return None
    answer = feasible(case.instance, shares)
    expect(answer, f"no allocation meets the shares {', '.join(map(brief, shares))}")
    return "found one"


@claim("equitable-is-mms", "Conjecture: every equitable allocation is MMS-fair.", CAKE, AGENTS_FIT)
def equitable_is_mms(case: Case) -> Evidence:
    pieces = pieces_in(allocate(case.instance, "equitable"))
    return case.expect_served(pieces, case.shares(case.n), exact=True)
