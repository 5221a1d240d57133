"""`check`: give the checker a result, and the proofs that it asks for."""

from collections.abc import Callable

from exactcake.checker.certificates import Certificate
from exactcake.checker.checks.results import check_result
from exactcake.checker.claims import Claim, NoProofError
from exactcake.checker.report import Audit, Report, Source
from exactcake.io.files import PathLike, label
from exactcake.model.errors import InputError, LimitError, TimeLimitError, note
from exactcake.model.instance import Instance, ValuationLike
from exactcake.model.network import Network
from exactcake.model.progress import Progress, watch
from exactcake.model.rational import Number
from exactcake.results.kinds import Result
from exactcake.results.network import NetworkResult
from exactcake.solvers.prover import make_certificate


class _Unproved(Report):
    """The verdict when only a saved proof is at fault. The result itself may be true."""

    def __str__(self) -> str:
        _, *reasons = super().__str__().splitlines()
        advice = "The result may still be true: check it without this proof."
        return "\n".join(["NOT PROVED", *reasons, advice])


def check(
    instance: Instance | Network | ValuationLike,
    result: Result | NetworkResult,
    *,
    proof: PathLike | None = None,
    time_limit: Number | None = None,
    progress: Progress | None = None,
) -> Report:
    """Check a result against its instance, or one share or curve against its valuation.

    Parameters
    ----------
    instance : Instance, Network, Valuation or list
        What the result is said to be about.
    result : result
        Shares, curves, an allocation, an answer about demands, a best ratio or an assessment.
    proof : path, optional
        The saved proof of any claims that rest on a search. Without it, a proof is made now.
    time_limit : number, optional
        The seconds after which to stop.
    progress : callable, optional
        It is given a line of text now and then.

    Returns
    -------
    Report
        True under `bool` if the result is proved. If a limit stops the check, the report is not
        `complete`.

    Raises
    ------
    InputError
        If the result is none of these, or the proof cannot be read.

    Examples
    --------
    >>> from exactcake import allocate, example
    >>> instance = example("street-fair")
    >>> check(instance, allocate(instance)).valid
    True
    """
    asked_for: list[str] = []
    checking: Callable[..., None] = check_result
    if isinstance(instance, Network) != isinstance(result, NetworkResult):
        raise InputError("a network's results go with a network, and no others do")
    if isinstance(instance, Network):
        from exactcake.checker.network.checks import check_network_result

        if proof is not None:
            note(f"a result on a network carries its own proof, so {label(proof)} is not used")
        checking = check_network_result
        proof = None
    audit = Audit(_made_now if proof is None else _saved(proof, asked_for), {})
    with watch(time_limit, progress):
        try:
            audit.run(checking, instance, result)
        except (LimitError, TimeLimitError) as error:
            audit.unchecked.append(f"the rest, as {error}")
            return audit.report(complete=bool(audit.reasons))
    report = audit.report()
    faults_of_proof = tuple(f"{name} is not proved" for name in asked_for)
    if report.reasons and all(reason.startswith(faults_of_proof) for reason in report.reasons):
        return _Unproved(report.reasons, report.checked, report.unchecked)
    return report


def _made_now(name: str, claim: Claim) -> Certificate:
    return make_certificate(claim)


def _saved(path: PathLike, asked_for: list[str]) -> Source:
    """Serve the certificates in a file, and note in `asked_for` the name of each claim."""
    from exactcake.io.proof_json import load_proof

    certificates = load_proof(path)

    def source(name: str, claim: Claim) -> Certificate:
        asked_for.append(name)
        if name not in certificates:
            raise NoProofError("the proof has nothing on it")
        return certificates[name]

    return source
