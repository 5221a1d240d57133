"""Write results as JSON. Every number is a string that holds an exact fraction."""

from collections.abc import Iterable, Sequence

from gmpy2 import mpq

from exactcake.io.calendars import instance_fields_to_json
from exactcake.io.json_fields import FORMAT, Json
from exactcake.results.allocation import Allocation, Portion
from exactcake.results.curves import Curve, Curves
from exactcake.results.feasibility import Feasibility
from exactcake.results.kinds import Result
from exactcake.results.parts import instance_fields
from exactcake.results.ratios import BestRatio
from exactcake.results.shares import Share, Shares


def result_to_json(result: Result) -> Json:
    if isinstance(result, Share):
        result = Shares((result,), result.agent, **instance_fields(result))
    if isinstance(result, Shares):
        return _shares(result)
    if isinstance(result, Curve):
        result = Curves((result,), result.agent, **instance_fields(result))
    if isinstance(result, Curves):
        return _curves(result)
    if isinstance(result, BestRatio):
        return _best_ratio(result)
    return _allocation(result) if isinstance(result, Allocation) else _feasibility(result)


def pairs_to_json(rows: Iterable[Sequence[mpq]]) -> list[list[str]]:
    return [list(map(str, row)) for row in rows]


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
        format=FORMAT,
        shape=first.shape,
        separation=first.separation,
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
        format=FORMAT,
        rule=allocation.rule,
        shape=allocation.shape,
        separation=allocation.separation,
        **instance_fields_to_json(allocation),
        span=allocation.span,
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
        witness=pairs_to_json(portion.witness) or None,
    )


def _curves(curves: Curves) -> Json:
    return _present(
        format=FORMAT,
        parts=curves.curves[0].parts,
        agent=curves.agent,
        **instance_fields_to_json(curves),
        curves=[
            _present(agent=c.agent, points=pairs_to_json(c.points), tolerance=c.tolerance)
            for c in curves
        ],
    )


def _feasibility(answer: Feasibility) -> Json:
    return {"format": FORMAT, "feasible": answer.feasible} | _present(
        shape=answer.shape,
        separation=answer.separation,
        **instance_fields_to_json(answer),
        pieces=answer.pieces,
        bundles=[
            _present(agent=b.agent, demand=b.demand, value=b.value, pieces=pairs_to_json(b.pieces))
            for b in answer.bundles
        ],
    )


def _best_ratio(result: BestRatio) -> Json:
    return {"format": FORMAT, "ratio": _plain(result.ratio)} | _present(
        shape=result.shape,
        separation=result.separation,
        **instance_fields_to_json(result),
        pieces=result.pieces,
        entitlements=result.entitlements or None,
        bundles=[
            _present(
                agent=b.agent,
                share=b.share,
                value=b.value,
                pieces=b.pieces,
                partition=b.partition,
                owners=b.owners or None,
            )
            for b in result
        ],
    )
