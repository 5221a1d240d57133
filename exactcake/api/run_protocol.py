"""`run_protocol`: run anyone's protocol on an instance, count its queries and assess it."""

import inspect
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import replace
from typing import Any

from gmpy2 import mpq

from exactcake.api.assess import SEARCH_SECONDS, as_properties, assess
from exactcake.api.certifying import require_instance
from exactcake.io.bundles import pairs_in, pieces_by_name
from exactcake.model import limits
from exactcake.model.constraints import refuse_constraints
from exactcake.model.errors import UsageError, located, quoted
from exactcake.model.instance import Instance
from exactcake.model.progress import Progress, watch
from exactcake.model.rational import Number
from exactcake.queries.answers import Division
from exactcake.queries.narration import scaled_to
from exactcake.queries.oracle import exact_answer
from exactcake.queries.ready_oracles import ExplicitOracle
from exactcake.queries.recording import RecordingOracle
from exactcake.results.assessment import Assessment


def run_protocol(
    instance: Instance,
    protocol: Callable[..., Any],
    require: str | Iterable[str] = (),
    *,
    time_limit: Number | None = SEARCH_SECONDS,
    progress: Progress | None = None,
) -> Assessment:
    """Run ``protocol(oracles)``, and `assess` the pieces that it returns.

    `oracles` is a list. Each has a `name`, and answers ``eval(x, y)`` and ``cut(x, value)`` on the
    cake scaled to [0, 1]. A protocol with a second parameter gets the separation on that scale,
    and one with a parameter `shape` gets "cake" or "pie". It returns each agent's piece or list of
    pieces: as a list in the same order, or as a dict by name or by oracle.

    >>> def halves(oracles):
    ...     x = oracles[0].cut(0, "1/2")
    ...     return [(0, x), (x, 1)]
    >>> outcome = run_protocol(Instance([[1, 1], [3, 1]], separation=0), halves)
    >>> outcome.queries, outcome.witnesses["envy-free"]
    (1, 'Agent 2 envies Agent 1 by 1/2')
    """
    require_instance(instance)
    refuse_constraints(instance.setting, "a protocol")
    required = as_properties(require)
    oracles = [_Named(name, instance) for name in instance.names]
    with watch(progress=progress), scaled_to(instance.span):
        returned = _call(protocol, oracles, instance)
        if isinstance(returned, Iterator):
            returned = list(returned)
    with located("what the protocol returned"):
        pieces = _on_the_instance(returned, instance)
        found = assess(instance, pieces, required, time_limit=time_limit, progress=progress)
    counted = [replace(standing, queries=oracle.count) for standing, oracle in zip(found, oracles)]
    return replace(found, agents=tuple(counted))


def _on_the_instance(returned: object, instance: Instance) -> dict[str, list[list[mpq]]]:
    """Each agent's pieces, scaled back from [0, 1] to the instance's own positions."""
    if isinstance(returned, Division):
        returned = returned.pieces
    if isinstance(returned, Mapping):
        returned = {getattr(key, "name", key): own for key, own in returned.items()}
    setting = instance.setting

    def scaled_back(pair: list[Any]) -> list[mpq]:
        return [setting.start + _exact(x) * setting.length for x in pair]

    by_name = pieces_by_name(instance.names, returned)
    return {name: list(map(scaled_back, pairs_in(own))) for name, own in by_name.items()}


class _Named(RecordingOracle):
    """An oracle that knows its agent's name, and takes only exact numbers."""

    def __init__(self, name: str, instance: Instance) -> None:
        super().__init__(ExplicitOracle(instance[name]), limits.QUERIES, keep=False)
        self.name = name

    def eval(self, x: Number, y: Number) -> Any:
        with located(f"eval, asked of {self.name}"):
            return super().eval(_exact(x), _exact(y))

    def cut(self, x: Number, value: Number) -> Any:
        with located(f"cut, asked of {self.name}"):
            return super().cut(_exact(x), _exact(value))


def _call(protocol: Callable[..., Any], oracles: list[_Named], instance: Instance) -> Any:
    if not callable(protocol):
        raise UsageError(f"a protocol is a function of the oracles; got {quoted(protocol)}")
    signature = inspect.signature(protocol)
    further = list(signature.parameters.values())[1:]
    s = instance.separation / instance.setting.length
    known = {"separation": s, "shape": instance.shape}
    options = {p.name: known[p.name] for p in further if p.name in known}
    if further and further[0].name not in known and _is_required(further[0]):
        options[further[0].name] = s  # A second parameter gets the separation, whatever its name.
    try:
        signature.bind(oracles, **options)
    except TypeError as error:
        raise UsageError(
            f"a protocol takes the oracles, and perhaps the separation: {error}"
        ) from None
    return protocol(list(oracles), **options)


def _is_required(parameter: inspect.Parameter) -> bool:
    has_default = parameter.default is not parameter.empty
    return parameter.kind is parameter.POSITIONAL_OR_KEYWORD and not has_default


def _exact(x: object) -> mpq:
    number = exact_answer(x)
    if number is None:
        raise UsageError(f"{quoted(x)} is not an exact number; use a Fraction or an mpq")
    return number
