"""What a file says, before the user's options are applied."""

from typing import NamedTuple

from exactcake.model.valuation import Valuation

DECIMAL_MARKS = ("point", "comma")


class Draft(NamedTuple):
    names: list[str]
    valuations: list[Valuation]
    separation: object = None
    shape: str = "cake"
    clock: bool = False
