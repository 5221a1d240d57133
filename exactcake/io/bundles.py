"""Read the pieces that a user gives, in any of the forms that `assess` takes."""

from collections.abc import Iterable, Mapping
from typing import Any

from gmpy2 import mpq

from exactcake.display.notation import first_few
from exactcake.io.positions.kinds import kind_of
from exactcake.io.positions.points import as_position
from exactcake.model.errors import InputError, as_outcome, note, option, quoted
from exactcake.model.geometry import Partition, Piece
from exactcake.model.instance import Instance
from exactcake.model.names import keyed_by_name
from exactcake.results.allocation import Allocation
from exactcake.results.assessment import Assessment
from exactcake.results.feasibility import Feasibility
from exactcake.results.ratios import BestRatio

_MOST_NAMED = 12


def as_bundles(instance: Instance, given: object) -> list[Partition]:
    """Read each agent's pieces, in the instance's order. An agent who is not listed has none."""
    by_name = pieces_by_name(instance.names, given)
    bundles: list[Partition] = [()] * len(instance.names)
    for name, own in by_name.items():
        i = instance.index(name)
        with as_outcome(f"the pieces of {quoted(name)}"):
            bundles[i] = tuple(as_piece(instance, *pair) for pair in pairs_in(own))
    absent = [name for name in instance.names if name not in by_name]
    if absent:
        who = first_few(list(map(quoted, absent)), _MOST_NAMED)
        values = "her value is" if len(absent) == 1 else "their values are"
        note(f"no piece is listed for {who}; {values} 0")
    return bundles


def pieces_by_name(names: tuple[str, ...], given: object) -> Mapping[str, Any]:
    """Sort the pieces by agent, from a result, a mapping by name or index, or a list in order.

    Each agent's entry is left as it was given, for `pairs_in` to read.
    """
    if isinstance(given, Allocation):
        return {portion.agent: portion.piece for portion in given}
    if isinstance(given, Feasibility) and not given:
        raise InputError("this result says that the demands cannot be met, so it has no pieces")
    if isinstance(given, Feasibility | BestRatio):
        return {bundle.agent: bundle.pieces for bundle in given.bundles}
    if isinstance(given, Assessment):
        return {standing.agent: standing.pieces for standing in given}
    if isinstance(given, Mapping):
        return keyed_by_name(names, given)
    if not isinstance(given, list | tuple):
        raise InputError(
            "the pieces must be an allocation, a dict by name, or a list in the agents' order; "
            f"got {type(given).__name__}"
        )
    if len(given) != len(names):
        raise InputError(f"the agents number {len(names)}, but there are pieces for {len(given)}")
    return dict(zip(names, given))


def pairs_in(own: Any) -> list[list[Any]]:
    """List an agent's (start, end) pairs, given one pair, a list of them, or None for no piece."""
    if own is None:
        return []
    entries = list(own) if _is_list(own) else [own]
    is_list_of_pairs = all(map(_is_list, entries))
    pairs = [list(entry) for entry in entries] if is_list_of_pairs else [entries]
    if any(len(pair) != 2 or any(map(_is_list, pair)) for pair in pairs):
        raise InputError("give a pair (start, end), or a list of such pairs")
    return pairs


def _is_list(item: object) -> bool:
    return isinstance(item, Iterable) and not isinstance(item, str | bytes | Mapping)


def as_piece(instance: Instance, written_start: object, written_end: object) -> Piece:
    """Read a piece whose ends are written like the instance's positions."""
    start = as_position(written_start, instance.axis)
    end = as_position(written_end, instance.axis)
    return placed_piece(instance, start, end, kind_of(written_end) in ("clock", "week"))


def placed_piece(instance: Instance, start: mpq, end: mpq, comes_round: bool) -> Piece:
    """Make a piece. On a pie, an end before the start wraps round.

    On a cake that runs past midnight or past Sunday, a time that `comes_round` may mean the later.
    """
    setting = instance.setting
    axis = instance.axis
    period = axis.period if comes_round else None
    if setting.is_pie:
        if end < start:
            end += setting.length
    elif period is not None:
        if start < setting.start and start + period <= setting.end:
            start += period
        if end < start and end + period <= setting.end:
            end += period
    if end < start:
        problem = f"the end {axis.brief(end)} comes before the start {axis.brief(start)}"
        if not setting.is_pie:
            problem += f"; a piece can wrap round only with {option('shape', 'pie')}"
        raise InputError(problem)
    return Piece(start, end)
