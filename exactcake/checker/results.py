"""`check`: re-derive from the instance all that a result claims."""

from exactcake.checker.allocations import check_allocation, check_roll
from exactcake.checker.report import Audit, Report
from exactcake.checker.shares import check_share
from exactcake.model.errors import InputError, quoted
from exactcake.model.instance import Instance, ValuationLike, as_valuation
from exactcake.model.notation import brief
from exactcake.model.results import Allocation, Share, Shares
from exactcake.model.valuation import Valuation

Result = Share | Shares | Allocation


def check(instance: Instance | ValuationLike, result: Result) -> Report:
    """Check a result against its instance, or one share against its valuation.

    >>> from exactcake import allocate, example
    >>> instance = example("street-fair")
    >>> check(instance, allocate(instance)).valid
    True
    """
    audit = Audit()
    if not isinstance(result, Result):
        raise InputError(f"check needs a result of exactcake, not a {type(result).__name__}")
    if isinstance(result, Shares) and len(result) == 1 and result.shares[0].agent is None:
        result = result.shares[0]  # one valuation's share, read back from a file
    if not isinstance(instance, Instance):
        if not isinstance(result, Share):
            raise InputError("this result has to be checked against a whole Instance")
        _check_share(audit, as_valuation(instance), result)
    elif isinstance(result, Share):
        if result.agent is None and len(instance.names) > 1:
            raise InputError("this share names no agent; check it against her valuation")
        if _same_setting(audit, instance, result):
            _check_share(audit, instance[result.agent or instance.names[0]], result)
    elif isinstance(result, Shares):
        _check_shares(audit, instance, result)
    elif _same_setting(audit, instance, result):
        check_allocation(audit, instance, result)
    return audit.report()


def _same_setting(audit: Audit, instance: Instance, result: Share | Allocation) -> bool:
    return audit.require(
        (result.shape, result.separation) == (instance.shape, instance.separation),
        f"the result is for a {result.shape} with separation {brief(result.separation)}, "
        f"not a {instance.shape} with separation {brief(instance.separation)}",
    )


def _expected(audit: Audit, instance: Instance, only: str | None, listed: list[str]) -> bool:
    names = tuple(name for name in instance.names if only in (None, name))
    return audit.require(names, f"no agent is named {quoted(only)}") and check_roll(
        audit, names, listed
    )


def _check_shares(audit: Audit, instance: Instance, shares: Shares) -> None:
    if _expected(audit, instance, shares.agent, [share.agent or "" for share in shares]):
        for share in shares:
            if _same_setting(audit, instance, share):
                _check_share(audit, instance[share.agent or ""], share)


def _check_share(audit: Audit, v: Valuation, share: Share) -> None:
    who = "the agent" if share.agent is None else quoted(share.agent)
    setting = share.parts, share.separation, share.shape, share.lowest
    check_share(audit, who, v, share.value, share.partition, *setting)
