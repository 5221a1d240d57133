"""The protocols that `run_protocol` and `prove` know by name."""

from collections.abc import Callable, Sequence
from typing import Any

from gmpy2 import mpq

from exactcake.model.errors import UsageError, quoted
from exactcake.model.setting import Shape
from exactcake.queries import classics
from exactcake.queries.answers import Division
from exactcake.queries.protocols import allocate_ordinally, allocate_shares


def knife_with_given_shares(oracles: Sequence[Any], separation: mpq, shape: Shape) -> Division:
    """Run the moving knife on the shares that Theorems 3.1 and 4.1 take as given."""
    parts = len(oracles) + 1 if shape == "pie" else len(oracles)
    shares = [oracle.share(parts) for oracle in oracles]
    return allocate_shares(oracles, shares, separation, shape)


PROTOCOLS: dict[str, Callable[..., object]] = {
    "cut-and-choose": classics.cut_and_choose,
    "last-diminisher": classics.last_diminisher,
    "even-paz": classics.even_paz,
    "selfridge-conway": classics.selfridge_conway,
    "moving-knife": knife_with_given_shares,
    "stepping-knife": allocate_ordinally,
}
# The others are for any number of agents.
AGENTS = {classics.cut_and_choose: 2, classics.selfridge_conway: 3}


def named_protocol(name: str, otherwise: str = "a function") -> Callable[..., object]:
    """Return the protocol of this name. An error says that one may give a name or `otherwise`."""
    if name not in PROTOCOLS:
        choices = f"{otherwise}, or one of {', '.join(PROTOCOLS)}"
        raise UsageError(f"there is no protocol {quoted(name)}; give {choices}")
    return PROTOCOLS[name]
