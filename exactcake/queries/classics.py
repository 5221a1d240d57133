"""The classic protocols for a cake with no separation, as baselines.

Each takes the oracles and returns every agent's pieces, which is the form that `run_protocol`
runs.
"""

from gmpy2 import mpq

from exactcake.model.errors import InputError, option
from exactcake.model.geometry import Partition, Piece
from exactcake.model.rational import ONE, ZERO, Number
from exactcake.queries.group import Group, Oracles
from exactcake.queries.narration import narrate
from exactcake.queries.oracle import Agent, first_least


def cut_and_choose(oracles: Oracles, separation: Number = 0) -> Partition:
    """One of two agents halves the cake and the other chooses. Envy-free, in 2 queries.

    Parameters
    ----------
    oracles : list or dict of Oracle
        The cutter and then the chooser, as a list or by name.
    separation : number
        It must be 0, since this protocol leaves no gaps.

    Returns
    -------
    tuple of Piece
        Each agent's piece, in the order of the oracles.

    Raises
    ------
    InputError
        There are not two agents, the separation is not 0, or an oracle is not additive.
    OracleError
        An answer is not exact, or fits no valuation.

    Examples
    --------
    >>> from exactcake.queries import ExplicitOracle
    >>> cut_and_choose([ExplicitOracle([1]), ExplicitOracle([3, 1])])[1]
    Piece(start=mpq(0,1), end=mpq(1,2))
    """
    cutter, chooser = _agents(oracles, separation, "cut-and-choose", 2)
    start, end = cutter.span
    x = cutter.sure_cut(start, ONE / 2, before=end)
    narrate("{} halves the cake at {at}.", cutter.name, at=x)
    if 2 * chooser.eval(start, x) >= 1:
        chosen = Piece(start, x)
        other = Piece(x, end)
    else:
        chosen = Piece(x, end)
        other = Piece(start, x)
    narrate("{} chooses {}, which leaves {} to {}.", chooser.name, chosen, other, cutter.name)
    return other, chosen


def last_diminisher(oracles: Oracles, separation: Number = 0) -> Partition:
    """Banach and Knaster's protocol: proportional, in fewer than n^2 queries.

    One agent cuts a piece worth 1/n. Each of the others trims it if she finds it worth more, and
    the last to cut takes it.

    Parameters
    ----------
    oracles : list or dict of Oracle
        The agents, as a list or by name, all on the same span.
    separation : number
        It must be 0, since this protocol leaves no gaps.

    Returns
    -------
    tuple of Piece
        Each agent's piece, in the order of the oracles.

    Raises
    ------
    InputError
        The separation is not 0, or an oracle is not additive.
    OracleError
        An answer is not exact, or fits no valuation.

    Examples
    --------
    >>> from exactcake.queries import ExplicitOracle
    >>> oracles = [ExplicitOracle([1]), ExplicitOracle([1, 3]), ExplicitOracle([3, 1])]
    >>> last_diminisher(oracles)[2]
    Piece(start=mpq(0,1), end=mpq(2,9))
    """
    agents = _agents(oracles, separation, "the last diminisher")
    x, end = agents[0].span
    fair_value = ONE / len(agents)
    waiting = list(agents)
    pieces = {}
    while len(waiting) > 1:
        holder, *others = waiting
        y = holder.sure_cut(x, fair_value, before=end)
        narrate("  {} cuts {}, worth {}.", holder.name, Piece(x, y), fair_value)
        for agent in others:
            if agent.eval(x, y) > fair_value:
                holder = agent
                y = agent.sure_cut(x, fair_value, before=y)
                narrate("  {} trims it to {}.", agent.name, Piece(x, y))
        pieces[holder] = Piece(x, y)
        narrate("{} cut last and takes {}.", holder.name, pieces[holder])
        waiting.remove(holder)
        x = y
    (last,) = waiting
    pieces[last] = Piece(x, end)
    narrate("{} is last and takes the rest, {}.", last.name, pieces[last])
    return tuple(pieces[agent] for agent in agents)


def even_paz(oracles: Oracles, separation: Number = 0) -> Partition:
    """Even and Paz's divide and conquer: proportional, in at most 2n ceil(log2 n) queries.

    Parameters
    ----------
    oracles : list or dict of Oracle
        The agents, as a list or by name, all on the same span.
    separation : number
        It must be 0, since this protocol leaves no gaps.

    Returns
    -------
    tuple of Piece
        Each agent's piece, in the order of the oracles.

    Raises
    ------
    InputError
        The separation is not 0, or an oracle is not additive.
    OracleError
        An answer is not exact, or fits no valuation.

    Examples
    --------
    >>> from exactcake.queries import ExplicitOracle
    >>> oracles = [ExplicitOracle([1]), ExplicitOracle([1, 3]), ExplicitOracle([3, 1])]
    >>> even_paz(oracles)[2]
    Piece(start=mpq(0,1), end=mpq(2,9))
    """
    agents = _agents(oracles, separation, "Even-Paz")
    pieces = _divide_and_conquer(agents, Piece(*agents[0].span))
    return tuple(pieces[agent] for agent in agents)


