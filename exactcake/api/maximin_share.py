"""`maximin_share` and `maximin_shares`: what can an agent secure by cutting, and choosing last?"""

from collections.abc import Iterable, Iterator, Mapping
from typing import TYPE_CHECKING, Any, overload

from exactcake.api.certifying import certifying, require_instance
from exactcake.io.files import PathLike
from exactcake.model import limits
from exactcake.model.axis import CLOCK, Length, as_separation
from exactcake.model.closed import trimmed
from exactcake.model.constraints import given_options
from exactcake.model.errors import InputError, quoted
from exactcake.model.instance import Instance, ValuationLike, as_valuation
from exactcake.model.network import Network
from exactcake.model.progress import Progress, ticking
from exactcake.model.rational import Number, count, rationals
from exactcake.model.setting import Setting, ShareKind, as_shape, as_share_kind
from exactcake.model.support import (
    APPENDIX_A,
    questions_for,
    require_support,
)
from exactcake.model.valuation import Valuation
from exactcake.results.network import NetworkShares
from exactcake.results.parts import instance_fields, setting_fields, valuation_fields
from exactcake.results.shares import METHODS, Share, Shares
from exactcake.rules.options import entitlements_of
from exactcake.solvers.fitting import require_fit
from exactcake.solvers.line.base import Line
from exactcake.solvers.line.choice import line_of
from exactcake.solvers.line.continuous import ContinuousLine
from exactcake.solvers.optimum import Solved
from exactcake.solvers.shares import solve_share

if TYPE_CHECKING:
    pass


def maximin_share(
    valuation: ValuationLike,
    parts: int,
    separation: Length,
    shape: str = "cake",
    lowest: int = 1,
    method: str = "auto",
    *,
    pieces: int = 1,
    entitlements: Iterable[Number] | None = None,
    grid: Length | None = None,
    closed: str | Iterable[object] | None = None,
    unbroken: bool = False,
    shortest: Length | None = None,
    longest: Length | None = None,
    time_limit: Number | None = None,
    progress: Progress | None = None,
    proof: PathLike | None = None,
) -> Share:
    """Return the exact `lowest`-out-of-`parts` maximin share, with a partition that reaches it.

    The share is the most that an agent can secure by cutting the cake or pie into `parts`
    pieces, `separation` apart, and taking the `lowest` worst (Definition 2.1, appendix D). Several
    pieces, entitlements and `lowest` above 1 can take exponential time.

    Parameters
    ----------
    valuation : Valuation or list
        The agent's valuation. A plain list holds the worths of 0-1, 1-2 and so on.
    parts : int
        The k of the share.
    separation : length
        The least distance between two pieces.
    shape : {"cake", "pie"}
        A line or a circle.
    lowest : int
        The l of an l-out-of-k share: the agent keeps so many of the worst parts.
    method : {"auto", "appendix-a"}
        With "appendix-a", the paper's linear programs find a cake's 1-out-of-k share.
    pieces : int
        The most pieces in each part.
    entitlements : list, optional
        One for each part, the agent's own first. Each part's value is scaled by her entitlement
        over its own.
    grid, closed, unbroken, shortest, longest : optional
        The constraints on pieces, which `Instance` describes.
    time_limit : number, optional
        The seconds after which to stop.
    progress : callable, optional
        It is given a line of text now and then.
    proof : path, optional
        A file in which to save the proof, for `check`.

    Returns
    -------
    Share
        The value and its partition. It is 0, with no partition, if the constraints leave no room
        for the parts.

    Raises
    ------
    InputError
        If the separation leaves no room for the parts, or an argument is faulty.
    TimeLimitError
        If the time runs out.

    Examples
    --------
    >>> v = Valuation([0, "1/3", "2/3", 1], ["6/5", 0, "9/5"])
    >>> share = maximin_share(v, parts=2, separation="1/3")
    >>> share.value, share.partition[0]
    (mpq(2,5), Piece(start=mpq(0,1), end=mpq(1,3)))
    """
    v = as_valuation(valuation)
    weights = () if entitlements is None else rationals(entitlements, "entitlements")
    kind = as_share_kind(parts, lowest, pieces, weights)
    constraints = {"grid": grid, "closed": closed, "shortest": shortest, "longest": longest}
    given = given_options(constraints | {"unbroken": unbroken or None})
    with certifying(time_limit, progress, proof) as certifier:
        if given:
            instance = Instance([v], separation, shape, clock=v.axis == CLOCK, **given)
            guesses = _guesses(line_of(instance), 0, instance[0], kind, method)
            return certifier.first_valid(instance, guesses)
        setting = Setting(v.span, as_separation(separation, v.axis), as_shape(shape))
        guesses = _guesses(ContinuousLine([v.cumulative], setting), 0, v, kind, method)
        return certifier.first_valid(v, guesses)


