"""Say so when a rule leaves someone with nothing, and name a rule that would serve more."""

from exactcake.display.notation import first_few
from exactcake.model.demand import Demand
from exactcake.model.errors import how_to, option
from exactcake.model.instance import Instance
from exactcake.model.rational import ONE, ZERO
from exactcake.results.allocation import Allocation
from exactcake.rules.guarantees import floors_of, maximin_guarantees
from exactcake.solvers.crowd.search import is_crowd
from exactcake.solvers.knife import knife, serve_somehow
from exactcake.solvers.line.base import Line
from exactcake.solvers.line.choice import line_of

_MOST_NAMED = 6


def unserved_note(instance: Instance, allocation: Allocation) -> str | None:
    """Return the sentences on those whose value is 0, if there are any."""
    values = [portion.value for portion in allocation]
    unserved = [name for name, value in zip(instance.names, values) if value == 0]
    if not unserved:
        return None
    verb = "gets" if len(unserved) == 1 else "get"
    sentence = f"{first_few(unserved, _MOST_NAMED)} {verb} nothing of value."

    line = line_of(instance)
    n = len(values)
    rule = how_to("--rule leximin", "The rule leximin")
    with_floors = {
        rule: floors_of(maximin_guarantees(line)),
        f"{rule} with {option('fair', 'none')}": list(map(Demand, range(n))),
    }
    # Leximin makes the number of those who get nothing least, so it serves as many as can be.
    served = {i for i in range(n) if values[i]}
    one_more = [served | {instance.index(name)} for name in unserved[:_MOST_NAMED]]
    for agents in (set(range(n)), *one_more):
        for remedy, floors in with_floors.items():
            if _leximin_serves(line, floors, agents):
                many = "everyone" if len(agents) == n else "more of the agents"
                return f"{sentence} {remedy} would give {many} something."
    return sentence


def _leximin_serves(line: Line, floors: list[Demand], agents: set[int]) -> bool:
    """Whether leximin is sure to serve so many. In a crowd, it starts from the knife's order."""
    demands = [floor.more_than(ZERO) if floor.agent in agents else floor for floor in floors]
    if is_crowd(line, floors, [ONE] * len(floors), line.most_agents):
        return len(agents) == len(floors) and knife(line, demands) is not None
    return serve_somehow(line, demands) is not None
