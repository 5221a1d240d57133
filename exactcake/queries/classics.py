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
from exactcake.queries.oracle import Agent


def cut_and_choose(oracles: Oracles, separation: Number = 0) -> Partition:
    """One of two agents halves the cake and the other chooses. Envy-free, in 2 queries."""
    cutter, chooser = _agents(oracles, separation, "cut-and-choose", 2)
    start, end = cutter.span
    x = cutter.sure_cut(start, ONE / 2, before=end)
    narrate("{} halves the cake at {at}.", cutter.name, at=x)
    left, right = Piece(start, x), Piece(x, end)
    other, chosen = (right, left) if 2 * chooser.eval(*left) >= 1 else (left, right)
    narrate("{} chooses {}, which leaves {} to {}.", chooser.name, chosen, other, cutter.name)
    return other, chosen


def last_diminisher(oracles: Oracles, separation: Number = 0) -> Partition:
    """Banach and Knaster's protocol: proportional, in fewer than n^2 queries.

    One agent cuts a piece worth 1/n. Each of the others trims it if she finds it worth more, and
    the last to cut takes it.
    """
    agents = _agents(oracles, separation, "the last diminisher")
    (x, end), fair = agents[0].span, ONE / len(agents)
    waiting, pieces = list(agents), {}
    while len(waiting) > 1:
        holder, y = waiting[0], waiting[0].sure_cut(x, fair, before=end)
        narrate("  {} cuts {}, worth {}.", holder.name, Piece(x, y), fair)
        for agent in waiting[1:]:
            if agent.eval(x, y) > fair:
                holder, y = agent, agent.sure_cut(x, fair, before=y)
                narrate("  {} trims it to {}.", agent.name, Piece(x, y))
        narrate("{} cut last and takes {}.", holder.name, Piece(x, y))
        pieces[holder], x = Piece(x, y), y
        waiting.remove(holder)
    pieces[waiting[0]] = Piece(x, end)
    narrate("{} is last and takes the rest, {}.", waiting[0].name, Piece(x, end))
    return tuple(pieces[agent] for agent in agents)


def even_paz(oracles: Oracles, separation: Number = 0) -> Partition:
    """Even and Paz's divide and conquer: proportional, in at most 2n ceil(log2 n) queries."""
    agents = _agents(oracles, separation, "Even-Paz")
    whole, pieces = Piece(*agents[0].span), {}

    def divide(group: list[Agent], part: Piece) -> None:
        if len(group) == 1:
            pieces[group[0]] = part
            narrate("{} takes {}.", group[0].name, part)
            return
        half, marks = len(group) // 2, {}
        for agent in group:
            value = ONE if part == whole else agent.eval(*part)
            marks[agent] = agent.sure_cut(part.start, value * half / len(group), before=part.end)
            narrate(
                "  {} marks {} of {} at {at}.",
                agent.name,
                mpq(half, len(group)),
                part,
                at=marks[agent],
            )
        ranked = sorted(group, key=lambda agent: marks[agent])
        x = marks[ranked[half - 1]]
        narrate("{} is cut at {at}; {} of its {} agents go left.", part, half, len(group), at=x)
        divide(ranked[:half], Piece(part.start, x))
        divide(ranked[half:], Piece(x, part.end))

    divide(agents, whole)
    return tuple(pieces[agent] for agent in agents)


def selfridge_conway(oracles: Oracles, separation: Number = 0) -> tuple[Partition, ...]:
    """Envy-free for three agents, with up to two pieces each, in at most 16 queries.

    The first agent cuts thirds. The second trims her best to tie with her next best, and the
    third chooses first. The trimmings are then shared in a second round.
    """
    agents = cutter, trimmer, chooser = _agents(oracles, separation, "Selfridge-Conway", 3)
    thirds = _thirds(cutter, Piece(*cutter.span), ONE)
    worth = {piece: trimmer.eval(*piece) for piece in thirds[:2]}
    worth[thirds[2]] = 1 - sum(worth.values(), ZERO)
    best, second, worst = sorted(thirds, key=lambda piece: -worth[piece])
    trimmings, spare = None, worth[best] - worth[second]
    if spare > 0:
        x = trimmer.sure_cut(best.start, worth[second], before=best.end)
        best, trimmings = Piece(best.start, x), Piece(x, best.end)
        narrate("{} trims {} off her best piece, to tie with {}.", trimmer.name, trimmings, second)
    left = [best, second, worst]
    own = {chooser: [_choose(chooser, left)]}
    # What is left is in the trimmer's order, with the trimmed piece first: she must take that.
    own[trimmer], own[cutter] = [left[0]], [left[1]]
    narrate("{} takes {}, and {} has {}.", trimmer.name, left[0], cutter.name, left[1])
    if trimmings is not None:
        holder, divider = (chooser, trimmer) if own[chooser] == [best] else (trimmer, chooser)
        left = _thirds(
            divider, trimmings, spare if divider is trimmer else divider.eval(*trimmings)
        )
        for agent in (holder, cutter, divider):
            own[agent].append(_choose(agent, left))
    return tuple(tuple(own[agent]) for agent in agents)


def _thirds(agent: Agent, part: Piece, value: mpq) -> list[Piece]:
    x = agent.sure_cut(part.start, value / 3, before=part.end)
    y = agent.sure_cut(x, value / 3, before=part.end)
    thirds = [Piece(part.start, x), Piece(x, y), Piece(y, part.end)]
    narrate("{} cuts three pieces of equal value: {}, {} and {}.", agent.name, *thirds)
    return thirds


def _choose(agent: Agent, pieces: list[Piece]) -> Piece:
    """Take her favourite out of the list."""
    chosen = max(pieces, key=lambda piece: agent.eval(*piece)) if pieces[1:] else pieces[0]
    pieces.remove(chosen)
    narrate("{} chooses {}.", agent.name, chosen)
    return chosen


def _agents(oracles: Oracles, separation: Number, name: str, n: int | None = None) -> list[Agent]:
    group = Group(oracles, separation, "cake")
    if group.s != 0:
        raise InputError(f"{name} leaves no gaps, so it needs {option('separation', 0)}")
    if n not in (None, len(group.agents)):
        raise InputError(f"{name} is for {n} agents, not {len(group.agents)}")
    if not all(agent.additive for agent in group.agents):
        raise InputError(f"{name} adds values, so it needs additive oracles")
    return group.agents