def _divide_and_conquer(agents: list[Agent], part: Piece) -> dict[Agent, Piece]:
    """Cut `part` at the median mark, so that each side is enough for the agents who go there."""
    if len(agents) == 1:
        narrate("{} takes {}.", agents[0].name, part)
        return {agents[0]: part}
    half = len(agents) // 2
    fraction = mpq(half, len(agents))
    marks = {}
    for agent in agents:
        value = ONE if part == agent.span else agent.eval(*part)
        marks[agent] = agent.sure_cut(part.start, value * fraction, before=part.end)
        narrate("  {} marks {} of {} at {at}.", agent.name, fraction, part, at=marks[agent])
    ranked = sorted(agents, key=lambda agent: marks[agent])
    x = marks[ranked[half - 1]]
    narrate("{} is cut at {at}; {} of its {} agents go left.", part, half, len(agents), at=x)
    left = _divide_and_conquer(ranked[:half], Piece(part.start, x))
    right = _divide_and_conquer(ranked[half:], Piece(x, part.end))
    return left | right


def selfridge_conway(oracles: Oracles, separation: Number = 0) -> tuple[Partition, ...]:
    """Envy-free for three agents, with up to two pieces each, in at most 16 queries.

    The first agent cuts thirds. The second trims her best to tie with her next best, and the
    third chooses first. The trimmings are then shared in a second round.

    Parameters
    ----------
    oracles : list or dict of Oracle
        The three agents, as a list or by name.
    separation : number
        It must be 0, since this protocol leaves no gaps.

    Returns
    -------
    tuple of tuples of Piece
        Each agent's pieces, in the order of the oracles.

    Raises
    ------
    InputError
        There are not three agents, the separation is not 0, or an oracle is not additive.
    OracleError
        An answer is not exact, or fits no valuation.

    Examples
    --------
    >>> from exactcake.queries import ExplicitOracle
    >>> oracles = [ExplicitOracle([1]), ExplicitOracle([1, 3]), ExplicitOracle([3, 1])]
    >>> [len(pieces) for pieces in selfridge_conway(oracles)]
    [2, 2, 2]
    """
    agents = _agents(oracles, separation, "Selfridge-Conway", 3)
    cutter, trimmer, chooser = agents
    thirds = _thirds(cutter, Piece(*cutter.span), ONE)
    values = [trimmer.eval(*piece) for piece in thirds[:2]]
    values.append(1 - sum(values, ZERO))
    ranking = sorted(range(3), key=lambda j: -values[j])
    best, second, worst = (thirds[j] for j in ranking)
    best_value, second_value, _ = (values[j] for j in ranking)
    excess = best_value - second_value
    trimmings = None
    if excess > 0:
        x = trimmer.sure_cut(best.start, second_value, before=best.end)
        trimmings = Piece(x, best.end)
        best = Piece(best.start, x)
        narrate("{} trims {} off her best piece, to tie with {}.", trimmer.name, trimmings, second)

    on_offer = [best, second, worst]
    chosen = _choose(chooser, on_offer)
    # The offer is in the trimmer's order, so she takes the trimmed piece if it is still there.
    for_trimmer, for_cutter = on_offer
    narrate("{} takes {}, and {} has {}.", trimmer.name, for_trimmer, cutter.name, for_cutter)
    pieces = {chooser: [chosen], trimmer: [for_trimmer], cutter: [for_cutter]}

    if trimmings is not None:
        # Whoever holds the trimmed piece chooses first, and the other of those two divides.
        if chosen is best:
            on_offer = _thirds(trimmer, trimmings, excess)
            order = [chooser, cutter, trimmer]
        else:
            on_offer = _thirds(chooser, trimmings, chooser.eval(*trimmings))
            order = [trimmer, cutter, chooser]
        for agent in order:
            pieces[agent].append(_choose(agent, on_offer))
    return tuple(tuple(pieces[agent]) for agent in agents)


def _thirds(agent: Agent, part: Piece, value: mpq) -> list[Piece]:
    """Have the agent cut `part`, which is worth `value` to her, into three equal pieces."""
    x = agent.sure_cut(part.start, value / 3, before=part.end)
    y = agent.sure_cut(x, value / 3, before=part.end)
    thirds = [Piece(part.start, x), Piece(x, y), Piece(y, part.end)]
    narrate("{} cuts three pieces of equal value: {}, {} and {}.", agent.name, *thirds)
    return thirds


def _choose(agent: Agent, pieces: list[Piece]) -> Piece:
    """Take the agent's favourite piece out of the list. She is not asked about a last one."""
    favourite = 0
    if len(pieces) > 1:
        favourite = first_least([-agent.eval(*piece) for piece in pieces])
    chosen = pieces.pop(favourite)
    narrate("{} chooses {}.", agent.name, chosen)
    return chosen


def _agents(oracles: Oracles, separation: Number, name: str, n: int | None = None) -> list[Agent]:
    """Gather the agents, and refuse any for whom the protocol of this `name` is not meant."""
    group = Group(oracles, separation, "cake")
    if group.s != 0:
        raise InputError(f"{name} leaves no gaps, so it needs {option('separation', 0)}")
    if n not in (None, len(group.agents)):
        raise InputError(f"{name} is for {n} agents, not {len(group.agents)}")
    if not all(agent.additive for agent in group.agents):
        raise InputError(f"{name} adds values, so it needs additive oracles")
    return group.agents
