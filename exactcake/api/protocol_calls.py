"""How a protocol is called, and how its answer is read. `run_protocol` and `prove` share this."""

import inspect
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any, Protocol, Self

from gmpy2 import mpq

from exactcake.io.bundles import as_bundles, pairs_in, pieces_by_name
from exactcake.model import limits
from exactcake.model.errors import InputError, UsageError, as_outcome, note, quoted
from exactcake.model.geometry import Partition
from exactcake.model.instance import Instance
from exactcake.model.rational import Number, count
from exactcake.model.setting import Shape
from exactcake.queries.answers import Division
from exactcake.queries.oracle import Oracle, SoundOracle, exact_answer
from exactcake.queries.ready_oracles import ExplicitOracle
from exactcake.queries.recording import RecordingOracle
from exactcake.solvers.line.choice import line_of


class ShareOracle(Oracle, Protocol):
    """What stands behind a protocol's oracle, and gives its answers."""

    def share(self, parts: int) -> mpq:
        """Return the 1-out-of-`parts` share."""


class InstanceOracle(ExplicitOracle):
    """The agent of an instance who has this number, with her cake scaled to [0, 1]."""

    def __init__(self, instance: Instance, agent: int) -> None:
        super().__init__(instance.valuations[agent])
        self._instance = instance
        self._agent = agent
        self._shares: dict[int, mpq] = {}

    def share(self, parts: int) -> mpq:
        """Return the 1-out-of-`parts` share, which is 0 if so many pieces do not fit."""
        if parts not in self._shares:
            self._shares[parts] = line_of(self._instance).guarantee(self._agent, parts).value
        return self._shares[parts]


class ProtocolOracle(RecordingOracle, SoundOracle):
    """The oracle that a protocol gets. It has its agent's name, and takes only exact numbers."""

    def __init__(self, name: str, agent: int, inner: ShareOracle) -> None:
        super().__init__(inner, limits.QUERIES, keep=False)
        self.name = name
        self._agent = agent
        self._inner = inner

    def eval(self, x: Number, y: Number) -> Any:
        """Return the value of [x, y]."""
        with as_outcome(f"eval, asked of {self.name}"):
            return super().eval(_exact(x), _exact(y))

    def cut(self, x: Number, value: Number) -> Any:
        """Return the leftmost y for which [x, y] is worth `value`, or None."""
        with as_outcome(f"cut, asked of {self.name}"):
            return super().cut(_exact(x), _exact(value))

    def share(self, k: int) -> mpq:
        """Return the 1-out-of-`k` share. It is given, so it does not count as a query."""
        share = self._inner.share(count(k, f"share, asked of {self.name}: k"))
        return share + 0  # Like every other answer, this is a new object each time.

    def __hash__(self) -> int:
        """Make a set of oracles come out in the same order in every run."""
        return self._agent

    def __lt__(self, other: "ProtocolOracle") -> bool:
        """Let a tie between pairs such as (mark, oracle) go to the agent listed first."""
        return self._agent < other._agent

    def __deepcopy__(self, memo: object) -> Self:
        """An oracle stands for a person. Queries of a copy would be neither counted nor proved."""
        return self


def oracles_for(instance: Instance, inner: Sequence[ShareOracle]) -> list[ProtocolOracle]:
    """Give each of the instance's agents an oracle, for which her inner one answers."""
    return [ProtocolOracle(name, i, inner[i]) for i, name in enumerate(instance.names)]


class Caller:
    """Calls a protocol with those of the separation and the shape that its parameters ask for."""

    def __init__(self, protocol: Callable[..., Any]) -> None:
        if not callable(protocol):
            raise UsageError(f"a protocol is a function of the oracles; got {quoted(protocol)}")
        self.protocol = protocol
        try:
            signature = inspect.signature(protocol)
            self._meanings = _meanings(list(signature.parameters.values())[1:])
            signature.bind([], **self._meanings)
        except (TypeError, ValueError) as error:
            raise UsageError(
                f"a protocol takes the oracles, and perhaps the separation: {error}"
            ) from None

    def run(self, oracles: Sequence[ProtocolOracle], separation: mpq, shape: Shape) -> object:
        """Run the protocol to its end, and return what it returns."""
        known = {"separation": separation, "shape": shape}
        options = {name: known[meaning] for name, meaning in self._meanings.items()}
        returned = self.protocol(list(oracles), **options)
        return list(returned) if isinstance(returned, Iterator) else returned


def _meanings(further: list[inspect.Parameter]) -> dict[str, str]:
    """Say what each of the parameters after the oracles stands for."""
    meanings = {p.name: p.name for p in further if p.name in ("separation", "shape")}
    if not further or further[0].name in meanings:
        return meanings
    second = further[0]
    if _is_required(second):
        meanings[second.name] = "separation"  # A second parameter may have any name.
    elif second.name in ("s", "sep", "gap"):
        note(f"the protocol's {second.name} keeps its default; to get the separation, drop that")
    return meanings


def _is_required(parameter: inspect.Parameter) -> bool:
    has_default = parameter.default is not parameter.empty
    return parameter.kind is parameter.POSITIONAL_OR_KEYWORD and not has_default


def bundles_returned(returned: object, instance: Instance) -> list[Partition]:
    """Read each agent's pieces, and scale them back from [0, 1] to the instance's positions."""
    if isinstance(returned, Division):
        returned = returned.pieces
    if isinstance(returned, Mapping):
        returned = {getattr(key, "name", key): own for key, own in returned.items()}
    setting = instance.setting

    def scaled_back(pair: list[Any]) -> list[mpq]:
        return [setting.start + _exact(x) * setting.length for x in pair]

    with as_outcome("what the protocol returned"):
        by_name = pieces_by_name(instance.names, returned)
        pieces = {name: list(map(scaled_back, pairs_in(own))) for name, own in by_name.items()}
        return as_bundles(instance, pieces)


def _exact(x: object) -> mpq:
    if x is None:  # This is what a cut answers when too little is left.
        raise InputError("None is not a number")
    number = exact_answer(x)
    if number is None:
        raise UsageError(f"{quoted(x)} is not an exact number; use a Fraction or an mpq")
    return number