@overload
def maximin_shares(
    instance: Instance,
    parts: int | None = None,
    lowest: int = 1,
    method: str = "auto",
    *,
    agent: str | int | None = None,
    pieces: int = 1,
    entitlements: Iterable[Number] | Mapping[Any, Number] | None = None,
    time_limit: Number | None = None,
    progress: Progress | None = None,
    proof: PathLike | None = None,
) -> Shares: ...
@overload
def maximin_shares(
    instance: Network,
    parts: int | None = None,
    *,
    agent: str | int | None = None,
    time_limit: Number | None = None,
    progress: Progress | None = None,
    proof: PathLike | None = None,
) -> NetworkShares: ...
def maximin_shares(
    instance: Instance | Network,
    parts: int | None = None,
    lowest: int = 1,
    method: str = "auto",
    *,
    agent: str | int | None = None,
    pieces: int = 1,
    entitlements: Iterable[Number] | Mapping[Any, Number] | None = None,
    time_limit: Number | None = None,
    progress: Progress | None = None,
    proof: PathLike | None = None,
) -> Shares | NetworkShares:
    """Return `maximin_share` for each agent, under the instance's constraints.

    Parameters
    ----------
    instance : Instance or Network
        The agents, what they divide, the separation and any constraints.
    parts : int, optional
        The k of the shares; by default the number of agents who have no pin.
    lowest : int
        The l of an l-out-of-k share: the agent keeps so many of the worst parts.
    method : {"auto", "appendix-a"}
        With "appendix-a", the paper's linear programs find a cake's 1-out-of-k share.
    agent : str or int, optional
        The name or the index of the only agent to consider.
    pieces : int
        The most pieces in each part.
    entitlements : list or dict, optional
        One for each agent, in order or by her name or index.
    time_limit : number, optional
        The seconds after which to stop.
    progress : callable, optional
        It is given a line of text now and then.
    proof : path, optional
        A file in which to save the proof, for `check`.

    Returns
    -------
    Shares or NetworkShares
        A `Share` for each agent, by name or index.

    Raises
    ------
    InputError
        If the pieces do not fit, or this kind of share does not work in this setting.
    TimeLimitError
        If the time runs out.

    Examples
    --------
    >>> maximin_shares(Instance({"Ann": [3, 1], "Ben": [1, 1]}, "1/2"))[0].value
    mpq(5,16)
    """
    if isinstance(instance, Network):
        from exactcake.api.networks import network_shares, on_network

        options = {
            "lowest": None if count(lowest, "lowest") == 1 else lowest,
            "method": None if method == "auto" else method,
            "pieces": None if count(pieces, "pieces") == 1 else pieces,
            "entitlements": entitlements,
        }
        with on_network("mms", options, time_limit, progress, proof):
            return network_shares(instance, parts, agent)
    require_instance(instance)
    if parts is None:
        n = len(instance.names)
        parts = instance.setting.unpinned(n) if lowest == 1 and entitlements is None else n
    kind = as_share_kind(parts, lowest, pieces, entitlements_of(instance, entitlements))
    numbers = range(len(instance.names)) if agent is None else [instance.index(agent)]
    shares = []
    with certifying(time_limit, progress, proof) as certifier:
        line = line_of(instance)
        for i in ticking(numbers, "the agents' shares"):
            own_kind = kind._replace(own=i) if kind.entitlements else kind
            guesses = _guesses(line, i, instance[i], own_kind, method, instance.names[i])
            shares.append(certifier.first_valid(instance, guesses))
        if kind.parts >= instance.setting.unpinned(len(instance.names)):
            require_fit(instance)
    only = None if agent is None else shares[0].agent
    return Shares(tuple(shares), only, **instance_fields(instance))


def _guesses(
    line: Line, agent: int, v: Valuation, kind: ShareKind, method: str, name: str | None = None
) -> Iterator[Solved[Share]]:
    """Yield answers for the checker to judge. Only a pie's first answers are ever in doubt."""
    setting = line.setting
    if method not in METHODS:
        raise InputError(f"method must be 'auto' or 'appendix-a', not {quoted(method)}")
    setting.require_fit(kind.parts)
    require_support(setting, *questions_for(kind))
    fields: dict[str, Any] = {**kind._asdict(), **setting_fields(setting), **valuation_fields(v)}

    if method == "appendix-a":
        from exactcake.solvers.appendix_a.binary_search import appendix_a

        require_support(setting, APPENDIX_A)
        if kind != ShareKind(kind.parts):
            raise InputError("appendix A computes only the 1-out-of-k share of a cake")
        parts = count(kind.parts, "parts for appendix-a", limits.APPENDIX_A_PARTS)
        trace = appendix_a(v, parts, setting.separation)
        partition = tuple(trimmed(setting, piece) for piece in trace.partition)
        if trace.value == 0 and setting.is_constrained:  # Its programs know no closed time.
            partition = line.share(agent, parts).pieces
        yield Solved(
            Share(trace.value, partition, agent=name, method=method, trace=trace, **fields)
        )
    elif kind == ShareKind(kind.parts):
        for value, partition in line.share_guesses(agent, kind.parts):
            yield Solved(Share(value, partition, agent=name, **fields))
    else:
        (value, partition, owners), certificates = solve_share(line, agent, kind)
        yield Solved(Share(value, partition, agent=name, owners=owners, **fields), certificates)
