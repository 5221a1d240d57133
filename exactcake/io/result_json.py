"""Write results as JSON. Every number is a string that holds an exact fraction."""

from gmpy2 import mpq

from exactcake.io.assessment_json import assessment_to_json
from exactcake.io.json_fields import FORMAT, Json
from exactcake.io.result_fields import (
    bookings_to_json,
    instance_fields_to_json,
    pairs_to_json,
    setting_to_json,
)
from exactcake.results.allocation import Allocation, Portion
from exactcake.results.assessment import Assessment
from exactcake.results.curves import Curve, Curves
from exactcake.results.feasibility import Feasibility
from exactcake.results.kinds import Result
from exactcake.results.parts import instance_fields
from exactcake.results.ratios import BestRatio
from exactcake.results.shares import Share, Shares


def result_to_json(result: Result) -> Json:
    """Write a result of any kind. One agent's share or curve is written as a list of one."""
    match result:
        case Share():
            return _shares(Shares((result,), result.agent, **instance_fields(result)))
        case Shares():
            return _shares(result)
        case Curve():
            return _curves(Curves((result,), result.agent, **instance_fields(result)))
        case Curves():
            return _curves(result)
        case Allocation():
            return _allocation(result)
        case Assessment():
            return assessment_to_json(result)
        case BestRatio():
            return _best_ratio(result)
        case Feasibility():
            return _feasibility(result)


def _present(**fields: object) -> Json:
    """The fields that are set."""
    return {
        key: _plain(value)
        for key, value in fields.items()
        if value is not None and value is not False
    }


def _plain(value: object) -> object:
    if isinstance(value, tuple):
        return list(map(_plain, value))
    return str(value) if isinstance(value, mpq) else value


def _shares(shares: Shares) -> Json:
    first = shares.shares[0]
    return _present(
        **setting_to_json(first.setting),
        **instance_fields_to_json(shares),
        parts=first.parts,
        lowest=first.lowest,
        method=first.method,
        pieces=first.pieces if first.owners else None,
        entitlements=first.entitlements or None,
        agent=shares.agent,
        shares=[
            _present(
                agent=s.agent,
                share=s.value,
                partition=pairs_to_json(s.partition),
                owners=s.owners or None,
                own=s.own if s.entitlements else None,
                tolerance=s.tolerance,
            )
            for s in shares
        ],
    )


def _allocation(allocation: Allocation) -> Json:
    return _present(
        **{"format": FORMAT, "rule": allocation.rule} | setting_to_json(allocation.setting),
        **instance_fields_to_json(allocation),
        **allocation.details,
        allocation=list(map(_portion, allocation)),
    )


def _portion(portion: Portion) -> Json:
    return _present(
        agent=portion.agent,
        start=portion.start,
        end=portion.end,
        value=portion.value,
        guarantee=portion.guarantee,
        lowest=portion.lowest if portion.lowest > 1 else None,
        bookings=pairs_to_json(portion.bookings) or None,
        witness=pairs_to_json(portion.witness) or None,
    )


def _curves(curves: Curves) -> Json:
    return _present(
        format=FORMAT,
        parts=curves.curves[0].parts,
        agent=curves.agent,
        span=setting_to_json(curves.setting).get("span"),
        **instance_fields_to_json(curves),
        curves=[
            _present(agent=c.agent, points=pairs_to_json(c.points), tolerance=c.tolerance)
            for c in curves
        ],
    )


def _feasibility(answer: Feasibility) -> Json:
    return {"format": FORMAT, "feasible": answer.feasible} | _present(
        **setting_to_json(answer.setting),
        **instance_fields_to_json(answer),
        pieces=answer.pieces,
        bundles=[
            _present(
                agent=b.agent,
                demand=b.demand,
                value=b.value,
                pieces=pairs_to_json(b.pieces),
                **bookings_to_json(answer.setting, b.pieces),
            )
            for b in answer.bundles
        ],
    )


def _best_ratio(result: BestRatio) -> Json:
    return {"format": FORMAT, "ratio": _plain(result.ratio)} | _present(
        **setting_to_json(result.setting),
        **instance_fields_to_json(result),
        pieces=result.pieces,
        entitlements=result.entitlements or None,
        bundles=[
            _present(
                agent=b.agent,
                share=b.share,
                value=b.value,
                pieces=b.pieces,
                **bookings_to_json(result.setting, b.pieces),
                partition=b.partition,
                owners=b.owners or None,
            )
            for b in result
        ],
    )
